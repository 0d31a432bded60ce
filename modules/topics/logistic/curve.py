"""One population on its way to K, and what the views say about it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modules.kit import SIZE, Action, Axis, Chart, Readout, Values, show_until, shown
from popdyn.arrays import Floats
from popdyn.models.logistic import YEARS, ResourceLimited, ThetaLogistic


@dataclass(frozen=True)
class LogisticRun:
    values: Values
    model: ThetaLogistic | ResourceLimited

    @cached_property
    def times(self) -> Floats:
        return np.linspace(0, self.values.years, 201)

    @cached_property
    def sizes(self) -> Floats:
        return self.model.sizes(self.values.n0, self.times)

    @property
    def arrives_late(self) -> float | None:
        """The year in which it nears K, if that is beyond the chart."""
        v = self.values
        year = self.model.time_near_k(v.n0) if v.n0 and v.r else 0
        return year if year > v.years else None


def calculate(v: Values) -> LogisticRun:
    return LogisticRun(v, ThetaLogistic(r=v.r, k=v.k, theta=v.theta))


def readouts(c: LogisticRun) -> list[Readout]:
    fastest = c.model.n_fastest if c.values.r else None
    return [
        Readout("n_final", f"Size after {shown(c.values.years)} years", c.sizes[-1], "individuals"),
        Readout("n_fastest", "Size of fastest growth", fastest, "individuals"),
        Readout("max_growth", "Fastest total growth", c.model.max_growth, "per year"),
    ]


def over_time(v: Values, title: str = "Population over time") -> Chart:
    return Chart(title, Axis("Time (years)", 0, v.years), Axis(SIZE, low=0))


def against_size(title: str, unit: str, n: Floats, rate: Floats) -> Chart:
    """A steep fall past K runs off the chart."""
    y = Axis(unit, low=-rate.max() / 2 if rate.min() < -rate.max() / 2 < 0 else None)
    return Chart(title, Axis(SIZE, 0, n[-1]), y).line(n, rate, "population", main=True)


def say_fate(c: LogisticRun) -> str:
    v, k = c.values, c.model.k
    if v.n0 == 0:
        return "With no individuals there are no parents, so the population **stays at zero**."
    if v.r == 0:
        return f"With r = 0, births equal deaths at every size: it **stays at {shown(v.n0)}**."
    if v.n0 == k:
        return "It starts at K, where births just balance deaths, so it **stays there**."
    if c.arrives_late:
        return (
            f"By year {shown(v.years)} it has only {'risen' if v.n0 < k else 'fallen'} to "
            f"{shown(c.sizes[-1])}. It **nears K = {shown(k)} in year {shown(c.arrives_late)}**."
        )
    if v.n0 > k:
        return f"It starts above K, where deaths outnumber births, so it **falls to {shown(k)}**."
    return f"It **levels off at K = {shown(k)}**."


def offer_arrival(c: LogisticRun) -> Action | None:
    return show_until(YEARS, c.arrives_late)
