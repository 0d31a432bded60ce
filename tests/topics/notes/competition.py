import numpy as np

from tests.support.claims import near
from tests.support.curves import at, dies_away, falls, lasts, rises, swings, y


def sparrows(s, low, high):
    """Next year's count over this year's, as counted and by the curve."""
    counted = s.series("Counted")
    chosen = (low <= counted.x) & (counted.x <= high)
    return np.append(counted.y[chosen], at(s, counted.x[chosen])) / np.tile(counted.x[chosen], 2)


CLAIMS = {
    "take all they need. The curve levels off, and so does the population": lambda s: (
        rises(y(s))
        and falls(np.diff(y(s)) / np.diff(s.series().x))
        and rises(y(s, chart=1))
        and near(y(s, chart=1)[-5:], s.readouts["k"])
    ),
    "bends, but never stops rising": lambda s: (
        rises(y(s)) and falls(y(s)[1:] / s.series().x[1:]) and s.readouts["most"] is None
    ),
    "a crowd leaves few recruits": lambda s: y(s)[-1] < y(s).max() / 2,
    "swings die away": lambda s: dies_away(s, s.readouts["k"], chart=1),
    "steeper than #, so the swings last": lambda s, slope: (
        s.readouts["slope"] < slope and lasts(s, s.readouts["k"], chart=1)
    ),
    "enough to cause chaos": lambda s: (
        s.readouts["regime"] == "chaos" and lasts(s, s.readouts["k"], chart=1)
    ),
    "Five times K are released": lambda s: near(y(s, chart=1)[0], 5 * s.readouts["k"]),
    "nearly all of them fail": lambda s: (
        y(s, chart=1)[1] < y(s, chart=1)[0] / 20
        and not (swings(s, s.readouts["k"], chart=1) > 0).any()
        and "swings die away" not in s.sentence
    ),
    "A few sparrows can double": lambda s: (sparrows(s, 1, 10) > 2).all(),
    "A crowd of # or more shrinks": lambda s, crowd: sparrows(s, crowd, 99).max() < 1,
}
