"""Growth per individual, which rises before it falls."""

import numpy as np

from modules.kit import (
    SIZE,
    Action,
    Axis,
    Chart,
    View,
    shown,
)
from modules.topics.allee.sparse import Sparse, readouts, total_growth
from popdyn.models.logistic import Logistic


def draw_rates(s: Sparse) -> list[Chart]:
    v, n = s.values, np.linspace(0, 1.15 * s.top, 116)
    each = s.model.per_capita(n)
    low = 1.2 * min(each[0], -each.max() / 4)
    sizes, rates = Axis(SIZE, 0, n[-1]), Axis("Rate (per year)", low)
    chart = Chart("Growth per individual", sizes, rates, click=("n0",))
    if v.r:
        chart.shade("x", 0, s.model.n_fastest_per_capita, "Company helps")
    chart.line(n, Logistic(r=v.r, k=v.k).per_capita(n), "theory", "Logistic")
    chart.line(n, each, "population", "Allee effect", main=True)
    return [chart.marker(v.n0, float(s.model.per_capita(np.asarray(v.n0)))), total_growth(s)]


def beats_the_logistic(s: Sparse) -> bool:
    """N/A − 1 passes 1 at 2A."""
    v = s.values
    return bool(v.effect == "strong" and v.r and 2 * v.threshold < v.k)


def say_rates(s: Sparse) -> str:
    if s.values.r == 0:
        return "With r = 0, **births equal deaths at every size**."
    best = f"**Each individual does best at {shown(s.model.n_fastest_per_capita)}**"
    if beats_the_logistic(s):
        return (
            f"{best}. Above {shown(2 * s.values.threshold)} it even beats the logistic, but only "
            "because the factor N/A − 1 passes 1."
        )
    low = (
        f"Below {shown(s.tipping)}, deaths outnumber births."
        if s.tipping
        else "Growth stays above zero, however few there are."
    )
    return f"{best}: fewer lack partners, more are crowded. {low}"


def offer_cap(s: Sparse) -> Action | None:
    return Action("Cap the factor", {"effect": "capped"}) if beats_the_logistic(s) else None


VIEW = View(
    "rates", "Growth rates", draw_rates, say_rates, readouts=lambda s: readouts(s)[2:],
    main=("effect", "threshold", "n0", "r"), more=("k",),
    opening="effect=capped&n0=400", offer=offer_cap,
)  # fmt: skip
