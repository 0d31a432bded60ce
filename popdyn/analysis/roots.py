"""Searches for the states, at sizes of zero and above, in which a system stands still."""

import math
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from popdyn.analysis.systems import System, change, net, turnover
from popdyn.arrays import Floats

MOST_ROOTS = 12
_DAMPED = 1 + 1e-13
_QUICK_STRETCHES, _QUICK_ROUNDS = 6, 22
_BALANCED = 1e-13  # a net change this small a share of the turnover is only rounding
_ALL_BUT_ZERO = 1e-150  # stands in for 0, where N ln N and S/(S + I) have no value


class Roots(NamedTuple):
    points: list[tuple[float, ...]]
    """Those that stand alone."""
    continua: list[Floats]
    """Samples, one a row, of each continuum: a line or surface of equilibria."""
    breaks: tuple[float, ...] = ()
    """For one variable: where its change leaps across zero, or ceases to have a value."""


def search_range(system: System) -> tuple[float, float]:
    """The least size above zero that is searched, and the greatest."""
    least, most = min(system.scales), max(system.scales)
    low, high = max(min(1e-9, least / 1e3), 1e-30), min(max(1e9, most * 1e3, 1e3 / least), 1e30)
    return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high))


def roots(system: System, quickly: bool = False) -> Roots | None:
    """None only if it is wanted `quickly`, and turns out to need many rounds of refinement."""
    with np.errstate(all="ignore"):
        return (_on_a_line if system.size == 1 else _from_many_guesses)(system, quickly)


@lru_cache(maxsize=16)
def _grid(low: float, high: float) -> Floats:
    return np.geomspace(low, high, round(100 * math.log10(high / low)) + 1)


def _share(system: System, sizes: Floats) -> Floats:
    """Net change over turnover: from −1 to 1, and NaN where it has no value."""
    change, gross = net(system, 0, [sizes]), turnover(system, 0, [sizes])
    share = np.where(np.isinf(change), np.sign(change), change / (gross + 1e-300))
    return np.asarray(share + np.zeros_like(sizes))


def _on_a_line(system: System, quickly: bool) -> Roots | None:
    """Sign changes along a fine grid of sizes, and dips that may touch zero between its points."""
    sizes = _grid(*search_range(system))
    share = _share(system, sizes)
    size, flat = np.abs(share), np.abs(share) < _BALANCED
    found, breaks, continua = [], [], []
    if abs(change(system, np.array([_ALL_BUT_ZERO]))[0]) < 1e-14 * min(system.scales) ** 2:
        found.append(0.0)
    edges = np.flatnonzero(np.diff(flat, prepend=False, append=False)).reshape(-1, 2)
    for first, end in edges[:MOST_ROOTS]:
        # A change that only fades away, as e^−N does, rounds to zero without ever being it.
        beside = [i for i in (first - 1, end) if 0 <= i < sizes.size]
        fades = any(size[i] < 1e-9 or abs(net(system, 0, [sizes[i]])) < 1e-100 for i in beside)
        if end - first > 1 and not fades:
            continua.append(sizes[first:end, None])
        elif end - first == 1 and len(beside) == 2:
            found.append(float(sizes[first]))
    breaks += sizes[1:][np.diff(np.isnan(share))].tolist()
    crossings = np.flatnonzero((share[:-1] * share[1:] < 0) & ~flat[:-1] & ~flat[1:])
    # A dip that reaches zero falls steeply to its lowest point.
    middle, sides = size[1:-1], np.maximum(size[:-2], size[2:])
    lowest = (middle <= size[:-2]) & (middle < size[2:]) & (middle < 0.7 * sides) & (sides > 1e-9)
    dips = np.flatnonzero(lowest & (flat[1:-1] | (share[:-2] * share[2:] > 0)))
    stretches = [(i - 1, i + 2) for i in crossings.tolist()]
    stretches += [(i, i + 2) for i in dips.tolist()]
    if quickly and len(stretches) > _QUICK_STRETCHES:
        return None
    for first, last in sorted(stretches)[: MOST_ROOTS + 2]:
        low, high = sizes[max(first, 0)], sizes[min(last, sizes.size - 1)]
        for root, is_root in _between(system, low, high):
            (found if is_root else breaks).append(root)
    found.sort()
    apart = [n for i, n in enumerate(found) if not i or n - found[i - 1] > 2e-6 * n]
    alone = [n for n in apart if not any(c[0, 0] <= max(n, sizes[0]) <= c[-1, 0] for c in continua)]
    return Roots([(n,) for n in alone], continua, tuple(breaks))


