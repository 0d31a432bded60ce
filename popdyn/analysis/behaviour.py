"""What a run is seen to do by its end. Nothing here speaks of what comes later."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from popdyn.analysis import flows
from popdyn.analysis.outcomes import Equilibrium, Stability
from popdyn.analysis.runs import Run
from popdyn.analysis.stability import EquilibriumSearch
from popdyn.analysis.systems import OneVariableFlow, System, change, net, turnover
from popdyn.analysis.thresholds import ARRIVED, VISIBLE, all_but_gone, arrival_size
from popdyn.arrays import Floats

Trend = Literal["steady", "shrinking", "growing", "slowing", "uneven"]
_LONGEST_CYCLE = 32


@dataclass(frozen=True)
class Swings:
    variable: int
    trend: Trend
    low: float
    high: float
    period: float


def equilibrium_reached(system: System, run: Run, points: list[Equilibrium]) -> Equilibrium | None:
    """The one nearest the run's end, if the last twentieth of the run has arrived there."""
    if not points:
        return None
    end = run.sizes[:, -1].tolist()
    point = min(points, key=lambda each: math.dist(each.at, end))
    first = min(int(run.times.searchsorted(0.95 * run.times[-1])), run.times.size - 2)
    for index, (at, ends) in enumerate(zip(point.at, run.extremes.tolist(), strict=True)):
        largest = max(map(abs, ends))
        near = ARRIVED * at or all_but_gone(largest)
        if point.stability is not Stability.STABLE:
            # A run can circle such a point or pass it by, so it must be on it, and not leaving.
            near = min(near, VISIBLE * (at or largest))
            if abs(end[index] - at) > abs(run.sizes[index, first] - at) + 1e-7 * at:
                return None
        if abs(end[index] - at) > near:
            return None
        low, high = run.range_between(index, run.times[first])
        if max(at - low, high - at) > near:
            return None
        if at and high - low > VISIBLE * at and swings_of(run, system.in_steps):
            return None
    if point.stability is Stability.UNSTABLE and not system.in_steps:
        pairs = zip(point.at, directions(system, run), strict=True)
        if any(at == 0 and way > 0 for at, way in pairs):  # a rare species is on its way back
            return None
    return point


def closing_in(
    run: Run, swings: Swings, points: list[Equilibrium]
) -> tuple[float, float, float] | None:
    """The size that small swings are narrowing round, and their last trough and peak."""
    index, end = swings.variable, run.times[-1]
    span = max(0.05 * end, swings.period)
    low, high = run.range_between(index, end - span)
    earlier = run.range_between(index, max(end - 2 * span, 0), end - span / 2)
    for point in points if high - low < 0.99 * (earlier[1] - earlier[0]) else ():
        at = point.at[index]
        is_near = (1 - ARRIVED) * at <= low < at < high <= (1 + ARRIVED) * at
        if is_near and point.stability is not Stability.UNSTABLE:
            return at, low, high
    return None


