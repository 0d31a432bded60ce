"""Each variable's size over time."""

import numpy as np

from modules.kit import Axis, Chart, Dash, Role, View
from modules.topics.model.analysis import ModelAnalysis, readouts
from modules.topics.model.sentence import say_fate
from popdyn.arrays import Floats

MAIN = ("equations", "time")
# Amber comes last, since it is close to the brown of a kept run.
_LINES: tuple[tuple[Role, Dash], ...] = (
    ("population", "solid"), ("class-3", "dash"), ("class-4", "dashdot"), ("class-2", "dot"),
)  # fmt: skip


def ends_for(s: ModelAnalysis, sizes: Floats, *marks: float) -> tuple[float, float]:
    """From zero, with room for `marks`. A dive to −∞ must not flatten what came before."""
    high = max(float(sizes.max()), *marks, 0.0)
    low = min(float(sizes.min()), 0.0) if s.run.below_zero else 0.0
    low = max(low, -high / 3) if s.run.stop and high else low
    return Axis("", 0 if low == 0 else None).ends([np.array([low, high])])


def chart_over_time(s: ModelAnalysis) -> Chart:
    run, steps = s.run, s.model.in_steps
    end = max(int(s.values.time), 1) if steps else s.values.time
    if run.stop and run.stopped_at > 0:
        end = min(end, Axis("", 0).ends([np.array([1.1 * run.stopped_at])])[1])
    goal = s.destination[0].at if s.destination else ()
    x = Axis("Step, t" if steps else "Time, t", 0, end, whole=steps)
    chart = Chart("Sizes over time", x, Axis("Size", *ends_for(s, run.sizes, *goal)))
    if run.below_zero:
        chart.shade("y", chart.y.low or 0, 0, "Below zero")
    if run.stop:
        chart.vline(run.stopped_at, "Stops")
    if goal:
        chart.hline(goal[0], "Equilibrium")
    dots = steps and len(run.times) <= 201
    for index, (label, sizes) in enumerate(zip(s.labels, run.sizes, strict=True)):
        role, dash = _LINES[index]
        chart.line(run.times, sizes, role, label, main=not index, dash=dash, dots=dots, thin=steps)
    return chart


VIEW = View[ModelAnalysis](
    "time", "Over time", lambda s: [chart_over_time(s)], say_fate, MAIN,
    readouts=readouts, offer=ModelAnalysis.offer,
)  # fmt: skip
