"""Cuts an author's formula into words. Unlike a model, it can only use names that exist already."""

import ast
import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import pairwise

from popdyn.equations.functions import CONSTANTS, FUNCTIONS, MODEL_FUNCTIONS
from popdyn.equations.names import GREEK, LETTER, NAME, key_of, plain
from popdyn.equations.tree import Mistake
from popdyn.equations.words import BEFORE_POWER, LONGEST_NAME, OPERANDS, Word, grouped, sign_at

NAMED_VALUES = {"none": None, "None": None, "True": True, "False": False}
# Released formulas were read by Python, so its comments, numbers and quotes are all still read.
_GAP = r"(?:\s|\\\r?\n|\\\r|#[^\r\n]*+)"
_SKIPPED = re.compile(rf"{_GAP}++|;(?={_GAP}*+\Z)|,(?={_GAP}*+\))")
_DIGITS = r"[0-9](?:_?[0-9])*"
_IN_OTHER_BASE = re.compile(r"0(?:x(?:_?[0-9a-f])+|o(?:_?[0-7])+|b(?:_?[01])+)", re.IGNORECASE)
_NUMBER = re.compile(rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?{_DIGITS})?")
_PERCENTAGE = re.compile(rf"[0-9]+(?:\.[0-9]+)?%(?= +(?:{LETTER}|\())")  # as in 25% k
_QUOTED = r"""[rRuU]?(?P<quote>'{3}|"{3}|'|")(?:\\.|[^\\])*?(?P=quote)"""
_STRING = re.compile(rf"(?:{_QUOTED}{_GAP}*+)+", re.DOTALL)
_COMPARISON = re.compile(rf"[<>=!]=|[<>]|in\b|not{_GAP}++in\b")
_SIGN = re.compile(r"//|[%:]|(?:and|or|not|if|else)\b")
_KINDS = {"//": "_WHOLE_OVER", "%": "_REMAINDER", ":": "_COLON"}
_RUN = re.compile(rf"(?:{LETTER}|_)(?:{LETTER}|[0-9]|_\{{\w+\}}|_)*")
_NAME = re.compile(NAME)
_AT_START = re.compile(r"\(0\)")
_CALLED = re.compile(r"\s*[(\[{]")
_UNIT = re.compile(r"[a-z]{4,}")
_RELEASED_SPELLINGS = {"lambda_": "lambda", "yield_": "yield"}
_ENDS = ("NAME", "NUMBER", "STRING", "_CLOSE")
_HINTS = {
    "=": "Write == for “equals”, and >= or <= for “at least” or “at most”.",
    "!": "Write != for “differs from”, and not for the opposite of a test.",
    "\\": "TeX is not read here. Write a fraction as a/b, and a Greek letter by its name.",
    "|": "Write or between two tests, and abs(x) for the size of x.",
    "&": "Write and between two tests.",
    **dict.fromkeys("≤≥≠", "Write <= for ≤, >= for ≥ and != for ≠."),
    **dict.fromkeys("'\"‘“", "A word needs a straight quote at each end, as in 'stable'."),
}


def author_words(text: str, names: Collection[str] | None) -> list[Word]:
    """With None for `names`, every run of letters is taken for one name."""
    words = list(_scan(text, names or ()))
    for index, word in enumerate(words):
        after_value = index > 0 and words[index - 1].kind in _ENDS
        following = words[index + 1] if index + 1 < len(words) else word._replace(kind="")
        if word.text == "[" and after_value:
            words[index] = word._replace(kind="_INDEX")
        elif word.text == "+" and not after_value:
            words[index] = word._replace(kind="_POSITIVE")
        elif word.kind == "FUNCTION" and not _is_applied(word, following, names or ()):
            words[index] = word._replace(kind="NAME")
        elif word.kind == "NAME" and following.text == "(" and not _exists(word.text, names or ()):
            words[index] = word._replace(kind="FUNCTION")
    for left, right in pairwise(words):
        if left.kind in _ENDS and right.kind in (*OPERANDS, "STRING"):
            _check_product(left, right, text, names)
    return grouped(words, text, [])


def no_such_name(name: str, names: Collection[str]) -> str:
    if name in FUNCTIONS:
        return f"{name} needs brackets, as in {name}(r)."
    return f"There is no {name}. The names are {', '.join(names)}."


def _exists(name: str, names: Collection[str]) -> bool:
    return name in names or name in CONSTANTS or name in NAMED_VALUES


def _is_applied(function: Word, following: Word, names: Collection[str]) -> bool:
    """A topic may have a name such as max or log, which is a function only before a value."""
    return following.kind in OPERANDS and not (following.text == "[" and function.text in names)


