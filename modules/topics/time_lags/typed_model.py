"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values
from popdyn.models.delays import delayed

_LABELS = {"r": "Intrinsic rate", "λ": "Uncrowded multiplier", "K": "Carrying capacity"}


def yearly(v: Values) -> TypedModel | None:
    """Each year of the lag takes a variable: L₁ is last year's size. A continuous lag cannot."""
    lag = int(delayed(v.model, v.r, v["lambda"], v.k, v.lag).lag)
    if v.model == "continuous" or lag > 3:
        return None
    names = ["N", "L₁", "L₂", "L₃"][: lag + 1]
    rule, rate = f"N[t] exp(r(1 − {names[-1]}[t]/K))", {"r": v.r}
    if v.model == "beverton-holt":
        rule, rate = f"λN[t]/(1 + max(0, λ − 1) {names[-1]}[t]/K)", {"λ": v["lambda"]}
    sources = [rule, *(f"{name}[t]" for name in names)]
    lines = (f"{name}[t+1] = {source}" for name, source in zip(names, sources, strict=False))
    numbers = rate | {"K": v.k} | {f"{name}[0]": v.n0 for name in names}
    return TypedModel("\n".join(lines), numbers, v.years, _LABELS)
