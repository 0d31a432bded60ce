"""One population under a map, and what the views say about it."""

import math
from dataclasses import dataclass

from modules.kit import Readout, Values, map_charts, shown
from popdyn.analysis import maps
from popdyn.models import chaos


@dataclass(frozen=True)
class Chaos(map_charts.MapRun):
    values: Values


def calculate(v: Values) -> Chaos:
    return Chaos(chaos.MAPS[v.map](r=v.r, k=v.k), v.n0, v.steps, v)


def exponent(c: Chaos) -> Readout:
    text = "−∞" if c.fate.lyapunov == -math.inf else ""
    return Readout("lyapunov", "Lyapunov exponent, Λ", c.fate.lyapunov, text=text, digits=2)


def slope(c: Chaos) -> Readout:
    return Readout("slope", "Slope of the rule at K", maps.slope_at_k(c.model))


def readouts(c: Chaos) -> list[Readout]:
    following = Readout("n_next", "Size after one generation", c.sizes[1], listed=False)
    return [*c.fate_readouts(), exponent(c), slope(c), following]


def say_fate(c: Chaos) -> str:
    if c.fate.regime != "extinct" or c.n0 == 0:
        return c.say_fate()
    v = c.values
    crash = f"From {shown(v.k * (1 + v.r) / v.r)} upwards, this rule leaves zero or fewer."
    if c.balanced:
        return f"It sits **exactly on an unstable K**, and a nudge would end in a crash. {crash}"
    return f"It overshoots so far that it **dies out** {c.when}. {crash}"
