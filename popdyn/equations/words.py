"""Cuts a formula into numbers, names and signs. Which letters make a name depends on the model."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from popdyn.equations.functions import MODEL_FUNCTIONS
from popdyn.equations.names import GREEK, LETTER, NAME, SUPERSCRIPTS, key_of, spelling, start_of
from popdyn.equations.tree import Mistake

LONGEST_NAME, MOST_WORDS = 24, 400
OPERANDS = ("NAME", "NUMBER", "FUNCTION", "_OPEN")
BEFORE_POWER = re.compile(r"\s*(\^|\*\*)")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_NAME = re.compile(NAME)
_SUBSCRIPT = r"(?:_?[0-9]+|_\{\w+\}|_[a-z]+|_[^\W_])?"
_ONE_LETTER = re.compile(LETTER + _SUBSCRIPT)
_LONG_WORD = re.compile(r"[A-Za-z][a-z]{3,}" + _SUBSCRIPT)
_GREEK_WORD = re.compile(f"(?:{'|'.join(GREEK)}){_SUBSCRIPT}")
_FUNCTION = re.compile(f"(?:{'|'.join(MODEL_FUNCTIONS)})")
_NOT_OFFERED = re.compile(
    r"(a?tanh?|sinh|cosh|log_?(10|2)|floor|ceil|round|if|ifelse|pow|sum|mod|sign|rand\w*"
    r"|Exp|EXP|Ln|LN|Log|LOG|Sqrt|SQRT|Sin|SIN|Cos|COS|Abs|ABS|Min|MIN|Max|MAX)\s*\("
)
_NOW = re.compile(r"\s*\[\s*t\s*\]|\(\s*t\s*\)|_\{t\}|_t(?![a-z])")
_AT_START = re.compile(r"\[0\]|\(0\)")
_OTHER_TIME = re.compile(r"(\[|\(|_\{)\s*t\s*[-+]")
_DERIVATIVE = re.compile(rf"d{NAME}\s*/\s*dt\b")
_EQUATION_NUMBER = re.compile(r"\s(\([1-9]\d*(\.\d+)?[a-z]?\))$")
_RAISED = re.compile(f"⁻?[{SUPERSCRIPTS[:-1]}]+")
_LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789-")
_SIGNS = {
    "+": "_PLUS", "-": "_MINUS", "*": "_TIMES", "/": "_OVER", "^": "_POWER", ",": "_COMMA",
    **dict.fromkeys("([{", "_OPEN"), **dict.fromkeys(")]}", "_CLOSE"),
}  # fmt: skip
_HINTS = {
    "=": "A second = begins here. Put each equation on its own line, or end it with a semicolon.",
    "\\": "TeX is not read here. Write a fraction as a/b, and a Greek letter by its name.",
    "|": "Write abs(x) for the size of x.",
    "%": "Write a percentage as a fraction, such as 0.05.",
    "'": "A rate of change cannot be used on the right. Write out its formula.",
    **dict.fromkeys("<>", "Comparisons cannot be used. min and max can switch a term off."),
}
# What only an author's formula may have, where its first character alone would mislead.
_NOT_IN_A_MODEL = {
    re.compile("[=!]="): _HINTS["<"],
    re.compile(r"""(?<![\w)])(['"])[^'"]*\1"""): "A model has only numbers, not words in quotes.",
}


class Word(NamedTuple):
    kind: str
    text: str
    start: int
    end: int
    value: float | str | None = None
    """Of a number, or of a word in quotes."""


@dataclass
class Vocabulary:
    """What the left-hand sides define. Reading adds the other names, and notes on doubts."""

    spellings: dict[str, str]
    """How each name was first written, by its key."""
    variables: tuple[str, ...]
    arguments: Mapping[str, tuple[str, ...]]
    """Of each helper that is written as a function."""
    in_steps: bool
    notes: list[str] = field(default_factory=list)
    not_starts: dict[str, str] = field(default_factory=dict)
    """For a name such as R0 that is not the start of R, the key that keeps the two apart."""

    def __post_init__(self) -> None:
        local = {name for names in self.arguments.values() for name in names}
        self.defined = {*self.spellings, *local, "t"}
        self.initials = {name[0] for name in (*self.defined, *self.spellings.values()) if name[1:]}
        self.words_read = 0


def words_of(text: str, at: int, known: Vocabulary) -> list[Word]:
    """The words of `text` from `at` on, with brackets put round what is read as one."""
    words = list(_scan(text, at, known))
    if re.search(r"\bif\b.*\belse\b", text[at:]):
        known.notes.append("if and else were read as symbols. min and max can switch a term off.")
    if found := _EQUATION_NUMBER.search(text, at):
        before = [word.kind for word in words if word.start < found.start(1)]
        if before and before[-1] in ("NAME", "NUMBER", "_CLOSE"):
            known.notes.append(f"{found[1]} was multiplied in. Delete it if it numbers the line.")
    return grouped(words, text, known.notes)


