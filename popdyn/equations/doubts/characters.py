"""Questions that need only the characters, so can be asked of a text that cannot be read."""

import re
import unicodedata
from collections.abc import Iterator

from popdyn.equations.names import SUPERSCRIPTS, plain
from popdyn.equations.printed_functions import PRINTED_FUNCTION, written_out
from popdyn.equations.sizes import scaled, size_of
from popdyn.equations.tree import Mistake, Repair

_WaysToWrite = tuple[re.Match[str], str, list[str]]
"""The place, the message, and each way to write what stands there."""
_FIGURE = r"(?<![\w.^])(?<!\^-)(?P<figure>\d{1,9}(?:\.\d{1,20})?)"
_LOST_POWER = re.compile(
    rf"(?:{_FIGURE} ?[*xX] ?|(?<![\w.]))10(?P<power> ?-[1-9]\d?|[1-9]|1[0-5])"
    rf"(?!\.?\d|[eE][-+]?\d| ?\^|\*\*|[{SUPERSCRIPTS}])"
)
_ENDS_A_VALUE = re.compile(r"\.? *(?:[;,\n]|$)| +(?:[a-z]{3}|\[)")
_RAISED = f"[{SUPERSCRIPTS}⁺⁽⁾ⁱⁿʰ-ʸˠ-ˣᴬ-ᵡᶛ-ᶿ]"
_RAISED_RUN = re.compile(rf"{_RAISED}+(?:[·˙.⁄ᐟ]{_RAISED}+)*")
_START_WITH_O = re.compile(r"(?m)(\w+)[(\[]([Oo])[)\]](?= *=(?:(?!\2)[^;,\n])*(?:[;,]|$))")


def first_in_characters(text: str) -> Mistake | None:
    code = re.sub("(?:#|//).*", lambda comment: " " * len(comment[0]), text)
    for ask in _lost_powers, _raised_letters, _fraction_signs, _functions, _millions, _starts:
        for found, message, ways in ask(code):
            before, after = text[: found.start()], text[found.end() :]
            repairs = (Repair(f"Use {way}", before + way + after) for way in ways)
            return Mistake(message, found.start(), *repairs)
    return None


def _is_a_value(found: re.Match[str]) -> bool:
    """Whether it is all that follows an = sign, but for a unit."""
    follows_equals = found.string[: found.start()].rstrip().endswith("=")
    return follows_equals and bool(_ENDS_A_VALUE.match(found.string, found.end()))


def _lost_powers(code: str) -> Iterator[_WaysToWrite]:
    """2 × 10−3 and 5 × 103, as a PDF gives them. But 10−2N and N/10−1 are subtractions."""
    for found in _LOST_POWER.finditer(text := plain(code)):
        power, figure = int(found["power"]), found["figure"] or "1"
        stands_alone = _is_a_value(found) or (
            text[: found.start()].rstrip().endswith((*"=(*",))
            and not re.match(r" *[\w(\[*/]", text[found.end() :])
        )
        if found["figure"] or (power < 0 and stands_alone):
            times = f"{figure} × " if found["figure"] else ""
            plainly = f"{times}10 - {-power}" if power < 0 else f"{times}(10{power})"
            if _is_a_value(found):
                value = (
                    float(figure) * 10 + power if power < 0 else float(figure) * int(f"10{power}")
                )
                plainly = scaled("1", value)
            raised = "".join(SUPERSCRIPTS["0123456789-".index(each)] for each in str(power))
            message = f"Was this {times}10{raised}? Copying can lose a power."
            yield found, message, [scaled(figure, 10.0**power), plainly]


def _raised_letters(code: str) -> Iterator[_WaysToWrite]:
    """Nᵇ and N⁰·⁷⁵. Only a whole number is read as a power when it is raised."""
    for found in _RAISED_RUN.finditer(code):
        if not re.fullmatch(f"⁻?[{SUPERSCRIPTS[:-1]}]+", found[0]):
            power = found[0].translate(str.maketrans("·˙ᐟ", "../"))
            power = plain(unicodedata.normalize("NFKC", power))
            yield found, f"Is {found[0]} a power? Write it with a ^.", [f"^({power})"]


def _fraction_signs(code: str) -> Iterator[_WaysToWrite]:
    """The ½ of ½N, which would be taken for a letter."""
    for found in re.finditer(r"((?<![\w.^])\d+)?([¼-¾⅐-⅞])", code):
        if not _is_a_value(found):
            part = plain(unicodedata.normalize("NFKC", found[2]))
            ours = f"({found[1]} + {part})" if found[1] else f"({part})"
            may_be_raised = re.search(r"[\w)\]]\Z", code[: found.start()])
            ways = [f"^{ours}", f" × {ours}"] if may_be_raised else [ours]
            yield found, f"In a formula, write {found[0]} with a /.", ways


def _functions(code: str) -> Iterator[_WaysToWrite]:
    for found in re.finditer(PRINTED_FUNCTION, plain(code)):
        message = f"{code[found.start() : found.end()]} must be written another way."
        ways = [written_out(found)]
        if code.startswith(("log2", "log10"), found.start()) and found["bare"]:
            ways.append(f"log({found['base']}) {found['bare']}")
        yield found, message, ways


def _millions(code: str) -> Iterator[_WaysToWrite]:
    """5 mln, which would be 5 × m × ln."""
    for found in re.finditer(rf"{_FIGURE} ?([mb]ln)\b", code):
        if _is_a_value(found) and (size := size_of(found[2])):
            message = f"Does “{found[2]}” mean {found[2][0]}illion? Write it all in digits."
            yield found, message, [scaled(found["figure"], size)]


def _starts(code: str) -> Iterator[_WaysToWrite]:
    """N(O) = 3."""
    for found in _START_WITH_O.finditer(code):
        start = f"{found[1]}(0)"
        yield found, f"{found[0]} has the letter {found[2]}. Did you mean {start}?", [start]
