"""The file's cells, and what was made of them."""

import numpy as np

from modules.kit import Axis, Chart, Readout, Table, shown
from modules.topics.data import sheets
from modules.topics.data.charts import some, time_axis, titled, with_data
from modules.topics.data.controls import COLUMN_NAMES, PICKING, READING
from modules.topics.data.lab import Lab
from modules.topics.data.problem import Figures, fitted_view
from popdyn.fitting.study import ROWS_SHOWN


def raw_chart(lab: Lab) -> Chart:
    """The numbers as they were read, before any fit."""
    series = lab.study.series
    assert series is not None
    role = "count" if "count" in series.values else "catch"
    y = series.values[role]
    x = series.values.get("time", np.arange(1.0, len(y) + 1))
    across = time_axis(lab, x) if "time" in series.values else Axis("Row", whole=True)
    upward = Axis(f"{'N' if role == 'count' else 'Catch'} ({lab.name(role)})", low=0)
    chart = Chart(titled("As read", len(y)), across, upward)
    chart.table = Table([(series.name(r), series.values[r]) for r in series.columns])
    if series.replicates > 1 or series.unlabelled:
        return with_data(chart, x, y, "")
    return chart.line(
        some(x),
        some(y),
        "population" if role == "count" else "harvest",
        dots=True,
        dash="solid",
        thin=True,
    )


def draw_table(lab: Lab) -> Figures:
    return [sheets.table_sheet(lab), raw_chart(lab), sheets.reading_sheet(lab, ROWS_SHOWN)]


def say_table(lab: Lab) -> str:
    left_out = shown(lab.study.left_out) if lab.study.left_out else "none"
    held = f" and {shown(lab.study.rows_held_back)} held back" * bool(lab.study.held_back)
    return (
        f"**{shown(lab.fit.series.size)} {lab.fit.series.entries} are in use**, "
        f"with {left_out} left out{held}. If a column was guessed wrongly, choose another."
    )


def readouts(lab: Lab) -> list[Readout]:
    fit = lab.study.fit
    return [
        Readout(
            "rows",
            f"{fit.series.entries.capitalize() if fit else 'Rows'} used",
            fit.series.size if fit else None,
        ),
        Readout("left_out", "Rows left out", lab.study.left_out if fit else None),
    ]


VIEW = fitted_view(
    "table", "The table", draw_table, say_table, readouts=readouts,
    main=("example", "sheet", *PICKING, *COLUMN_NAMES), more=("method", "held_back", *READING),
)  # fmt: skip
