"""The classes over time, beside their matrix."""

from modules.kit import (
    Axis,
    Chart,
    Panel,
    View,
)
from modules.topics.age_structure.ages import (
    CONTROLS,
    LISTS,
    TOTAL,
    Ages,
    offer_ending,
    readouts,
    say_fate,
)
from modules.topics.age_structure.matrix import matrix_sheet


def draw_classes(a: Ages) -> list[Chart | Panel]:
    chart = Chart("Classes over time", a.time_axis, Axis(TOTAL, low=0))
    chart.stack(a.steps, a.run.classes.T, a.names)
    if a.model.n_equilibrium:
        chart.hline(a.model.n_equilibrium, "Equilibrium", fit=True)
    chart.line(a.steps, a.run.totals, "theory", main=True, dash="solid")
    return [chart, matrix_sheet(a, with_start=True)]


VIEW = View(
    "classes", "Classes", draw_classes, say_fate, CONTROLS, LISTS, readouts=readouts,
    offer=offer_ending,
)  # fmt: skip
