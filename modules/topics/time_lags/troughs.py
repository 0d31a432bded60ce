"""How deep the troughs go, on a log scale."""

import math

import numpy as np

from modules.kit import Axis, Chart, Readout, View, settling, shown
from modules.topics.time_lags.run import (
    MAIN,
    Lagged,
    cycle_readouts,
    feedback_readout,
    offer_fate,
    say_fate,
)


def draw(g: Lagged) -> list[Chart]:
    lowest = max(float(g.log_sizes[1].min()), math.log(1e-30))
    y = Axis("Population size, N (log scale)", min(0.1, math.exp(lowest) / 3), log=True)
    return [
        g.series("Depth of the troughs", y, "Population").shade(
            "y", y.low or 0, 1, "Below one individual"
        )
    ]


def say_trough(g: Lagged) -> str:
    """Nothing, unless the chart shows whether the troughs fall below one individual."""
    times, log_n = g.log_sizes
    if g.values.n0 < 1 or g.regime == "extinct":
        return ""
    if log_n.min() < 0:
        year = shown(times[log_n < 0][0])
        return f"It enters the shaded zone in year {year}.{settling.below_one(float(log_n.min()))}"
    before, now, after = log_n[:-2], log_n[1:-1], log_n[2:]
    troughs = now[(before > now) & (now <= after) & (now < math.log(0.99 * g.values.k))]
    if not troughs.size or (g.cycle and g.cycle.log_trough < 0):
        return ""
    return f"Its deepest trough here is {shown(math.exp(troughs.min()))}, **above one individual**."


def readouts(g: Lagged) -> list[Readout]:
    log_n = g.log_sizes[1]
    label = "Lowest size shown" + " (the start)" * int(log_n.argmin() == 0)
    lowest = Readout("lowest", label, np.exp(log_n.min()), "individuals", digits=2)
    return [feedback_readout(g), lowest, *cycle_readouts(g)[2:]]


VIEW = View(
    "troughs", "Troughs", draw, lambda g: say_trough(g) or say_fate(g), readouts=readouts,
    offer=lambda g: None if say_trough(g) else offer_fate(g),
    main=(*MAIN, "k"), more=("n0", "years"), opening="r=1.5",
)  # fmt: skip
