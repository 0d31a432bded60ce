"""The bifurcation diagram, from contest to scramble."""

import math

from modules.kit import Axis, Chart, View, map_charts, slow
from modules.topics.competition.run import (
    LAMBDA,
    MAIN,
    MORE,
    SHAPE,
    Competitors,
    readouts,
    say_fate,
)
from popdyn.analysis import maps
from popdyn.analysis.bifurcations import Span, orbit_diagram
from popdyn.models.competition import BevertonHolt, Recruitment, recruitment


def draw(c: Competitors) -> list[Chart]:
    v = c.values
    if c.pure_contest:  # it has no shape to vary
        field, name, title, across = "lam", "lambda", LAMBDA, c.lambdas
        end: Recruitment = BevertonHolt(lam=across.high, a=1)
    else:
        field, name, title, across = "shape", "shape", SHAPE, c.shapes(450)
        end = recruitment(v.model, v["lambda"], 1, across.high)
    tallest = (maps.largest_size(end) or 0) / (end.carrying_capacity or math.inf)
    up = Span(
        0, map_charts.rounded_top(max(tallest, 1.9)), 301
    )  # odd, so that K is not on a cell's edge
    diagram = slow(orbit_diagram, end, field, across, up)
    x = Axis(title, across.low, across.high, log=across.log, fixed=True)
    return [c.diagram(diagram, x, up, name, v[name]), c.series()]


VIEW = View(
    "bifurcation", "Bifurcations", draw, say_fate, MAIN, MORE, readouts=readouts,
    offer=Competitors.offer_fate, opening="lambda=40",
)  # fmt: skip
