"""Which spellings are close enough for one to be a slip for the other."""

import re
from collections.abc import Collection, Iterator

from popdyn.equations.functions import MODEL_FUNCTIONS
from popdyn.equations.names import GREEK, LETTER, key_of

# Greek and Cyrillic letters, as the Latin ones that they pass for.
_LOOKALIKES = str.maketrans("αβγεηικμνορτχωасеорхукмнтв", "abyenikuvoptxwaceopxykmhtb")
_OTHER_NAMES = {
    **dict.fromkeys(("In", "1n", "nl", "lnn", "loge", "log_e"), "ln"),
    **dict.fromkeys(("root", "squareroot", "sqroot"), "sqrt"),
    "exponential": "exp", "sine": "sin", "cosine": "cos", "maximum": "max", "minimum": "min",
}  # fmt: skip
_NUMBER = re.compile(r"(?<![\w.)])(?=[.OolI]*+\d)[\d.OolI]++(?![a-z_])")
_CALLED = re.compile(rf"(?:(?<![\w.])1(?=n\())?(?:{LETTER}|_)++(?= ?[(\[{{])|\bIn(?= +\w)")


def one_key_apart(typed: str, meant: str) -> bool:
    """Whether they differ by no more than one letter added, dropped, changed or swapped."""
    while typed and meant and typed[0] == meant[0]:
        typed, meant = typed[1:], meant[1:]
    swapped = typed[1::-1] + typed[2:]
    return meant in (typed[1:], swapped) or meant[1:] in (typed, typed[1:])


def look_alike(one: str, other: str) -> bool:
    """Whether two keys differ only by capitals, an underscore or letters of like shape."""
    one, other = (key.lower().translate(_LOOKALIKES).replace("_", "") for key in (one, other))
    return one == other


def slips_for(typed: str, meant: str) -> bool:
    """Whether two keys differ only by l for I, or by letters side by side on a keyboard."""
    pair, rows = typed[0] + meant[0], "qwertyuiop asdfghjkl zxcvbnm"
    pairs = f"{rows} {rows.upper()} lI"
    return typed[1:] == meant[1:] and (pair in pairs or pair[::-1] in pairs)


def misspells(typed: str, name: str) -> bool:
    """For names that are words, such as prey or alpha. K1 is no slip for K2."""
    spelt = next((word for word, letter in GREEK.items() if letter == name), name)
    stems = [re.split(r"[_\d]", each.lower())[0] for each in (typed, spelt)]
    if stems[0] == stems[1] and re.search(r"\d|_.$", typed + spelt):
        return False
    if re.search(r"[A-Z]", typed[1:]) and spelt.islower() and typed.lower() != spelt:
        return False  # catN is a product
    long_enough = min(len(typed), len(spelt)) >= 3 and key_of(typed) not in GREEK.values()
    return long_enough and one_key_apart(typed.lower(), spelt.lower())


def misspelt_functions(text: str, defined: Collection[str]) -> Iterator[tuple[int, int, str]]:
    """Where letters before a bracket nearly spell a function, and which one."""
    for found in _CALLED.finditer(text):
        run, end = found[0], found.end()
        if key_of(run) in defined or run.endswith(MODEL_FUNCTIONS) or len(run) > 24:
            continue
        has_comma = re.match(r" ?\((?:[^(),\n]|\([^()]*\))*,", text[end:])
        guesses = []
        for typed in (run[cut:] for cut in range(len(run) - 1)):
            unknown = [letter for letter in typed if letter not in defined]
            if not unknown or key_of(typed) in (*defined, *GREEK.values()):
                break
            before = run.removesuffix(typed)
            if before and not before[-1].isupper() and before[-1] not in (*defined, "t"):
                continue  # the end of a longer word
            if name := _function_like(typed, len(unknown), bool(has_comma)):
                guesses.append((end - len(typed), end, name))
        # In Nexo, N is a factor. But in sqtr, s is not, even if the model has an s.
        yield from sorted(guesses, key=lambda g: text[g[0]].lower() != g[2][0])[:1]


def misspelt_numbers(text: str) -> Iterator[tuple[int, int, str]]:
    """Where a number has O for 0 or l for 1, and its digits."""
    for found in _NUMBER.finditer(text):
        digits = found[0].translate(str.maketrans("OolI", "0011"))
        if digits != found[0] and not re.fullmatch(r"[lI]\d|[\d.]+[lI]", found[0]):  # I0 and 2I
            yield *found.span(), digits


def _function_like(typed: str, unknown: int, has_comma: bool) -> str | None:
    if name := _OTHER_NAMES.get(typed) or (typed.lower() in MODEL_FUNCTIONS and typed.lower()):
        return name
    if not typed[1:].islower() or (len(typed) < 3 and unknown < 2):
        return None
    names = ("max", "min") if has_comma else ("exp", "sqrt", "log", "sin", "cos", "abs")
    near = [name for name in names if one_key_apart(typed.lower(), name)]
    return min(near, key=lambda name: sorted(name) != sorted(typed), default=None)
