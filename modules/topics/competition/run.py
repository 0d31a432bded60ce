"""One population of competitors, and what the views say about it."""

from dataclasses import dataclass

from modules.kit import Readout, Values, map_charts
from popdyn.analysis import maps
from popdyn.analysis.bifurcations import Span
from popdyn.models import competition
from popdyn.models.competition import BevertonHolt, Recruitment, recruitment

LAMBDA, SHAPE = "Uncrowded multiplier, λ", "Shape of competition, θ"


MAIN, MORE = ("model", "lambda", "shape"), ("a", "n0", "steps")


@dataclass(frozen=True)
class Competitors(map_charts.MapRun):
    model: Recruitment
    values: Values

    @property
    def pure_contest(self) -> bool:
        return isinstance(self.model, BevertonHolt)

    @property
    def lambdas(self) -> Span:
        return Span(1, 100 if self.model.lam <= 100 else competition.LAMBDA.high, 240, log=True)

    def shapes(self, cells: int) -> Span:
        return Span(0.1, 10 if self.model.shape <= 10 else competition.SHAPE.high, cells)


def calculate(v: Values) -> Competitors:
    return Competitors(recruitment(v.model, v["lambda"], v.a, v.shape), v.n0, v.steps, v)


def readouts(c: Competitors) -> list[Readout]:
    return [
        Readout("k", "Carrying capacity, K", c.model.carrying_capacity, "individuals"),
        Readout("slope", "Slope of the rule at K", maps.slope_at_k(c.model), digits=3),
        *c.fate_readouts(),
        Readout("n_next", "Size after one generation", c.sizes[1], listed=False),
    ]


def say_fate(c: Competitors) -> str:
    if c.model.carrying_capacity or c.n0 == 0:
        return c.say_fate()
    return f"With λ at 1 or below there is no K. It **dies out**: fewer than one is left {c.when}."
