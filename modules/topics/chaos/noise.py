"""Chaos, weather and pure noise, told apart by plotting each count against the one before."""

from dataclasses import dataclass, replace

import numpy as np

from modules.kit import SIZE, Action, Axis, Chart, Readout, Values, View, map_charts, shown
from modules.topics.chaos import run
from modules.topics.chaos.run import Chaos
from popdyn.analysis import maps
from popdyn.arrays import Floats


@dataclass(frozen=True)
class Records:
    calm: Chaos
    counts: Floats
    """With the weather, if there is any."""
    shuffled: Floats

    def miss(self, counts: Floats) -> float:
        """How far the rule's forecast of the next count is out, on average."""
        miss = np.abs(maps.next_size(self.calm.model, counts[:-1]) - counts[1:]).mean()
        return float(miss) if miss > 1e-9 * counts.max() else 0.0


def calculate(v: Values) -> Records:
    calm = run.calculate(v)
    luck = np.random.default_rng([v.seed, 1]).normal(0, v.sd, v.steps)
    counts = maps.in_weather(calm.model, v.n0, luck) if v.sd else calm.sizes
    return Records(calm, counts, np.random.default_rng(v.seed).permutation(counts))


def draw(r: Records) -> list[Chart]:
    c, counts, shuffled = r.calm, r.counts, r.shuffled
    v, name = c.values, "With weather" if c.values.sd else "Model"
    top = map_charts.rounded_top(max(counts.max(), c.sizes.max(), 1.2 * v.k))
    record = Chart("Model", c.time_axis, Axis(SIZE, 0, top))
    if v.sd:
        record.line(c.generations, c.sizes, "muted", "Without weather", dash="solid", thin=True)
    record.line(c.generations, counts, "population", name, main=True, dots=True, thin=True)
    noise = Chart("Shuffled", record.x, record.y)
    noise.line(c.generations, shuffled, "accent", "The same counts", dots=True, thin=True)

    this, following, n = Axis(map_charts.THIS, 0, top), Axis("Next, N′", 0, top), c.sizes_up_to(top)
    about = f"The points {'scatter round' if v.sd else 'all lie on'} the rule’s curve."
    pairs = Chart("Model pairs", this, following, about)
    pairs.line(n, maps.next_size(c.model, n), "theory", "The rule", thin=True)
    pairs.points(counts[:-1], counts[1:], "population", name, main=True, size=6)
    cloud = Chart("Shuffled pairs", this, following, "Counts are paired at random.")
    cloud.points(shuffled[:-1], shuffled[1:], "accent", "Shuffled", size=6)
    return [record, noise, pairs, cloud]


def say(r: Records) -> str:
    c, fate = r.calm, r.calm.fate
    if c.n0 == 0:
        return c.say_fate()
    if c.values.sd:
        return say_weather(r)
    if fate.regime != "chaos" or c.balanced:
        return (
            f"{run.say_fate(c)} Try {'another start' if c.balanced else 'r = 3'}, or add weather."
        )
    return (
        "Neither record repeats. But plot each count against the one before, and **chaos "
        "falls on one curve**, while shuffled noise scatters."
    )


def say_weather(r: Records) -> str:
    c, fate = r.calm, r.calm.fate
    if r.counts[-1] == 0 and c.values.map == "logistic":
        gone = np.flatnonzero(r.counts == 0)[0]
        return f"In this weather it overshoots so far that it **dies out in generation {gone}**."
    if fate.regime == "extinct":
        what = "Without weather it would die out, but **this run is still alive**"
    elif c.values.r == 0:
        what = "With r = 0, **only the weather moves it**"
    elif fate.period == 1:
        what = "The rule alone would settle at K, but **weather keeps it moving**"
    elif fate.period:
        what = f"**Weather blurs a cycle of {fate.period}**, so that it never quite repeats"
    else:
        what = "This is **chaos and weather together**"
    return f"{what}. The pairs miss the rule’s curve by {shown(r.miss(r.counts), 2)} on average."


def readouts(r: Records) -> list[Readout]:
    regime = r.calm.fate_readouts()[0]
    return [
        replace(regime, label="Without weather") if r.calm.values.sd else regime,
        Readout(
            "miss", "The rule misses the next count by", r.miss(r.counts), "on average", digits=2
        ),
        Readout("miss_shuffled", "When shuffled, by", r.miss(r.shuffled), "on average", digits=2),
    ]


def offer(r: Records) -> Action | None:
    return None if r.calm.values.sd else r.calm.offer_fate()


VIEW = View(
    "noise", "Chaos or noise?", draw, say, readouts=readouts, offer=offer, calculate=calculate,
    main=("r", "sd", "steps", "map"), more=("k", "n0", "seed"), opening="r=3&steps=80",
)  # fmt: skip
