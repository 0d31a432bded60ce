"""The parameters of the `data` topic."""

from popdyn.examples import EXAMPLES, PRACTICE
from popdyn.fitting.linked import FileText
from popdyn.parameters import Choice, Number, Text
from popdyn.tables.layout import MOST_BLOCKS
from popdyn.tables.options import ReadOptions
from popdyn.tables.table import MAX_ROWS

UPLOAD, AUTO = "upload", "auto"
SOURCES = EXAMPLES | {PRACTICE.slug: PRACTICE}

EXAMPLE = Choice(
    name="example",
    label="Data",
    default="yeast_carlson",
    options={slug: each.title for slug, each in SOURCES.items()} | {UPLOAD: "Your own data"},
)
METHOD = Choice(
    name="method",
    label="Fit",
    default=AUTO,
    options={
        AUTO: "The one that suits the data",
        "exponential": "Exponential growth",
        "logistic": "Logistic growth",
        "theta-logistic": "θ-logistic growth",
        "density": "Test for density dependence",
        "beverton-holt": "Beverton–Holt",
        "schaefer": "Schaefer: catch and effort",
        "biomass": "Biomass: catch and an index",
        "viability": "Chance of extinction",
        "delayed": "Does crowding act late?",
    },
)
HELD_BACK = Number(
    name="held_back",
    label="Hold back the last",
    unit="rows",
    meaning="Rows hidden from the fit, to see how well it would have foreseen them",
    default=0,
    low=0,
    high=MAX_ROWS,
    whole=True,
    slider=(0, 14, 1),
)


def _position(name: str, label: str) -> Number:
    meaning = "Its number, counting from 1; with 0 it is guessed"
    return Number(
        name=name,
        label=label,
        meaning=meaning,
        default=0,
        low=0,
        high=MAX_ROWS + 1,
        whole=True,
        slider=(0, 10, 1),
    )


COLUMNS = (
    _position("time", "Time column"),
    _position("count", "Count column"),
    _position("catch", "Catch column"),
    _position("effort", "Effort column"),
    _position("index", "Index column"),
)
SHEET = _position("sheet", "Sheet")
DECIMAL = Choice(
    name="decimal",
    label="Decimal mark",
    default=AUTO,
    options={AUTO: "Detect", "point": "Point", "comma": "Comma"},
)
DATES = Choice(
    name="dates",
    label="Dates start with",
    default=AUTO,
    options={
        AUTO: "Detect",
        "day-first": "Day",
        "month-first": "Month",
        "month-year": "Month, then year",
    },
)
BLOCK = Number(
    name="block",
    label="Table in the sheet",
    default=1,
    low=1,
    high=MOST_BLOCKS,
    whole=True,
    slider=(1, MOST_BLOCKS, 1),
)
LOGGED = Choice(
    name="logged",
    label="The counts are",
    default="ask",
    options={
        "ask": "As their name suggests",
        "10": "Logarithms to base 10",
        "e": "Natural logarithms (ln)",
        "2": "Logarithms to base 2",
        "no": "Plain counts",
    },
)
# The first three hold one entry to a line, for what the command takes as repeated flags.
SELECTION = (
    Text(name="where", label="Group"),
    Text(name="by", label="Compare by"),
    Text(name="replicates", label="Replicates"),
    Text(name="find", label="Search names (commas pick several)"),
)
CELLS = Text(name="cells", label="Cells read")
"""A `Reading` as text, which pointing at the sheet sets."""
CHOSEN_BY_NUMBER: dict[str, float | str] = {
    **{each.name: 0 for each in (*COLUMNS, SHEET)},
    **{"block": 1, "by": "", "replicates": ""},
}
"""Older links choose cells with these, which have no controls. Here they leave all to a guess."""
UNCHOSEN = CHOSEN_BY_NUMBER | {"cells": "", "where": "", "find": "", "logged": LOGGED.default}
READ_AS = {"decimal": AUTO, "dates": AUTO, "zeros": "ask"} | UNCHOSEN
"""All that says how one file is read, as it stands for a new one."""
COUNTS = FileText(name="counts", label="The counts in this link")
"""With `example=upload`, these take the place of the visitor's file."""
THRESHOLD = Number(
    name="threshold",
    label="Extinction threshold",
    symbol="N_x",
    meaning="The size at which a population is as good as extinct",
    default=ReadOptions.threshold,
    low=1e-12,
    high=1e15,
    slider=(1, 100, 1),
)
HORIZON = Number(
    name="horizon",
    label="Time ahead",
    symbol="T",
    meaning="How far the risk looks past the last count, in the data's own unit of time",
    default=ReadOptions.horizon,
    low=1e-12,
    high=1e15,
    slider=(1, 200, 1),
)
ZEROS = Choice(
    name="zeros",
    label="Zeros that the fit cannot take",
    default="ask",
    options={"ask": "Ask", "drop": "Leave out"},
)


def _guess(name: str, label: str, symbol: str, default: float, top: float) -> Number:
    return Number(
        name=f"my_{name}",
        label=f"Your {label}",
        symbol=symbol,
        default=default,
        low=1e-12,
        high=1e15,
        slider=(top / 200, top, top / 200),
    )


GUESSES = (
    Number(
        name="my_r",
        label="Your growth rate",
        symbol="r",
        default=0.3,
        low=-1e4,
        high=1e4,
        slider=(0, 1.5, 0.005),
    ),
    _guess("k", "carrying capacity", "K", 500, 1000),
    _guess("n0", "starting size", "N_0", 30, 100),
    Number(
        name="my_theta",
        label="Your shape of crowding",
        symbol="θ",
        default=1,
        low=0.01,
        high=100,
        slider=(0.1, 10, 0.01),
        log=True,
    ),
    _guess("msy", "highest yield", "MSY", 4000, 10_000),
    _guess("effort", "effort at that yield", "E_MSY", 20, 50),
)
BEST = Choice(
    name="best", label="The best fit", default="hide", options={"hide": "Hide", "show": "Show"}
)

PARAMETERS = (
    *(EXAMPLE, METHOD, HELD_BACK, *COLUMNS, SHEET, DECIMAL, DATES, ZEROS, *GUESSES, BEST),
    *(BLOCK, LOGGED, *SELECTION, THRESHOLD, HORIZON, CELLS, COUNTS),
)
