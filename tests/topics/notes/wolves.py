import re

import numpy as np

from tests.support.curves import (
    y,
)


def resettled(s):
    held = np.array([pack for name, pack in s.figures[1].table.columns if "Territory" in name]) > 0
    return any("101" in re.sub("0+", "0", "".join(map(str, row.astype(int)))) for row in held)


CLAIMS = {
    "Eight territories, litters of two, and one wolf in four": lambda s: (
        [s.values[name] for name in ("territories", "litter", "death")] == [8, 2, 0.25]
    ),
    "Sixteen pups a season replace about sixteen deaths": lambda s: (
        "16 born" in s.sentence and np.abs(np.diff(y(s, chart=1))[-5:].mean()) < 3
    ),
    "K falls by a quarter": lambda s: s.readouts["k"] == 0.75 * s.but(pups_die=0).readouts["k"],
    "A few founders fail": lambda s: 1 < s.result.runs.extinct[-1] * s.values["runs"] < 20,
    "run out long before the landscape reaches K": lambda s: (
        y(s, "Run").max() < s.readouts["k"] / 2
    ),
    "seven territories stay empty": lambda s: (
        s.but(view="map", at=20).readouts["packs"] == s.values["territories"] - 7
    ),
    "twice the carrying capacity": lambda s: (
        s.readouts["k"] == 2 * s.but(litter=s.values["litter"] // 2).readouts["k"]
    ),
    "fall empty and are settled again": resettled,
}
