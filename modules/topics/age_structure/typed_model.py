"""The topic's models as equations, for "Edit this model"."""

from modules.kit import TypedModel, Values
from popdyn.models.age_structure import Leslie

_LABELS = {"F": "Fertility", "P": "Survival", "S": "Staying", "c": "Crowding"}


def table(v: Values) -> TypedModel | None:
    """A life table of up to four classes."""
    count = len(v.fertility)
    if count > 4:
        return None
    stay, start = ((*each, 0, 0, 0, 0)[:count] for each in (v.stay, (v.n0, *v.older)))
    model = Leslie(
        fertility=v.fertility, survival=v.survival, stay=stay,
        crowding=v.crowding, crowded=v.crowded,
    )  # fmt: skip
    numbers: dict[str, float] = {}

    def term(letter: str, index: int, value: float, crowded: bool = False) -> list[str]:
        if not value:
            return []
        numbers[f"{letter}{index}"] = value
        return [f"{letter}{index} n{index}" + " exp(−cN)" * crowded]

    fertile, surviving = (
        list(enumerate(zip(values, crowded, strict=True), 1))
        for values, crowded in zip((v.fertility, v.survival), model.crowded_entries, strict=True)
    )
    entering = [[each for x, entry in fertile for each in term("F", x, *entry)]]
    entering += [term("P", x, *entry) for x, entry in surviving]
    sums = [" + ".join(terms + term("S", x, stay[x - 1])) for x, terms in enumerate(entering, 1)]
    lines = [f"n{x}[t+1] = {terms or 0}" for x, terms in enumerate(sums, 1)]
    if any("exp" in line for line in lines):
        lines.append("N = " + " + ".join(f"n{x + 1}" for x in range(count)))
        numbers["c"] = v.crowding
    numbers |= {f"n{x}[0]": size for x, size in enumerate(start, 1)}
    labels = {name: _LABELS[name[0]] for name in numbers if name[0] in _LABELS}
    return TypedModel("\n".join(lines), numbers, v.steps, labels)
