"""Paths, regimes and settled cycles of a map whose crowding acts late: N' = N·e^g(N(t − d))."""

import math
from collections import deque
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from popdyn.analysis import maps
from popdyn.analysis.maps import Map
from popdyn.analysis.outcomes import Regime
from popdyn.analysis.thresholds import ARRIVED, first_lasting, has_arrived
from popdyn.arrays import Floats

_LONG_LAG = 30
_UNCROWDED = -25.0  # below this ln(N/K), crowding has no effect worth computing


@dataclass(frozen=True)
class Cycle:
    """A lasting oscillation."""

    period: float | None
    """The mean time from one rise through K to the next; None for chaos without a lag."""
    peak: float
    log_trough: float
    """ln N at the lowest point, since N itself can be too small for a float."""


def thresholds(lag: int) -> tuple[float, float]:
    """The feedback strengths at which overshoot, then lasting cycles, begin.

    Near K a deviation follows x' = x − feedback·x(t − d). Its leading roots turn complex at the
    first value, and leave the unit circle at the second.
    """
    return (lag / (lag + 1)) ** lag / (lag + 1), 2 * math.sin(math.pi / (4 * lag + 2))


def regime(feedback: float, limits: tuple[float, float]) -> Regime:
    overshoot, cycles = (limit * (1 + 1e-12) for limit in limits)  # a tie is not past the limit
    return "monotone" if feedback <= overshoot else "damped" if feedback <= cycles else "cycle"


def log_trajectory(rule: Map, lag: int, n0: float, steps: int) -> Floats:
    """ln N at steps 0 to `steps`, for a population that stood at `n0` until step 0."""
    path = [x := maps.ln(n0)] * (lag + 1)
    if n0 == rule.carrying_capacity:  # rounding must not tip it off an unstable K
        return np.full(steps + 1, x)
    growth, exp = rule.growth, math.exp
    if lag >= _LONG_LAG:  # the growth of a whole lag's steps is known before they are taken
        blocks = [np.array(path)]
        for _ in range(0, steps, lag + 1):
            blocks.append(blocks[-1][-1] + np.cumsum(growth(np.exp(blocks[-1]))))
        return np.concatenate(blocks)[lag : lag + steps + 1]
    for step in range(steps):
        x += growth(exp(path[step]))
        path.append(x)
    return np.array(path[lag:])


def arrival_at_k(times: Floats, sizes: Floats, k: float, lag: float) -> float:
    """The time from which a path stays near K; ∞ if it may yet be only passing through."""
    first = first_lasting(has_arrived(sizes, k))
    stays = first < times.size and times[first] + 2 * lag + 1 <= times[-1]
    return float(times[first]) if stays else math.inf


def first_whole_cycle(times: Floats, sizes: Floats, cycle: Cycle) -> float:
    """One period after the first peak of the settled height that no higher one follows, or ∞."""
    before, now, after = sizes[:-2], sizes[1:-1], sizes[2:]
    peaks = 1 + np.flatnonzero((before < now) & (now >= after) & (now >= 0.9 * cycle.peak))
    peaks = peaks[peaks >= first_lasting(sizes <= (1 + ARRIVED) * cycle.peak)]
    return float(times[peaks[0]]) + (cycle.period or 0) if peaks.size else math.inf


@lru_cache(maxsize=1024)
def settled_cycle(rule: Map, lag: int, swings: int) -> Cycle:
    """The oscillation round an unstable K, measured over `swings` rises and falls."""
    k, slope = rule.carrying_capacity, maps.slope_at_k(rule)
    assert k is not None and slope is not None
    if lag == 0:
        found = maps.attractor(rule, k)
        top = maps.log_trajectory(rule, maps.start_on_attractor(rule), 2)
        sizes = [maps.ln(n) for n in found.cycle if n > 0] or top[1:]
        return Cycle(found.period, math.exp(max(sizes)), float(min(sizes)))

    # Just past the threshold a cycle takes for ever to settle, so start on the small wave that
    # theory expects there, and allow more swings the nearer the threshold is.
    excess = max((1 - slope) / thresholds(lag)[1] - 1, 1e-12)
    height = min(math.sqrt(20 * math.pi / (3 * math.pi - 2) * excess), 1.0)
    wave = [height * math.sin(math.pi * t / (2 * lag + 1)) for t in range(-lag, 1)]
    recent = deque((x - height**2 / 4 for x in wave), maxlen=lag + 1)
    for _ in range(2 + swings // 2 + int(min(2 / excess, 40 * swings, 20_000 / lag))):
        _swing(rule, k, recent)
    measured = np.array([_swing(rule, k, recent) for _ in range(swings)])
    if np.std(measured[:, 0] / measured[:, 0].mean()) > 0.003 * math.sqrt(swings):  # irregular
        measured = np.array([_swing(rule, k, recent) for _ in range(30 * swings)])
    periods, peaks, troughs = measured.T
    peak, log_trough = k * math.exp(peaks.max()), math.log(k) + float(troughs.min())
    return Cycle(float(periods.mean()), peak, log_trough)


def _swing(rule: Map, k: float, recent: deque[float]) -> tuple[float, float, float]:
    """Advance the recent values of ln(N/K) to their next rise through zero.

    Returns the time taken, and the highest and lowest values on the way.
    """
    growth, exp = rule.growth, math.exp
    x = high = low = recent[-1]
    time = x / (x - recent[-2])
    while True:
        rise = growth(k * exp(recent[0]))
        x += rise
        if x > high:
            high = x
        elif x < low:
            low = x
        elif recent[0] < _UNCROWDED and x < _UNCROWDED:
            # Leap over the long climb out of a trough, which is plain exponential growth.
            skipped, left = divmod(_UNCROWDED - x, rise)
            time, x = time + skipped, _UNCROWDED - left
        time += 1
        recent.append(x)
        if recent[-2] < 0 <= x:
            return time - x / rise, high, low
