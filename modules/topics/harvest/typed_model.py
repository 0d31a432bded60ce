"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_LABELS = {
    "Q": "Quota",
    "E": "Effort",
    "q": "Catchability",
    "r": "Intrinsic growth rate",
    "K": "Carrying capacity",
    "A": "Allee effect",
}


def fished(v: Values) -> TypedModel:
    factor = "(N/A − 1)" if v.threshold else ""
    if v.allee:
        factor = " N/(N + A)" if v.effect == "weak" else "(N − A)/(N + A)"
    catch, numbers = ("qEN", {"E": v.effort, "q": v.q})
    if v.policy == "quota":
        catch, numbers = "Q", {"Q": v.quota}
    numbers |= {"r": v.r, "K": v.k} | ({"A": v.allee or v.threshold} if factor else {})
    change = f"rN(1 − N/K){factor} − {catch}"
    equation = f"N[t+1] = max(0, N + {change})" if v.form == "yearly" else f"dN/dt = {change}"
    return TypedModel(equation, numbers | {"N(0)": v.n0}, v.years, _LABELS)
