"""The chance of extinction, with the band that shows how little is known of it."""

import math

from modules.kit import Action, Axis, Chart, shown
from modules.topics.data.analysis import DataAnalysis
from modules.topics.data.charts import (
    BAND,
    all_times,
    axes_of,
    count_axis,
    time_axis,
    titled,
    with_data,
    with_held_back,
)
from modules.topics.data.results import chance
from popdyn.fitting.viability import first_passage

_VISIBLE = 0.01


def charts(data: DataAnalysis) -> list[Chart]:
    plot, series, risk = data.fit.plot, data.fit.series, axes_of(data)
    risk.band(plot.curve_x, plot.low, plot.high, "deaths", BAND)
    risk.line(plot.curve_x, plot.curve, "deaths", "Best estimate", main=True, dash="solid")
    if plot.high.max() < _VISIBLE:
        risk.y = Axis(risk.y.title, 0, _VISIBLE, percent=True)
    counts = Chart(
        titled(data.example.title if data.example else "Counts over time", series.size),
        time_axis(data, all_times(data)),
        count_axis(data),
        name="counts",
    )
    counts.hline(data.values.threshold, "Extinction threshold", "deaths")
    return [
        risk,
        with_held_back(data, with_data(counts, series.values["time"], series.values["count"])),
    ]


def offer(data: DataAnalysis) -> Action | None:
    """Where the curve lies flat on the axis, a round threshold at which it does not."""
    fit = data.file.fit
    if fit is None or data.method != "viability" or fit.estimates["risk"].high >= _VISIBLE:
        return None
    last, mu, sigma2 = (fit.values[name] or 0 for name in ("last", "mu", "sigma2"))
    for share, digits in ((0.2, 1), (0.5, 1), (0.8, 2), (0.9, 2), (0.99, 3)):
        level = float(f"{share * last:.{digits}g}")
        if not data.values.threshold < level < last:
            continue
        if first_passage(math.log(last / level), mu, sigma2, data.values.horizon) >= _VISIBLE:
            return Action(f"Try a fall to {shown(level)}", {"threshold": level})
    return None


def sentence(data: DataAnalysis) -> str:
    risk, v = data.fit.estimates["risk"], data.values
    best, low, high = map(chance, (risk.value or 0, risk.low, risk.high))
    doubt = f", but the counts allow {f'{low} to' if risk.low >= 0.001 else 'up to'} {high}"
    if low == high:
        doubt = ", even allowing for how little the counts tell us"
    if risk.high < 0.001:
        doubt = ": too small to show on the chart"
    return (
        f"The chance of falling from {shown(data.fit.statistics['last'])} to {shown(v.threshold)} "
        f"within {shown(v.horizon)} {data.time_unit}{'s' * (v.horizon != 1)} is **{best}**{doubt}."
    )
