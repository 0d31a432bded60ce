"""Turns a model as other courses print it into our notation, which is then offered as a repair.

So the link holds only the short text, whose numbers the sliders can rewrite.
"""

import re

from popdyn.equations.parsing import LONGEST_TEXT, read
from popdyn.equations.pasting.code_lines import code_lines, is_code, is_r
from popdyn.equations.pasting.from_function import FromFunction
from popdyn.equations.pasting.from_lines import FromLines
from popdyn.equations.pasting.from_print import from_print, is_tex
from popdyn.equations.pasting.traced import Traced
from popdyn.equations.tree import Mistake, Repair

LONGEST_PASTE = 5000


def rewritten(text: str, unread_at: int) -> Mistake | None:
    """An offer of the text in our notation, or the place that stands in the way of one."""
    if len(text) > LONGEST_PASTE:
        message = f"Up to {LONGEST_PASTE:,} characters can be pasted. Keep the rates and values."
        return Mistake(message, LONGEST_PASTE)
    in_code = is_code(text)
    try:
        ours = _from_code(text) if in_code else from_print(text)
    except Mistake as mistake:
        return mistake
    if len(ours.text) > LONGEST_TEXT:
        ours = ours.sub(r" *#(?! No ).*", "")
    try:
        read(ours.text)
    except Mistake as mistake:
        placed = ours.mistake(mistake.message, mistake.at)
        is_further = "\n" in text[unread_at : placed.at]
        return placed if in_code or is_tex(text) or is_further else None
    kind = ("R" if is_r(text) else "code") if in_code else "LaTeX" if is_tex(text) else ""
    lead = f"This looks like {kind}." if kind else "This needs tidying."
    message = f"{lead} Are these the equations that you mean?"
    return Mistake(message, 0, Repair("Use these equations", ours.text, is_shown=True))


def _from_code(code: str) -> Traced:
    if found := re.search(r"^ *+(function) +[\w\[]", code, re.MULTILINE):
        message = "Only R and Python are read. Type each rate, as in dN/dt = rN."
        raise Mistake(message, found.start(1))
    lines = code_lines(code)
    headers = [index for index, line in enumerate(lines) if line.source.text.startswith("def ")]
    if headers[1:]:
        message = "Only one function can be read. Keep the one with the rates, and write them out."
        raise lines[headers[1]].source.mistake(message)
    try:
        return (FromFunction(code, lines, headers[0]) if headers else FromLines(code, lines)).text()
    except RecursionError:
        message = "This code is too involved to follow. Type each rate, as in dN/dt = rN."
        raise Mistake(message) from None
