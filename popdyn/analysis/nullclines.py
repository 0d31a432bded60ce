"""The curves along which one of two variables does not change."""

import numpy as np

from popdyn.analysis.systems import System, net
from popdyn.arrays import Floats

_LINES = 41
_BEYOND = (1.1, 1.25, 1.5, 2, 3, 5)  # for when a kept run widens the axes
# A hair off the round numbers, on which nullclines and zero divisors like to lie.
_SHARES = np.append(np.linspace(0, 1, _LINES - len(_BEYOND)), _BEYOND) + 1e-9
_BELOW_THE_TOP = np.arange(1, _LINES**2) % _LINES > 0


def nullcline(
    system: System, index: int, across: tuple[float, float], up: tuple[float, float]
) -> Floats:
    """x and y, with NaN between pieces. It leaves out an axis where the variable is absent.

    It goes on, more coarsely, beyond the top and the right.
    """
    xs, ys = (low + (high - low) * _SHARES for low, high in (across, up))
    grid = np.empty((_LINES, _LINES))
    with np.errstate(all="ignore"):
        grid[:] = net(system, index, [xs[:, None], ys])
        values = grid.ravel()
        rising = values > 0
        # Corners are numbered up each line in turn, and a line's top is not joined to the next.
        (rightwards,) = (rising[:-_LINES] != rising[_LINES:]).nonzero()
        (upwards,) = ((rising[:-1] != rising[1:]) & _BELOW_THE_TOP).nonzero()
        starts = np.concatenate([rightwards, upwards])
        ends = np.concatenate([rightwards + _LINES, upwards + 1])
        (columns, rows), a, b = np.divmod([starts, ends], _LINES), values[starts], values[ends]
        here, there = np.array([xs[columns], ys[rows]]).transpose(1, 0, 2)
        # The sign also changes across a zero divisor, but by way of infinity.
        middle = net(system, index, list((here + there) / 2))
        (real,) = (((middle - a) * (middle - b) <= 0) & np.isfinite(a - b)).nonzero()
        points = np.full((2, real.size + 1), np.nan)
        points[:, :-1] = (here + (there - here) * (a / (a - b))).take(real, 1)
    # An edge lies between two cells, each named by its lowest corner.
    lowest = (starts + columns[0])[real]  # a spare name in each row, for beyond the grid
    beside = lowest - np.where(real < rightwards.size, 1, _LINES + 1)
    order = _chained(lowest.tolist(), beside.tolist())
    return points.take(order, 1)


def _chained(first_cells: list[int], second_cells: list[int]) -> list[int]:
    """Crossings in the order of drawing, each piece ended by −1. Those of a cell are joined."""
    neighbours: list[list[int]] = [[] for _ in first_cells]
    waiting: dict[int, int] = {}
    for cells in first_cells, second_cells:
        for point, cell in enumerate(cells):
            if (other := waiting.pop(cell, None)) is None:
                waiting[cell] = point
            else:
                neighbours[point].append(other)
                neighbours[other].append(point)
    order = []
    for point in (*waiting.values(), *range(len(neighbours))):  # loose ends first, then loops
        if neighbours[point]:
            order.append(point)
            while neighbours[point]:
                previous, point = point, neighbours[point].pop()
                neighbours[point].remove(previous)
                order.append(point)
            order.append(-1)
    return order
