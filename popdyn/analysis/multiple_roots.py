"""On a threshold, rounding makes a whole stretch of sizes look balanced. It is one equilibrium."""

from collections.abc import Callable

import numpy as np

from popdyn.arrays import Floats

Imbalance = Callable[[Floats], Floats]
"""Takes offsets from a root, as logarithms, and gives how far from balance each is."""

FLAT = 1e-12
"""An imbalance no greater than this may be only rounding."""
RESOLVED = 2e-8
"""A model nearer than this to a threshold, as a share of its rates, counts as on it."""
_OUTWARDS = np.geomspace(1e-9, 0.15, 48)
_NEARBY = np.concatenate([-_OUTWARDS[::-1], [0], _OUTWARDS])
_FAR = np.arange(-40.0, 41)


def fades(imbalance: Imbalance) -> bool:
    """Whether the imbalance only dwindles as a size goes to zero or to infinity.

    Then the root is really at that end. On a line of equilibria it vanishes abruptly, or is nil.
    """
    misses = np.nan_to_num(imbalance(_FAR), nan=1)
    middle = _FAR.size // 2
    for way in misses, misses[::-1]:
        if way[middle - 12 : middle - 6].max() < RESOLVED:
            rise = way[middle - 6 :]
            slight = (rise[:-1] > 10 * FLAT) & (rise[1:] > 1.2 * rise[:-1]) & (rise[1:] < 1e-2)
            if (slight[:-1] & slight[1:]).any():
                return True
    return False


def flat_stretch(imbalance: Imbalance) -> tuple[float, float] | None:
    """The ends of the balanced stretch nearest to the root, or None if there is none after all.

    An end is infinite if it lies further off than a multiple root's could.
    """
    offsets = _NEARBY
    for _ in range(7):
        misses = np.nan_to_num(imbalance(offsets), nan=1)
        if (flat := offsets[misses <= FLAT]).size:
            inside = float(flat[np.abs(flat).argmin()])
            return _edge(imbalance, inside, -1), _edge(imbalance, inside, 1)
        best = int(misses.argmin())
        offsets = np.linspace(
            offsets[max(best - 1, 0)], offsets[min(best + 1, misses.size - 1)], 65
        )
    return None


def _edge(imbalance: Imbalance, inside: float, way: int) -> float:
    offsets = inside + way * np.append(0, _OUTWARDS)
    for _ in range(3):
        beyond = np.flatnonzero(~(imbalance(offsets[1:]) <= FLAT))
        if not beyond.size:
            return way * np.inf if offsets.size == _OUTWARDS.size + 1 else float(offsets[-1])
        offsets = np.linspace(offsets[beyond[0]], offsets[beyond[0] + 1], 33)
    return float(offsets[0])
