"""What one line of text leaves unsaid: how far a power reaches, and what was raised or lowered."""

import re
from collections.abc import Iterator

from popdyn.equations.doubts.typed_text import ENDS, TypedText
from popdyn.equations.tree import Mistake
from popdyn.equations.words import OPERANDS, Word, closing

_LINE_NUMBER = re.compile(r"\s+(\([1-9]\d*(?:\.\d+)*[a-z]?\)|\[[1-9]\d*(?:\.\d+)*\])$")
_FRACTIONAL_POWER = re.compile(r"\^(?:1/[234]|2/3|3/[24])(?![\d.])")
_OTHER_STEP = re.compile(r"([-+])([1-3])(?![\d.])")
_RUN_ON = re.compile(r"(\w)_?t(?!ot)([a-z]{1,3})")
_SPACED_DELAY = re.compile(r" +([(\[] ?t ?- ?[\w.]+ ?[)\]])")
_USUAL_POWERS = ("b", "k", "n", "q", "z", "β", "γ", "θ")
_NOTHING = Word("", "", -1, -1)


def line_numbers(typed: TypedText) -> Iterator[Mistake]:
    """A book's (5.2)."""
    numbers = [
        found
        for words in typed.formulas
        if (found := _LINE_NUMBER.search(typed.text, words[0].end, words[-1].end))
        and [word for word in words if word.start < found.start(1)][-1].kind in ENDS
    ]
    for first in numbers[:1]:
        label = f"Delete {' and '.join(each[1] for each in numbers)}"
        delete = typed.repair(label, *((*each.span(), "") for each in numbers))
        multiply = typed.repair("Multiply by it", (first.start(), first.start(1), " × "))
        yield Mistake(
            f"Is {first[1]} only the equation’s number?", first.start(1), delete, multiply
        )


def lost_signs(typed: TypedText) -> Iterator[Mistake]:
    """Symbols with no value that may be N^2, N[t] r, a times sign, a power of e or a product."""
    for words, index, word in typed.each("NAME") if typed.unset else ():
        if word not in typed.unset:
            continue
        name, place = typed.of(word), (word.start, word.end)
        stem, _, below = word.text.partition("_")
        if stem in typed.defined and below in ("2", "3", "4") and name == stem + below:
            if f"{stem}_1" not in typed.spellings:
                yield typed.or_keep(f"Is {name} a power?", *place, f"{stem}^{below}")
        elif (found := _RUN_ON.fullmatch(name)) and found[1] in typed.variables:
            yield typed.or_keep(f"Is {name} one name?", *place, f"{found[1]}[t] {found[2]}")
        elif re.fullmatch("[a-z]{4,5}", name) and name[-1] in typed.variables:
            yield typed.or_keep(f"Is {name} one name, or a product?", *place, " ".join(name))
        elif name in "xX" and _at(words, index - 1).kind in ENDS:
            if _at(words, index + 1).kind in OPERANDS:
                signs = [(each.start, each.end, "×") for each in typed.unset if each.text == name]
                repairs = typed.repair("Use ×", *signs), typed.keep(*place)
                yield Mistake(f"Does {name} mean “times”?", word.start, *repairs)
        elif name == "e" and (power := _dropped_power(typed, words, index)):
            use = typed.use(word.start, power[-1].end, f"e^({typed.of(power[0], power[-1])})")
            yield Mistake("e has no value. Is a ^ missing?", word.start, use, typed.keep(*place))


def _dropped_power(typed: TypedText, words: list[Word], index: int) -> list[Word]:
    """Copying drops the raising of e^(−aP) and e^(rt). But the e of eaNP is an efficiency."""
    first, in_steps = _at(words, index + 1), typed.structure.rules.in_steps
    if first.kind not in (*OPERANDS, "_MINUS") or (first.start > words[index].end and not in_steps):
        return []
    power = words[index + 1 : _end_of_term(words, index + 1) + 1]
    telling = any(word.text == "t" or (word.kind == "_OPEN" and in_steps) for word in power)
    return power if telling or first.kind in ("_MINUS", "_OPEN") else []


def powers_of_e(typed: TypedText) -> Iterator[Mistake]:
    """e^(−aP), in a model that gives e a value."""
    for words, index, _ in typed.each("_POWER") if "e" in typed.defined else ():
        base, power = words[index - 1], words[index + 1 : closing(words, index + 1) + 1]
        if base.text == "e" and any(word.kind in ("NAME", "_MINUS") for word in power):
            raised = typed.of(power[0], power[-1])
            euler = f"exp{raised}" if raised[0] in "([{" else f"exp({raised})"
            message = "You gave e a value. Is this one Euler’s number?"
            yield typed.either(message, base.start, power[-1].end, euler, f"(e)^{raised}")


