import numpy as np

from tests.support.claims import near
from tests.support.curves import at, falls, rises, scenario, straight, y

CLAIMS = {
    "From # in 1970 to # in 2010, at a little over #% a year": lambda s, first, last, gain: (
        near(at(s, [0, 40]), [first, last]) and 0 < 100 * (s.readouts["lambda"] - 1) - gain < 0.5
    ),
    "loses the same proportion": lambda s: (
        near(y(s)[1:] / y(s)[:-1], y(s)[1] / y(s)[0], 1e-9) and falls(y(s))
    ),
    "log axis is still straight": lambda s: s.figures[1].y.log and straight(np.log(y(s, chart=1))),
    "otters. growth rate": lambda s: near(
        s.readouts["r_counts"], scenario(s, "Sea otters").values["r"]
    ),
    "recovering population. Its numbers double, but in a spurt": lambda s: (
        near((n := y(s, "Counted"))[-1] / n[0], 2, 0.05)
        and (n[4:] - n[:-4]).max() > 0.75 * (n[-1] - n[0])
    ),
    "growth rate has been falling": lambda s: falls(np.diff(np.log(y(s, "Counted")[::7]))),
    "Deaths outnumber births here, but newcomers": lambda s: (
        y(s, "Closed")[-1] < 1 and near(y(s)[-20:], y(s)[-1], 0.01) and y(s)[-1] > 50
    ),
    "Births and deaths ignore crowding": lambda s: straight(np.log(y(s, "Closed"))),
    "Movement alone stops": lambda s: near(y(s)[-10:], s.readouts["n_balance"], 0.02),
    "double every # years, while food grows by a fixed": lambda s, years: (
        near(at(s, years), 2) and straight(y(s, "Food")) and rises(y(s, "Food"))
    ),
    "decays with each generation": lambda s: falls(y(s)),
}
