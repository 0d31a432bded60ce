"""What a view shows in place of a fit that cannot be made."""

from collections.abc import Callable, Sequence
from typing import Any

from modules.kit import Chart, Panel, View
from modules.topics.data import sheets
from modules.topics.data.lab import Lab
from modules.topics.data.questions import is_question, problem_sheet
from popdyn.fitting.study import ROWS_SHOWN

Figures = Sequence[Chart | Panel]


def draw_problem(lab: Lab) -> Figures:
    figures, table = [problem_sheet(lab)], lab.study.table
    if table:
        figures.append(sheets.table_sheet(lab))
        if lab.study.series or table.notes or table.left_out:
            figures.append(sheets.reading_sheet(lab, ROWS_SHOWN))
    return figures


def say_problem(lab: Lab) -> str:
    if lab.waiting:
        return "**Open a file or paste cells** to fit your own counts."
    if lab.study.problem and is_question(lab.study.problem):
        return "The table was read. **Answer one question** to go on."
    if lab.example:
        return "**This fit does not suit these data** as they are."
    if lab.study.table is None:
        return "**This file could not be read as a table.**"
    return "The table was read, but **the fit cannot go ahead yet**."


def fitted_view(
    name: str, label: str, draw: Callable[[Lab], Figures], say: Callable[[Lab], str], **rest: Any
) -> View[Lab]:
    """A view that gives way to the reason, and the table, when there is no fit."""
    return View(
        name,
        label,
        lambda lab: draw_problem(lab) if lab.study.problem else draw(lab),
        lambda lab: say_problem(lab) if lab.study.problem else say(lab),
        **rest,
    )
