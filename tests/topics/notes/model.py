import numpy as np

from tests.support.claims import near
from tests.support.curves import falls, peak_gap, rises, swings, y


def stable(s):
    return [each["at"] for each in s.readouts["equilibria"] if each["stability"] == "stable"]


def outbreak_stays(s):
    lowered = s.but(view="time", h=80).readouts["final"]["N"]
    return s.but(view="time", N_0=lowered).readouts["final"]["N"] > 10 * s.readouts["final"]["N"]


def outcomes(s):
    """Which competitors are left, at each stable equilibrium, for each of the buttons."""
    after = (s.but(**button.values) for button in s.figures[0].actions)
    return {tuple(sorted(tuple(n > 0 for n in each.values()) for each in stable(t))) for t in after}


def loop_closes(s):
    path = s.series("Path")
    later = slice(len(path.x) // 2, None)
    return np.hypot(path.x[later] / path.x[0] - 1, path.y[later] / path.y[0] - 1).min() < 0.03


CLAIMS = {
    "birds eat them. Try other starts": lambda s: y(s.but(N_0=500))[-1] > 10 * y(s)[-1],
    "Lower h to 80.* put h back to 110": lambda s: s.values["h"] == 110 and outbreak_stays(s),
    "How high must h go to end the outbreak": lambda s: (
        len(stable(s)) == 2 > len(stable(s.but(h=s.figures[0].x.high)))
    ),
    "within each year, and the stock follows": lambda s: near(peak_gap(s), 1, 0.05),
    "patches that are occupied. It settles at 1 − e/c": lambda s: near(
        y(s, chart=1)[-1], 1 - s.values["e"] / s.values["c"]
    ),
    "four outcomes": lambda s: len(outcomes(s)) == 4,
    "Each start has its own closed loop": lambda s: (
        loop_closes(s)
        and loop_closes(other := s.but(N_0=30))
        and y(other).max() < 0.95 * y(s).max()
    ),
    "turn a steady state into cycles. Find the K": lambda s: (
        stable(s.but(K=80)) and not stable(s) and "cycles" in s.sentence
    ),
    "every swing round it is wider than the last": lambda s: (
        (level := s.readouts["equilibria"][-1]["at"]["H"])
        and rises((seen := swings(s, level))[seen > 0])
        and falls(seen[seen < 0])
        and len(seen) > 4
    ),
    "recovered. It burns out while some have never caught it": lambda s: (
        y(s, "I")[-1] < 1 and y(s, "S")[-1] > 50
    ),
}
