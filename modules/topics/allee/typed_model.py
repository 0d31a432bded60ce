"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_FACTORS = {"strong": "(N/A − 1)", "capped": "(N − A)/(N + A)", "weak": " N/(N + A)"}
_LABELS = {"A": "Allee threshold", "r": "Growth rate", "K": "Carrying capacity"}


def sparse(v: Values) -> TypedModel:
    numbers = {"A": v.threshold, "r": v.r, "K": v.k, "N(0)": v.n0}
    return TypedModel(f"dN/dt = rN(1 − N/K){_FACTORS[v.effect]}", numbers, v.years, _LABELS)
