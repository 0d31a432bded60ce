"""What to tell someone who has typed or pasted a model: its first mistake, or else a question.

A link is only read (parsing.py), so that no question keeps it from opening.
"""

import re
from contextlib import suppress
from functools import lru_cache

from popdyn.equations.doubts import first_doubt
from popdyn.equations.doubts.characters import first_in_characters
from popdyn.equations.names import NAME, key_of, plain
from popdyn.equations.near_misses import misspelt_functions, misspelt_numbers
from popdyn.equations.parsing import LONGEST_TEXT, read
from popdyn.equations.pasting import LONGEST_PASTE, rewritten
from popdyn.equations.pasting.code_lines import is_code
from popdyn.equations.pasting.from_print import is_tex
from popdyn.equations.tree import Mistake, Repair


@lru_cache(maxsize=256)
def review(text: str) -> Mistake | None:
    """
    >>> review("dN/dt = N epx(-N)").repairs[0].text
    'dN/dt = N exp(-N)'
    """
    try:
        parsed = read(text)
    except Mistake as mistake:
        # Code and LaTeX are rewritten first, and asked about afterwards.
        is_plain = len(text) <= LONGEST_PASTE and not is_code(text) and not is_tex(text)
        fault = (is_plain and first_in_characters(text)) or _slip(text, mistake)
        return (fault or rewritten(text, mistake.at) or mistake).with_traceback(None)
    return first_in_characters(text) or first_doubt(parsed)


def _slip(text: str, mistake: Mistake) -> Mistake | None:
    """Some slips cannot be read at all, such as Exp(N), mxa(0, N) and r = O.5."""
    code = plain(text[:LONGEST_TEXT])
    defined = {key_of(name) for name in re.findall(rf"(?<!\w)({NAME}) *=", code)}
    slips = [*misspelt_functions(code, defined), *misspelt_numbers(code)]
    for start, end, meant in sorted(slip for slip in slips if slip[0] <= mistake.at)[-3:]:
        repaired = text[:start] + meant + text[end:]
        if "\n" not in text[start : mistake.at]:
            with suppress(Mistake):
                read(repaired)
                kind = "number" if meant[-1].isdigit() else "function"
                message = f"There is no {kind} {text[start:end]}. Did you mean {meant}?"
                return Mistake(message, start, Repair(f"Use {meant}", repaired))
    return None
