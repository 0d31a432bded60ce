"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_DIVISORS = {
    "beverton-holt": "(1 + aN[t])",
    "hassell": "(1 + aN[t])^θ",
    "maynard-smith": "(1 + (aN[t])^θ)",
}
_LABELS = {"λ": "Uncrowded multiplier", "a": "Crowding effect", "θ": "Shape of competition"}


def rule(v: Values) -> TypedModel:
    shape = {} if v.model == "beverton-holt" else {"θ": v.shape}
    numbers = {"λ": v["lambda"], "a": v.a, **shape, "N[0]": v.n0}
    return TypedModel(f"N[t+1] = λN[t]/{_DIVISORS[v.model]}", numbers, v.steps, _LABELS)
