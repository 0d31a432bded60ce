"""Says of simulated counts that they are, on every figure and in whatever is saved of it."""

from collections.abc import Sequence
from dataclasses import replace

from modules.kit import Chart, Panel, ValueTable, View, tabulate
from modules.topics.data.analysis import DataAnalysis


def labelled(view: View[DataAnalysis]) -> View[DataAnalysis]:
    def draw(data: DataAnalysis) -> Sequence[Chart | Panel]:
        figures = view.draw(data)
        return [_labelled(each) for each in figures] if data.is_simulated else figures

    return replace(view, draw=draw)


def _labelled(figure: Chart | Panel) -> Chart | Panel:
    title = f"{figure.title} (simulated)"
    if isinstance(figure, Panel):  # which visitors may share
        return replace(figure, title=title, table=figure.table and _sourced(figure.table))
    figure.name = figure.name or figure.title
    figure.title, figure.table = title, _sourced(tabulate(figure))
    return figure


def _sourced(table: ValueTable) -> ValueTable:
    rows = max(len(cells) for _, cells in table.columns)
    return ValueTable([*table.columns, ("Source", ["simulated"] * rows)])
