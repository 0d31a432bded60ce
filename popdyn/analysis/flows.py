"""Equilibria, stability and trajectories of any continuous model dN/dt = f(N)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy.special import expit

from popdyn.analysis.outcomes import Ending, Equilibrium, Outcome, Stability, stability_between
from popdyn.analysis.thresholds import ESCAPED, arrival_size
from popdyn.arrays import Floats

_NEAR = 1e-6  # this close to an equilibrium, rounding swamps f, so f is taken to be linear
_DEPTH = 70.0  # a decline is followed for this many e-folds, then continued at its last rate
_SMOOTH = 0.02  # the most that the speed may change across one piece of a path
_MOST_PASSES = 40
_MOST_PIECES = 50_000


class Flow(Protocol):
    """A model dN/dt = f(N), for N ≥ 0."""

    def __hash__(self) -> int: ...

    def growth(self, n: Floats) -> Floats:
        """f(N)."""

    @property
    def zeros(self) -> tuple[float, ...]:
        """The sizes at which f(N) = 0, in rising order, starting with 0."""


class PerCapitaFlow(ABC):
    """A flow that is written as growth per individual."""

    @abstractmethod
    def per_capita(self, n: Floats) -> Floats: ...

    def growth(self, n: Floats) -> Floats:
        return n * self.per_capita(n)


@dataclass(frozen=True)
class Peak:
    n: float
    growth: float


@dataclass(frozen=True, eq=False)
class Trajectory:
    times: Floats
    sizes: Floats
    """These stop short of the times asked for after an escape or a failure."""
    outcome: Outcome
    """In the long run, which may lie beyond the last time."""


@lru_cache(maxsize=64)
def directions(flow: Flow) -> tuple[int, ...]:
    """Whether N rises (1), falls (−1) or stays (0) in the stretch above each zero."""
    zeros = flow.zeros
    probes = [(low + high) / 2 for low, high in pairwise(zeros)] + [2 * zeros[-1] + 1]
    return tuple(int(sign) for sign in np.sign(flow.growth(np.array(probes))))


def equilibria(flow: Flow) -> list[Equilibrium]:
    """Each equilibrium, judged by which way N moves on either side of it."""
    above = directions(flow)
    below = [-above[0], *above[:-1]]  # zero can be approached from above only
    return [
        Equilibrium((n,), stability_between(*sides))
        for n, sides in zip(flow.zeros, zip(below, above, strict=True), strict=True)
    ]


def phase_line(flow: Flow, top: float) -> tuple[list[float], tuple[int, ...]]:
    """A size midway along each stretch between 0 and `top`, and the way that N moves there."""
    ends = [n for n in flow.zeros if n < top] + [top]
    return [(low + high) / 2 for low, high in pairwise(ends)], directions(flow)[: len(ends) - 1]


def positive_equilibrium(flow: Flow, *kinds: Stability) -> float | None:
    """The largest equilibrium above zero that is of one of these kinds, if there is one."""
    found = [point.n for point in equilibria(flow) if point.n > 0 and point.stability in kinds]
    return max(found, default=None)


def slope(flow: Flow, n: float) -> float:
    """f′(N), at a size above zero."""
    sizes = n * np.array([1 - _NEAR, 1 + _NEAR])
    return float(np.diff(flow.growth(sizes))[0] / np.diff(sizes)[0])


def return_time(flow: Flow, n: float) -> float:
    """1/|f′(N)|: the time for a small gap from the equilibrium `n` to change by a factor of e."""
    rate = abs(slope(flow, n))
    return 1 / rate if rate else math.inf


def fastest_growth(flow: Flow) -> Peak | None:
    """Where total growth peaks below the stable size. None if there is no such size."""
    top = positive_equilibrium(flow, Stability.STABLE)
    if top is None:
        return None
    bottom = flow.zeros[flow.zeros.index(top) - 1]
    sizes = bottom + (top - bottom) * np.append(0, np.exp(np.linspace(-_DEPTH, 0, 256)))
    while True:
        growth = flow.growth(sizes)
        best = int(np.argmax(growth))
        low, high = sizes[max(best - 1, 0)], sizes[min(best + 1, len(sizes) - 1)]
        if high - low <= 1e-6 * high:
            return Peak(float(sizes[best]), float(growth[best]))
        sizes = np.linspace(low, high, 257)


def outcome_of(flow: Flow, n0: float) -> Outcome:
    """What becomes of a population in the long run."""
    stretch = _Stretch.around(flow, n0)
    if stretch is None:
        return Outcome.PERSISTS if n0 > 0 else Outcome.EXTINCT
    return stretch.outcome


def ending(flow: Flow, n0: float) -> Ending:
    stretch = _Stretch.around(flow, n0)
    if stretch is None:
        return Ending(outcome_of(flow, n0), n0, 0.0)
    limit = stretch.high if stretch.direction > 0 else stretch.low
    mark = 10 * n0 if limit == math.inf else arrival_size(n0, limit)
    return Ending(stretch.outcome, limit, time_to_reach(flow, n0, mark))


def time_to_reach(flow: Flow, n0: float, n: float) -> float:
    """0 if `n` lies behind the population, and infinite if it never gets there.

    Zero and infinity stand for the ends of a trajectory: 70 e-folds down, and `ESCAPED`.
    """
    stretch = _Stretch.around(flow, n0)
    if stretch is None:
        return 0.0 if n == n0 else math.inf
    if stretch.direction * (n - n0) <= 0:
        return 0.0
    if not stretch.low < n < stretch.high and n not in {0, math.inf} & {stretch.low, stretch.high}:
        return math.inf
    travel_times = stretch.travel_times(n0, math.inf, until=n)
    return math.inf if travel_times is None else float(travel_times[1][-1])


def trajectory(flow: Flow, n0: float, times: Floats) -> Trajectory:
    """N at each of `times`, which rise from 0.

    N moves one way only, so the time to reach any size is the integral of dN/f(N). Unlike stepping
    through time, this copes with stiff rates and with reaching zero or infinity in finite time.
    """
    stretch = _Stretch.around(flow, n0)
    if stretch is None or times[-1] == 0:
        return Trajectory(times, np.full(len(times), float(n0)), outcome_of(flow, n0))
    travel_times = stretch.travel_times(n0, float(times[-1]))
    if travel_times is None:
        return Trajectory(times[:1], np.array([float(n0)]), Outcome.FAILED)
    places, arrivals, speeds = travel_times
    if stretch.outcome is Outcome.ESCAPES:
        times = times[times <= arrivals[-1]]
    sizes = stretch.size(_interpolate(times, arrivals, places, speeds))
    sizes[times == 0] = n0
    return Trajectory(times, sizes, stretch.outcome)


@dataclass(frozen=True)
class _Stretch:
    """The sizes between two neighbouring zeros, which no trajectory leaves.

    A place in it is ln((N − low)/(high − N)), or ln(N − low) above the last zero. On that scale the
    approach to an equilibrium has a steady speed.
    """

    flow: Flow
    low: float
    high: float
    direction: int

    @classmethod
    def around(cls, flow: Flow, n: float) -> "_Stretch | None":
        """None where the population stands still."""
        ends = (*flow.zeros, math.inf)
        if n in ends:
            return None
        index = sum(end < n for end in ends) - 1
        direction = directions(flow)[index]
        return cls(flow, ends[index], ends[index + 1], direction) if direction else None

    @property
    def outcome(self) -> Outcome:
        limit = self.high if self.direction > 0 else self.low
        return {0: Outcome.EXTINCT, math.inf: Outcome.ESCAPES}.get(limit, Outcome.PERSISTS)

    def place(self, n: float) -> float:
        return math.log(n - self.low) - (math.log(self.high - n) if self.high < math.inf else 0)

    def size(self, places: Floats) -> Floats:
        if self.high == math.inf:
            return self.low + np.exp(places)
        return np.asarray(self.low + (self.high - self.low) * expit(places))

    def travel_times(
        self, n0: float, horizon: float, until: float | None = None
    ) -> tuple[Floats, Floats, Floats] | None:
        """Places along the path, with the time and speed at each. None if it cannot be resolved."""
        start = self.place(n0)
        gap = (self.high - self.low) / 2
        first = self.low + min(_NEAR * self.low, gap) or min(n0, gap) * math.exp(-_DEPTH) or n0
        last = self.high - min(_NEAR * self.high, gap) if gap < math.inf else ESCAPED
        end = self.place(last if self.direction > 0 else first)
        length = max(self.direction * (end - start), 1.0)
        if until is not None:
            length = abs((self.place(until) if 0 < until < math.inf else end) - start)
        places = start + self.direction * length * np.linspace(0, 1, 129) ** 2
        for _ in range(_MOST_PASSES):
            count = len(places)
            middles = (places[:-1] + places[1:]) / 2
            paces = self._pace(np.clip(self.size(np.concatenate([places, middles])), first, last))
            if count > _MOST_PIECES or np.isnan(paces).any():
                return None
            before, after, middle = paces[: count - 1], paces[1:count], paces[count:]
            durations = np.abs(np.diff(places)) * (before + 4 * middle + after) / 6  # Simpson
            arrivals = np.append(0, np.cumsum(durations))
            logs = np.log(paces)
            change = abs(logs[: count - 1] - logs[count:]) + abs(logs[1:count] - logs[count:])
            span = horizon if until is None else arrivals[-1]
            matters = (arrivals[:-1] < span) & (durations > 1e-9 * span)
            rough = matters & (change > 2 * _SMOOTH)
            if not rough.any():
                return places, arrivals, self.direction / paces[:count]
            cuts = np.where(rough, np.minimum(np.ceil(change / _SMOOTH), 32), 1)
            marks = np.append(0, np.cumsum(cuts))
            places = np.interp(np.arange(marks[-1] + 1), marks, places)
        return None

    def _pace(self, n: Floats) -> Floats:
        """Time per unit of place, kept within what a float can hold."""
        width = n - self.low
        if self.high < math.inf:
            width = width * ((self.high - n) / (self.high - self.low))
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return np.clip(width / np.abs(self.flow.growth(n)), 1e-200, 1e200)


def _interpolate(times: Floats, arrivals: Floats, places: Floats, speeds: Floats) -> Floats:
    """Cubic Hermite interpolation of place against time, continued straight past the end."""
    inside = times < arrivals[-1]
    i = np.searchsorted(arrivals, times[inside], side="right") - 1
    span, step = arrivals[i + 1] - arrivals[i], places[i + 1] - places[i]
    x = (times[inside] - arrivals[i]) / span
    # Slopes of at most 3 keep the cubic monotone.
    with np.errstate(over="ignore"):
        leaving, reaching = (np.minimum(speeds[j] * span / step, 3) for j in (i, i + 1))
    share = x * x * (3 - 2 * x) + x * (1 - x) * (leaving * (1 - x) - reaching * x)
    beyond = places[-1] + speeds[-1] * (times[~inside] - arrivals[-1])
    return np.concatenate([places[i] + step * share, beyond])