def _scan(text: str, at: int, known: Vocabulary) -> Iterator[Word]:
    while at < len(text):
        character, end = text[at], at + 1
        known.words_read += character != " "
        if known.words_read > MOST_WORDS:
            raise Mistake(f"A model may have up to {MOST_WORDS} symbols and signs.", at)
        if found := _NUMBER.match(text, at):
            end = found.end()
            if found[2] and found[0][found.start(2) - at] in known.defined:
                known.notes.append(f"{found[0]} was read as one number, with a power of ten.")
            yield Word("NUMBER", found[0], at, end, float(found[0]))
        elif sign := sign_at(text, at):
            end = sign[-1].end
            yield from sign
        elif _NAME.match(text, at):
            word = _name(text, at, known)
            end = word.end
            yield word
        elif not character.isspace():
            hints = [hint for pattern, hint in _NOT_IN_A_MODEL.items() if pattern.match(text, at)]
            hints.append(_HINTS.get(character, f"“{character}” has no meaning in a formula."))
            raise Mistake(hints[0], at)
        at = end


def sign_at(text: str, at: int) -> list[Word]:
    """The words for a sign of arithmetic or a bracket, if one stands here."""
    if found := _RAISED.match(text, at):
        power = found[0].translate(_LOWERED)
        return [Word("_POWER", "²", at, at), Word("NUMBER", power, at, found.end(), float(power))]
    if text.startswith("**", at):
        return [Word("_POWER", "^", at, at + 2)]
    if text[at] == "√":
        return [Word("FUNCTION", "sqrt", at, at + 1)]
    return [Word(_SIGNS[text[at]], text[at], at, at + 1)] if text[at] in _SIGNS else []


def _name(text: str, at: int, known: Vocabulary) -> Word:
    """The name or function that a run of letters begins with."""
    if _DERIVATIVE.match(text, at):
        raise Mistake(_HINTS["'"], at)
    if re.match(r"per\s+[a-z]{2}", text[at:]) and "per" not in known.defined:
        raise Mistake("Units go in a comment. Put a # before them.", at)
    end = _end_of_name(text, at, known)
    written = text[at:end]
    key = key_of(written)
    if written in MODEL_FUNCTIONS and key not in known.defined:
        if written == "log":
            known.notes.append("log was read as the natural logarithm, ln.")
        return Word("FUNCTION", written, at, end)
    if key in known.variables:
        if found := _NOW.match(text, end):
            end = found.end()
        elif found := _AT_START.match(text, end):
            key, end = start_of(key), found.end()
        elif _OTHER_TIME.match(text, end):
            how = f"add a variable for it, as in M[t+1] = {written}[t]"
            how = how if known.in_steps else "see the topic on time lags"
            raise Mistake(f"Only {written} at time t can be used. For a delay, {how}.", at)
        elif known.in_steps and re.match(r"t(?![a-z])", text[end:]):
            known.notes.append(f"{written}t was read as {written}[t].")
            end += 1
    elif key in known.not_starts:
        key = known.not_starts[key]
    elif key.endswith("_0") and key[:-2] in known.variables:
        start = f"{known.spellings[key[:-2]]}(0)"
        apart = f"To keep them apart, give {written} and {start} a value each."
        known.notes.append(f"{written} was read as the start, {start}. {apart}")
    elif key in known.arguments and text[end:].lstrip().startswith("("):
        return Word("FUNCTION", key, at, end)
    elif key == "e" and key not in known.defined and BEFORE_POWER.match(text, end):
        return Word("NAME", "ℯ", at, end)
    elif key not in known.defined and key[-2:] in ("_2", "_3") and key[:-2] in known.variables:
        power = f"{key[:-2]}^{key[-1]}"
        known.notes.append(f"{written} was read as a symbol of its own. For a power, type {power}.")
    known.spellings.setdefault(key, spelling(written))
    return Word("NAME", key, at, end)


