"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_LABELS = {"r": "Intrinsic growth rate", "I": "Immigrants", "E": "Emigrants", "C": "Crowded at"}


def closed(v: Values) -> TypedModel:
    return TypedModel("dN/dt = rN", {"r": v.r, "N(0)": v.n0}, v.years, _LABELS)


def migration(v: Values) -> TypedModel:
    numbers = {"I": v.immigrants, "E": v.emigrants, "r": v.r, "N(0)": v.n0}
    if not v.crowded:
        return TypedModel("dN/dt = rN + I − E", numbers, v.years, _LABELS)
    return TypedModel(
        "dN/dt = rN + I max(0, 1 − N/C) − E(N/C)²", numbers | {"C": v.crowded}, v.years, _LABELS
    )
