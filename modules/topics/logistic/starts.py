"""Many starting sizes, which all head for K."""

import numpy as np

from modules.kit import Chart, View, shown
from modules.topics.logistic import curve
from modules.topics.logistic.curve import LogisticRun

SHARES_OF_K = np.array([0.002, 0.1, 0.3, 0.6, 1.25, 1.6, 2])


def draw(c: LogisticRun) -> list[Chart]:
    chart = curve.over_time(c.values, "Many starting sizes").hline(c.values.k, "K")
    others = [c.model.sizes(n0, c.times) for n0 in c.values.k * SHARES_OF_K]
    chart.runs(c.times, others, "population", "Other starts")
    return [chart.line(c.times, c.sizes, "population", "Your start", main=True)]


def say(c: LogisticRun) -> str:
    if c.values.r == 0:
        return "With r = 0 nothing draws the population to K: **every start stays where it is**."
    end = "That is what makes K a stable equilibrium."
    if c.arrives_late:
        end = f"Yours nears it in year {shown(c.arrives_late)}."
    return (
        f"From below or from above, **every start but zero heads for K = {shown(c.values.k)}** "
        f"and never crosses it. {end}"
    )


VIEW = View(
    "starts", "Any start", draw, say, readouts=lambda c: curve.readouts(c)[:2],
    offer=curve.offer_arrival, main=("n0", "r", "k", "theta"), more=("years",),
)  # fmt: skip
