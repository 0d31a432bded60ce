"""The best fit, with its band, its residuals and its estimates."""

from typing import Literal

import numpy as np

from modules.kit import Action, Axis, Chart, Table, shown
from modules.topics.data import delay, risk, sheets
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
from modules.topics.data.lab import CURVES, Lab
from modules.topics.data.problem import Figures, fitted_view
from modules.topics.data.results import estimates, say_fit
from popdyn.fitting.by_eye import SHAPES, curve_for

_OWN_SCREENS = {"viability": risk, "delayed": delay}
SEE_TABLE = Action("See the table", {"view": "table"})


def fit_charts(lab: Lab) -> list[Chart]:
    plot, chart = lab.fit.plot, axes_of(lab)
    x, curve, low, high = map(some, (plot.curve_x, plot.curve, plot.low, plot.high))
    role: Literal["harvest", "population"] = "harvest" if lab.method == "schaefer" else "population"
    chart.band(x, low, high, role, BAND, fit=False)
    chart.line(x, curve, role, "Fit", main=True, dash="solid", fit=lab.method in CURVES)
    if lab.method in CURVES and lab.study.held_back:
        _forecast(lab, chart)
    with_data(chart, plot.x, plot.y)
    columns = [(chart.x.title, plot.x), (chart.y.title, plot.y), ("Fitted", plot.fitted)]
    edges = (np.interp(plot.x, plot.curve_x, edge) for edge in (plot.low, plot.high))
    chart.table = Table([*columns, *zip((f"{BAND}, low", f"{BAND}, high"), edges, strict=True)])

    scale = "in logarithms" if SHAPES[lab.method].in_logs else "data − fit"
    across = chart.x if lab.method != "schaefer" else Axis(chart.x.title, low=0)
    widest = float(np.abs(plot.residuals).max()) * 1.15 or 1
    residuals = Chart("Residuals", across, Axis(f"Miss ({scale})", -widest, widest)).hline(0)
    residuals.points(some(plot.x), some(plot.residuals), "theory", size=dot_size(len(plot.x)))
    above = int(np.sum(plot.residuals > 0))
    residuals.description = f"{above} of {len(plot.x)} points lie above the fit."
    residuals.table = Table([(chart.x.title, plot.x), ("Residual", plot.residuals)])
    if lab.method == "density":
        return [chart, _null_distribution(lab), residuals]
    if lab.method == "schaefer":
        return [_yield_curve(lab), chart, residuals]
    return [chart, _stock(lab), residuals] if lab.method == "biomass" else [chart, residuals]


def _forecast(lab: Lab, chart: Chart) -> None:
    times = np.linspace(lab.fit.plot.x[-1], lab.study.held_back["time"][-1], 60)
    sizes = curve_for(lab.method, lab.fit, lab.best)(times)
    with_held_back(lab, chart.line(times, sizes, "population", "Forecast", dash="dot", fit=False))


def _null_distribution(lab: Lab) -> Chart:
    null, t = lab.fit.extras["null_t"], lab.fit.statistics["t"] or 0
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


def _yield_curve(lab: Lab) -> Chart:
    plot, estimates = lab.fit.plot, lab.fit.estimates
    effort = plot.curve_x
    chart = Chart(
        titled("Catch against effort", len(plot.x)),
        Axis(f"Effort ({lab.name('effort')})", 0, 1.03 * float(effort[-1])),
        Axis(f"Catch ({lab.name('catch')})", low=0),
    )
    chart.band(effort, effort * plot.low, effort * plot.high, "harvest", BAND, fit=False)
    chart.line(effort, effort * plot.curve, "harvest", "Fit", main=True, dash="solid")
    if estimates["msy"].pinned:
        chart.marker(estimates["effort_msy"].value or 0, estimates["msy"].value or 0, "MSY")
    return with_data(chart, plot.x, plot.x * plot.y)


def _stock(lab: Lab) -> Chart:
    times, catches = (some(lab.fit.series.values[role]) for role in ("time", "catch"))
    chart = Chart("The stock that this implies", time_axis(lab, times), Axis("Biomass", low=0))
    chart.line(times, some(lab.fit.extras["stock"]), "population", "Stock", main=True)
    return chart.line(times, catches, "harvest", "Catch")


def draw_fit(lab: Lab) -> Figures:
    below = sheets.estimates_sheet(lab), sheets.reading_sheet(lab, 5, (SEE_TABLE,))
    own = _OWN_SCREENS.get(lab.method)
    return [*(own.charts if own else fit_charts)(lab), *below]


def say_fit_and_reading(lab: Lab) -> str:
    """On a laptop the account of the reading is out of sight, so the sentence points to it."""
    series, own = lab.fit.series, _OWN_SCREENS.get(lab.method)
    said: str = (own.sentence if own else say_fit)(lab)
    if series.warnings:
        return f"{said} **This may mislead: see the warning below.**"
    if any(each.is_data for each in series.left_out):
        return f"{said} Some rows are left out: see below."
    return said + (" See the notes below." if series.notes and not lab.example else "")


VIEW = fitted_view(
    "fit", "Best fit", draw_fit, say_fit_and_reading,
    readouts=lambda lab: estimates(lab)[: 4 if lab.study.fit else 0],
    offer=risk.offer,
    main=("example", "method", *PICKING, *RISK, "count", "held_back"),
    more=("time", "catch", "effort", "index", "sheet", *READING),
)  # fmt: skip
