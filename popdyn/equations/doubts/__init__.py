"""Questions about a model that can be read, but may not be what was meant.

Each has a repair for every reading. The answer is kept in the text, so it is asked only once.
"""

from weakref import WeakSet

from popdyn.equations.doubts import layout, numbers, spelling
from popdyn.equations.doubts.typed_text import TypedText
from popdyn.equations.parsing import ParsedModel
from popdyn.equations.structure import Structure
from popdyn.equations.tree import Mistake

# One slip can raise several, so those that explain the most come first.
_QUESTIONS = (
    layout.line_numbers, spelling.functions, numbers.letters_for_digits, numbers.unknown_units,
    spelling.words, layout.lost_signs, spelling.letters, spelling.missing_equations,
    layout.powers_of_e, layout.reaches, layout.lost_layout, numbers.scales, numbers.raised_points,
    spelling.idle_starts, spelling.stray_letters,
)  # fmt: skip
_SOUND: WeakSet[Structure] = WeakSet()
"""Those that raised no question, so that a drag need not ask again."""


def first_doubt(parsed: ParsedModel) -> Mistake | None:
    is_all_structure = "·" not in parsed.text and not any(each.unit for each in parsed.statements)
    if is_all_structure and parsed.structure in _SOUND:
        return None
    typed = TypedText(parsed)
    doubt = next((doubt for question in _QUESTIONS for doubt in question(typed)), None)
    if doubt is None:
        _SOUND.add(parsed.structure)
    return doubt
