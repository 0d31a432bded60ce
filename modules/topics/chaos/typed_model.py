"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_RULES = {"ricker": "N[t] exp(r(1 − N[t]/K))", "logistic": "max(0, N[t] + rN[t](1 − N[t]/K))"}
_LABELS = {"r": "Intrinsic rate", "K": "Carrying capacity"}


def rule(v: Values) -> TypedModel:
    return TypedModel(
        f"N[t+1] = {_RULES[v.map]}", {"r": v.r, "K": v.k, "N[0]": v.n0}, v.steps, _LABELS
    )
