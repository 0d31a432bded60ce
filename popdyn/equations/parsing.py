"""Typed text as a model. Each number knows where it stands, so that a slider can rewrite it."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from popdyn.equations.functions import MODEL_FUNCTIONS
from popdyn.equations.model import Model, value_of
from popdyn.equations.names import GREEK, LETTER, NAME, plain, start_of
from popdyn.equations.structure import Misread, Structure, structure_of
from popdyn.equations.tree import Mistake
from popdyn.numerals import number_text, read_quantity, without_scale

LONGEST_TEXT, LARGEST_VALUE = 1000, 1e15
_COMMENT = re.compile("#|//")
# A comma parts two statements only where a name and = follow it.
_STATEMENT = re.compile(rf"(?:[^;,]+|,(?!\s*(?:{LETTER}[^,;=]*=|$)))+")
_RANGE = re.compile(r"\[\s*([^\s\[]+)\s+to\s+([^\s\[]+?)\s*\]$")
_JOINING_WORD = re.compile(
    rf"(?:, ?)?\b(?:[Ww]here|with|and)(?=:?\s+{NAME}(?:[(\[]0[)\]])?\s*=|:?\s*$):?"
)
_LEFT_SIDE = re.compile(r"(?:^|(?<=[;,]))[^;,=#\n]*=", re.MULTILINE)
_WORD = re.compile(f"{LETTER}+")
_WITH_UNITS = re.compile(
    rf"([-+]?[\d.][-+\d.,eE/ ]*?(?<=\d))((?: ?%)?(?:\s*/\s*|\s+\(?){LETTER}.*)"
)
_UNIT = re.compile(r"[A-Za-z][a-z]{3,}|per|day|yrs?|wk|hrs?|sec|ha|[kcm]m|[kmμ]g|m[lL]|ind|cod|elk")


class Statement(NamedTuple):
    form: str
    """With 0 for a plain number, so that a drag does not parse the model again."""
    start: int
    place: tuple[int, int]
    """Of what follows the = sign."""
    value: float | None
    ends: tuple[float, float] | None
    comment: str
    notes: tuple[str, ...]
    unit: str
    """The words after its number, which were left out."""


class Symbol(NamedTuple):
    """A parameter or a start."""

    key: str
    written: str
    """As it stands on the left of =."""
    value: float
    place: tuple[int, int] | None
    """Of its number in the text, if it was given one."""
    ends: tuple[float, float] | None
    comment: str
    in_steps: bool
    """Whether it is a parameter of a model in steps."""


@dataclass(frozen=True, eq=False)
class ParsedModel:
    text: str
    structure: Structure
    symbols: Mapping[str, Symbol]
    """Parameters and then starts, by key."""
    statements: tuple[Statement, ...]

    @cached_property
    def model(self) -> Model:
        rules = self.structure.rules
        return Model(rules, tuple(self.symbols[key].value for key in rules.parameters))

    @property
    def start(self) -> tuple[float, ...]:
        return tuple(self.symbols[start_of(key)].value for key in self.structure.rules.variables)

    @property
    def names(self) -> list[str]:
        """The variables, as they were written."""
        return [self.structure.spellings[key] for key in self.structure.rules.variables]

    @property
    def notes(self) -> list[str]:
        unset = [each for each in self.symbols.values() if each.place is None]
        guesses = ", ".join(f"{each.written} = {number_text(each.value)}" for each in unset)
        guessed = [f"No value was given, so {guesses}."] * bool(unset)
        on_numbers = dict.fromkeys(note for each in self.statements for note in each.notes)
        return [*self.structure.notes, *on_numbers, *guessed]

    def with_value(self, key: str, value: float) -> str:
        """The text with one number changed, or added."""
        symbol = self.symbols[key]
        if symbol.place is None:
            return f"{self.text}\n{symbol.written} = {number_text(value)}"
        return self.text[: symbol.place[0]] + number_text(value) + self.text[symbol.place[1] :]


@lru_cache(maxsize=256)
def read(text: str) -> ParsedModel:
    """Raises `Mistake`.

    >>> logistic = read("dN/dt = rN(1 − N/K); r = 0.5; K = 1e3; N(0) = 20")
    >>> logistic.with_value("K", 250)
    'dN/dt = rN(1 − N/K); r = 0.5; K = 250; N(0) = 20'
    """
    if len(text) > LONGEST_TEXT:
        raise Mistake(f"A model may have up to {LONGEST_TEXT:,} characters.", LONGEST_TEXT)
    statements = list(_statements(text))
    try:
        structure = structure_of(tuple(each.form for each in statements))
    except Misread as fault:
        start = statements[fault.statement].start if statements else 0
        raise Mistake(fault.mistake.message, start + fault.mistake.at) from None
    rules = structure.rules
    starts = {start_of(key): f"{structure.spellings[key]}(0)" for key in rules.variables}
    symbols: dict[str, Symbol] = {}
    values: dict[str, float] = {}
    for key in (*(key for key in rules.parameters if key not in starts), *starts):
        written = starts.get(key) or structure.spellings[key]
        in_steps = rules.in_steps and key not in starts
        if key in structure.settings:
            index, tree = structure.settings[key]
            _, _, place, value, ends, comment, *_ = statements[index]
            value = value_of(tree, values) if value is None else value
            if math.isnan(value):
                raise Mistake(f"This gives {written} no value. Is a divisor zero?", place[0])
            if abs(value) > LARGEST_VALUE:
                raise Mistake(f"{written} must lie between −1 × 10¹⁵ and 1 × 10¹⁵.", place[0])
            symbols[key] = Symbol(key, written, value + 0.0, place, ends, comment, in_steps)
        else:
            guess = 10.0 if key in starts else 100.0 if key.partition("_")[0] == "K" else 1.0
            symbols[key] = Symbol(key, written, guess, None, None, "", in_steps)
        values[key] = symbols[key].value
    for key, value in _starts_for_steps(structure, values).items() if rules.in_steps else ():
        symbols[key] = symbols[key]._replace(value=value)
    return ParsedModel(text, structure, symbols, tuple(statements))


def _starts_for_steps(structure: Structure, values: Mapping[str, float]) -> dict[str, float]:
    """For the starts that were not given: 0.1 if one step from 10 leaves none, as in rx(1 − x)."""
    rules, lags = structure.rules, structure.lags
    unset = [key for key in rules.variables if start_of(key) not in structure.settings]

    def starts(guess: float) -> dict[str, float]:
        own = {start_of(key): guess for key in unset if key not in lags}
        now = {**values, **own}
        return own | {start_of(key): now[start_of(lags[key])] for key in unset if key in lags}

    def next_sizes(guess: float) -> list[float]:
        now = {**values, **starts(guess), "t": 0.0}
        now |= {key: now[start_of(key)] for key in rules.variables}
        return [value_of(rules.formulas[rules.variables.index(key)], now) for key in unset]

    is_a_share = (
        unset and min(next_sizes(10)) <= 0 < min(next_sizes(0.1)) and not any(next_sizes(0))
    )
    return starts(0.1 if is_a_share else 10.0)


def _statements(text: str) -> Iterator[Statement]:
    offset, lefts = 0, "".join(_LEFT_SIDE.findall(text))
    for line in text.split("\n"):
        try:
            for form, start, (first, last), *rest in _in_line(line, lefts):
                yield Statement._make(
                    (form, offset + start, (offset + first, offset + last), *rest)
                )
        except Mistake as mistake:
            raise Mistake(mistake.message, offset + mistake.at) from None
        offset += len(line) + 1


@lru_cache(maxsize=1024)
def _in_line(line: str, lefts: str) -> list[Statement]:
    code, *remark = _COMMENT.split(line, 1)
    code = _JOINING_WORD.sub(lambda word: ";" * len(word[0]), plain(code))
    found = [each for each in _STATEMENT.finditer(code) if each[0].strip()]
    comment = remark[0].strip() if remark and len(found) == 1 else ""
    return [
        _statement(each[0].strip(), each.end() - len(each[0].lstrip()), comment, lefts)
        for each in found
    ]


def _statement(text: str, start: int, comment: str, lefts: str) -> Statement:
    ends, unit, text = None, "", text.removesuffix(".").rstrip()
    notes: list[str] = []
    if found := _RANGE.search(text):
        low, high = (_number(found[side], notes) for side in (1, 2))
        if low is None or high is None or not -LARGEST_VALUE <= low < high - 1e-12 < LARGEST_VALUE:
            message = "A slider's range has a low end and a high one, as in [0 to 80]."
            raise Mistake(message, start + found.start())
        ends, text = (low, high), text[: found.start()].rstrip()
    left, _, right = text.partition("=")
    right = right.lstrip()
    # The right of an equation is a formula, even when it is only a number.
    is_equation = re.search(r"[/'+Δ\\]", left)
    found = None if is_equation else _WITH_UNITS.fullmatch(right)
    # A word such as "thousand" is part of the number.
    if found and _are_units(found[2], lefts) and (unit := without_scale(found[2])):
        notes.append(f"“{unit.strip()}” was read as a unit, and left out.")
        text, right = text.removesuffix(unit), right.removesuffix(unit)
    place = (start + len(text) - len(right), start + len(text))
    value = None if is_equation else _number(right, notes)
    form = text if value is None else f"{left}=0"
    return Statement(form, start, place, value, ends, comment, tuple(notes), unit)


def _are_units(text: str, lefts: str) -> bool:
    """Whether what follows a number is words, and uses nothing that the model defines."""
    words, defined = _WORD.findall(text), set(_WORD.findall(plain(lefts)))
    defined |= {name[1:] for name in defined if name[0] in "dΔ"}
    if not _UNIT.fullmatch(words[0]) or "=" in text:
        return False
    if words[0] == "per" and "per" not in defined:
        return True
    names = tuple(name for name in (*defined, *GREEK) if len(name) > 2)
    return not any(word in {*defined, *MODEL_FUNCTIONS} or word.endswith(names) for word in words)


def _number(text: str, notes: list[str]) -> float | None:
    """None for a formula. In a model, 2k is one."""
    found = read_quantity(text)
    if found is None or found.words or text.endswith(("k", "K")):
        return None
    notes += filter(None, [found.note])
    return found.value
