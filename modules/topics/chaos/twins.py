"""Two nearly equal starts, and the gap between them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modules.kit import (
    SIZE,
    Action,
    Axis,
    Chart,
    Readout,
    Values,
    View,
    map_charts,
    settling,
    show_until,
    shown,
)
from modules.topics.chaos import run
from modules.topics.chaos.run import Chaos
from popdyn.analysis import maps
from popdyn.arrays import Floats
from popdyn.models.chaos import STEPS

APART = 0.1
"""Two runs have parted once they differ by this share of K."""


@dataclass(frozen=True)
class Twins(Chaos):
    def twin(self, steps: int) -> Floats:
        return maps.trajectory(self.model, self.n0 * (1 + self.values.gap / 100), steps)

    def apart(self, steps: int) -> list[int]:
        gaps = np.abs(self.twin(steps) - maps.trajectory(self.model, self.n0, steps))
        return list(np.flatnonzero(gaps > APART * self.values.k).tolist())

    @cached_property
    def parting(self) -> int | None:
        """The first generation at which they are apart, on the longest chart if need be."""
        settled = self.fate.period and not self.balanced and self.fate_shows <= self.steps
        return next(
            iter(self.apart(self.steps) or ([] if settled else self.apart(map_charts.LONGEST))),
            None,
        )


def calculate(v: Values) -> Twins:
    return Twins(run.calculate(v).model, v.n0, v.steps, v)


def draw(c: Twins) -> list[Chart]:
    v, twin = c.values, c.twin(c.steps)
    both = c.series("Two nearly equal starts")
    both.y = Axis(SIZE, low=0)
    both.line(c.generations, twin, "accent", f"Started {shown(v.gap)}% larger", dash="dot")
    gaps = np.abs(twin - c.sizes)
    y = Axis("Gap (individuals, log scale)", v.k * min(1e-8, v.gap / 1e4), v.k * 10, log=True)
    gap = Chart("The gap between them", c.time_axis, y).hline(APART * v.k, "Parted: a tenth of K")
    if c.fate.lyapunov is not None and math.isfinite(c.fate.lyapunov) and not c.balanced:
        expected = maps.ln(float(gaps[0])) + c.fate.lyapunov * c.generations
        on_chart = expected < math.log(v.k * 10)
        gap.line(c.generations[on_chart], np.exp(expected[on_chart]), "theory", "Trend, e^{Λt}")
    return [both, gap.line(c.generations, gaps, "population", "Gap", main=True)]


def say(c: Twins) -> str:
    fate, parting = c.fate, c.parting
    if c.n0 == 0 or (fate.regime == "extinct" and parting is None):
        return run.say_fate(c)
    part = "never differ by a tenth of K here"
    if parting is not None:
        part = (
            f"part {settling.when(parting, STEPS, 'generation')}" if parting else "start far apart"
        )
    if c.balanced:
        return f"One run sits exactly on an unstable K. The runs **{part}**."
    if fate.regime == "extinct":
        return f"The runs **{part}**. The first dies out {c.when}."
    if fate.regime == "chaos" and fate.lyapunov:
        doubling = shown(math.log(2) / fate.lyapunov, 2)
        grows = f"In this chaos a small error doubles about every {doubling} generations."
        return f"{grows} The runs **{part}**."
    if parting is None:
        return f"This is not chaos. The runs **{part}**, so forecasts stay good."
    last = c.apart(map_charts.LONGEST)[-1]
    if last < map_charts.LONGEST - (fate.period or 1):
        after = f"They are together for good from generation {shown(last + 1)}."
    else:
        after = "They end up out of step with each other."
    return f"This is not chaos, yet the runs **{part}**. {after}"


def readouts(c: Twins) -> list[Readout]:
    widest = np.abs(c.twin(c.steps) - c.sizes).max()
    return [
        Readout("parting", "Generation when they part", c.parting),
        Readout("widest_gap", "Widest gap shown", widest, "individuals", digits=3),
        run.exponent(c),
        c.fate_readouts()[0],
    ]


def offer(c: Twins) -> Action | None:
    if c.parting is not None and c.parting > c.steps:
        return show_until(STEPS, c.parting, "generation")
    return c.offer_fate() if c.fate.regime == "extinct" else None


VIEW = View(
    "twins", "Two starts", draw, say, readouts=readouts, offer=offer, calculate=calculate,
    main=("r", "gap", "n0"), more=("map", "k", "steps"), opening="r=3",
)  # fmt: skip
