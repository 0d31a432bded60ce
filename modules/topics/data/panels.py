"""The tables and messages. Jinja escapes every name and cell that came from a file."""

from functools import partial
from weakref import WeakKeyDictionary

from modules.kit import Action, Panel, ValueTable, macro
from modules.topics.data.analysis import DataAnalysis
from modules.topics.data.results import NOT_PINNED, exported_unit, label_of, onward_link, written
from modules.topics.data.sheet import marked
from popdyn.fitting.fitted_file import ROWS_SHOWN, FittedFile
from popdyn.fitting.result import finite
from popdyn.tables.options import ALL_COLUMNS

render = partial(macro, "data/panels.html")
# A whole class shares each fit of a published series. An entry goes when its fit does.
_ESTIMATES: WeakKeyDictionary[FittedFile, Panel] = WeakKeyDictionary()
_COLUMNS_SHOWN = 8
_SIMULATED = "Simulated: not real counts, but drawn from a model, with errors of measurement."


def estimates_panel(data: DataAnalysis) -> Panel:
    if data.file not in _ESTIMATES:
        _ESTIMATES[data.file] = _estimates_panel(data)
    return _ESTIMATES[data.file]


def _estimates_panel(data: DataAnalysis) -> Panel:
    fit = data.fit
    html = render(
        "estimates",
        rows=[(label_of(data.method, n), *written(n, each)) for n, each in fit.estimates.items()],
        warnings=fit.warnings,
        link=onward_link(data),
    )
    estimates = [fit.estimates.get(name) for name in fit.values]
    table = ValueTable(
        [
            ("Quantity", list(fit.values)),
            ("Estimate", list(fit.values.values())),
            ("95% low", [finite(e.low) if e else None for e in estimates]),
            ("95% high", [finite(e.high) if e else None for e in estimates]),
            ("Remark", [NOT_PINNED if e and not e.pinned else "" for e in estimates]),
            ("Unit", [exported_unit(data, name) for name in fit.values]),
        ]
    )
    return Panel(f"Estimates: {data.method_label}", html, table=table, below=True)


def reading_panel(data: DataAnalysis, most: int) -> Panel:
    """Where the data came from, which columns were used, and every row that was not."""
    table, series = data.file.table, data.file.series
    assert table is not None
    left_out = sorted((series or table).left_out, key=lambda each: not each.is_data)[:most]
    html = render(
        "reading",
        citation=data.example.citation if data.example else _SIMULATED * data.is_simulated,
        used=series.size if series else None,
        entries=series.entries if series else "",
        columns=[(role, series.name(role)) for role in series.columns] if series else [],
        held_back=data.file.rows_held_back,
        notes=(series or table).notes,
        left_out=left_out,
        unlisted=data.file.left_out - len(left_out),
    )
    actions: tuple[Action, ...] = ()
    if series and series.rivals:
        actions += (
            Action("The columns are replicates: fit them together", {"replicates": ALL_COLUMNS}),
            Action("The columns are groups: compare them", {"view": "groups"}),
        )
    elif series and series.column_groups and data.file.fit:
        actions += (Action("Compare the groups", {"view": "groups"}),)
    return Panel("How the data were read", html, actions=actions, below=True)


def table_panel(data: DataAnalysis) -> Panel:
    """The sheet's first cells, for a page that has not opened the sheet itself."""
    return Panel("The table", marked(data).excerpt(ROWS_SHOWN, _COLUMNS_SHOWN, whole=True))
