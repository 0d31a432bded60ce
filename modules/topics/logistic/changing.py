"""A population chasing a K that swings or steps."""

from dataclasses import dataclass

import numpy as np

from modules.kit import Action, Chart, Readout, Values, View, percent, show_until, shown, slow
from modules.topics.logistic import curve
from popdyn.arrays import Floats
from popdyn.models import logistic
from popdyn.models.logistic import SeasonalLogistic, SteppedLogistic, ThetaLogistic


@dataclass(frozen=True)
class ChangingRun:
    values: Values
    times: Floats
    sizes: Floats
    capacity: Floats
    settled: float
    """The year by which the start is forgotten: after a step, when it nears the new K."""


def calculate(v: Values) -> ChangingRun:
    shared = {"r": v.r, "k": v.k, "theta": v.theta}
    seasonal = SeasonalLogistic(**shared, swing=v.swing, period=v.period)
    stepped = SteppedLogistic(**shared, k_after=v.k_after, change_year=v.change_year)
    model = seasonal if v.change == "swings" else stepped
    swings = v.years / v.period if model is seasonal else 0
    points = max(601, min(12 * round(swings), 12_000) + 1)
    times, sizes = slow(logistic.course, model, v.n0, v.years, points, when=swings > 50)
    if not v.r or not v.n0:
        settled = 0.0
    elif model is seasonal:
        settled = ThetaLogistic(**shared).time_near_k(v.n0) + (v.period if v.swing else 0)
    else:
        at_step = float(stepped.sizes(v.n0, np.array([v.change_year]))[0])
        after = ThetaLogistic(r=v.r, k=v.k_after, theta=v.theta)
        settled = v.change_year + after.time_near_k(at_step)
    return ChangingRun(v, times, sizes, model.capacity(times), settled)


def draw(c: ChangingRun) -> list[Chart]:
    chart = curve.over_time(c.values, "A population chasing K")
    chart.line(c.times, c.capacity, "theory", "K")
    return [chart.line(c.times, c.sizes, "population", "Population", main=True)]


def say(c: ChangingRun) -> str:
    v, when = c.values, f"in year {shown(c.settled)}"
    if v.r == 0 or v.n0 == 0:
        return "This population cannot grow or shrink, so **it takes no notice of K**."
    if v.change == "steps":
        step = f"K becomes {shown(v.k_after)} in year {shown(v.change_year)}"
        return f"{step}, and the population **nears it {when}**."
    if v.swing == 0:
        return f"With no swing, K stays at {shown(v.k)}, and the population **nears it {when}**."
    if c.settled > v.years:
        return (
            f"It is **too soon to see how it follows K**. Its first whole swing near K ends {when}."
        )
    last = c.times >= v.years - v.period
    kept = float(np.ptp(c.sizes[last]) / np.ptp(c.capacity[last]))
    extent = f"Its last swing is {percent(min(round(kept, 2), 1))} as wide as K’s."
    if kept > 0.85:
        return f"It responds quickly beside a swing, so it **follows K, a little late**. {extent}"
    if kept > 0.37:
        return f"It takes time to respond, so it **swings later than K, and not as far**. {extent}"
    return f"It responds slowly beside a swing, so it **smooths the swings out**. {extent}"


def readouts(c: ChangingRun) -> list[Readout]:
    v = c.values
    response = 1 / (v.r * v.theta) if v.r else None
    return [
        Readout("n_final", f"Size after {shown(v.years)} years", c.sizes[-1], "individuals"),
        Readout("k_final", "K by then", c.capacity[-1], "individuals"),
        Readout("response", "To close two thirds of a gap to K", response, "years", digits=2),
    ]


def offer(c: ChangingRun) -> Action | None:
    return show_until(logistic.YEARS, c.settled) if c.settled > c.values.years else None


VIEW = View(
    "changing", "A changing K", draw, say, readouts=readouts, offer=offer, calculate=calculate,
    main=("change", "r", "swing", "period", "k_after", "change_year"),
    more=("k", "n0", "theta", "years"), opening="n0=500",
)  # fmt: skip
