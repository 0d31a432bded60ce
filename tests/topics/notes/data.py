import numpy as np

from tests.support.claims import near
from tests.support.curves import at, falls, y


def is_loose(s):
    return "cannot pin down K" in s.sentence


CLAIMS = {
    "level off, so they pin down both r and K": lambda s: (
        near(y(s, "Data")[-3:], s.readouts["k"], 0.02) and "cannot" not in s.sentence
    ),
    "only six hours": lambda s: np.ptp(s.series("Data").x) == 6,
    "watch K appear": lambda s: is_loose(s) and not is_loose(s.but(held_back=8)),
    "close fit and a narrow interval, and the forecast is still far out": lambda s: (
        np.abs(at(s, s.series("Data").x) - y(s, "Data")).max() < 0.03 * y(s, "Data").max()
        and y(s, "Held back")[-1] > 1.4 * s.readouts["k"] > y(s, "Forecast")[-1]
    ),
    "lower in crowded years, by more than a random walk": lambda s: (
        falls(y(s)) and s.readouts["p_bootstrap"] < 0.05
    ),
    "risk is tiny. The band says how little # counts": lambda s, counts: (
        y(s)[-1] < 0.01 and y(s, "95% band")[1, -1] > 0.2 and len(y(s, "Data", 1)) == counts
    ),
    "last year.s count as well .* ten-year cycle": lambda s: (
        falls(y(s)) and round(s.readouts["period"]) == 10
    ),
    "four cups in each light. Does shade change r, K or both": lambda s: (
        "r is clearly higher" in s.sentence
        and all(
            (np.unique(each.x, return_counts=True)[1] == 4).all()
            for each in s.figures[0].series
            if each.kind == "points"
        )
    ),
    "falls as the fleet grows, so the catch has a peak": lambda s: (
        falls(y(s, chart=1)) and y(s)[-1] < y(s).max() > y(s)[0]
    ),
    "A file, or cells": lambda s: "Open a file or paste cells" in s.sentence,
}
