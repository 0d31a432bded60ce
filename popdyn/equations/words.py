"""Cuts a formula into numbers, names and signs. Which letters make a name depends on the model."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from popdyn.equations.functions import MODEL_FUNCTIONS
from popdyn.equations.names import (
    GREEK,
    LETTER,
    NAME,
    SUPERSCRIPTS,
    key_of,
    lagged,
    spelling,
    start_of,
)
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
_BARE_TIME = re.compile(rf"t(?:(?![a-z]{{2}})|(?={_FUNCTION.pattern}\b))")
_AFTER_TIME = rf"(?![a-z])|(?=e\s*(?:\^|\*\*)|{_FUNCTION.pattern}\b)"
_NOW = re.compile(rf"\s*\[\s*t\s*\]| ?\(\s*t\s*\)|_\{{t\}}|_t(?:{_AFTER_TIME})")
EARLIER = re.compile(r"(?: ?\[|_?[({]) ?t ?- ?([1-9]) ?[\])}]")
EARLIER_UNBRACKETED = re.compile(r"_?t-([1-9])(?![\d.])")
_AT_START = re.compile(r"\[0\]|\(0\)")
_OTHER_TIME = re.compile(r"(\[|\(|_\{)\s*t\s*[-+]")
_DERIVATIVE = re.compile(rf"d{NAME}\s*/\s*dt\b")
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
    looks_back: bool = False
    """Whether steps give N[t] from N[t-1]."""

    def __post_init__(self) -> None:
        local = {name for names in self.arguments.values() for name in names}
        self.defined = {*self.spellings, *local, "t"}
        self.initials = {name[0] for name in (*self.defined, *self.spellings.values()) if name[1:]}
        self.words_read = 0
        self.formulas: list[list[Word]] = []


def words_of(text: str, at: int, known: Vocabulary) -> list[Word]:
    """The words of `text` from `at` on, with brackets put round what is read as one."""
    words = list(_scan(text, at, known))
    if re.search(r"\bif\b.*\belse\b", text[at:]):
        known.notes.append("if and else were read as symbols. min and max can switch a term off.")
    for index in reversed(range(len(words))):
        if last := _end_of_angle(words, index, known) or _end_of_ricker_power(words, index, known):
            start, end = words[index + 1].start, words[last].end
            lead = text[words[index - (words[index].kind == "_POWER")].start : start]
            known.notes.append(
                f"{lead}{text[start:end]} was read as {lead.strip()}({text[start:end]})."
            )
            words.insert(last + 1, Word("_CLOSE", ")", end, end))
            words.insert(index + 1, Word("_OPEN", "(", start, start))
    known.formulas.append(words := grouped(words, text, known.notes))
    return words


def _end_of_angle(words: list[Word], index: int, known: Vocabulary) -> int | None:
    """The t of cos 2 π t, from its cos. A wave's angle goes on at least as far as the time."""
    if words[index][:2] not in (("FUNCTION", "sin"), ("FUNCTION", "cos")):
        return None
    last = index + 1
    while last < len(words) and words[last].kind in ("NAME", "NUMBER", "_TIMES"):
        if words[last].text in known.variables:
            return None
        if words[last].text == "t":
            return last if last > _touching(words, index + 1)[0] else None
        last += 1
    if index + 1 < last < len(words) and words[last].kind == "_OPEN":  # cos 2π(t − a)
        end = closing(words, last)
        return end if any(word.text == "t" for word in words[last:end]) else None
    return None