def _check_product(left: Word, right: Word, text: str, names: Collection[str] | None) -> None:
    """Two values side by side are multiplied, unless that is more likely a slip."""
    gap = text[left.end : right.start]
    if "\n" in gap or any(w.kind == "STRING" or w.text in NAMED_VALUES for w in (left, right)):
        raise Mistake(f"A sign such as + or == is missing before {right.text}.", right.start)
    is_a_word = right.kind == "NAME" and _UNIT.fullmatch(right.text) and right.text not in GREEK
    if left.kind == "NUMBER" and gap and is_a_word:
        product = f"{left.text}*{right.text}"
        raise Mistake(f"Leave units out. To multiply, write {product}.", right.start)
    for word in left, right:
        if names is not None and word.kind == "NAME" and not _exists(word.text, names):
            raise Mistake(no_such_name(word.text, names), word.start)


def _scan(written: str, names: Collection[str]) -> Iterator[Word]:
    text, at = plain(written), 0
    while at < len(text):
        if found := _SKIPPED.match(text, at):
            at = found.end()
            continue
        if found := _STRING.match(written, at):
            word = _unquoted(found[0], at)
            words = [Word("STRING", repr(word), at, found.end(), word)]
        elif found := _IN_OTHER_BASE.match(text, at):
            words = [Word("NUMBER", found[0], at, found.end(), int(found[0], 0))]
        elif found := _PERCENTAGE.match(text, at):
            words = [Word("NUMBER", found[0], at, found.end(), float(found[0][:-1]) / 100)]
        elif found := _NUMBER.match(text, at):
            # A whole number stays whole, so that it can pick from a list.
            value = float(found[0]) if re.search("[.eE]", found[0]) else int(found[0])
            words = [Word("NUMBER", found[0], at, found.end(), value)]
        elif found := _COMPARISON.match(text, at):
            sign = "not in" if found[0].startswith("not") else found[0]
            words = [Word("COMPARISON", sign, at, found.end())]
        elif found := _SIGN.match(text, at):
            words = [Word(_KINDS.get(found[0], f"_{found[0].upper()}"), found[0], at, found.end())]
        elif found := _RUN.match(text, at):
            words = _names_in_run(found, names)
        elif not (words := sign_at(text, at)):
            raise Mistake(_HINTS.get(text[at], f"{text[at]!r} has no meaning in a formula."), at)
        yield from words
        at = words[-1].end


def _unquoted(quoted: str, at: int) -> str:
    try:
        word: str = ast.literal_eval(f"({quoted}\n)")
        word.encode()  # half of a surrogate pair cannot be sent to a page
    except (SyntaxError, ValueError):
        raise Mistake("The word in these quotes cannot be read.", at) from None
    return word


def _names_in_run(found: re.Match[str], names: Collection[str]) -> list[Word]:
    """One word, or else the factors of a product. An unknown name is left for its use to report."""
    text, (start, end) = found.string, found.span()
    run = unicodedata.normalize("NFKC", found[0])
    run = _RELEASED_SPELLINGS.get(run, run)
    if run in FUNCTIONS:
        return [Word("FUNCTION", run, start, end)]
    if run in names or run in NAMED_VALUES or len(run) > LONGEST_NAME:
        return [Word("NAME", run, start, end)]
    if _AT_START.match(text, end) and len(starts := _meanings(f"{run}_0", names)) == 1:
        return [Word("NAME", starts[0], start, end + len("(0)"))]
    last: dict[str, str] = {}
    if BEFORE_POWER.match(text, end):
        last = {"e": "ℯ"}
    elif _CALLED.match(text, end):  # but rmax(1 − N/K) is not r × max(…)
        last = {name: name for name in MODEL_FUNCTIONS if name not in ("min", "max")}
    ways = [[name] for name in _meanings(run, names)] or _products(run, names, last) or [[run]]
    if len(ways) > 1:
        either = " or ".join(" × ".join(way) for way in ways[:2])
        raise Mistake(f"{run} may mean {either}. Write the one that you mean.", start)
    *factors, final = ways[0]
    kind = "FUNCTION" if final in FUNCTIONS and final in last else "NAME"
    return [*(Word("NAME", name, start, start) for name in factors), Word(kind, final, start, end)]


def _meanings(written: str, names: Collection[str]) -> list[str]:
    """The names that this spells: λ is lambda, and n_0 is n0."""
    if written in names:
        return [written]
    if not _NAME.fullmatch(written):  # or r_k would pass for r_ × k
        return []
    key = key_of(written)
    return _by_key(tuple(names)).get(key, ["π"] if key == "π" else [])


@lru_cache(maxsize=64)
def _by_key(names: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in names:
        found.setdefault(key_of(name), []).append(name)
    return found


def _products(run: str, names: Collection[str], last: dict[str, str]) -> list[list[str]]:
    """Up to two ways to cut `run` into names. `last` has what else its last part may mean."""
    ways_from: dict[int, list[list[str]]] = {len(run): [[]]}
    for start in reversed(range(len(run))):
        ways = [
            [name, *rest]
            for end, rests in ways_from.items()
            for rest in rests
            for name in _meanings(run[start:end], names)
        ]
        if run[start:] in last and run[start:] not in names:
            ways.append([last[run[start:]]])
        ways_from[start] = ways[:2]
    return ways_from[0]
