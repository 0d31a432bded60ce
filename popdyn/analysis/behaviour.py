"""What a run is seen to do by its end. Nothing here speaks of what comes later."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from popdyn.analysis import flows
from popdyn.analysis.outcomes import Equilibrium, Stability
from popdyn.analysis.runs import Run
from popdyn.analysis.stability import EquilibriumSearch
from popdyn.analysis.systems import OneVariableFlow, System, change
from popdyn.analysis.thresholds import ARRIVED, VISIBLE, all_but_gone, arrival_size
from popdyn.arrays import Floats

_LONGEST_CYCLE = 32


@dataclass(frozen=True)
class Swings:
    variable: int
    trend: Literal["steady", "shrinking", "growing", "uneven"]
    low: float
    high: float
    period: float


def equilibrium_reached(run: Run, points: list[Equilibrium]) -> Equilibrium | None:
    """The one nearest the run's end, if the last twentieth of the run has arrived there."""
    if not points:
        return None
    point = min(points, key=lambda each: math.dist(each.at, run.sizes[:, -1]))
    at, largest = np.array(point.at), np.abs(run.sizes).max(axis=1)
    gaps = np.abs(run.sizes[:, -max(2, len(run.times) // 20) :] - at[:, None])
    arrived = gaps.max(axis=1) <= np.where(at > 0, ARRIVED * at, [*map(all_but_gone, largest)])
    if point.stability is not Stability.STABLE:
        # A run can circle such a point or pass it by, so it must be seen on it, and not leaving.
        arrived &= gaps.max(axis=1) <= VISIBLE * np.where(at > 0, at, largest)
        arrived &= gaps[:, -1] <= gaps[:, 0] + 1e-7 * at
    return point if arrived.all() else None


def swings_of(run: Run, in_steps: bool) -> Swings | None:
    """Of the first variable that has three peaks."""
    for index, sizes in enumerate(run.sizes):
        if in_steps and (repeat := _exact_period(sizes)):
            last = sizes[-repeat:]
            return Swings(index, "steady", float(last.min()), float(last.max()), repeat)
        middle = sizes[1:-1]
        peaks = np.flatnonzero((middle > sizes[:-2]) & (middle >= sizes[2:])) + 1
        if peaks.size < 3:
            continue
        troughs = np.minimum.reduceat(sizes, peaks)[:-1]
        heights = sizes[peaks[1:]] - troughs
        period = float(np.diff(run.times[peaks[-6:]]).mean())
        faint = heights[-1] < 1e-5 * np.abs(sizes[peaks[-1]])
        if faint or run.times[-1] - run.times[peaks[-1]] > 1.5 * period:
            continue
        lately = heights[-max(2, heights.size // 2) :]
        steps = np.diff(lately) / lately.max()
        recent = sizes[peaks[-lately.size - 1] :]
        trend: Literal["steady", "shrinking", "growing", "uneven"] = "uneven"
        if _alike(lately) and not in_steps:
            trend, recent = "steady", sizes[peaks[-2] :]
        elif (steps < 0).all() or (steps > 0).all():
            # Two peaks of a map are too few to tell a trend from chaos.
            sure = not in_steps or (np.diff(heights) * steps[0] > 0).all()
            trend = "uneven" if not sure else "shrinking" if steps[0] < 0 else "growing"
        if trend == "uneven" and not in_steps and heights.size >= 6 and _alike(heights[-4:]):
            trend, recent = "steady", sizes[peaks[-2] :]  # the drift at the start is over
        return Swings(index, trend, float(recent.min()), float(recent.max()), period)
    return None


def _alike(heights: Floats) -> bool:
    return bool(np.ptp(heights) <= 0.03 * heights.max())


def lone_peak(run: Run) -> tuple[int, int] | None:
    """The first variable that rises to one peak, far above both its ends, and the peak's index."""
    for index, sizes in enumerate(run.sizes):
        high = sizes > 2 * max(sizes[0], sizes[-1], 0)
        if high.any() and np.count_nonzero(np.diff(high)) == 2:
            return index, int(sizes.argmax())
    return None


def smooth_path(system: System, run: Run) -> Floats:
    """A flow's sizes, with more points on its fastest stretches: cubics through the logarithms."""
    sizes = run.sizes
    if system.in_steps or sizes.min() <= 0:
        return sizes
    strides = (np.abs(np.diff(sizes)) / sizes.max(axis=1, keepdims=True)).max(axis=0)
    # The corners lie just before and after the long strides.
    fast = np.flatnonzero(np.convolve(strides > 0.15, np.ones(5))[2:-2])[:60]
    if not fast.size:
        return sizes
    ends, u = np.array([fast, fast + 1]), np.arange(1, 6) / 6
    at, times = sizes[:, ends], run.times[ends]
    weights = [(1 + 2 * u) * (1 - u) ** 2, u * u * (3 - 2 * u), u * (1 - u) ** 2, u * u * (u - 1)]
    with np.errstate(all="ignore"):
        slopes = change(system, at, times) / at * (times[1] - times[0])
        # A stiff model's slope holds for only a moment, and would overshoot.
        logs = np.log(at)
        most = 3 * np.abs(np.diff(logs, axis=1)) + 1
        terms = np.concatenate([logs, np.clip(np.nan_to_num(slopes), -most, most)], axis=1)
        between = np.exp(terms.transpose(0, 2, 1) @ np.array(weights))
    return np.insert(sizes, np.repeat(fast + 1, u.size), between.reshape(len(sizes), -1), axis=1)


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
