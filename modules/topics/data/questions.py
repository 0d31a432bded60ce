"""Each doubt about a file, with the buttons that settle it."""

from modules.kit import Action, Panel, shown, verbatim
from modules.topics.data.analysis import DataAnalysis
from modules.topics.data.controls import FEW
from modules.topics.data.panels import render
from popdyn.examples import PRACTICE
from popdyn.fitting.comparison import matching
from popdyn.fitting.parameters import AUTO, LOGGED
from popdyn.tables import DataError
from popdyn.tables.columns import ROLES
from popdyn.tables.options import ALL_ROWS, ANY_VALUE
from popdyn.tables.table import shorten

_DATES = {
    "day-first": "The day comes first",
    "month-first": "The month comes first, then the day",
    "month-year": "The month comes first, then the year",
}
_FIXED = {
    "decimal": [
        Action("The decimal mark is a point", {"decimal": "point"}),
        Action("The decimal mark is a comma", {"decimal": "comma"}),
    ],
    "drop_zeros": [Action("Leave the zeros out", {"zeros": "drop"})],
    "logged": [
        Action(text, {"logged": base}) for base, text in LOGGED.options.items() if base != "ask"
    ],
    "repeats": [Action("They are replicates", {"replicates": ALL_ROWS})],
    "where": [Action("Read all the rows", {"where": ""})],
    "replicates": [Action("Detect the replicates", {"replicates": ""})],
    "block": [Action("Read the first table", {"block": 1})],
}
_QUESTIONS = {"decimal", "dates", "drop_zeros", "logged", "repeats", "group"}


def is_question(problem: DataError) -> bool:
    return problem.choice in _QUESTIONS or (problem.choice in ROLES and bool(problem.answers))


def problem_panel(data: DataAnalysis) -> Panel:
    problem = data.file.problem
    assert problem is not None
    if data.waiting:
        return Panel("Your own data", render("invitation"))
    many = len(problem.answers) > FEW and problem.choice != "sheet"
    found = matching(problem.answers, data.values.find) if many else list(problem.answers)
    offered = found[: FEW // 2 if many else FEW]
    message, aside = problem.message, ""
    if data.file.table and problem.choice in ROLES and not problem.answers:
        message += f" Use the menu “{problem.choice.capitalize()} column”."
    if many:
        # The buttons and the search name them, and a phone has little room.
        message = (
            message.partition(": “")[0] + "." + " Which do you want?" * (problem.choice == "group")
        )
        aside = f"{shown(len(found))} match your search." if data.values.find else ""
        aside = aside or "Type in “Search names” to find yours."
    actions = [*_answers(data, problem, offered), *_other_ways(data, problem)]
    title = "A question" if is_question(problem) else "What stops the fit"
    return Panel(
        title,
        render("problem", message=message, aside=aside, asks=is_question(problem)),
        actions=actions,
    )


def _more(data: DataAnalysis, name: str, entry: str) -> dict[str, float | str]:
    return {name: f"{data.values[name]}\n{entry}".strip(), "find": ""}


def _answers(data: DataAnalysis, problem: DataError, offered: list[str]) -> list[Action]:
    table, choice = data.file.table, problem.choice

    def setting(answer: str) -> dict[str, float | str]:
        if choice == "group":
            return _more(data, "where", f"{problem.column}={answer}")
        among = table.names if table and choice in ROLES else problem.answers
        return {choice: among.index(answer) + 1}

    if choice == "dates":
        return [Action(_DATES[order], {"dates": order}) for order in problem.answers]
    if choice not in ("group", "sheet", *ROLES):
        return _FIXED.get(choice, [])
    return [Action(verbatim(shorten(each, 28)) or "(empty)", setting(each)) for each in offered]


def _other_ways(data: DataAnalysis, problem: DataError) -> list[Action]:
    v, choice, found = data.values, problem.choice, []
    if choice == "group":
        found += [
            Action(
                "**Compare them**",
                {"view": "groups"} | (_more(data, "by", problem.column) if v.by else {}),
            ),
            Action("They are replicates", _more(data, "replicates", problem.column)),
            Action("Ignore this column", _more(data, "where", f"{problem.column}={ANY_VALUE}")),
        ]
    if choice == "count" and problem.column:
        found += [
            Action("**Compare them**", {"view": "groups"}),
            Action("They are replicates", {"replicates": ALL_ROWS}),
        ]
    if choice == "by" and data.example and not data.example.simulated:
        found.append(Action("Show an example", {"example": PRACTICE.slug}))
    elif choice == "by" and v.by:
        found.append(Action("Detect the groups", {"by": ""}))
    if v.method != AUTO and choice in ("catch", "effort", "index"):
        found.append(Action("Use the fit that suits the data", {"method": AUTO}))
    if choice in ROLES and any(v[role] for role in ROLES):
        found.append(Action("Guess the columns", dict.fromkeys(ROLES, 0)))
    return found