def _end_of_ricker_power(words: list[Word], index: int, known: Vocabulary) -> int | None:
    """The last bracket of e^r(1 − N/K), from its ^."""
    if not (known.in_steps and index and words[index - 1].text == "ℯ"):
        return None
    last, count = _touching(words, index + 1)
    if not count or [word.text for word in words[last + 2 : last + 4]] != ["1", "-"]:
        return None
    if words[last + 1].kind != "_OPEN" or words[last + 1].start > words[last].end:
        return None
    end = closing(words, last + 1)
    crowded = any(word.text in known.variables for word in words[last + 1 : end])
    rate = all(word.text not in known.variables for word in words[index : last + 1])
    return end if crowded and rate else None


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
        key, end = _at_its_time(text, at, end, known)
    elif key != "t" and re.match(r"'(?!'|\(t\))", text[end:]):
        key, written, end = key_of(f"{written}′"), f"{written}′", end + 1
    elif key in known.not_starts:
        key = known.not_starts[key]
    elif key.endswith("_0") and key[:-2] in known.variables:
        start = f"{known.spellings[key[:-2]]}(0)"
        apart = f"To keep them apart, give {written} and {start} a value each."
        known.notes.append(f"{written} was read as the start, {start}. {apart}")
    elif key in known.arguments and text[end:].lstrip().startswith(("(", "[")):
        return Word("FUNCTION", key, at, end)
    elif key == "e" and key not in known.defined and BEFORE_POWER.match(text, end):
        return Word("NAME", "ℯ", at, end)
    known.spellings.setdefault(key, spelling(written))
    return Word("NAME", key, at, end)


def _at_its_time(text: str, at: int, end: int, known: Vocabulary) -> tuple[str, int]:
    """The key for a variable and the time that is written after it, and where that ends."""
    written = text[at:end]
    key = key_of(written)
    found = EARLIER.match(text, end) if known.in_steps else None
    if found := found or (EARLIER_UNBRACKETED.match(text, end) if known.looks_back else None):
        earlier = key_of(lagged(written, int(found[1]) - known.looks_back))
        if earlier in known.variables:
            return earlier, found.end()
    if found := _AT_START.match(text, end):
        return start_of(key), found.end()
    if _OTHER_TIME.match(text, end):
        if known.in_steps:
            raise Mistake(f"A step can use only earlier sizes of {written}, whole steps ago.", at)
        message = f"Only {written} at time t can be used. For a delay, see the topic on time lags."
        raise Mistake(message, at)
    now = _NOW.match(text, end)
    if not now and known.in_steps and (now := _BARE_TIME.match(text, end)):
        known.notes.append(f"{written}t was read as {written}[t].")
    if now and known.looks_back:
        raise Mistake(f"{written}[t] is what this step works out. Use {written}[t-1] here.", at)
    return key, now.end() if now else end


def _end_of_name(text: str, at: int, known: Vocabulary) -> int:
    whole = _NAME.match(text, at)
    assert whole
    run = whole[0]
    if len(run) > LONGEST_NAME:
        raise Mistake(f"Up to {LONGEST_NAME} letters may run together. Add a space or a ×.", at)
    primed = "′" * text.startswith("'", whole.end())
    if key_of(run) in known.defined or key_of(run + primed) in known.defined:
        return at + len(run)
    if found := _NOT_OFFERED.match(text, at):
        offered = f"{', '.join(MODEL_FUNCTIONS[:-1])} and {MODEL_FUNCTIONS[-1]}"
        raise Mistake(f"There is no function {found[1]}. There are {offered}.", at)
    lengths = [0]
    for length in range(2, len(run) if run[0] in known.initials else 0):
        head, rest = run[:length], run[length:]
        if key_of(head) in known.defined and _NAME.fullmatch(head):
            cut_short = rest[0].isdigit() or (rest[0] == "_" and not _NOW.match(text, at + length))
            lengths += [] if cut_short else [length]
    for pattern in _FUNCTION, _GREEK_WORD:
        found = pattern.match(run)
        if found and not _is_a_word(run, found.end(), known):
            now = found[0].endswith(("_t", "_{t}"))
            lengths.append(found[0].rindex("_") if now else found.end())
    if max(lengths):
        return at + max(lengths)
    if key_of(run[0]) in known.variables and run[1:] and _NOW.match(text, at + 1):
        return at + 1
    calls = run.endswith(MODEL_FUNCTIONS) and text[whole.end() :].lstrip().startswith((*"([{",))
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
            last = last if count else closing(words, first)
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
            return closing(words, index + 2), count + 1
        index = _past_indexes(words, index + 2) + 1 if following[:1] == ["_POWER"] else index + 1
        count += 1
    return index - 1, count


def closing(words: list[Word], first: int) -> int:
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
    return closing(words, index + 1) if picks else index
