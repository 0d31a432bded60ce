"""Short ways to read what a `Shown` has plotted."""

import numpy as np

from modules.kit.lessons.lesson import lesson_of
from tests.support.claims import near
from tests.support.topics import Shown


def scenario(s, label):
    return Shown("?" + next(e.link for e in lesson_of(s.topic).scenarios if e.label == label))


def y(s, name=None, chart=0):
    return s.series(name, chart).y


def at(s, x, name=None, chart=0):
    line = s.series(name, chart)
    return np.interp(x, line.x, line.y)


def rises(values):
    return (np.diff(values) > 0).all()


def falls(values):
    return (np.diff(values) < 0).all()


def straight(values):
    return np.abs(np.diff(values, 2)).max() < 1e-9 * np.abs(values).max()


def swings(s, level, name=None, chart=0):
    """How far each peak and trough lies from `level`, if that is a hundredth of the chart."""
    n, (low, high) = y(s, name, chart), s.figures[chart].ends()[1]
    turns = n[1:-1][np.diff(n)[:-1] * np.diff(n)[1:] < 0] - level
    return turns[np.abs(turns) > (high - low) / 100]


def dies_away(s, level, chart=0):
    seen = swings(s, level, chart=chart)
    return (
        seen.max() > 0 > seen.min()
        and np.abs(seen[-2:]).max() < np.abs(seen).max() / 2
        and near(y(s, None, chart)[-1], level, 0.02)
    )


def lasts(s, level, chart=0):
    seen = np.abs(swings(s, level, chart=chart))
    return len(seen) > 6 and seen[-4:].max() > 0.7 * seen.max()


def peak_gap(s, name=None):
    line = s.series(name)
    peaks = line.x[1:-1][(line.y[:-2] < line.y[1:-1]) & (line.y[1:-1] >= line.y[2:])]
    return np.diff(peaks).mean()


def regime(s, **changes):
    return s.but(**changes).readouts["regime"]
