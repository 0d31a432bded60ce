"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values

_LABELS = {
    "b₀": "Uncrowded birth rate",
    "d₀": "Uncrowded death rate",
    "N_b": "Birth scale",
    "N_d": "Death scale",
}


def rates(v: Values) -> TypedModel:
    births = "b₀" if v.nb is None else "b₀ exp(−N/N_b)"
    deaths = "d₀" if v.nd is None else "d₀ exp(N/N_d)"
    numbers = {"b₀": v.b0, "d₀": v.d0, "N_b": v.nb, "N_d": v.nd, "N(0)": v.n0}
    given = {name: value for name, value in numbers.items() if value is not None}
    return TypedModel(f"dN/dt = (b − d)N\nb = {births}\nd = {deaths}", given, v.years, _LABELS)
