"""A system followed through time, with the reason whenever it cannot be followed to the end."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.integrate import LSODA, odeint
from scipy.optimize import brentq

from popdyn.analysis.outcomes import StopReason
from popdyn.analysis.systems import System, jacobians, rule
from popdyn.analysis.thresholds import ESCAPED
from popdyn.arrays import Floats
from popdyn.progress import checkpoint

StartingSizes = tuple[float, ...]

QUICK_WORK, MOST_WORK = 170_000, 15_000_000
"""In operations: a few milliseconds' worth, and a few seconds'."""
_TIGHT, _CHECKING, _PLAIN, _QUICK = 1e-11, 1e-10, 3e-10, 5e-8
_QUICK_SWING = 150  # e-folds lost and regained
_PLAIN_WORK = 1_000_000
_BETWEEN_REPORTS = 16384  # evaluations: a sweep's short runs leave the reports to the sweep
_STIFF = 1e4  # the fastest rate times the length of the run


@dataclass(frozen=True, eq=False)
class Run:
    times: Floats
    sizes: Floats
    """One row for each variable."""
    stop: StopReason = ""
    stopped_at: float = math.inf
    stopped_by: int = 0
    """The variable that stopped it."""
    below_zero: tuple[int, float] | None = None
    """The first variable to fall below zero, and when."""
    stiff: bool = False
    sensitive: bool = False
    """Rounding alone moves the final sizes by more than 0.1%."""

    @property
    def final(self) -> Floats | None:
        return None if self.stop else self.sizes[:, -1]


class _OutOfWork(Exception):
    pass


def quick_run(system: System, start: StartingSizes, time: float) -> Run | None:
    """The run, if it is uneventful and takes only `QUICK_WORK`."""
    if system.in_steps:
        return run(system, start, time) if 2 * time * system.cost <= QUICK_WORK else None
    if system.uses_time:  # it needs short steps, so as not to miss a season
        return None
    found = smooth_run(system, start, np.linspace(0, time, 241), _QUICK, QUICK_WORK)
    if not found or _falls_below_zero(found.sizes):
        return None
    # An error in timing builds up with every crash and recovery, and the more the deeper it is.
    moves = np.diff(np.log(np.abs(found.sizes[:, 1:]) + 1e-300))
    swung = (np.abs(moves).sum(axis=1) - np.abs(moves.sum(axis=1))).max() / 2
    return found if swung <= _QUICK_SWING else None


def run(system: System, start: StartingSizes, time: float) -> Run:
    """A run that could be chaotic, or is very long, is solved twice to see if its end holds."""
    if system.size <= 2 and not system.in_steps and not system.uses_time:
        plain = smooth_run(system, start, np.linspace(0, time, 2001), _PLAIN, _PLAIN_WORK)
        if plain and not _falls_below_zero(plain.sizes):
            return _thinned(plain)
    if system.in_steps:
        found = _stepped(system, start, time)
        other = _stepped(system, tuple(size * (1 + 1e-14) for size in start), time)
    else:
        times = np.linspace(0, time, 2001)
        found, other = (_solved(system, start, times, each) for each in (_TIGHT, _CHECKING))
        if found.stop == "too much work" and not other.stop:
            found, other = other, _solved(system, start, times, 10 * _CHECKING)
        if found.stop and len(found.times) < 100 and found.stopped_at > 1e-200:
            early = _careful(system, start, times[::10] * (0.99 * found.stopped_at / time), 1e-8)
            found = replace(found, times=early.times, sizes=early.sizes)
    if found.final is not None and other.final is not None:
        floor = 1e-9 * np.abs(found.sizes).max(axis=1)
        if (np.abs(found.final - other.final) > 1e-3 * np.abs(found.final) + floor).any():
            found = replace(found, sensitive=True)
    return found if system.in_steps else _thinned(found)


def _solved(system: System, start: StartingSizes, times: Floats, tolerance: float) -> Run:
    found = smooth_run(system, start, times, tolerance, MOST_WORK // 2)
    if found and not _falls_below_zero(found.sizes):
        return found
    return _careful(system, start, times, tolerance)


def _thinned(found: Run) -> Run:
    """Every fifth or second point, where straight lines between those still show the shape."""
    if found.stop or len(found.times) < 2001:
        return found
    largest = np.abs(found.sizes).max(axis=1)
    for stride, most in (5, 0.04), (2, 0.12):
        sizes = found.sizes[:, ::stride]
        if (np.abs(np.diff(sizes, 2)).max(axis=1) <= most * largest).all():
            return replace(found, times=found.times[::stride], sizes=sizes)
    return found


def _falls_below_zero(sizes: Floats) -> bool:
    lowest = sizes.min(axis=1)
    return bool(lowest.min() < 0 and (lowest < -1e-9 * np.abs(sizes).max(axis=1)).any())


class _Integrand:
    """What a solver integrates. A size that grows per capita is followed as ln(N/N₀).

    So it never crosses zero, and the deepest trough keeps all its figures.
    """

    def __init__(self, system: System, start: StartingSizes, tolerance: float, work: int) -> None:
        self.system, self.start = system, start
        logged = [each and size > 0 for each, size in zip(system.per_capita, start, strict=True)]
        self.logged = [i for i in range(system.size) if logged[i]]
        self.initial = np.where(logged, 0.0, start)
        smallest = min([1.0, *(abs(size) for size in start if size)])
        self.rtol: Any = np.where(logged, 1e-13, tolerance)
        self.atol: Any = np.where(logged, tolerance, max(1e-9 * tolerance * smallest, 1e-200))
        self.rates = self._rates(work // system.cost)
        self.failed_at = 0.0

    def _rates(self, most: int) -> Callable[[float, Floats], Any]:
        system, exp = self.system, math.exp
        logged = [(i, self.start[i]) for i in self.logged]
        scaled = [i for i, each in enumerate(system.per_capita) if each and i not in self.logged]
        formulas = list(system.on_floats)
        for i in scaled:
            if self.start[i] == 0:  # it stays absent, whatever its formula would give
                formulas[i] = lambda state: 0.0
        count, pause = 0, min(most, _BETWEEN_REPORTS)

        def rates(time: float, place: Floats) -> list[float]:
            nonlocal count, pause
            if (count := count + 1) > pause:
                if count > most:
                    raise _OutOfWork
                checkpoint(count / most)
                pause = min(most, pause + _BETWEEN_REPORTS)
            state = place.tolist()
            for i, size in logged:
                log = state[i]
                state[i] = size * exp(log if log < 300.0 else 300.0) or 1e-300
            state.append(time)
            found = []
            try:
                for formula in formulas:
                    found.append(formula(state))
            except OverflowError:  # 1/(1 + e^1000) is still a number
                with np.errstate(all="ignore"):
                    found = [min(max(f(state), -1e300), 1e300) for f in system.on_arrays]
            except (ZeroDivisionError, ValueError):
                self.failed_at = time
                raise
            for i in scaled:
                found[i] *= state[i]
            return found

        return rates

    def sizes(self, places: Floats) -> Floats:
        sizes = places.copy()
        for i in self.logged:
            sizes[i] = self.start[i] * np.exp(np.minimum(places[i], 300))
        return sizes


def _longest_step(system: System, times: Floats) -> float:
    return float(times[-1] - times[0]) / 1013.7 if system.uses_time else 0.0


def smooth_run(
    system: System, start: StartingSizes, times: Floats, tolerance: float, work: int
) -> Run | None:
    """A flow in one call of the solver. None if anything at all goes wrong."""
    equations = _Integrand(system, start, tolerance, work)
    try:
        with warnings.catch_warnings(action="ignore"):
            places, report = odeint(
                equations.rates, equations.initial, times, tfirst=True, full_output=True,
                rtol=equations.rtol, atol=equations.atol, mxstep=100_000,
                hmax=_longest_step(system, times),
            )  # fmt: skip
    except (_OutOfWork, ArithmeticError, ValueError):
        return None
    if report["message"] != "Integration successful.":
        return None
    sizes = equations.sizes(places.T)
    if not np.abs(sizes).max() < ESCAPED:
        return None
    stiff = report["mused"].max() == 2 and _is_stiff(system, sizes[:, -1], times[-1])
    return Run(times, sizes, stiff=bool(stiff))


def _is_stiff(system: System, sizes: Floats, time: float) -> bool:
    slopes = jacobians(system, sizes[None], time)[0]
    return bool(-slopes.diagonal().min() > _STIFF / time)


def _careful(system: System, start: StartingSizes, times: Floats, tolerance: float) -> Run:
    """A flow one step at a time, watching for what ends it."""
    equations = _Integrand(system, start, tolerance, MOST_WORK // 4)
    places, sizes = [equations.initial], np.array(start)
    below_zero = next(((i, 0.0) for i, size in enumerate(start) if size < 0), None)
    largest, now, lately, steps = np.abs(sizes), 0.0, 0.0, 0

    def solver_from(place: Floats, until: float) -> Any:
        return LSODA(
            equations.rates, now, place, until, rtol=equations.rtol, atol=equations.atol,
            max_step=_longest_step(system, times) or np.inf,
        )  # fmt: skip

    solver, place = solver_from(equations.initial, times[-1]), equations.initial
    stop: StopReason = ""
    retries = 0
    with warnings.catch_warnings(action="ignore"):
        while not stop and now < times[-1]:
            if solver.status == "finished":
                solver = solver_from(place, times[-1])
            try:
                solver.step()
            except (_OutOfWork, ArithmeticError, ValueError) as fault:
                # A trial step may have overshot, so go half as far before believing it.
                gap, retries = equations.failed_at - now, retries + 1
                if isinstance(fault, _OutOfWork) or retries > 60 or gap <= 1e-9 * now:
                    stop = _cause(fault)
                else:
                    solver = solver_from(place, now + gap / 2)
                continue
            if solver.status == "failed" or not np.isfinite(solver.y).all():
                stop = "rate jumps"
                break
            before, now, sizes, steps = sizes, solver.t, equations.sizes(solver.y), steps + 1
            place, largest = solver.y.copy(), np.maximum(largest, np.abs(sizes))
            if not below_zero and (sizes < -1e-9 * largest - 1e3 * equations.atol).any():
                index = int((sizes / (largest + 1e-300)).argmin())
                below_zero = index, _crossing(solver, index) if before[index] > 0 else solver.t_old
            if largest.max() > ESCAPED:
                stop = "escapes"
                now = _crossing(solver, int(largest.argmax()), equations)
            if len(places) < len(times) and times[len(places)] <= now:
                passed = times[len(places) : np.searchsorted(times, now, side="right")]
                places += list(solver.dense_output()(passed).T)
            if not steps % 1000:
                stop = stop or ("rate jumps" if now - lately <= 1e-7 * now else "")
                lately = now
    far_larger = np.abs(sizes).max() > 1e4 * max(np.abs(equations.sizes(places[-1])).max(), 1e-9)
    if stop == "rate jumps" and far_larger:
        stop = "blows up"
    stopped_by = int(np.abs(sizes).argmax())
    if stop not in ("escapes", "blows up"):
        stopped_by = int(np.nan_to_num(np.abs(rule(system, sizes, now)), nan=np.inf).argmax())
    return Run(
        times[: len(places)], equations.sizes(np.array(places).T), stop,
        now if stop else math.inf, stopped_by, below_zero,
        not stop and _is_stiff(system, sizes, now),
    )  # fmt: skip


def _cause(fault: Exception) -> StopReason:
    if isinstance(fault, _OutOfWork):
        return "too much work"
    return "divides by zero" if isinstance(fault, ZeroDivisionError) else "has no value"


def _crossing(solver: Any, index: int, escaping: _Integrand | None = None) -> float:
    """When, within the last step, a variable passed zero or, if `escaping`, the largest size."""
    path = solver.dense_output()

    def gap(time: float) -> float:
        if escaping:
            return math.log(abs(escaping.sizes(path(time))[index]) / ESCAPED)
        return float(path(time)[index])

    with suppress(ValueError, RuntimeError):
        return float(brentq(gap, solver.t_old, solver.t))
    return float(solver.t)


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
                stop = _cause(fault)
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
    stopped_at = len(rows) if stop else math.inf
    return Run(
        np.arange(float(len(rows))), np.array(rows).T, stop, stopped_at, stopped_by, below_zero
    )
