"""Long-run behaviour across λ and θ."""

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
from popdyn.analysis.bifurcations import regime_map
from popdyn.models.competition import BevertonHolt, Hassell


def draw(c: Competitors) -> list[Chart]:
    model, lambdas, shapes = c.model, c.lambdas, c.shapes(160)
    # The regime does not depend on a, and Beverton–Holt is the line θ = 1 of Hassell's model.
    family = Hassell if isinstance(model, BevertonHolt) else type(model)
    grid = slow(regime_map, family(lam=2, a=1, shape=1), "lam", lambdas, "shape", shapes)
    x = Axis(LAMBDA, lambdas.low, lambdas.high, log=True, fixed=True)
    y = Axis(SHAPE, shapes.low, shapes.high, fixed=True)
    about = "Cycles and chaos need both a high λ and a high θ. At θ = 1 every λ settles smoothly."
    chart = Chart("Map of regimes", x, y, about, click=("lambda", "shape")[: 2 - c.pure_contest])
    chart.regions(grid, map_charts.region_kinds("monotone", "damped", "cycle", "chaos"))
    return [chart.hline(1, "Pure contest").marker(model.lam, model.shape), c.series()]


def say(c: Competitors) -> str:
    if c.model.lam < c.lambdas.low:
        return f"{say_fate(c)} The map starts at λ = 1: click it to come back."
    return f"{say_fate(c)} Click the map to move the ◆."


VIEW = View(
    "regimes", "Map of regimes", draw, say, MAIN, MORE, readouts=readouts,
    offer=Competitors.offer_fate,
)  # fmt: skip
