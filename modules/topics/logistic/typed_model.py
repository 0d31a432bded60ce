"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_LABELS = {
    "r": "Intrinsic growth rate",
    "K": "Carrying capacity",
    "θ": "Shape of crowding",
    "ε": "Swing in K",
    "T": "Length of a swing",
}


def limited(v: Values, capacity: str = "K") -> TypedModel:
    crowding = f"N/{capacity}" if v.theta == 1 else f"(N/{capacity})^θ"
    numbers = {"r": v.r, "K": v.k, **({} if v.theta == 1 else {"θ": v.theta}), "N(0)": v.n0}
    return TypedModel(f"dN/dt = rN(1 − {crowding})", numbers, v.years, _LABELS)


def changing(v: Values) -> TypedModel | None:
    """A K that jumps cannot be typed."""
    if v.change != "swings":
        return None
    equation, numbers, years, _ = limited(v, "C")
    swings = {"ε": v.swing, "T": v.period}
    return TypedModel(f"{equation}\nC = K(1 + ε sin(2πt/T))", {**numbers, **swings}, years, _LABELS)
