"""Searches for the states, at sizes of zero and above, in which a system stands still."""

import math
from contextlib import suppress
from functools import lru_cache, partial, reduce
from itertools import compress, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from popdyn.analysis.multiple_roots import FLAT, fades, flat_stretch
from popdyn.analysis.systems import System, change, net, turnover
from popdyn.arrays import Floats

Root = tuple[float, ...]

MOST_ROOTS = 12
_DAMPED = 1 + 1e-13
_QUICK_STRETCHES, _QUICK_ROUNDS = 6, 22
_BALANCED = 1e-13  # a net change this small a share of the turnover is only rounding
_WEAK = 1e-4  # a root held by a slope below this may be a multiple one, or on a continuum
_MOST_EXAMINED = 24
_ALL_BUT_ZERO = 1e-150  # stands in for 0, where N ln N and S/(S + I) have no value


class Roots(NamedTuple):
    points: list[Root]
    """Those that stand alone."""
    continua: list[Floats]
    """Samples, one a row, of each continuum: a line or surface of equilibria."""
    breaks: tuple[float, ...] = ()
    """For one variable: where its change leaps across zero, or ceases to have a value."""
    multiple: tuple[Root, ...] = ()
    """For several: those of `points` at which curves touch, so that one eigenvalue is zero."""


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
        faint = any(size[i] < 1e-9 or abs(net(system, 0, [sizes[i]])) < 1e-100 for i in beside)
        if end - first > 1 and not faint:
            continua.append(sizes[first:end, None])
        elif end - first <= 10 and len(beside) == 2:
            found.append(float(sizes[(first + end - 1) // 2]))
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
    found = sorted(_centred(system, found))
    apart = [n for i, n in enumerate(found) if not i or n - found[i - 1] > 2e-6 * n]
    alone = [n for n in apart if not any(c[0, 0] <= max(n, sizes[0]) <= c[-1, 0] for c in continua)]
    return Roots([(n,) for n in alone], continua, tuple(breaks))


def _centred(system: System, found: list[float]) -> list[float]:
    """Each multiple root once, in the middle of the sizes that rounding cannot tell from it."""
    beside = np.abs(_share(system, np.outer(found, (1 - 1e-7, 1 + 1e-7)))).min(axis=1)
    kept, stretches = [], list[tuple[float, float]]()
    for n, miss in zip(found, beside.tolist(), strict=True):
        if not (n and miss <= FLAT):
            kept.append(n)
        elif not any(low <= n <= high for low, high in stretches):
            ends = flat_stretch(partial(_miss_beside, system, n))
            low, high = ends if ends and math.isfinite(sum(ends)) else (0.0, 0.0)
            stretches.append((n * math.exp(low), n * math.exp(high)))
            kept.append(_rounded(n * math.exp((low + high) / 2), high - low))
    return kept


def _miss_beside(system: System, n: float, offsets: Floats) -> Floats:
    return np.abs(_share(system, n * np.exp(offsets)))


def _rounded(size: float, width: float) -> float:
    """To the figures that the middle of a stretch fixes. Its `width` is a share of the size."""
    return float(f"{size:.{round(-math.log10(max(width**2, 1e-9)))}g}") if width > 1e-7 else size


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
def _guesses(count: int) -> tuple[Floats, NDArray[np.bool_]]:
    """Points spread evenly over a unit cube, for every choice of which variables are present."""
    places, present = [], []
    for face in product((False, True), repeat=count):
        many = (1, 24, 40, 150, 300)[sum(face)]
        strides = np.sqrt([2, 3, 7, 13])[np.cumsum(face, dtype=int) - 1]
        places.append((np.arange(many) + 0.5) * strides[:, None] % 1)
        present.append(np.repeat(np.array(face)[:, None], many, axis=1))
    return np.hstack(places), np.hstack(present)


def _imbalance(system: System, sizes: Floats, present: NDArray[np.bool_]) -> Floats:
    """Half of ln(gains/losses), which against ln N is nearly straight, as suits Newton's method."""
    state, found = list(sizes), np.zeros(sizes.shape)
    for i, per_capita in enumerate(system.per_capita):
        gross = turnover(system, i, state) + 1e-100
        np.divide(net(system, i, state), gross, found[i], where=present[i] if per_capita else True)
    found *= 1 - 1e-15
    return np.arctanh(found, found)


def _newton_step(slopes: Floats, gap: Floats) -> Floats:
    """By least squares, a little damped, as the slopes are singular on a line of equilibria."""
    slopes[~np.isfinite(slopes)] = 0
    square = np.einsum("ijn,ikn->jkn", slopes, slopes)
    pull = np.einsum("ijn,in->jn", slopes, gap)
    if len(gap) == 2:  # written out, this takes a third of the time
        others, shared = square.reshape(4, -1)[::-3] * _DAMPED + 1e-20, square[0, 1]
        step = others * pull - shared * pull[::-1]
        return np.asarray(step / (others[0] * others[1] - shared * shared))
    damped = np.where(np.eye(len(gap)), square.T * _DAMPED + 1e-20, square.T)
    return np.linalg.solve(damped, pull.T[:, :, None])[:, :, 0].T


@lru_cache(maxsize=4)
def _nudges(count: int) -> Floats:
    return np.asarray(np.exp(1e-6 * np.eye(count, count + 1, 1))[:, :, None])


def _gaps_and_slopes(
    system: System, sizes: Floats, present: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    gaps = _imbalance(system, sizes[:, None] * _nudges(len(sizes)) + _ALL_BUT_ZERO, present)
    return gaps[:, 0], (gaps[:, 1:] - gaps[:, :1]) * 1e6


def _from_many_guesses(system: System, quickly: bool) -> Roots | None:
    """Newton's method on the logarithms of the sizes, from every guess at once."""
    count, (low, high) = system.size, map(math.log, search_range(system))
    places, present = _guesses(count)
    spread = math.log(max(max(system.scales), 1 / min(system.scales)))
    least = math.log(min(system.scales)) - 1.5
    logs = (least + (spread + 2 - least) * places).clip(low, high)
    best, failures = np.full(logs.shape[1], np.inf), np.zeros(logs.shape[1], int)
    found, holds = [np.empty((count, 0))], [np.empty((count, count, 0))]
    sizes = np.exp(logs) * present
    for rounds in range(48):
        if quickly and rounds == _QUICK_ROUNDS:
            return None
        gap, slopes = _gaps_and_slopes(system, sizes, present)
        step = _newton_step(slopes, gap)
        miss, stride = _largest(gap), _largest(step)
        logs = logs - step * np.minimum(1.0, 4.0 / stride)
        before, sizes = sizes, np.exp(logs) * present
        failures += miss > 0.9 * best
        best = np.minimum(best, miss)
        # So small a step leaves nothing to correct. Where the curves only touch, it stalls.
        stalled = failures > 1
        done = miss < 1e-6
        if done.nonzero()[0].size:
            done &= (stride < 5e-7) | (miss < FLAT) | (stalled & (miss < 1e-8))
            (ended,) = done.nonzero()
            found.append(np.where(stride < 1e-4, sizes, before).take(ended, 1))
            holds.append(slopes.take(ended, 2))
        inside = _largest(logs - (low + high) / 2) < (high - low) / 2 + 1
        (going,) = (~(done | stalled) & inside & (stride > 1e-14)).nonzero()
        if not going.size:
            break
        # take() is quicker than an index, and keeps each row contiguous.
        logs, sizes, present = logs.take(going, 1), sizes.take(going, 1), present.take(going, 1)
        best, failures = best[going], failures[going]
        if rounds > 2 and _all_known(sizes, stride[going], found):
            break
    points, slopes = np.concatenate(found, axis=1).T, np.concatenate(holds, axis=2)
    return _without_repeats(system, points, slopes.transpose(2, 0, 1), quickly)


def _largest(rows: Floats) -> Floats:
    """In each column, whatever its sign. For so few rows this is quicker than max()."""
    return np.asarray(reduce(np.maximum, np.abs(rows)))


def _all_known(sizes: Floats, strides: Floats, found: list[Floats]) -> bool:
    """Whether each guess's last stride has all but landed it on a root that is already found."""
    if max(strides.tolist()) > 0.5:
        return False
    known = np.concatenate(found, axis=1)[:, :, None] + _ALL_BUT_ZERO
    apart = _largest((sizes[:, None] + _ALL_BUT_ZERO) / known - 1)
    return bool((apart < 0.1 * strides).any(axis=0).all())


def _without_repeats(system: System, found: Floats, slopes: Floats, quickly: bool) -> Roots | None:
    """Drops repeats. Many different roots with the same variables present may be one continuum."""
    # Most guesses end at the same few roots, which rounding tells apart quickly.
    rounded, top = zip(*found.T.astype(np.float32).tolist(), strict=True), search_range(system)[1]
    some = [i for key, i in {key: i for i, key in enumerate(rounded)}.items() if max(key) <= top]
    strengths = np.linalg.svd(slopes[some], compute_uv=False).tolist()
    faces: dict[tuple[bool, ...], tuple[list[Root], list[Root]]] = {}
    for point, strength in zip(map(tuple, found[some].tolist()), strengths, strict=True):
        face = tuple(size > 0 for size in point)
        is_weak = any(face) and strength[sum(face) - 1] < _WEAK
        if is_weak and quickly:
            return None
        others = faces.setdefault(face, ([], []))[is_weak]
        if len(others) < 40 and not any(_alike(point, other) for other in others):
            others.append(point)
    points, multiple, continua = [], [], list[Floats]()
    for _, (firm, weak) in sorted(faces.items(), key=lambda pair: -sum(pair[0])):
        weak = [p for p in weak if not any(belongs(continuum, p) for continuum in continua)]
        alone, sample = _examined(system, weak)
        continua += [np.array(sample)] if sample else []
        points += [p for p in (*firm, *alone) if not any(belongs(each, p) for each in continua)]
        multiple += [point for point, width in alone.items() if width > 1e-6]
    return Roots(sorted(points), continua, (), tuple(multiple))


def _examined(system: System, weak: list[Root]) -> tuple[dict[Root, float], list[Root]]:
    """Weakly held roots: the true ones, each with its stretch's width, and those of a continuum."""
    alone: dict[Root, float] = {}
    for _ in range(_MOST_EXAMINED):
        if not weak:
            break
        valley = _Valley(system, weak[0])
        if fades(valley.imbalance):
            weak = [point for point in weak[1:] if not valley.leads_to(point)]
            continue
        if (ends := flat_stretch(valley.imbalance)) is None:
            weak = [point for point in weak if not _alike(point, weak[0], 1e-3)]
            continue
        if not math.isfinite(width := ends[1] - ends[0]):
            misses = np.abs(_imbalance(system, np.array(weak).T + _ALL_BUT_ZERO, valley.present))
            sample = list(compress(weak, misses.max(axis=0) < 1e-10))
            along = valley.sizes(np.linspace(max(ends[0], -0.1), min(ends[1], 0.1), 3))
            return alone, sample if len(sample) > 2 else [*sample, *map(tuple, along.T.tolist())]
        middle = valley.sizes(np.array([sum(ends) / 2]))[:, 0].tolist()
        root = tuple(_rounded(size, width) for size in middle)
        near = max(min(10 * width, 0.1), 2e-5)
        if not any(_alike(root, other, near) for other in alone):
            alone[root] = width
        weak = [point for point in weak[1:] if not _alike(point, root, near)]
    return alone, []


class _Valley:
    """The curve through a weakly held root along which the system stays nearest to balance."""

    def __init__(self, system: System, root: Root) -> None:
        self._system, self._root = system, np.array(root)[:, None]
        self.present = self._root > 0
        (moving,) = self._root[:, 0].nonzero()
        slopes = np.nan_to_num(_gaps_and_slopes(system, self._root, self.present)[1][:, moving, 0])
        self._way = np.zeros_like(self._root)
        self._way[moving, 0] = np.linalg.svd(slopes)[2][-1]
        self._leader = int(np.abs(self._way).argmax())
        self._way /= self._way[self._leader]

    def sizes(self, offsets: Floats) -> Floats:
        """The leading variable is moved by these logarithms, and the others follow it."""
        sizes = self._root * np.exp(self._way * offsets)
        for _ in range(6):
            gap, slopes = _gaps_and_slopes(self._system, sizes, self.present)
            slopes[:, self._leader] = 0
            # A second weak direction would turn rounding into a long step.
            slopes[~np.isfinite(slopes)] = 0
            inverses = np.linalg.pinv(slopes.transpose(2, 0, 1), 1e-6)
            step = np.einsum("nij,jn->in", inverses, np.nan_to_num(gap))
            step[:, np.abs(slopes).max(axis=(0, 1)) < 1e-6] = 0
            sizes = sizes * np.exp(-step.clip(-2, 2))
            if np.abs(step).max() < 1e-9:
                break
        return np.asarray(sizes)

    def imbalance(self, offsets: Floats) -> Floats:
        gaps = _imbalance(self._system, self.sizes(offsets) + _ALL_BUT_ZERO, self.present)
        return np.asarray(np.abs(gaps).max(axis=0))

    def leads_to(self, point: Root) -> bool:
        """Whether another root differs only in the variables that change along it."""
        fixed = np.abs(self._way[:, 0]) < 0.01
        return bool(np.allclose(np.array(point)[fixed], self._root[fixed, 0], 1e-3, 0))


def _alike(point: Root, other: Root, share: float = 2e-5) -> bool:
    return all(abs(a - b) <= share * a for a, b in zip(point, other, strict=True))


def shared_sizes(continuum: Floats) -> dict[int, float]:
    """The variables that have one size all over a continuum."""
    same = np.ptp(continuum, axis=0) <= 1e-6 * continuum.max(axis=0)
    return {int(i): float(continuum[0, i]) for i in np.flatnonzero(same)}


def belongs(continuum: Floats, point: Root) -> bool:
    """Whether a root lies on a continuum, as far as the continuum's shared sizes can tell."""
    shared = shared_sizes(continuum)
    return bool(shared) and all(_alike((point[i],), (size,)) for i, size in shared.items())