def _between(system: System, low: float, high: float) -> list[tuple[float, bool]]:
    """Each size at which the change meets zero, and whether it does so without a leap."""

    def at(size: float) -> float:
        return float(net(system, 0, [size]))

    for _ in range(6):
        sizes = np.linspace(low, high, 65)
        share = _share(system, sizes)
        clear = np.flatnonzero(np.abs(share) > _BALANCED)
        turns = np.flatnonzero(share[clear[:-1]] * share[clear[1:]] < 0)
        found = []
        for a, b in zip(sizes[clear[turns[:3]]], sizes[clear[turns[:3] + 1]], strict=True):
            with suppress(ValueError):  # it has no value somewhere between
                root = brentq(at, a, b, xtol=1e-300, rtol=1e-15, disp=False)
                found.append((root, abs(at(root)) < 1e-3 * min(abs(at(a)), abs(at(b)))))
        if found:
            return found
        if (touching := sizes[np.abs(share) <= _BALANCED]).size:
            return [(float(touching.mean()), True)]
        best = int(np.nan_to_num(np.abs(share), nan=2).argmin())
        low, high = sizes[max(best - 1, 0)], sizes[min(best + 1, 64)]
    return []


@lru_cache(maxsize=4)
def _guesses(count: int) -> tuple[Floats, Floats]:
    """Points spread evenly over a unit cube, for every choice of which variables are present."""
    places, present = [], []
    for face in product((0.0, 1.0), repeat=count):
        many = (1, 24, 40, 150, 300)[int(sum(face))]
        strides = np.sqrt([2, 3, 7, 13])[np.cumsum(face, dtype=int) - 1]
        places.append((np.arange(many) + 0.5) * strides[:, None] % 1)
        present.append(np.repeat(np.array(face)[:, None], many, axis=1))
    return np.hstack(places), np.hstack(present)


def _imbalance(system: System, sizes: Floats, present: Floats) -> Floats:
    """Half of ln(gains/losses), which against ln N is nearly straight, as suits Newton's method."""
    state, found = list(sizes), np.empty_like(sizes)
    for i in range(system.size):
        share = net(system, i, state) / (turnover(system, i, state) + 1e-100)
        found[i] = np.where(present[i], share, 0) if system.per_capita[i] else share
    return np.asarray(np.arctanh(found * (1 - 1e-15)))


def _newton_step(slopes: Floats, gap: Floats) -> Floats:
    """By least squares, a little damped, as the slopes are singular on a line of equilibria."""
    slopes[~np.isfinite(slopes)] = 0
    square = np.einsum("ijn,ikn->jkn", slopes, slopes)
    pull = np.einsum("ijn,in->jn", slopes, gap)
    if len(gap) == 2:  # written out, this takes a third of the time
        a, b, d = square[0, 0] * _DAMPED + 1e-20, square[0, 1], square[1, 1] * _DAMPED + 1e-20
        det = a * d - b * b
        return np.array([(d * pull[0] - b * pull[1]) / det, (a * pull[1] - b * pull[0]) / det])
    damped = np.where(np.eye(len(gap)), square.T * _DAMPED + 1e-20, square.T)
    return np.linalg.solve(damped, pull.T[:, :, None])[:, :, 0].T