def swings_of(run: Run, in_steps: bool) -> Swings | None:
    """Of the first variable that has three peaks."""
    for index, (times, sizes) in enumerate(run.turns):
        if sizes.size < 7 and not in_steps:
            continue
        if in_steps and (repeat := _exact_period(sizes)):
            last = sizes[-repeat:]
            return Swings(index, "steady", float(last.min()), float(last.max()), repeat)
        middle = sizes[1:-1]
        peaks = np.flatnonzero((middle > sizes[:-2]) & (middle >= sizes[2:])) + 1
        if peaks.size < 3:
            continue
        troughs = np.minimum.reduceat(sizes, peaks)[:-1]
        heights, waits = sizes[peaks[1:]] - troughs, np.diff(times[peaks[-6:]])
        period, since = float(waits.mean()), times[-1] - times[peaks[-1]]
        lately = heights[-max(2, heights.size // 2) :]
        recent = sizes[peaks[-lately.size - 1] :]
        if not in_steps and _are_slowing(waits, since) and _alike(heights[-2:]):
            return Swings(index, "slowing", float(recent.min()), float(recent.max()), waits[-1])
        if heights[-1] < 1e-5 * np.abs(sizes[peaks[-1]]) or since > 1.5 * waits.max():
            continue
        trend = _trend(heights, lately, waits, in_steps, sure=not run.doubt)
        if trend == "steady":
            recent = sizes[peaks[-2] :]
        return Swings(index, trend, float(recent.min()), float(recent.max()), period)
    return None


def _are_slowing(waits: Floats, since: float) -> bool:
    """Whether each wait for a peak is longer than the last, and the next is not overdue."""
    ratios = [later / wait for wait, later in pairwise(waits.tolist())]
    lengthen = min(ratios) > (1.02 if len(ratios) > 1 else 1.5)
    return bool(lengthen and since < 2 * ratios[-1] * waits[-1])


def _trend(heights: Floats, lately: Floats, waits: Floats, in_steps: bool, sure: bool) -> Trend:
    regular = not in_steps and max(last := waits[-3:].tolist()) - min(last) <= 0.1 * waits[-1]
    if regular and _alike(lately):
        return "steady"
    steps = np.diff(lately)
    if (steps < 0).all() or (steps > 0).all():
        # Two peaks of a map are too few to tell a trend from chaos.
        if not in_steps or (np.diff(heights) * steps[0] > 0).all():
            return "shrinking" if steps[0] < 0 else "growing"
    elif regular and sure and heights.size >= 6 and _alike(heights[-4:]):
        return "steady"  # the drift at the start is over
    return "uneven"


def _alike(heights: Floats) -> bool:
    return bool(heights.min() >= 0.97 * heights.max())


def lone_peak(run: Run) -> tuple[int, float, float] | None:
    """The first variable that rises to one peak, far above both its ends; when; how high."""
    for index, (times, sizes) in enumerate(run.turns):
        high = sizes > 2 * max(sizes[0], sizes[-1], 0)
        if high.any() and np.count_nonzero(np.diff(high)) == 2:
            return index, float(times[sizes.argmax()]), float(sizes.max())
    return None


def directions(system: System, run: Run) -> list[int]:
    """For each variable, 1 if it is rising at the end, −1 if falling, and otherwise 0."""
    last = run.sizes[:, -1]
    if system.in_steps:
        moves = last - run.sizes[:, -2]
        return [int(way) for way in np.sign(moves) * (np.abs(moves) > 1e-9 * np.abs(last))]
    ways, state = [], [*np.where(last == 0, 1e-300, last), run.times[-1]]
    for index, per_capita in enumerate(system.per_capita):
        with np.errstate(all="ignore"):
            rate, gross = net(system, index, state), turnover(system, index, [*map(abs, state)])
        if per_capita:  # which still tells when the size is too small for a float
            rate *= np.sign(run.sizes[index, 0])
        ways.append(int(np.sign(rate)) if abs(rate) > 1e-6 * gross else 0)
    return ways


def _exact_period(sizes: Floats) -> int | None:
    for period in range(1, min(_LONGEST_CYCLE, sizes.size // 3) + 1):
        last, before = sizes[-period:], sizes[-2 * period : -period]
        gap = np.abs(last - before)
        if (gap <= 1e-3 * np.abs(last)).all() and gap.max() <= 1e-3 * np.ptp(last):
            return period if np.ptp(last) > VISIBLE * np.abs(last).max() else None
    return None


def destination(
    system: System, found: EquilibriumSearch, run: Run
) -> tuple[Equilibrium, float] | None:
    """One continuous variable moves one way, to the next equilibrium. That, and when it is near."""
    if (
        system.size > 1
        or system.in_steps
        or system.uses_time
        or found.continua
        or run.final is None
    ):
        return None
    n = float(run.final[0])
    way = np.sign(change(system, run.final)[0])
    ahead = [point for point in found.points if way * (point.n - n) > 0]
    if n <= 0 or not ahead:
        return None
    point = ahead[0 if way > 0 else -1]
    low, high = sorted((n, point.n))
    if any(low <= size <= high for size in found.breaks) or (found.cut_short and way < 0):
        return None
    zeros = sorted({0.0, *found.breaks, *(each.n for each in found.points)})
    near = arrival_size(float(run.sizes[0, 0]), point.n)
    wait = flows.time_to_reach(OneVariableFlow(system, tuple(zeros)), n, near)
    return point, float(run.times[-1]) + wait if math.isfinite(wait) else math.inf
