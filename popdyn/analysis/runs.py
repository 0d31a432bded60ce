"""A system followed through time, with the reason whenever it cannot be followed or trusted."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popdyn.analysis.outcomes import StopReason
from popdyn.analysis.outlines import merged, outline_of
from popdyn.analysis.solver import (
    Effort,
    RawRun,
    StartingSizes,
    cause_of,
    smooth_solution,
    watched_solution,
)
from popdyn.analysis.systems import System, jacobians, rule
from popdyn.analysis.thresholds import ESCAPED, VISIBLE
from popdyn.arrays import Floats
from popdyn.progress import checkpoint, part

QUICK_WORK, MOST_WORK = 170_000, 100_000_000
"""In operations: a few milliseconds' worth, and a few seconds'."""
_PLAIN, _QUICK = Effort(3e-10, 1_000_000), Effort(5e-8, QUICK_WORK, hurried=True)
_TOLERANCES = ((1e-11, 0.3), (1e-9, 0.5), (1e-5, 1.0))  # each with its share of the most work
_QUICK_SWING = 150  # e-folds lost and regained
_LONGEST_RISE = 8  # e-folds in one of the solver's steps
_SMALLEST = 1e-300
_SHARES = np.linspace(0, 1, 241)


class Doubt(NamedTuple):
    """From `time` on, the sizes cannot be trusted."""

    time: float
    lost: int | None = None
    """A variable that fell too near zero to follow, yet would grow back. Or else errors grew."""


@dataclass(frozen=True, eq=False)
class Run:
    times: Floats
    sizes: Floats
    """One row for each variable."""
    turns: list[Floats]
    """As in an `Outline`. For a map, every step."""
    crowded: tuple[float, float] | None = None
    """As in an `Outline`."""
    stop: StopReason = ""
    stopped_at: float = math.inf
    stopped_by: int = 0
    """The variable that stopped it."""
    below_zero: tuple[int, float] | None = None
    """The first variable to fall below zero, and when."""
    stiff: bool = False
    doubt: Doubt | None = None

    @property
    def final(self) -> Floats | None:
        return None if self.stop else self.sizes[:, -1]

    @cached_property
    def extremes(self) -> Floats:
        """Each variable's lowest size and its highest."""
        return np.array([(min(row), max(row)) for row in (each[1].tolist() for each in self.turns)])

    @property
    def path(self) -> Floats:
        """The sizes, with NaN where they are too far apart to join."""
        if not self.crowded:
            return self.sizes
        between = (self.times > self.crowded[0]) & (self.times < self.crowded[1])
        return np.where(between, np.nan, self.sizes)

    def range_between(
        self, index: int, early: float, late: float = math.inf
    ) -> tuple[float, float]:
        """One variable's lowest size and its highest."""
        pairs = (self.times, self.sizes[index]), self.turns[index]
        parts = [sizes[t.searchsorted(early) : t.searchsorted(late, "right")] for t, sizes in pairs]
        sizes = np.concatenate(parts)
        return float(sizes.min()), float(sizes.max())


def quick_run(system: System, start: StartingSizes, time: float) -> Run | None:
    """The run, if it is uneventful and takes only `QUICK_WORK`."""
    if system.in_steps:
        return run(system, start, time) if 2 * time * system.cost <= QUICK_WORK else None
    if system.uses_time:  # it needs short steps, so as not to miss a season
        return None
    found = smooth_solution(system, start, time * _SHARES, _QUICK)
    if not found or found.stop or (found.floors.any() and _sunk(found.steps, found.floors).any()):
        return None
    whole = _as_run(found)
    # An error in timing builds up with every crash and recovery, and the more the deeper it is.
    for turns in whole.turns:
        logs = [math.log(abs(size) + _SMALLEST) for size in turns[1].tolist() if size] or [0.0]
        if sum(abs(b - a) for a, b in pairwise(logs)) - abs(logs[-1] - logs[0]) > 2 * _QUICK_SWING:
            return None
    return None if whole.below_zero else whole


def run(system: System, start: StartingSizes, time: float) -> Run:
    """A run that could be chaotic, or is very long, is solved twice to see if its end holds."""
    if system.in_steps:
        stepped = _stepped(system, start, time)
        other = _stepped(system, tuple(size * (1 + 1e-14) for size in start), time)
        doubts = stepped.doubt, _parting(stepped, other, np.zeros(system.size))
        return replace(stepped, doubt=_first(*doubts))
    times = np.linspace(0, time, 2001)
    if system.size <= 2 and not system.uses_time:
        plain = smooth_solution(system, start, times, _PLAIN)
        if plain and not plain.stop and _closer(system, plain, _PLAIN) == _PLAIN:
            return _as_run(plain)
    with part(0, 2):
        found, effort = _best_solution(system, start, times)
    whole = _as_run(found)
    if found.stop and len(found.times) < 100 and found.stopped_at > 1e-200:
        early = times[::10] * (0.99 * found.stopped_at / time)
        shown = _as_run(watched_solution(system, start, early, effort._replace(tolerance=1e-8)))
        whole = replace(
            whole, times=shown.times, sizes=shown.sizes, turns=shown.turns, crowded=shown.crowded
        )
    with part(1, 2):
        parting = _checked(system, start, found, effort)
    return replace(whole, doubt=_first(_lost(system, found), parting))


