"""How names are spelt, and which spellings are one name."""

import re
import unicodedata
from functools import lru_cache

_LOWER = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "  # noqa: SIM905
        "phi chi psi omega".split(),
        "αβγδεζηθικλμνξπρστφχψω",
        strict=True,
    )
)
GREEK = _LOWER | {word.title(): letter.upper() for word, letter in _LOWER.items()}
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
LETTER = rf"[^\W\d_{SUPERSCRIPTS}]"
NAME = rf"{LETTER}(?:{LETTER}|[0-9]|_(?:{LETTER}|[0-9])|_\{{(?:{LETTER}|[0-9])+\}})*"
_ALIKE = {"−–—‐‑‒": "-", "×·⋅∗•∙": "*", "÷⁄∕": "/", "′’": "'", "∆": "Δ", "\u200b\u2061\u2062": " "}
_PLAIN = {each: plain for alike, plain in _ALIKE.items() for each in alike}
_PARTS = re.compile(r"([^_0-9]*)_?(.*)", re.DOTALL)


@lru_cache(maxsize=1024)
def _plain_character(character: str) -> str:
    usual = character if character in SUPERSCRIPTS else unicodedata.normalize("NFKC", character)
    return _PLAIN.get(usual, usual) if len(usual) == 1 else character


def plain(text: str) -> str:
    """Pasted look-alikes as the characters they stand for, one for one, so that places hold."""
    return text if text.isascii() else "".join(map(_plain_character, text))


def spelling(written: str) -> str:
    return written.replace("{", "").replace("}", "")


def stem_and_subscript(written: str) -> tuple[str, str]:
    found = _PARTS.fullmatch(spelling(written).replace("′", ""))
    assert found
    return GREEK.get(found[1], found[1]) + "′" * ("′" in written), found[2]


@lru_cache(maxsize=4096)
def key_of(written: str) -> str:
    """alpha12, α_12 and α_{12} are all α_12."""
    return "_".join(filter(None, stem_and_subscript(written)))


def start_of(variable: str) -> str:
    return f"{variable}_0"


def lagged(variable: str, steps: int) -> str:
    """The variable that holds a size from some steps ago."""
    return f"{variable}_lag{steps}" if steps else variable
