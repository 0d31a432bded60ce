import numpy as np

from tests.support.claims import near
from tests.support.curves import dies_away, falls, lasts, regime, rises, swings, y

CLAIMS = {
    "each jump from below falls short of K": lambda s: (
        s.values["r"] < 1 and rises(y(s)) and y(s)[-1] < s.values["k"]
    ),
    "overshoots it, but by less than the last": lambda s: (
        1 < s.values["r"] < 2
        and dies_away(s, s.values["k"])
        and falls(np.abs(swings(s, s.values["k"])))
    ),
    "Above #, K is unstable, and boom alternates with bust": lambda s, r: (
        (regime(s, r=r - 0.05), regime(s, r=r + 0.05)) == ("damped", "cycle")
        and lasts(s, s.values["k"])
        and near(y(s)[-1], y(s)[-3])
    ),
    "big booms now alternate with smaller ones": lambda s: (
        near(y(s)[-4:], y(s)[-8:-4])
        and 1.1 * s.values["k"] < np.sort(y(s)[-4:])[2] < 0.9 * y(s)[-4:].max()
    ),
    "never repeats": lambda s: s.readouts["lyapunov"] > 0 and len(set(y(s))) == len(y(s)),
    "cycle of three appears amid the chaos, and doubles": lambda s: (
        [s.but(r=r).readouts["period"] for r in (3.06, s.values["r"], 3.17, 3.24)]
        == [None, 3, 6, None]
        and s.figures[0].x.low < 3.06 < 3.24 < s.figures[0].x.high
    ),
    "one part in ten thousand": lambda s: near(y(s, chart=1)[0] / y(s)[0], 1e-4),
    "keeps the same counts, and destroys the rule": lambda s: (
        sorted(y(s)) == sorted(y(s, "The same counts", 1))
        and s.readouts["miss"] == 0 < s.readouts["miss_shuffled"]
    ),
    "would die away, but good and bad years keep restarting": lambda s: (
        np.ptp(y(s, "Without weather")[-10:]) < 1 and np.ptp(y(s)[-10:]) > 20
    ),
}
