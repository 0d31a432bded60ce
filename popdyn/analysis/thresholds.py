"""When a population of any model counts as having arrived, gone or escaped."""

import numpy as np
from numpy.typing import NDArray

from popdyn.arrays import Floats

ARRIVED = 0.05
"""A population within this share of an equilibrium has as good as reached it."""
VISIBLE = 0.01
"""A swing or a gap under this share of the size is too small to see on a chart."""
ESCAPED = 1e100
"""A population that passes this size is followed no further."""
COUNTABLE = 1e15
"""Past this, the luck of individuals moves a population by under a millionth, and is left out."""


def all_but_gone(n0: float) -> float:
    """A decline never quite reaches zero, so it is dated by this size: one individual, or less."""
    return min(1.0, ARRIVED * n0)


def arrival_size(n0: float, goal: float) -> float:
    """The first size that counts as `goal`, on the way there from `n0`."""
    if goal == 0:
        return all_but_gone(n0)
    return min(max(n0, (1 - ARRIVED) * goal), (1 + ARRIVED) * goal)


def has_arrived(sizes: Floats, goal: float) -> NDArray[np.bool_]:
    """For each size, whether it counts as a `goal` above zero."""
    return np.abs(sizes - goal) <= ARRIVED * goal


def first_lasting(holds: NDArray[np.bool_]) -> int:
    """The index from which all are true: their number, if the last is not."""
    return int(np.flatnonzero(~holds).max(initial=-1)) + 1