def _from_many_guesses(system: System, quickly: bool) -> Roots | None:
    """Newton's method on the logarithms of the sizes, from every guess at once."""
    count, (low, high) = system.size, np.log(search_range(system))
    places, present = _guesses(count)
    spread = math.log(max(max(system.scales), 1 / min(system.scales)))
    least = math.log(min(system.scales)) - 1.5
    logs = np.clip(least + (spread + 2 - least) * places, low, high)
    nudges = np.exp(1e-6 * np.eye(count, count + 1, 1))[:, :, None]
    best, failures = np.full(logs.shape[1], np.inf), np.zeros(logs.shape[1])
    found = [np.empty((count, 0))]
    for rounds in range(48):
        if quickly and rounds == _QUICK_ROUNDS:
            return None
        sizes = np.exp(logs) * present
        gaps = _imbalance(system, sizes[:, None] * nudges + _ALL_BUT_ZERO, present)
        gap = gaps[:, 0]
        step = _newton_step((gaps[:, 1:] - gaps[:, :1]) * 1e6, gap)
        miss, stride = np.abs(gap).max(axis=0), np.abs(step).max(axis=0)
        logs = logs - step * np.minimum(1, 4 / stride)
        # So small a step leaves nothing to correct, unless the curves only touch.
        done = ((miss < 1e-8) & (stride < 1e-7)) | ((miss < 1e-12) & (stride < 1e-3))
        if done.any():
            found.append(np.exp(logs[:, done]) * present[:, done])
        failures += miss > 0.9 * best
        best = np.minimum(best, miss)
        inside = (logs.min(axis=0) > low - 1) & (logs.max(axis=0) < high + 1)
        (going,) = (~done & inside & (failures < 2) & (stride > 1e-14)).nonzero()
        if not going.size:
            break
        # take() is quicker than an index, and keeps each row contiguous.
        logs, present = logs.take(going, 1), present.take(going, 1)
        best, failures = best[going], failures[going]
    return _without_repeats(system, np.hstack(found).T)


def _without_repeats(system: System, found: Floats) -> Roots:
    """Drops repeats. Many different roots with the same variables present may be one continuum."""
    faces: dict[tuple[bool, ...], list[tuple[float, ...]]] = {}
    found = found[found.max(axis=1, initial=0) <= search_range(system)[1]]
    # Most guesses end at the same few roots, which rounding tells apart quickly.
    rounded = map(tuple, found.astype(np.float32).tolist())
    for point in map(tuple, dict(zip(rounded, found.tolist(), strict=True)).values()):
        others = faces.setdefault(tuple(size > 0 for size in point), [])
        if len(others) < 40 and not any(_alike(point, other) for other in others):
            others.append(point)
    points, continua = [], list[Floats]()
    for face, others in sorted(faces.items(), key=lambda pair: -sum(pair[0])):
        sample = np.array(others)
        if len(others) > 2 and _form_a_continuum(system, sample, np.array(face)):
            if not any(
                all(belongs(continuum, point) for point in others) for continuum in continua
            ):
                continua.append(sample)
        else:
            points += [
                p for p in others if not any(belongs(continuum, p) for continuum in continua)
            ]
    return Roots(sorted(points), continua)


def _alike(point: tuple[float, ...], other: tuple[float, ...]) -> bool:
    return all(abs(a - b) <= 2e-5 * a for a, b in zip(point, other, strict=True))


def _form_a_continuum(system: System, sample: Floats, face: Floats) -> bool:
    """Whether at most of these roots some direction of movement upsets no balance."""
    nudges = np.exp(1e-6 * np.eye(system.size))[:, face > 0, None]
    gaps = _imbalance(system, sample.T[:, None] * nudges + _ALL_BUT_ZERO, face)
    strengths = np.linalg.svd(np.nan_to_num(gaps.transpose(2, 0, 1) * 1e6), compute_uv=False)
    return bool(np.median(strengths[:, -1]) < 1e-5)


def shared_sizes(continuum: Floats) -> dict[int, float]:
    """The variables that have one size all over a continuum."""
    same = np.ptp(continuum, axis=0) <= 1e-6 * continuum.max(axis=0)
    return {int(i): float(continuum[0, i]) for i in np.flatnonzero(same)}


def belongs(continuum: Floats, point: tuple[float, ...]) -> bool:
    """Whether a root lies on a continuum, as far as the continuum's shared sizes can tell."""
    shared = shared_sizes(continuum)
    return bool(shared) and all(_alike((point[i],), (size,)) for i, size in shared.items())
