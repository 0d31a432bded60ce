"""A solution's shape, from the solver's own steps. Even samples can fall in time with its swings.

Points are columns: each variable's size, and then the time.
"""

from typing import NamedTuple

import numpy as np

from popdyn.analysis.thresholds import VISIBLE
from popdyn.arrays import Floats

MOST_SWINGS = 80
"""More than this cannot be told apart across a chart."""
_SWINGS_AT_EACH_END = 30
_NOISE = 1e-5  # a wiggle this small a share of the size may be the solver's
_CLOSE = 0.6 * VISIBLE  # of the largest size: how far a drawn line may stray
_FEW_POINTS = 600


class Outline(NamedTuple):
    points: Floats
    """On the solution, and close enough that straight lines between them show it."""
    turns: list[Floats]
    """For each variable, a row of times and a row of sizes: start, peaks and troughs, and end."""
    crowded: tuple[float, float] | None = None
    """Between these times there are too many swings to draw, and the points are only samples."""


def outline_of(samples: Floats, steps: Floats) -> Outline:
    """`samples` run from the start to the end, and are kept wherever they are enough."""
    inside = steps[:, steps[-1].searchsorted(samples[-1, 0], "right") :]
    inside = inside[:, : inside[-1].searchsorted(samples[-1, -1])]
    steps = np.concatenate([samples[:, :1], inside, samples[:, -1:]], axis=1)
    largest = np.abs(steps[:-1]).max(axis=1) + 1e-300
    turns = [_turns(steps[-1], row, top) for row, top in zip(steps, largest.tolist(), strict=False)]
    if max(each.shape[1] for each in turns) > 2 * MOST_SWINGS:
        swings = max(map(visible_turns, turns), key=len)
        if swings.size > 2 * MOST_SWINGS:
            early, late = swings[2 * _SWINGS_AT_EACH_END], swings[-2 * _SWINGS_AT_EACH_END]
            ends = steps[:, (steps[-1] <= early) | (steps[-1] >= late)]
            points = _fewest(samples, ends, largest, (early, late))
            return Outline(points, turns, (float(early), float(late)))
    if samples.shape[1] > _FEW_POINTS:
        return Outline(_fewest(samples, steps, largest), turns)
    astray = _misses(samples, steps, largest) > _CLOSE
    if not astray.any():
        return Outline(samples, turns)
    gaps = samples[-1].searchsorted(steps[-1])
    coarse = np.zeros(samples.shape[1], bool)
    coarse[gaps[astray]] = True
    points = merged(samples, steps[:, coarse[gaps]])
    return Outline(
        points if points.shape[1] <= _FEW_POINTS else _fewest(samples, steps, largest), turns
    )


def visible_turns(turns: Floats) -> Floats:
    """The times of those that end a rise or a fall large enough to see."""
    times, sizes = turns
    return np.asarray(times[1:][np.abs(np.diff(sizes)) > _CLOSE * np.abs(sizes).max()])


def merged(some: Floats, others: Floats) -> Floats:
    """In order of time, and with no time twice."""
    points = np.concatenate([some, others], axis=1)
    return points[:, np.unique(points[-1], return_index=True)[1]]


def _misses(line: Floats, points: Floats, largest: Floats) -> Floats:
    """How far each of `points` is from straight lines through `line`."""
    drawn = [np.interp(points[-1], line[-1], sizes) for sizes in line[:-1]]
    return np.asarray((np.abs(drawn - points[:-1]) / largest[:, None]).max(axis=0))


def _fewest(
    samples: Floats, steps: Floats, largest: Floats, crowded: tuple[float, float] = (0, 0)
) -> Floats:
    """From 400 of the samples, each gap takes its worst missed point until none is missed."""
    stride = max(samples.shape[1] // 400, 1)
    line, points = merged(samples[:, ::stride], samples[:, -1:]), merged(samples, steps)
    points = points[:, (points[-1] <= crowded[0]) | (points[-1] >= crowded[1])]
    while (astray := (misses := _misses(line, points, largest)) > _CLOSE).any():
        worst_first = np.flatnonzero(astray)[np.argsort(-misses[astray])]
        gaps = line[-1].searchsorted(points[-1, worst_first])
        line = merged(line, points[:, worst_first[np.unique(gaps, return_index=True)[1]]])
    return line


def _turns(times: Floats, sizes: Floats, largest: float) -> Floats:
    rising = sizes[1:] > sizes[:-1]
    places = [0, *((rising[1:] != rising[:-1]).nonzero()[0] + 1).tolist(), sizes.size - 1]
    heights, floor = sizes[places].tolist(), 1e-14 * largest
    kept, last, way = [0], heights[0], 0.0
    for place, height in zip(places[1:], heights[1:], strict=True):
        move = height - last
        if move * way > 0:
            kept[-1], last = place, height
        elif abs(move) > _NOISE * abs(height) + floor:
            kept.append(place)
            last, way = height, 1.0 if move > 0 else -1.0
    # A run that levels off has not turned.
    found = [(float(times[0]), heights[0])]
    found += [
        _summit(times[i - 1 : i + 2].tolist(), sizes[i - 1 : i + 2].tolist()) for i in kept[1:-1]
    ]
    return np.array([*found, (float(times[-1]), heights[-1])]).T


def _summit(times: list[float], sizes: list[float]) -> tuple[float, float]:
    """Of the parabola through a peak or trough and the points on either side."""
    time, size = times[1], sizes[1]
    back, on = time - times[0], times[2] - time
    before, after = (size - sizes[0]) / back, (sizes[2] - size) / on
    bend = (after - before) / (back + on)
    slope = before + bend * back
    shift = -0.5 * slope / bend if bend else 0.0
    lift = 0.5 * slope * shift
    # At a corner, or in a trough many powers of ten deep, a parabola overshoots.
    fits = abs(lift) < 0.05 * abs(size) and on < 20 * back and back < 20 * on
    return (time + shift, size + lift) if fits else (time, size)
