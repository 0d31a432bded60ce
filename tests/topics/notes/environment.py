import numpy as np

from tests.support.claims import near
from tests.support.curves import at, falls, rises, scenario, y


def widths(s, name, chart):
    """The spread of the runs at their end, as a factor."""
    ends = y(s, name, chart)[:, -1]
    return ends.max() / max(ends.min(), 1e-9)


CLAIMS = {
    "more than a hundredfold, while four populations in five shrink": lambda s: (
        y(s, "Mean")[-1] > 100 * y(s)[0] and "yet 82.7% of populations end smaller" in s.sentence
    ),
    "a growing population is safe": lambda s: rises(y(s)) and not y(s, chart=1).any(),
    "same typical growth, but now a string of bad years can sink it": lambda s: (
        near(y(s), y(scenario(s, "Calm years"))) and y(s, chart=1)[-1] > 0.1
    ),
    "λ averages # whatever the noise": lambda s, mean: near(y(s, "Ordinary mean", 1), mean, 1e-9),
    "σ down until the typical population grows": lambda s: falls(y(s)) and rises(y(s.but(sd=0.2))),
    "luck outweighs the weather": lambda s: at(s, s.values["n0"]) > 2 * y(s, "Weather")[0],
    "Luck averages out. The weather does not": lambda s: (
        widths(s, "Run", 1) < 1.5 < 3 < widths(s, "Run", 2)
    ),
    "how cold or dry a store must be to stop them": lambda s: (
        rises(y(s, chart=1))
        and falls(y(s.but(temperature=12), chart=1))
        and falls(y(s.but(humidity=20), chart=1))
    ),
    "r exactly 0, weather alone cannot keep": lambda s: (
        s.values["r"] == 0 and widths(s, "Run", 0) > 100 * widths(s, "Run", 1)
    ),
    "from # to # give r and σ": lambda s, *years: (
        tuple(s.series("Counted").x[[0, -1]]) == years
        and near((changes := np.diff(np.log(y(s, "Counted")))).mean(), s.values["r"], 0.03)
        and near(changes.std(ddof=1), s.values["sd"])
    ),
}
