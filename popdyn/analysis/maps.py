"""Equilibria, paths and long-run behaviour of any one-dimensional map, N' = N·e^g(N).

Everything is iterated as ln N, so a deep trough is never rounded to extinction.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol, TypeVar

import numpy as np

from popdyn.analysis.outcomes import Equilibrium, Regime, Stability
from popdyn.analysis.thresholds import ARRIVED, first_lasting
from popdyn.arrays import Floats

Size = TypeVar("Size", float, Floats)

LONGEST_PERIOD = 4096
_ROUNDING = 1e-14
_LARGEST_START = 1e9


class Map(Hashable, Protocol):
    """A map with at most one hump and one attractor. Its rule takes one size or an array."""

    @property
    def carrying_capacity(self) -> float | None:
        """The equilibrium above zero, if there is one."""

    @property
    def hump(self) -> float | None:
        """The size that leaves the largest next generation, if the curve turns down."""

    def growth(self, n: Size) -> Size:
        """ln(N'/N), which is −∞ where nobody is left."""

    def elasticity(self, n: Size) -> Size:
        """d ln N'/d ln N. At K, and multiplied round a cycle, it equals the slope dN'/dN."""


@dataclass(frozen=True)
class Attractor:
    """Where a population ends up. `cycle` holds the sizes that it repeats, in order."""

    regime: Regime
    lyapunov: float | None = None
    cycle: tuple[float, ...] = ()

    @property
    def period(self) -> int | None:
        return len(self.cycle) or None


def ln(x: Size) -> Size:
    """The natural logarithm, with −∞ at zero and below."""
    if isinstance(x, np.ndarray):
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0))
    return math.log(x) if x > 0 else -math.inf


def next_size(model: Map, n: Floats) -> Floats:
    return n * np.exp(model.growth(n))


def slope_at_k(model: Map) -> float | None:
    k = model.carrying_capacity
    # Rounded so that a slope of exactly 0 or −1 falls on the right side of its threshold.
    return None if k is None else round(model.elasticity(k), 13) + 0.0


def equilibria(model: Map) -> list[Equilibrium]:
    """Zero, then K if there is one. At a slope of exactly −1 these maps still close in on K."""
    k, slope = model.carrying_capacity, slope_at_k(model)
    if k is None or slope is None:
        # With λ = 1 only crowding brings a decline, so look at a size that is surely crowded.
        declines = model.growth(0.0) < 0 or model.growth(_LARGEST_START) < 0
        return [Equilibrium((0.0,), Stability.STABLE if declines else Stability.NEUTRAL)]
    if model.growth(0.0) == 0:
        return [Equilibrium((n,), Stability.NEUTRAL) for n in (0.0, k)]
    at_k = Stability.STABLE if slope >= -1 else Stability.UNSTABLE
    return [Equilibrium((0.0,), Stability.UNSTABLE), Equilibrium((k,), at_k)]


def log_trajectory(model: Map, n0: float, steps: int) -> Floats:
    """ln N at generations 0 to `steps`; −∞ once the population is extinct."""
    log_k = ln(model.carrying_capacity or 0.0)
    path = [x := ln(n0)]
    for _ in range(steps):
        # Rounding must not tip a population off an unstable K that it has hit exactly.
        if not abs(x - log_k) < _ROUNDING:
            x += model.growth(math.exp(x))
        path.append(x)
    return np.array(path)


def trajectory(model: Map, n0: float, steps: int) -> Floats:
    """N at generations 0 to `steps`."""
    path = np.exp(log_trajectory(model, n0, steps))
    path[0] = n0
    return path


def in_weather(model: Map, n0: float, luck: Floats) -> Floats:
    """N at each generation, when each is the rule's result times e^luck."""
    path = [x := ln(n0)]
    for shock in luck.tolist():
        x += model.growth(math.exp(x)) + shock
        path.append(x)
    return np.exp(path)


def arrival(path: Floats, cycle: tuple[float, ...]) -> float:
    """The generation from which a path stays near a cycle or steady size; ∞ if it has yet to."""
    sizes = np.array(cycle)
    phase = np.abs(sizes - path[-1]).argmin() + np.arange(1 - path.size, 1)
    first = first_lasting(np.abs(path - sizes[phase % sizes.size]) <= ARRIVED * sizes.mean())
    return first if first + sizes.size < path.size else math.inf


def largest_size(model: Map) -> float | None:
    """The top of the hump: no generation after the first can be larger."""
    hump = model.hump
    return None if hump is None else hump * math.exp(model.growth(hump))


