import numpy as np

from tests.support.curves import at, falls, rises, y

CLAIMS = {
    "Ten above the threshold": lambda s: y(s)[0] == s.readouts["n_viable"] + 10,
    "slow at first, but it feeds on itself": lambda s: rises(np.diff(y(s)[y(s) < 500])),
    "Ten below the threshold": lambda s: y(s)[0] == s.readouts["n_viable"] - 10,
    "food for a thousand, yet the population dies out": lambda s: (
        s.values["k"] == 1000 and y(s)[-1] < 1
    ),
    "hard to find. For decades, little seems to happen": lambda s: at(s, 40) < 0.05 * y(s)[-1],
    "dense colony. Company helps until crowding takes over": lambda s: (
        rises(y(s)[: y(s).argmax()])
        and falls(y(s)[y(s).argmax() :])
        and y(s)[0] < y(s).max() > y(s)[-1]
    ),
    "just over the threshold is little better than tossing a coin": lambda s: (
        1 < s.values["n0"] / s.readouts["n_viable"] < 1.05 and 0.5 < s.readouts["p_persist"] < 0.65
    ),
    "wide margin leaves room": lambda s: (
        s.values["n0"] > 1.5 * s.readouts["n_viable"] and s.readouts["p_persist"] > 0.98
    ),
}
