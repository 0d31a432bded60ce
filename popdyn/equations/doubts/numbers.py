"""Numbers that may not have been read whole."""

import re
from collections.abc import Iterator

from popdyn.equations.doubts.typed_text import TypedText
from popdyn.equations.names import LETTER, NAME
from popdyn.equations.near_misses import misspelt_numbers
from popdyn.equations.sizes import changes_a_number, scaled, size_in, size_of
from popdyn.equations.tree import Mistake, Repair

_SETS_A_VALUE = re.compile(rf"{NAME}(?:[(\[]0[)\]])?\s*=")


def letters_for_digits(typed: TypedText) -> Iterator[Mistake]:
    """5OO."""
    for start, end, digits in misspelt_numbers(typed.text) if typed.unset else ():
        if typed.unset_within(start, end):
            message = f"{typed.text[start:end]} has a letter in it. Did you mean {digits}?"
            yield typed.or_keep(message, start, end, digits)


def raised_points(typed: TypedText) -> Iterator[Mistake]:
    """0·5, as some journals print a decimal."""
    for words, index, _ in typed.each("_TIMES") if "·" in typed.parsed.text else ():
        before, after = words[index - 1], words[index + 1]
        written = typed.parsed.text[before.start : after.end]
        is_raised = [word.kind for word in words[index + 2 : index + 3]] == ["_POWER"]
        if re.fullmatch("[0-9]+·[0-9]+", written) and not (is_raised and after.text == "10"):
            ways = written.replace("·", "."), written.replace("·", " × ")
            yield typed.either(f"Is {written} a decimal?", before.start, after.end, *ways)


def unknown_units(typed: TypedText) -> Iterator[Mistake]:
    """K = 2k or r = 0.5/d, with no value for k or d."""
    values = {each.place[0] for each in typed.parsed.statements if _SETS_A_VALUE.match(each.form)}
    for figure, *rest in typed.formulas:
        if figure.kind != "NUMBER" or figure.start not in values or not rest:
            continue
        start, end = figure.end, rest[-1].end
        symbols = [word for word in rest if word.kind in ("NAME", "FUNCTION")]
        after = re.fullmatch(rf" *([ /]*{LETTER}[^*+]*)", typed.text[start:end])
        if after and all(word in typed.unset for word in symbols):
            message = f"Is “{after[1]}” a unit, or part of a formula? It has no value."
            yield _after_number(typed, message, figure.start, start, end, typed.keep(start, end))


def scales(typed: TypedText) -> Iterator[Mistake]:
    """K = 2 dozen, and N - 2 thousand."""
    for each in typed.parsed.statements:
        if each.unit and changes_a_number(each.unit):
            at, start = each.place
            message = f"Does “{each.unit.strip()}” change the number? Write it all in digits."
            yield _after_number(typed, message, at, start, start + len(each.unit))
    for words, index, word in typed.each("NUMBER") if typed.unset else ():
        for after in words[index + 1 : index + 2]:
            if after in typed.unset and after.text[2:] and (size := size_of(after.text)):
                message = f"Does “{after.text}” change the number before it?"
                product = typed.use(word.start, after.end, scaled(word.text, size))
                yield Mistake(message, after.start, product, typed.keep(after.start, after.end))


def _after_number(
    typed: TypedText, message: str, at: int, start: int, end: int, *more: Repair
) -> Mistake:
    figure, after = typed.text[at:start], typed.text[start:end]
    repairs = [typed.repair(f"Use just {figure}", (start, end, "")), *more]
    if (size := size_in(after)) and re.fullmatch(r"-?[0-9]{1,20}\.?[0-9]*", figure):
        repairs.insert(0, typed.use(at, end, scaled(figure, size)))
    return Mistake(message, end - len(after.lstrip()), *repairs)
