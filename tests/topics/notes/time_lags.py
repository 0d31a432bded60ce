from tests.support.claims import near
from tests.support.curves import dies_away, lasts, peak_gap, regime, y

CLAIMS = {
    "rτ = #": lambda s, feedback: near(s.values["r"] * s.values["lag"], feedback),
    "arrives in time": lambda s: y(s).max() < 1.001 * s.values["k"],
    "overshoots, then settles": lambda s: dies_away(s, s.values["k"]),
    "lag of ten months peaks every three to four years": lambda s: (
        round(12 * s.values["lag"]) == 10 and 3 < peak_gap(s) < 4
    ),
    "recovers from each trough, but animals could not": lambda s: (
        y(s).min() < 1 and y(s)[y(s).argmin() :].max() > s.values["k"]
    ),
    "never cycles without a lag. With two years. lag, it can": lambda s: (
        {regime(s, lag=0, **{"lambda": each}) for each in (2, 20, 2000)} == {"monotone"}
        and s.values["lag"] == 2
        and lasts(s, s.values["k"])
    ),
    "One year.s lag halves the r at which cycles begin": lambda s: (
        [regime(s, lag=lag, r=r) for lag, r in ((1, 0.98), (1, 1.02), (0, 1.96), (0, 2.04))]
        == ["damped", "cycle"] * 2
        and lasts(s, s.values["k"])
    ),
    "about two years gives a ten-year cycle": lambda s: (
        (round(s.values["lag"]), round(peak_gap(s))) == (2, 10)
    ),
}