def reaches(typed: TypedText) -> Iterator[Mistake]:
    """e^-N/K, N^2/3 and ln K/N."""
    for words, index, word in typed.each("_POWER", "FUNCTION"):
        first, lead = words[index + 1], words[index - (word.kind == "_POWER")]
        near = closing(words, index + 1)
        following = _at(words, near + 1)
        if first.kind == "_OPEN" and first.end > first.start:
            continue  # its brackets were typed
        goes_on = following.kind in ("NAME", "NUMBER", "_OPEN", "_OVER")
        after_ricker = re.match(r"[)\]][-+]\S", typed.text[words[near].end - 1 :])
        if (goes_on and word.kind == "FUNCTION") or (
            lead.text == "ℯ" and (goes_on or after_ricker)
        ):
            far = _end_of_term(words, near + 1)
        elif _FRACTIONAL_POWER.match(typed.text, word.start):
            far = near + 2
        else:
            continue
        if all(each.text != "ℯ" for each in words[near + 1 : far + 1]):  # e^a e^b
            head, end = typed.text[lead.start : first.start].rstrip(), words[far].end
            inside, rest = typed.of(first, words[near]), typed.text[words[near].end : end]
            message = f"Where does {'the power' if lead != word else head} end? Brackets will say."
            ways = f"{head}({inside}{rest})", f"{head}({inside}){rest}"
            yield typed.either(message, lead.start, end, *ways)


def lost_layout(typed: TypedText) -> Iterator[Mistake]:
    """What copying leaves of a tall fraction, a power or a subscript."""
    for words, index, word in typed.each("_OVER", "_CLOSE", "NAME"):
        ahead = [each.text for each in words[index + 1 : index + 3]]
        if word.kind == "_OVER" and ahead == ["1", "+"]:
            last = words[_end_of_term(words, index + 3)]
            below, rest = typed.of(words[index + 1], last), typed.of(words[index + 2], last)
            message = f"Only the 1 is below the line. Should all of {below} be?"
            yield typed.either(message, word.start, last.end, f"/({below})", f" {rest}")
        elif word.kind == "_CLOSE" and (last := _power_of_bracket(typed, words, index)).text:
            power = typed.text[word.end : last.end]
            plainly = f" - {power[1:]}" if power[0] == "-" else f" × {power}"
            yield typed.either(f"Is {power} a power?", word.end, last.end, f"^{power}", plainly)
        elif word.text in typed.variables:
            yield from _beside_variable(typed, words, index)


def _power_of_bracket(typed: TypedText, words: list[Word], index: int) -> Word:
    """The b of (1 + aN)b, or of (1 + aN)−b, whose other signs have spaces."""
    bracket, is_negative = words[index], _at(words, index + 1).kind == "_MINUS"
    power, after = _at(words, index + 1 + is_negative), _at(words, index + 2 + is_negative)
    opener = next(
        i for i in reversed(range(index)) if words[i].kind == "_OPEN" and closing(words, i) == index
    )
    touches = bracket.start < bracket.end == power.start - is_negative
    if not touches or after.kind in (*OPERANDS, "_POWER") or power.text in typed.variables:
        return _NOTHING
    is_spaced = re.search(" [-+] ", typed.of(words[opener], bracket))
    is_usual = power.text in (*_USUAL_POWERS, "2", "3") and (is_spaced or not is_negative)
    is_below = _at(words, opener - 1).kind == "_OVER" and power.kind == "NAME" and not is_negative
    has_size = any(each.text in typed.variables for each in words[opener:index])
    is_called = _at(words, opener - 1).kind in ("FUNCTION", "_POWER")
    return power if has_size and not is_called and (is_usual or is_below) else _NOTHING


def _beside_variable(typed: TypedText, words: list[Word], index: int) -> Iterator[Mistake]:
    """Nt−1, N (t − 1), and the 1 − NK that was 1 − N/K."""
    word, after = words[index], _at(words, index + 1)
    name, written = typed.spellings[word.text], typed.of(word)
    if written in (f"{name}t", f"{name}_t") and (found := _OTHER_STEP.match(typed.text, word.end)):
        if typed.structure.rules.in_steps:
            ways = f"{name}[t{found[0]}]", f"{name}[t] {found[1]} {found[2]}"
            message = f"Is {written}{found[0]} the size at another step?"
            yield typed.either(message, word.start, found.end(), *ways)
    elif found := _SPACED_DELAY.match(typed.text, word.end):
        ways = f"{written}{found[1]}", f"{written} × {found[1]}"
        yield typed.either(f"Is this an earlier size of {name}?", word.start, found.end(), *ways)
    elif after.text == "K" and [each.text for each in words[index - 2 : index]] == ["1", "-"]:
        ways = f"{written}/K", f"{written} × K"
        yield typed.either("Is a / missing before K?", word.start, after.end, *ways)


def _at(words: list[Word], index: int) -> Word:
    return words[index] if 0 <= index < len(words) else _NOTHING


def _end_of_term(words: list[Word], first: int) -> int:
    """The last word before the next +, − or comma, within the brackets that hold `first`."""
    last = closing(words, first) if words[first].kind == "_OPEN" else first
    while (kind := _at(words, last + 1).kind) not in ("", "_PLUS", "_CLOSE", "_COMMA"):
        if kind == "_MINUS" and words[last].kind in ENDS:
            break
        last = closing(words, last + 1) if kind == "_OPEN" else last + 1
    return last
