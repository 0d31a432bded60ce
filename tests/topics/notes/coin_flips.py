from tests.support.claims import near
from tests.support.curves import at, y

CLAIMS = {
    "two fair coins": lambda s: s.values["survive"] == s.values["breed"] == 0.5,
    "λ = #, and extinction is only a matter of time": lambda s, multiplier: (
        s.readouts["lambda"] == multiplier and s.readouts["p_extinct_ever"] == 1 and y(s)[-1] < 0.1
    ),
    "Half die and every survivor breeds": lambda s: (
        (s.values["survive"], s.values["breed"]) == (0.5, 1)
    ),
    "mean stays level, but many runs die out": lambda s: (
        near(y(s), y(s)[0], 0.15) and s.readouts["p_extinct_sim"] > 0.3
    ),
    "grows by a fifth each round, yet a founding pair can still fail": lambda s: (
        near(y(s)[1:] / y(s)[:-1], 1.2, 0.04) and y(s)[0] == 2 and y(s, "90% of runs")[0, -1] == 0
    ),
    "the same mean, but less risk": lambda s: (
        s.readouts["lambda"] == s.but(order="deaths-first").readouts["lambda"]
        and y(s)[-1] < y(s, "If deaths first")[-1] - 0.1
    ),
    "λ = 1 again, but with a thousand individuals, luck nearly cancels": lambda s: (
        s.readouts["lambda"] == 1 and near(y(s, "90% of runs"), 1000, 0.3)
    ),
    "Over twenty rounds, individual luck is a danger only to small": lambda s: (
        s.values["rounds"] == 20 and at(s, 10) > 0.3 and at(s, 100) < 0.001
    ),
}
