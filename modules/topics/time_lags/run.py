"""One population whose crowding acts late, and what the views say about it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modules.kit import (
    Action,
    Axis,
    Chart,
    Readout,
    Values,
    map_charts,
    settling,
    show_until,
    shown,
    slow,
)
from popdyn.analysis.delays import Cycle, arrival_at_k, first_whole_cycle
from popdyn.analysis.outcomes import Regime, Stability
from popdyn.arrays import Floats
from popdyn.models.delays import YEARS, Delayed, DelayedLogistic, delayed, stability_of_k

FEEDBACK = {"continuous": "rτ", "beverton-holt": "1 − 1/λ", "ricker": "r"}


MAIN = ("model", "r", "lambda", "lag")


def path(model: Delayed, n0: float, years: int) -> tuple[Floats, Floats]:
    heavy = isinstance(model, DelayedLogistic) and 0 < model.grid(n0, years)[1] < years / 8000
    return slow(model.log_trajectory, n0, years, when=heavy)


@dataclass(frozen=True)
class Lagged:
    values: Values
    model: Delayed
    regime: Regime
    cycle: Cycle | None

    @property
    def yearly(self) -> bool:
        return bool(self.values.model != "continuous")

    @property
    def time_axis(self) -> Axis:
        return Axis("Time (years)", 0, self.values.years)

    @property
    def feedback(self) -> str:
        return f"{FEEDBACK[self.values.model]} = {shown(self.model.feedback, 4)}"

    @cached_property
    def log_sizes(self) -> tuple[Floats, Floats]:
        return path(self.model, self.values.n0, self.values.years)

    @property
    def still(self) -> bool:
        return not self.values.n0 or bool(np.ptp(self.log_sizes[1]) < 1e-13)

    @cached_property
    def fate_shows(self) -> float:
        """The year by which it has died out, neared K or been once round its settled cycle."""
        v, years = self.values, self.values.years
        period = (self.cycle and self.cycle.period) or 0
        if period > YEARS.high and not self.still:
            return math.inf
        while not self.still:
            times, log_n = path(self.model, v.n0, years)
            if self.regime == "extinct":
                found = float(times[log_n < 0].min(initial=math.inf))
            elif self.cycle:
                found = first_whole_cycle(times, np.exp(log_n), self.cycle)
            else:
                found = arrival_at_k(times, np.exp(log_n), v.k, self.model.lag)
            if found < math.inf or years == YEARS.high:
                return found
            years = int(min(3 * years, YEARS.high))
        return 0

    def series(self, title: str, y: Axis, name: str) -> Chart:
        times, log_n = self.log_sizes
        chart = Chart(title, self.time_axis, y)
        if self.model.carrying_capacity is not None:
            chart.hline(self.values.k, "K", fit=True)
        return chart.line(times, np.exp(log_n), "population", name, main=True, dots=self.yearly)


def calculate(v: Values) -> Lagged:
    model = delayed(v.model, v.r, v["lambda"], v.k, v.lag)
    regime = model.regime(v.n0)
    heavy = v.model != "continuous" or model.feedback > 50
    cycle = slow(model.cycle, when=heavy) if regime == "cycle" else None
    return Lagged(v, model, regime, cycle)


def feedback_readout(g: Lagged) -> Readout:
    return Readout("feedback", f"Feedback, {FEEDBACK[g.values.model]}", g.model.feedback)


def cycle_readouts(g: Lagged) -> list[Readout]:
    cycle = g.cycle
    period, peak, trough = (
        (cycle.period, cycle.peak, math.exp(cycle.log_trough)) if cycle else (None, None, None)
    )
    text = "Irregular swings" if cycle and not period else ""
    if g.regime == "monotone" and stability_of_k(g.model) is Stability.NEUTRAL:
        text = map_charts.NO_CHANGE
    return [
        map_charts.regime_readout(g.regime, text),
        Readout("period", "Period of the cycle", period, "years", digits=3),
        Readout("peak", "Peak of the cycle", peak, "individuals", digits=3),
        Readout("trough", "Trough in the long run", trough, "individuals", digits=3),
    ]


def readouts(g: Lagged) -> list[Readout]:
    overshoot, cycles = g.model.thresholds
    return [
        *cycle_readouts(g),
        feedback_readout(g),
        Readout("overshoot_from", "Overshoot begins at", overshoot, listed=False),
        Readout("cycles_from", "Cycles begin at", cycles, listed=False),
    ]


def say_fate(g: Lagged) -> str:
    v, cycle, log_n = g.values, g.cycle, g.log_sizes[1]
    if v.n0 == 0:
        return settling.NO_PARENTS
    year = settling.when(g.fate_shows, YEARS, "year")
    if g.regime == "extinct":
        return f"With λ below 1 there is no K. It **dies out**: fewer than one is left {year}."
    if g.still:
        nudge = " But K is unstable: the slightest nudge would start a cycle." * (cycle is not None)
        return f"Births balance deaths, so it **stays at {shown(v.n0)}**.{nudge}"
    late, sizes = year * (g.fate_shows > v.years), np.exp(log_n)
    if cycle is None:
        words = (
            f"Here {g.feedback}. {settling.say_settling(sizes, v.k, g.regime == 'damped', late)}"
        )
    else:
        words = say_cycle(g, cycle, float(sizes.max()), late)
    return f"{words}{settling.below_one(float(log_n.min()) if v.n0 >= 1 else 0)}"


def say_cycle(g: Lagged, cycle: Cycle, highest: float, late: str) -> str:
    peak, period = f"peaking at {shown(cycle.peak)}", shown(cycle.period)
    if late:
        kind = f"cycle of {period} years" if cycle.period else "chaotic swing"
        return (
            f"Its highest here is {shown(highest)}. It heads for a **{kind}**, {peak}, "
            f"seen in full {late}."
        )
    pace = f"cycles every {period} years" if cycle.period else "swings chaotically"
    first = "starting at" if highest <= 1.0001 * g.values.n0 else "an early high of"
    early = f" after {first} {shown(highest)}" * (highest > 1.02 * cycle.peak)
    return f"With {g.feedback}, it **{pace}**, {peak}{early}."


def offer_fate(g: Lagged) -> Action | None:
    return (
        show_until(YEARS, math.ceil(g.fate_shows))
        if g.values.years < g.fate_shows < math.inf
        else None
    )
