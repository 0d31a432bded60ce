"""Words that change the size of the number before them, so cannot be left out as a unit."""

import re

from popdyn.equations.near_misses import misspells
from popdyn.numerals import number_text

_SIZES = {
    "hundred": 1e2, "thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12, "dozen": 12,
    "k": 1e3, "grand": 1e3, "lakh": 1e5, "M": 1e6, "mil": 1e6, "mln": 1e6, "crore": 1e7, "bn": 1e9,
    "percent": 0.01, "half": 0.5, "halves": 0.5, "quarter": 0.25, "tenth": 0.1, "hundredth": 0.01,
    "thousandth": 1e-3, "millionth": 1e-6, "mio": 1e6, "bln": 1e9,
}  # fmt: skip
_CHANGES_A_NUMBER = re.compile(
    r"\b(?:(?:third|fourth|fifth|sixth|seventh|eighth|ninth|ten|score|[a-z]+illion|milliard)s?"
    r"|two|three|four|five|six|seven|eight|nine|twelve|twenty|fifty|cent|mille|permille|promille"
    r"|kilo|mega|giga|milli|micro|squared|cubed|times|plus|minus|over|divided|doubled|halved"
    r"|negative|point|power)\b|[%‰]|(?<![-\w^⁻])(?<!\^\()\d|(?<=\s-)\d",
    re.IGNORECASE,
)


def size_of(word: str) -> float | None:
    """Of a word such as dozen or thousnd."""
    exact = _SIZES.get(word) or _SIZES.get(word.lower().removesuffix("s") if word[1:] else word)
    near = (size for name, size in _SIZES.items() if len(name) > 6 and misspells(word, name))
    return exact or next(near, None)


def size_in(words: str) -> float | None:
    """What words such as "births per hundred" multiply by, if they can be followed."""
    size, power = 1.0, 1
    for figure, word in re.findall(
        r"(?:(?<=per )|(?<=/))(\d{1,9}(?:[, ]\d{3}){0,4}(?:\.\d+)?)|(\w+|/)", words
    ):
        factor = float(re.sub("[, ]", "", figure)) if figure else size_of(word)
        if word in ("per", "/"):
            power = -1
        elif factor:
            size *= factor**power
        elif word.isalpha() and changes_a_number(word):
            return None
    return size if size != 1 and 1e-30 < size < 1e30 else None


def scaled(figure: str, size: float) -> str:
    return number_text(float(f"{float(figure) * size:.12g}"))


def changes_a_number(words: str) -> bool:
    sizes = map(size_of, re.findall(r"[A-Za-z]{2,}", words))
    return bool(_CHANGES_A_NUMBER.search(words)) or any(sizes)
