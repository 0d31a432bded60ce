"""How any system's equilibria, cycles and attractors change along one parameter."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from popdyn.analysis.bifurcations import Span, shades_of, visits_of
from popdyn.analysis.outcomes import Equilibrium, Stability
from popdyn.analysis.solver import Effort, StartingSizes, smooth_solution
from popdyn.analysis.stability import leading_rate, search
from popdyn.analysis.systems import System, change, rule
from popdyn.arrays import Floats
from popdyn.progress import checkpoint

BifurcationKind = Literal["fold", "Hopf", "flip", "exchange"]
COLUMNS, MOST_BIFURCATIONS = 120, 8
_HALVINGS, _CYCLE_COLUMNS, _MOST_STRETCHES, _WORK_A_STRETCH = 24, 60, 12, 300_000
_SETTLING, _WATCHED, _ROWS = 1500, 300, 280


@dataclass(frozen=True)
class Bifurcation:
    """A value at which equilibria meet, or one of them changes its stability."""

    kind: BifurcationKind
    value: float
    at: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Sweep:
    branches: dict[Stability, Floats]
    """Rows of the parameter and then each variable, with a row of NaN after each branch."""
    bifurcations: list[Bifurcation]
    has_continuum: bool
    """At most values there is a line of equilibria, which is not drawn."""
    cycles: Floats = field(default_factory=lambda: np.empty((0, 2, 5)))
    """For a flow: the lowest and highest of the parameter and each variable. NaN for no cycle."""


def can_cycle(system: System) -> bool:
    """Whether it is a flow that could. Only then does a sweep use its start and its time."""
    return not system.in_steps and (system.size > 1 or system.uses_time)


def sweep(
    system: System, parameter: str, low: float, high: float, start: StartingSizes, time: float
) -> Sweep:
    """Cycles are those that a run from `start` ends in. It is watched for `time` at a stretch."""
    may_cycle = can_cycle(system)
    share = 0.3 if may_cycle else 1.0
    values = np.linspace(low, high, COLUMNS + 1)
    # At an end such as r = 0 a model often loses a term, and with it its usual equilibria.
    values[[0, -1]] += 1e-4 * (high - low) * np.array([1, -1])
    columns, with_continua = {}, 0
    for index, value in enumerate(values.tolist()):
        checkpoint(share * 0.7 * index / COLUMNS)
        found = search(system.with_value(parameter, value))
        columns[value], with_continua = found.points, with_continua + bool(found.continua)
    bifurcations: list[Bifurcation] = []
    changes = [(a, b) for a, b in pairwise(columns) if _pattern(columns[a]) != _pattern(columns[b])]
    for index, (a, b) in enumerate(changes[: 2 * MOST_BIFURCATIONS]):
        checkpoint(share * (0.7 + 0.3 * index / len(changes)))
        bifurcation = _located(system, parameter, a, b, columns)
        seen = bifurcation and any(
            abs(bifurcation.value - each.value) < 1e-5 * (high - low) for each in bifurcations
        )
        bifurcations += [bifurcation] if bifurcation and not seen else []
    whole = Sweep(_branches(columns), bifurcations[:MOST_BIFURCATIONS], with_continua > COLUMNS / 2)
    if not may_cycle:
        return whole
    hopfs = [bifurcation for bifurcation in bifurcations if bifurcation.kind == "Hopf"]
    ranges = {
        bifurcation.value: np.array([bifurcation.at, bifurcation.at]) for bifurcation in hopfs
    }
    for index, value in enumerate(values[:: COLUMNS // _CYCLE_COLUMNS].tolist()):
        checkpoint(share + (1 - share) * index / (_CYCLE_COLUMNS + 1))
        found_range = _cycle(system.with_value(parameter, value), columns[value], start, time)
        # Beside a Hopf point the run is too slow to settle, and the range is drawn across the gap.
        if found_range is not None or all(abs(value - t.value) > (high - low) / 20 for t in hopfs):
            ranges[value] = (
                np.full((2, system.size), np.nan) if found_range is None else found_range
            )
    cycles = [np.insert(ranges[value], 0, value, axis=1) for value in sorted(ranges)]
    return Sweep(whole.branches, whole.bifurcations, whole.has_continuum, np.array(cycles))


def _pattern(points: list[Equilibrium]) -> tuple[int, int]:
    return len(points), sum(point.stability is Stability.STABLE for point in points)


def _distance(a: Equilibrium, b: Equilibrium) -> float:
    return math.dist(a.at, b.at)


def _located(
    system: System, parameter: str, a: float, b: float, columns: dict[float, list[Equilibrium]]
) -> Bifurcation | None:
    """Halves the gap in which the pattern changes. What it sees on the way joins `columns`."""
    before = columns[a]
    ordinary = (Stability.STABLE, Stability.UNSTABLE)
    for halving in range(_HALVINGS):
        middle = (a + b) / 2
        found = search(system.with_value(parameter, middle)).points
        if halving < 10 and all(point.stability in ordinary for point in found):
            columns[middle] = found
        if _pattern(found) == _pattern(before):
            a = middle
        else:
            b = middle
    # Judged from a little way off, since at the point itself stability is undecided.
    margin = (b - a) * 2 ** (_HALVINGS - 10)
    sides = [system.with_value(parameter, v) for v in (a - margin, b + margin)]
    value = float(f"{(a + b) / 2:.8g}")
    at_fewer, at_more = sorted(sides, key=lambda side: len(search(side).points))
    fewer, more = search(at_fewer).points, search(at_more).points
    if len(more) - len(fewer) == 2:
        extra = list(more)
        for point in fewer:
            extra.remove(min(extra, key=lambda other: _distance(point, other)))
        if _distance(*extra) < 0.2 * max(extra[0].at):
            return Bifurcation(
                "fold", value, tuple(np.mean([point.at for point in extra], axis=0).tolist())
            )
    for point in fewer:
        nearest = min(more, key=lambda other: _apart(point, other))
        if {point.stability, nearest.stability} == set(ordinary):
            rate, its_rate = leading_rate(at_fewer, point), leading_rate(at_more, nearest)
            if len(more) == len(fewer) and rate.imag and its_rate.imag:
                return Bifurcation("Hopf", value, point.at)
            flips = system.in_steps and len(more) == len(fewer) and rate.real < -1
            return Bifurcation("flip" if flips else "exchange", value, point.at)
    return None


def _apart(a: Equilibrium, b: Equilibrium) -> float:
    """An equilibrium on an axis is nearest to itself, not to the one that is passing through it."""
    same_face = all((x > 0) == (y > 0) for x, y in zip(a.at, b.at, strict=True))
    return _distance(a, b) if same_face else math.inf


def _branches(columns: dict[float, list[Equilibrium]]) -> dict[Stability, Floats]:
    """Joins each equilibrium to the nearest of its kind in the column before."""
    lines: list[list[tuple[float, Equilibrium]]] = []
    growing: list[list[tuple[float, Equilibrium]]] = []
    for value in sorted(columns):
        points = columns[value]
        pairs = sorted(
            (_apart(line[-1][1], point), i, j)
            for i, line in enumerate(growing)
            for j, point in enumerate(points)
            if line[-1][1].stability is point.stability
        )
        joined: dict[int, int] = {}
        for gap, i, j in pairs:
            if gap < math.inf and j not in joined and i not in joined.values():
                joined[j] = i
        growing = [growing[joined[j]] if j in joined else [] for j in range(len(points))]
        for line, point in zip(growing, points, strict=True):
            lines += [] if line else [line]
            line.append((value, point))
    rows: dict[Stability, list[list[float]]] = {}
    for line in (line for line in lines if len(line) > 1):
        branch = [[value, *point.at] for value, point in line]
        rows.setdefault(line[0][1].stability, []).extend([*branch, [math.nan] * len(branch[0])])
    return {stability: np.array(points) for stability, points in rows.items()}


def _cycle(
    system: System, points: list[Equilibrium], start: StartingSizes, time: float
) -> Floats | None:
    """The lowest and highest sizes, once they are the same in two stretches running."""
    turning = min(
        filter(None, (abs(leading_rate(system, point).imag) for point in points)), default=0
    )
    stretch = 6 * 2 * math.pi / turning if turning else time
    if system.periods:
        stretch = max(system.periods) * min(max(round(time / max(system.periods)), 2), 20)
    stable = [np.array(point.at) for point in points if point.stability is Stability.STABLE]
    earlier, now = None, 0.0
    for _ in range(_MOST_STRETCHES):
        times = np.linspace(now, now + stretch, 1201)
        found = smooth_solution(system, start, times, Effort(1e-6, _WORK_A_STRETCH))
        if found is None:
            return None
        if found.stop:  # the work ran out, which says nothing about the model
            earlier, stretch = None, (found.stopped_at - now) / 2
            continue
        sizes, now = np.hstack([found.sizes, found.steps[:-1]]), now + stretch
        ends = np.array([sizes.min(axis=1), sizes.max(axis=1)])
        start, width = tuple(found.sizes[:, -1].tolist()), ends[1] - ends[0]
        if any(np.allclose(start, at, 1e-3, 1e-6 * at.max()) for at in stable):
            return None
        if earlier is not None and (np.abs(ends - earlier) <= 0.005 * width + 1e-6 * ends[1]).all():
            swings = (width > 1e-3 * np.abs(ends).max()).any()
            return ends if swings or system.uses_time else None
        earlier = ends
    return None


def attractors(
    system: System, parameter: str, across: Span, start: StartingSizes, variable: int
) -> tuple[NDArray[np.uint8], Span]:
    """The sizes that a map keeps visiting, from `start` and from four starts around it."""
    with np.errstate(all="ignore"):
        paths = _watched(system, parameter, across, start)[:, variable]
    highest = np.nan_to_num(paths).max(axis=(0, 1))
    # A few columns of huge swings must not flatten the rest.
    usual = float(np.quantile(highest[highest > 0], 0.8)) if (highest > 0).any() else 1.0
    up = Span(0, float(f"{1.1 * min(highest.max() or 1, 3 * usual):.2g}") or 1, _ROWS)
    return shades_of(visits_of(paths, up).astype(float)), up


def _watched(system: System, parameter: str, across: Span, start: StartingSizes) -> Floats:
    """Sizes by step, variable, start and value. NaN for a run that diverges."""
    together = system.with_value(parameter, across.centres)
    spread = np.array([1, 0.11, 0.47, 1.9, 7.3])[:, None] * np.ones(across.cells)
    sizes = np.multiply.outer(start, spread)
    early, watched = np.abs(sizes), []
    for step in range(_SETTLING + _WATCHED):
        if not step % 50:
            checkpoint(step / (_SETTLING + _WATCHED))
        sizes = rule(together, sizes, float(step))
        if step < _SETTLING:
            early = np.maximum(early, np.abs(sizes))
        else:
            watched.append(sizes)
    paths = np.array(watched)
    late = np.abs(paths).max(axis=0)
    numbers = [abs(n) for n in (1, *start, *system.scales, across.high) if n]
    bounded = ((late <= 1.1 * early) & (early < 1e6 * max(numbers) / min(numbers))).all(axis=0)
    # A run that is still climbing out of a crash has not settled. Rounding decides how far it is.
    climbing = (np.diff(paths, axis=0) > 0).all(axis=0) & (paths[-1] > 1.1 * np.abs(paths[0]))
    bounded &= ~climbing.any(axis=0)
    # Ever wider swings end in a crash that rounds to zero, though a survivor would multiply.
    for index, crashed in enumerate(late < 1e-30 * early):
        few = sizes.copy()
        few[index] = 1e-30 * early[index]
        recovers = rule(together, few, float(step))[index] > few[index]
        bounded &= ~(crashed & recovers) | system.uses_time
    fading = np.abs(paths[-_WATCHED // 3 :]).max(axis=0) < 0.5 * late + 1e-100
    paths[:, fading & (late < 0.01 * early)] = 0  # or the chart would zoom in on the remnant
    paths[:, :, ~bounded] = np.nan
    return paths


def endings(
    system: System,
    parameter: str,
    low: float,
    high: float,
    start: StartingSizes,
    times: tuple[float, ...],
) -> Floats:
    """A flow's sizes by value, time and variable, after the parameter. NaN where a run fails."""
    rows = np.full((COLUMNS + 1, len(times), system.size + 1), np.nan)
    for index, value in enumerate(np.linspace(low, high, COLUMNS + 1).tolist()):
        checkpoint(index / (COLUMNS + 1))
        varied = system.with_value(parameter, value)
        found = smooth_solution(varied, start, np.array([0, *times]), Effort(1e-7, _WORK_A_STRETCH))
        rows[index, :, 0] = value
        if found and not found.stop:
            rows[index, :, 1:] = found.sizes[:, 1:].T
    return rows


def invasion_threshold(
    system: System, parameter: str, low: float, high: float, start: StartingSizes
) -> tuple[int, float, bool] | None:
    """A variable that grows from `start` on just one side of a value, and whether that is above."""
    values = np.linspace(low, high, 20_001)[1:]
    rates = change(system.with_value(parameter, values), np.outer(start, np.ones(values.size)))
    for index, grows in enumerate(rates > 0):
        if (switches := np.flatnonzero(np.diff(grows))).size == 1:
            return index, float(values[switches[0]]), bool(grows[-1])
    return None
