"""The topic's models as equations, for "Edit this model"."""

from modules.kit import Typed, Values

_LABELS = {"r": "Intrinsic growth rate", "I": "Immigrants", "E": "Emigrants", "C": "Crowded at"}


def closed(v: Values) -> Typed:
    return Typed("dN/dt = rN", {"r": v.r, "N(0)": v.n0}, v.years, _LABELS)


def migration(v: Values) -> Typed:
    numbers = {"I": v.immigrants, "E": v.emigrants, "r": v.r, "N(0)": v.n0}
    if not v.crowded:
        return Typed("dN/dt = rN + I − E", numbers, v.years, _LABELS)
    return Typed(
        "dN/dt = rN + I max(0, 1 − N/C) − E(N/C)²", numbers | {"C": v.crowded}, v.years, _LABELS
    )