def cobweb(path: Floats) -> tuple[Floats, Floats]:
    """The corners of a path's cobweb: from the axis up to the curve, across to N' = N, and on."""
    doubled = np.repeat(path, 2)
    return doubled[:-1], np.concatenate(([0.0], doubled[2:]))


def attractor(model: Map, n0: float) -> Attractor:
    """Where a start at `n0` ends up. One that sits on an unstable K counts as nudged."""
    found = attractor_within(model, n0, math.inf)
    assert found is not None
    return found


def attractor_within(model: Map, n0: float, most_steps: float) -> Attractor | None:
    """The same, or None if it takes more than `most_steps`, as it can at the edge of chaos."""
    if model.carrying_capacity is None or log_trajectory(model, n0, 2)[-1] == -math.inf:
        return Attractor("extinct")
    if model.growth(0.0) == 0:
        return Attractor("monotone", 0.0, (n0,))
    return _attractor(model, most_steps)


def start_on_attractor(model: Map) -> float:
    """A size whose path leads straight to the attractor: K if that is stable, or else the hump.

    It is a hair off the hump's top, which itself can land exactly on an unstable equilibrium.
    """
    k, hump = model.carrying_capacity, model.hump
    if k is None or hump is None or model.elasticity(k) >= -1:
        return k or 1.0
    return hump * (1 + 1e-7)


@lru_cache(maxsize=1024)
def _attractor(model: Map, most_steps: float) -> Attractor | None:
    k, slope = model.carrying_capacity, slope_at_k(model)
    assert k is not None and slope is not None
    if slope >= -1:
        return Attractor("monotone" if slope >= 0 else "damped", ln(abs(slope)), (k,))

    # A stable cycle's period is one of the times at which the path from the hump comes back
    # nearer to the hump than ever before, which shows as a record size one step later.
    top = math.log(start_on_attractor(model))
    x = top + model.growth(math.exp(top))
    record, stretch = -math.inf, 0.0
    for period in range(1, LONGEST_PERIOD + 1):
        if period > most_steps:
            return None
        n = math.exp(x)
        x += model.growth(n)
        if x == -math.inf:
            return Attractor("extinct")
        stretch += ln(abs(model.elasticity(n)))
        if x > record:
            record = x
            if period > 1 and stretch < 4 and (cycle := _stable_cycle(model, top, period)):
                return cycle
        if stretch > 45:  # any window of order from here on is narrower than a float can name
            lyapunov = _chaotic_exponent(model, most_steps)
            return None if lyapunov is None else Attractor("chaos", lyapunov)
    return Attractor("chaos", abs(stretch) / LONGEST_PERIOD)


def _stable_cycle(model: Map, x: float, period: int) -> Attractor | None:
    """Solve for a cycle by Newton's method, which is quick even where the path settles slowly."""
    for _ in range(60):
        sizes, end, slope = [], x, 1.0
        for _ in range(period):
            sizes.append(n := math.exp(end))
            slope *= model.elasticity(n)
            end += model.growth(n)
        if not (abs(slope) < 100 and math.isfinite(end)) or slope == 1:
            return None
        step = (end - x) / (1 - slope)
        if abs(step) < 1e-11 or abs(end - x) < _ROUNDING:
            stable = abs(slope) <= 1
            return Attractor("cycle", ln(abs(slope)) / period, tuple(sizes)) if stable else None
        x += max(-1.0, min(step, 1.0))
    return None


def _chaotic_exponent(model: Map, most_steps: float) -> float | None:
    """Λ, the mean of ln |slope|, over many paths spread across the attractor.

    Most runs soon forget their starts and agree. Those that do not, as beside a window or where
    troughs are deep, can hold a false mean for a long time, so they get a long run.
    """
    visited = np.sort(log_trajectory(model, start_on_attractor(model), 384)[1:])
    x = (visited[1:] + visited[:-1]) / 2
    sizes = np.empty((24, x.size))
    means: list[float] = []
    for block in range(1, 301):
        if block * len(sizes) > most_steps:
            return None
        for n in sizes:
            x += model.growth(np.exp(x, out=n))
        means.append(float(ln(np.abs(model.elasticity(sizes))).mean()))
        settled = means[block // 3 :]
        forgotten = 6 <= block <= 12 and sum(means) * len(sizes) > 40
        if forgotten and max(settled) - min(settled) < 0.025:
            break
    return sum(settled) / len(settled)
