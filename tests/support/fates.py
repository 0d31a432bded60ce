"""Claims about where a population ends up, which the topics on maps and delays share."""

import numpy as np

from tests.support.claims import near
from tests.support.topics import Shown


def sizes(s, until=None):
    """The plotted population, on a chart made long enough to hold `until` if that is given."""
    length, most = ("years", 500) if "years" in s.values else ("steps", 2000)
    if until is not None:
        s = Shown(f"?{s.state.link}&{length}={min(max(round(until), 1), most)}")
    over_time = (chart for chart in s.figures if chart.x.title in ("Generation", "Time (years)"))
    return next(series for series in next(over_time).series if series.main).y


def at_k(s, k):
    return near(sizes(s)[-1], k, 0.056)


def overshoot(s):
    n, k = sizes(s), s.readouts.get("k") or s.values["k"]
    return n.max() / k - 1 if n[0] < k else 1 - n.min() / k


def rebound(s, k):
    return sizes(s)[sizes(s).argmin() :].max() / k - 1


def seen(s, k):
    """The smallest swing that shows, as a share of K: a hundredth of the chart's height."""
    return max(sizes(s)[0], k) / k / 100


def settles_late(s, end, k, time):
    stays = sizes(s, time + 30)[-5:]
    return near(sizes(s)[-1], end) and s.offer and near(stays, np.full(5, k), 0.056)


def repeats(n, period, low, high):
    period, room = int(period), 0.051 * high + 0.006 * high
    last = n[-period:]
    return (
        abs(n[-1] - n[-1 - period]) <= 2 * room
        and abs(last.min() - low) <= room
        and abs(last.max() - high) <= room
    )


def never_repeats(s):
    n = sizes(s, 600)
    return all(np.abs(n[-100:] - n[-100 - p : -p]).max() > 1e-9 * n.max() for p in range(1, 65))


def nudged(s):
    """On a long chart, from a millionth above where it sits."""
    return s.but(n0=sizes(s)[-1] * (1 + 1e-6))


STEADY = {
    "stays at zero": lambda s: not sizes(s).any(),
    "stays at #": lambda s, n: near(sizes(s).min(), n) and near(sizes(s).max(), n),
    "settles smoothly at K = #": lambda s, k: at_k(s, k) and overshoot(s) < 0.011,
    "settles at K = #, with swings too small": lambda s, k: (
        at_k(s, k) and overshoot(s) < 1.1 * seen(s, k)
    ),
    "swings above and below K = #": lambda s, k: at_k(s, k) and overshoot(s) > seen(s, k),
    "(?:crashes|drops) from # to #": lambda s, start, low: (
        near(sizes(s)[0], start) and near(sizes(s).min(), low)
    ),
    "climbs to K = #": lambda s, k: at_k(s, k) and rebound(s, k) < 1.1 * seen(s, k),
    "swings die away at K = #": lambda s, k: at_k(s, k) and rebound(s, k) > 0.9 * seen(s, k),
    r"So far it is at #, and settles near K = # in \w+ #": settles_late,
    "settles near K = # only after": lambda s, k: not s.offer,
    r"dips to #(?![\d^]), below one": lambda s, low: near(sizes(s).min(), low, 0.051) and low <= 1,
}
MAPS = STEADY | {
    "exactly on K = #": lambda s, k: near(sizes(s)[-1], k) and np.ptp(sizes(s)[-2:]) < 1e-9 * k,
    "repeats every # generations, between # and #": lambda s, *said: repeats(sizes(s), *said),
    "cycle of # generations, between # and #, seen in full in generation #": (
        lambda s, period, low, high, time: s.offer and repeats(sizes(s, time), period, low, high)
    ),
    "chaotic": never_repeats,
    "nudge would tip it into (?:chaos|a cycle)": lambda s: (
        np.ptp(sizes(nudged(s), 600)[-100:]) > 1e-4 * sizes(s)[-1]
        and never_repeats(nudged(s)) == ("chaos" in s.sentence)
    ),
}