def _first(*doubts: Doubt | None) -> Doubt | None:
    """The earliest, but a lost variable explains whatever follows."""
    found = list(filter(None, doubts))
    lost = next((doubt.lost for doubt in found if doubt.lost is not None), None)
    return Doubt(min(doubt.time for doubt in found), lost) if found else None


def _solved(system: System, start: StartingSizes, times: Floats, effort: Effort) -> RawRun:
    found = smooth_solution(system, start, times, effort)
    return found or watched_solution(system, start, times, effort)


def _best_solution(system: System, start: StartingSizes, times: Floats) -> tuple[RawRun, Effort]:
    """At the tightest tolerance that the work allows."""
    for tolerance, share in _TOLERANCES:
        effort = Effort(tolerance, int(share * MOST_WORK), hurried=share < 1)
        found = _solved(system, start, times, effort)
        if found.stop != "too much work":
            break
    closer = _closer(system, found, effort)._replace(hurried=True)
    if closer != effort._replace(hurried=True) and found.stop != "too much work":
        again = _solved(system, start, times, closer)
        # Rounding in a formula can defeat the solver at sizes that did not trouble it before.
        if again.stop not in ("too much work", "rate jumps"):
            return again, closer
    return found, effort


def _closer(system: System, found: RawRun, effort: Effort) -> Effort:
    """What a run needs if it passes very close to zero.

    A rare species' logarithm climbs in a straight line, and the solver can stride past its return.
    """
    steps, longest = found.steps, math.inf
    for i in np.flatnonzero(found.floors == 0).tolist():
        with np.errstate(all="ignore"):
            growth = system.on_arrays[i](list(steps[:, :-1])) + np.zeros_like(steps[-1, :-1])
            leaps = growth[growth * np.diff(steps[-1]) > _LONGEST_RISE]
        if leaps.size and found.stop != "escapes":
            longest = min(longest, _LONGEST_RISE / 2 / leaps.max())
    tiny = np.flatnonzero(_sunk(found.steps, found.floors).any(axis=1))
    return effort._replace(longest_step=longest, tiny=tuple(tiny.tolist()))


def _sunk(points: Floats, floors: Floats) -> NDArray[np.bool_]:
    """For each variable and point, whether it has fallen to where its figures are lost."""
    low = np.abs(points[:-1]) < floors[:, None]
    return np.asarray(low & np.logical_or.accumulate(~low, axis=1))


def _lost(system: System, found: RawRun) -> Doubt | None:
    if not _sunk(found.steps, found.floors).any():
        return None
    points = merged(np.vstack([found.sizes, found.times]), found.steps)
    sunk = _sunk(points, found.floors)
    places = np.flatnonzero(sunk.any(axis=0))
    some = places[np.unique(np.linspace(0, places.size - 1, 200).astype(int))]
    if not _would_grow(system, points[:, some], sunk[:, some]):
        return None
    return Doubt(float(points[-1, places[0]]), int(sunk[:, places[0]].argmax()))


def _would_grow(system: System, points: Floats, absent: NDArray[np.bool_]) -> bool:
    """Whether, at any of these points, the variables that count as absent would multiply."""
    slopes = jacobians(system, np.where(absent, 0, points[:-1]).T, points[-1][:, None])
    among = absent.T[:, :, None] * absent.T[:, None, :]
    rates = np.linalg.eigvals(np.where(among, np.nan_to_num(slopes).clip(-1e100, 1e100), 0))
    return bool((np.abs(1 + rates) - 1 if system.in_steps else rates.real).max() > 1e-6)


