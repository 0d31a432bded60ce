import numpy as np

from tests.support.claims import near
from tests.support.curves import at, falls, rises, straight, y

CLAIMS = {
    "Ten deer .* food for #": lambda s, k: near(y(s)[[0, -1]], [10, k]),
    "Above K, deaths outnumber births": lambda s: at(s, y(s)[0], chart=1) < 0,
    "shrinks to K and does not overshoot": lambda s: (
        falls(y(s)) and near(y(s).min(), s.values["k"], 1e-4)
    ),
    "Births fall and deaths rise along straight lines": lambda s: all(
        straight(line) and way(line)
        for line, way in ((y(s, "Births", 1), falls), (y(s, "Deaths", 1), rises))
    ),
    "gap between them is growth, and they cross at K": lambda s: (
        near(y(s, "Births", 1) - y(s, "Deaths", 1), y(s.but(crowding="net"), chart=1))
        and near(at(s, s.values["k"], "Births", 1), at(s, s.values["k"], "Deaths", 1))
    ),
    "θ above 1, crowding is hardly felt": lambda s: (
        at(s, s.values["k"] / 2, chart=1) > 0.9 * s.values["r"]
    ),
    "felt early, and growth peaks below half of K": lambda s: (
        at(s, s.values["k"] / 10, chart=1) < 0.6 * s.values["r"]
        and s.series(chart=2).x[y(s, chart=2).argmax()] < 0.45 * s.values["k"]
    ),
    "fills new habitat within a few years": lambda s: near(
        at(s, s.values["change_year"] + 3), s.values["k_after"], 0.05
    ),
    "sits steadily at K, and takes decades": lambda s: (
        near(at(s, [0, 5, 14]), s.values["k"])
        and at(s, s.values["change_year"] + 20) < 0.95 * s.values["k_after"] < y(s)[-1]
    ),
    "food produced divided by what one animal needs": lambda s: near(
        y(s)[-1], s.values["production"] / s.values["maintenance"]
    ),
    "follows the logistic curve closely": lambda s: (
        np.abs(at(s, s.series("Measured").x) - y(s, "Measured")).max() < 0.02 * y(s).max()
    ),
}
