"""Words for where a population that can overshoot ends up, true of the stretch that is drawn."""

import math

from modules.kit.charts.text import shown
from popdyn.analysis.thresholds import ESCAPED, VISIBLE
from popdyn.arrays import Floats
from popdyn.parameters import Number

NO_PARENTS = "With no individuals there are no parents, so the population **stays at zero**."
ESCAPED_TEXT = shown(ESCAPED).removeprefix("1 × ")


def when(time: float, length: Number, unit: str) -> str:
    """An infinite time lies beyond the longest chart that `length` allows."""
    if time > length.high:
        return f"only after {unit} {shown(length.high)}"
    return f"in {unit} {shown(math.ceil(time))}"


def below_one(log_n: float) -> str:
    """A warning, if a trough of e^log_n is too small to be a real population."""
    if not -math.inf < log_n < 0:
        return ""
    size = shown(math.exp(log_n), 2) if log_n > -700 else f"10^{{{shown(log_n / math.log(10))}}}"
    return f" It dips to {size}, **below one individual**: a real population would be gone."


def say_settling(sizes: Floats, k: float, damped: bool, late: str = "") -> str:
    """The way to a stable K. `late` says when it gets there, if that is beyond these sizes."""
    start, low, at_k = sizes[0], sizes.min(), f"K = {shown(k)}"
    swing = sizes.max() / k - 1 if start < k else 1 - low / k
    # A tall start stretches the chart, and flattens the swings that follow it.
    seen = VISIBLE * max(start / k, 1)
    lead = ""
    if start > k and swing > VISIBLE and (not damped or low < k / 2):
        lead = f"It first {'crashes' if low < k / 2 else 'drops'} from {shown(start)} "
        lead += f"to {shown(low)}. "
    if late:
        return f"{lead}So far it is at {shown(sizes[-1])}, and **settles near {at_k} {late}**."
    if lead:
        if damped and sizes[sizes.argmin() :].max() / k - 1 > seen:
            return f"{lead}Then **the swings die away** at {at_k}."
        return f"{lead}Then it **climbs to {at_k}**{', with swings too small to see' * damped}."
    if not damped:
        return f"It **settles smoothly at {at_k}**, without swinging to and fro."
    if swing <= seen:
        return f"It **settles at {at_k}**, with swings too small to see here."
    return f"It swings above and below {at_k}, but **the swings die away**."