def _checked(system: System, start: StartingSizes, found: RawRun, effort: Effort) -> Doubt | None:
    """Solves again, ten times more loosely. Chaos shows early, so a tenth is tried first."""
    if found.stop:
        return None
    looser = effort._replace(tolerance=10 * effort.tolerance, hurried=False)
    for count in (found.times.size // 10, found.times.size)[found.steps.shape[1] < 20_000 :]:
        some = found._replace(times=found.times[:count], sizes=found.sizes[:, :count])
        doubt = _parting(some, _solved(system, start, some.times, looser), found.floors)
        if doubt and (count == found.times.size or doubt.time < some.times[-1] / 2):
            return doubt
    return None


def _parting(one: Run | RawRun, other: Run | RawRun, floors: Floats) -> Doubt | None:
    """If two runs end more than 0.1% apart, when they first differ enough to see."""
    count = min(one.times.size, other.times.size)
    if one.times[count - 1] != other.times[count - 1]:
        return None
    sizes = one.sizes[:, :count]
    gaps, largest = np.abs(sizes - other.sizes[:, :count]), np.abs(sizes).max(axis=1)
    end = np.abs(sizes[:, -1])
    # A size that passes through zero has no figures to keep there, and a remnant needs only two.
    slack = np.where(sizes.min(axis=1) < 0, 1e-5 * largest, floors + _SMALLEST)
    if (gaps[:, -1] <= np.where(end < 1e-9 * largest, 1e-2, 1e-3) * end + slack).all():
        return None
    seen = np.flatnonzero((gaps > VISIBLE * largest[:, None]).any(axis=0))
    return Doubt(float(one.times[seen[0] - 1 if seen.size else count - 1]))


def _as_run(found: RawRun) -> Run:
    samples = np.concatenate([found.sizes, found.times[None]])
    if found.floors.any():  # what is left of such a size is noise, and may be negative
        samples[:-1][_sunk(samples, found.floors)] = 0
    points, turns, crowded = outline_of(samples, found.steps)
    return Run(
        points[-1], points[:-1], turns, crowded, found.stop, found.stopped_at, found.stopped_by,
        _fall_below_zero(samples, found), found.stiff,
    )  # fmt: skip


def _fall_below_zero(samples: Floats, found: RawRun) -> tuple[int, float] | None:
    if min(samples.min(), found.steps.min(initial=0)) >= 0:
        return None
    if (negative := np.flatnonzero(samples[:-1, 0] < 0)).size:
        return int(negative[0]), 0.0
    points = merged(samples, found.steps)
    sizes, times = points[:-1], points[-1]
    noise = 1e-9 * np.maximum.accumulate(np.abs(sizes), axis=1) + found.floors[:, None]
    if not (below := np.argwhere((sizes < -noise).T)).size:
        return None
    place, index = below[0]
    last = np.flatnonzero(sizes[index, :place] >= 0)[-1]
    (a, b), (early, late) = sizes[index, last : last + 2], times[last : last + 2]
    return int(index), float(early + (late - early) * a / (a - b))


def _stepped(system: System, start: StartingSizes, time: float) -> Run:
    rows, steps = [list(start)], int(time)
    formulas = list(zip(system.on_floats, system.per_capita, strict=True))
    below_zero = next(((i, 0.0) for i, size in enumerate(start) if size < 0), None)
    stop: StopReason = ""
    stopped_by = 0
    for step in range(steps):
        if step % 1024 == 1023:
            checkpoint(step / steps)
        state, row = [*rows[-1], float(step)], list[float]()
        for stopped_by, (formula, per_capita) in enumerate(formulas):
            size = state[stopped_by]
            try:
                size = (size and size * formula(state)) if per_capita else formula(state)
            except OverflowError:
                size = float(rule(system, rows[-1], state[-1])[stopped_by])
            except (ZeroDivisionError, ValueError) as fault:
                stop = cause_of(fault)
                break
            if size < 0 and not below_zero:
                below_zero = stopped_by, step + 1.0
            if not abs(size) < ESCAPED:
                stop = "has no value" if math.isnan(size) else "escapes"
                break
            row.append(size)
        if stop:
            break
        rows.append(row)
    times, sizes = np.arange(float(len(rows))), np.array(rows).T
    return Run(
        times, sizes, [np.array([times, row]) for row in sizes], None, stop,
        len(rows) if stop else math.inf, stopped_by, below_zero,
        doubt=_underflow(system, np.concatenate([sizes, times[None]])),
    )  # fmt: skip


def _underflow(system: System, points: Floats) -> Doubt | None:
    """Where a map's size became too small for a float, if it would grow back."""
    gone = np.abs(points[:-1]) < 1e-320
    for step, index in np.argwhere((gone[:, 1:] & ~gone[:, :-1]).T)[:8].tolist():
        try:
            with np.errstate(all="ignore", under="raise"):
                state = list(points[:, step])
                system.on_arrays[index](state) * (state[index] if system.per_capita[index] else 1)
        except FloatingPointError:  # so the rule itself did not give zero
            later = np.unique(np.linspace(step + 1, gone.shape[1] - 1, 200).astype(int))
            if _would_grow(system, points[:, later], gone[:, later]):
                return Doubt(float(step), index)
    return None
