import numpy as np

from tests.support.claims import near
from tests.support.curves import y


def broods(s):
    return y(s, "Class 1")[1, -8:]


def table(s, heading):
    return list(dict(s.figures[-1].table.columns)[heading])


CLAIMS = {
    "Crowding lowers every fertility": lambda s: (
        s.figures[1].html.count('"fertility crowded"') == 3
    ),
    "Six yearly classes": lambda s: len(table(s, "Class")) == 6,
    "young are at most risk, and the middle-aged breed best": lambda s: (
        np.argmin(table(s, "Survival")[:-1]) == 0 and np.argmax(table(s, "Fertility")) in (2, 3)
    ),
    "meadow grass.* a fifth stays buried, and crowding cuts how many establish": lambda s: (
        table(s, "Staying")[0] == 0.2 and s.values["crowded"] == "p1"
    ),
    "survival of the youngest feels crowding.* so it limits them all": lambda s: (
        s.values["crowded"] == "p1" and near(y(s, chart=1)[-5:], s.readouts["n_equilibrium"])
    ),
    "class 2 alone more than replaces itself": lambda s: (
        s.values["crowded"] == "f3"
        and y(s).min() > s.values["survival"][0] * s.values["fertility"][1] > 1
    ),
    "grows for ever, yet the share of each class settles": lambda s: (
        near(s.readouts["growth_final"], s.readouts["lambda"])
        and s.readouts["lambda"] > 1
        and near(y(s, chart=1), y(s, "Stable mix", 1))
    ),
    "breed at the same age and die.* again and again": lambda s: (
        np.flatnonzero(s.values["fertility"]).tolist() == [2]
        and y(s, "Class 1")[:12].tolist() == [1, 0, 0] * 4
    ),
    "crowds out the next one. That small brood leaves room for another huge one": lambda s: (
        broods(s)[::2].min() > 5 * broods(s)[1::2].max()
    ),
}
