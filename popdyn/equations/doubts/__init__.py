"""Questions about a model that can be read, but may not be what was meant.

Each has a repair for every reading. The answer is kept in the text, so it is asked only once.
"""

from popdyn.equations.doubts import layout, numbers, spelling
from popdyn.equations.doubts.typed_text import TypedText
from popdyn.equations.parsing import ParsedModel
from popdyn.equations.tree import Mistake

# One slip can raise several, so those that explain the most come first.
_QUESTIONS = (
    layout.line_numbers, spelling.functions, numbers.letters_for_digits, numbers.unknown_units,
    spelling.words, layout.lost_signs, spelling.letters, spelling.missing_equations,
    layout.powers_of_e, layout.reaches, layout.lost_layout, numbers.scales, numbers.raised_points,
    spelling.idle_starts,
)  # fmt: skip


def first_doubt(parsed: ParsedModel) -> Mistake | None:
    typed = TypedText(parsed)
    return next((doubt for question in _QUESTIONS for doubt in question(typed)), None)