def _end_of_name(text: str, at: int, known: Vocabulary) -> int:
    whole = _NAME.match(text, at)
    assert whole
    run = whole[0]
    if len(run) > LONGEST_NAME:
        raise Mistake(f"Up to {LONGEST_NAME} letters may run together. Add a space or a ×.", at)
    if key_of(run) in known.defined:
        return at + len(run)
    if found := _NOT_OFFERED.match(text, at):
        offered = f"{', '.join(MODEL_FUNCTIONS[:-1])} and {MODEL_FUNCTIONS[-1]}"
        raise Mistake(f"There is no function {found[1]}. There are {offered}.", at)
    lengths = [0]
    for length in range(2, len(run) if run[0] in known.initials else 0):
        head, rest = run[:length], run[length:]
        if key_of(head) in known.defined and _NAME.fullmatch(head):
            cut_short = rest[0].isdigit() or (rest[0] == "_" and not _NOW.match(rest))
            lengths += [] if cut_short else [length]
    for pattern in _FUNCTION, _GREEK_WORD:
        found = pattern.match(run)
        if found and not _is_a_word(run, found.end(), known):
            now = found[0].endswith(("_t", "_{t}"))
            lengths.append(found[0].rindex("_") if now else found.end())
    if max(lengths):
        return at + max(lengths)
    if key_of(run[0]) in known.variables and _NOW.match(run, 1):
        return at + 1
    calls = run.endswith(MODEL_FUNCTIONS) and text[whole.end() :].lstrip().startswith("(")
    calls = calls and not run.endswith(("min", "max"))  # rmax(1 − N/K) is a product
    if (found := _LONG_WORD.match(run)) and not calls and _is_a_word(found[0], 1, known):
        return at + found.end()
    if re.fullmatch("[a-z]{3}", run) and not calls and not known.defined.issuperset(run):
        apart = " × ".join(run)
        known.notes.append(f"{run} was read as {apart}. To make it one name, give it a value.")
    letter = _ONE_LETTER.match(run)
    assert letter
    return at + letter.end()


def _is_a_word(run: str, length: int, known: Vocabulary) -> bool:
    """Whether the small letters after the first `length` go on a word, as in cost or birth."""
    rest = re.split("[^a-z]", run[length:])[0]
    if not rest or (rest != "t" and key_of(rest) in known.defined) or rest in GREEK:
        return False
    return not known.defined.issuperset(run[0] + rest)


def grouped(words: list[Word], text: str, notes: list[str]) -> list[Word]:
    """Symbols that touch stay together below a line, in a power, and after a bare function."""
    opens: list[int] = []
    closes: list[int] = []
    for index, word in enumerate(words[:-1]):
        bare = word.kind == "FUNCTION" and words[index + 1].kind != "_OPEN"
        if not bare and word.text not in ("/", "//", "%", "^"):
            continue
        first = index + 1 + (words[index + 1].kind == "_MINUS")
        last, count = _touching(words, first)
        if word.text == "^" and count and words[first].kind == "NUMBER":
            count = count if index and words[index - 1].text == "ℯ" else 1  # N^2P is N² times P
        if count > 1 or (bare and count):
            opens.append(index + 1)
            closes.append(last)
            inside = text[words[index + 1].start : words[last].end]
            simple = index and not bare and words[index - 1].kind in ("NAME", "NUMBER")
            lead = text[words[index - bool(simple)].start : words[index + 1].start]
            notes += [f"{lead}{inside} was read as {lead.strip()}({inside})."] * (count > 1)
        if word.text == "/":
            last = last if count else _closing(words, first)
            if last + 1 < len(words) and words[last + 1].kind in OPERANDS:
                below = text[words[index + 1].start : words[last].end]
                notes.append(f"Only {below} was put below the line. What follows it multiplies.")
    bracketed = []
    for index, word in enumerate(words):
        bracketed += [Word("_OPEN", "(", word.start, word.start)] * opens.count(index) + [word]
        bracketed += [Word("_CLOSE", ")", word.end, word.end)] * closes.count(index)
    return bracketed


def _touching(words: list[Word], first: int) -> tuple[int, int]:
    """The last word of the unspaced run from `first`, and how many factors the run has."""
    index, count = first, 0
    while index < len(words) and words[index].kind in ("NAME", "NUMBER"):
        if count and (words[index].start > words[index - 1].end or words[index].kind == "NUMBER"):
            break
        index = _past_indexes(words, index)
        following = [word.kind for word in words[index + 1 : index + 3]]
        if following[:1] == ["_POWER"] and following[1:] not in (["NUMBER"], ["NAME"]):
            return _closing(words, index + 2), count + 1
        index = _past_indexes(words, index + 2) + 1 if following[:1] == ["_POWER"] else index + 1
        count += 1
    return index - 1, count


def _closing(words: list[Word], first: int) -> int:
    """The last word of the one factor that begins at `first`."""
    depth = 0
    for index in range(first, len(words)):
        depth += (words[index].kind in ("_OPEN", "_INDEX")) - (words[index].kind == "_CLOSE")
        if depth <= 0 and words[index].kind not in ("FUNCTION", "_MINUS"):
            return _past_indexes(words, index)
    return len(words) - 1


def _past_indexes(words: list[Word], index: int) -> int:
    """The last word of survival[0], from its first."""
    picks = index + 1 < len(words) and words[index + 1].kind == "_INDEX"
    return _closing(words, index + 1) if picks else index
