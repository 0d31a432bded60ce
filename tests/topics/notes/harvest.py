import numpy as np

from tests.support.claims import near
from tests.support.curves import at, falls, rises, y

CLAIMS = {
    "crosses the curve twice": lambda s: (
        np.count_nonzero(np.diff(y(s, "Recruitment") > s.values["quota"])) == 2
    ),
    "right-hand crossing is safe; the left is a point of no return": lambda s: near(
        [y(s.but(n0=times * s.readouts["n_unstable"]), chart=1)[-1] for times in (0.95, 1.05)],
        [0, s.readouts["n_stable"]],
    ),
    "crossings have merged": lambda s: near(y(s, "Recruitment").max(), s.values["quota"], 1e-9),
    "starting stock to just under #": lambda s, n: (
        falls(y(s.but(n0=n - 10), chart=1)) and "gone" in s.but(n0=n - 10).sentence
    ),
    "healthy right up to the year": lambda s: (
        set(y(s, chart=2)[y(s, chart=1) > 0]) == {s.values["quota"]} and not y(s, chart=1)[-1]
    ),
    "As the stock falls, so does the catch": lambda s: near(
        y(s, chart=2) / y(s, chart=1), y(s, chart=2)[0] / y(s, chart=1)[0]
    ),
    "room to recover": lambda s: near(y(s.but(n0=10), chart=1)[-1], s.readouts["n_stable"]),
    "Ten boats would land just as much as these forty, and leave four times": lambda s: (
        s.values["effort"] == 40
        and near(at(s, 10), at(s, 40))
        and near(at(s, 10, chart=1), 4 * at(s, 40, chart=1))
    ),
    "lowers the peak, and puts the fatal effort only a few boats past": lambda s: (
        y(s).max() < 0.9 * y(s, "No Allee effect").max()
        and s.readouts["effort_collapse"] - s.readouts["effort_msy"] < 5
    ),
    "Left alone, this stock recovers from any low": lambda s: rises(
        y(s.but(view="stock", effort=0, n0=1), chart=1)
    ),
    "Fishing gives it a point of no return": lambda s: falls(
        y(s.but(view="stock", n0=20, years=20), chart=1)
    ),
    "below the MSY can still be ruined": lambda s: (
        s.values["quota"] < s.readouts["msy"] and y(s)[-1] > 0.25
    ),
    "in one step. The balances are the same": lambda s: (
        (np.diff(s.series(chart=1).x) == 1).all()
        and all(
            s.readouts[n] == s.but(form="continuous").readouts[n]
            for n in ("n_stable", "n_unstable")
        )
    ),
}
