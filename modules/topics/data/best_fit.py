"""The best fit, with its band, its residuals and its estimates."""

from typing import Literal

import numpy as np

from modules.kit import Action, Axis, Chart, ValueTable, shown
from modules.topics.data import delay, panels, risk
from modules.topics.data.analysis import CURVES, DataAnalysis
from modules.topics.data.charts import (
    BAND,
    axes_of,
    dot_size,
    some,
    time_axis,
    titled,
    with_data,
    with_held_back,
)
from modules.topics.data.controls import PICKING, READING, RISK
from modules.topics.data.problem import Figures, fitted_view
from modules.topics.data.results import estimates, say_fit
from popdyn.fitting.by_eye import SHAPES, curve_for

_OWN_SCREENS = {"viability": risk, "delayed": delay}
SEE_TABLE = Action("See the table", {"view": "table"})


def fit_charts(data: DataAnalysis) -> list[Chart]:
    plot, chart = data.fit.plot, axes_of(data)
    x, curve, low, high = map(some, (plot.curve_x, plot.curve, plot.low, plot.high))
    role: Literal["harvest", "population"] = (
        "harvest" if data.method == "schaefer" else "population"
    )
    chart.band(x, low, high, role, BAND, fit=False)
    chart.line(x, curve, role, "Fit", main=True, dash="solid", fit=data.method in CURVES)
    if data.method in CURVES and data.file.held_back:
        _forecast(data, chart)
    with_data(chart, plot.x, plot.y)
    columns = [(chart.x.title, plot.x), (chart.y.title, plot.y), ("Fitted", plot.fitted)]
    edges = (np.interp(plot.x, plot.curve_x, edge) for edge in (plot.low, plot.high))
    chart.table = ValueTable(
        [*columns, *zip((f"{BAND}, low", f"{BAND}, high"), edges, strict=True)]
    )

    scale = "in logarithms" if SHAPES[data.method].in_logs else "data − fit"
    across = chart.x if data.method != "schaefer" else Axis(chart.x.title, low=0)
    widest = float(np.abs(plot.residuals).max()) * 1.15 or 1
    residuals = Chart("Residuals", across, Axis(f"Miss ({scale})", -widest, widest)).hline(0)
    residuals.points(some(plot.x), some(plot.residuals), "theory", size=dot_size(len(plot.x)))
    above = int(np.sum(plot.residuals > 0))
    residuals.description = f"{above} of {len(plot.x)} points lie above the fit."
    residuals.table = ValueTable([(chart.x.title, plot.x), ("Residual", plot.residuals)])
    if data.method == "density":
        return [chart, _null_distribution(data), residuals]
    if data.method == "schaefer":
        return [_yield_curve(data), chart, residuals]
    return [chart, _stock(data), residuals] if data.method == "biomass" else [chart, residuals]


def _forecast(data: DataAnalysis, chart: Chart) -> None:
    times = np.linspace(data.fit.plot.x[-1], data.file.held_back["time"][-1], 60)
    sizes = curve_for(data.method, data.fit, data.best)(times)
    with_held_back(data, chart.line(times, sizes, "population", "Forecast", dash="dot", fit=False))


def _null_distribution(data: DataAnalysis) -> Chart:
    null, t = data.fit.extras["null_t"], data.fit.statistics["t"] or 0
    low, high = np.clip([min(null.min(), t - 0.5), max(null.max(), t + 0.5)], -25, 25)
    heights, edges = np.histogram(null, bins=45, range=(low, high))
    middles = (edges[:-1] + edges[1:]) / 2
    chart = Chart(
        f"{shown(len(null))} random walks",
        Axis("The slope's t", low, high),
        Axis("Share of walks", low=0, percent=True),
        description=f"The observed t is {shown(t)}; {shown(100 * np.mean(null <= t), 2)}% of "
        "random walks give one as low.",
    )
    chart.bars(middles, heights / len(null), "muted", "No regulation")
    return chart.vline(float(np.clip(t, low, high)), f"Observed t = {shown(t)}", "accent")


def _yield_curve(data: DataAnalysis) -> Chart:
    plot, estimates = data.fit.plot, data.fit.estimates
    effort = plot.curve_x
    chart = Chart(
        titled("Catch against effort", len(plot.x)),
        Axis(f"Effort ({data.name('effort')})", 0, 1.03 * float(effort[-1])),
        Axis(f"Catch ({data.name('catch')})", low=0),
    )
    chart.band(effort, effort * plot.low, effort * plot.high, "harvest", BAND, fit=False)
    chart.line(effort, effort * plot.curve, "harvest", "Fit", main=True, dash="solid")
    if estimates["msy"].pinned:
        chart.marker(estimates["effort_msy"].value or 0, estimates["msy"].value or 0, "MSY")
    return with_data(chart, plot.x, plot.x * plot.y)


def _stock(data: DataAnalysis) -> Chart:
    times, catches = (some(data.fit.series.values[role]) for role in ("time", "catch"))
    chart = Chart("The stock that this implies", time_axis(data, times), Axis("Biomass", low=0))
    chart.line(times, some(data.fit.extras["stock"]), "population", "Stock", main=True)
    return chart.line(times, catches, "harvest", "Catch")


def draw_fit(data: DataAnalysis) -> Figures:
    below = panels.estimates_panel(data), panels.reading_panel(data, 5, (SEE_TABLE,))
    own = _OWN_SCREENS.get(data.method)
    return [*(own.charts if own else fit_charts)(data), *below]


def say_fit_and_reading(data: DataAnalysis) -> str:
    """On a laptop the account of the reading is out of sight, so the sentence points to it."""
    series, own = data.fit.series, _OWN_SCREENS.get(data.method)
    said: str = (own.sentence if own else say_fit)(data)
    if series.warnings:
        return f"{said} **This may mislead: see the warning below.**"
    if any(each.is_data for each in series.left_out):
        return f"{said} Some rows are left out: see below."
    return said + (" See the notes below." if series.notes and not data.example else "")


VIEW = fitted_view(
    "fit", "Best fit", draw_fit, say_fit_and_reading,
    readouts=lambda data: estimates(data)[: 4 if data.file.fit else 0],
    offer=risk.offer,
    main=("example", "method", *PICKING, *RISK, "count", "held_back"),
    more=("time", "catch", "effort", "index", "sheet", *READING),
)  # fmt: skip
