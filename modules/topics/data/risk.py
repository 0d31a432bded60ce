"""The chance of extinction, with the band that shows how little is known of it."""

import math

from modules.kit import Action, Axis, Chart, shown
from modules.topics.data.charts import (
    BAND,
    all_times,
    axes_of,
    time_axis,
    titled,
    with_data,
    with_held_back,
)
from modules.topics.data.lab import Lab
from modules.topics.data.results import chance
from popdyn.fitting.viability import first_passage

_VISIBLE = 0.01


def charts(lab: Lab) -> list[Chart]:
    plot, series, risk = lab.fit.plot, lab.fit.series, axes_of(lab)
    risk.band(plot.curve_x, plot.low, plot.high, "deaths", BAND)
    risk.line(plot.curve_x, plot.curve, "deaths", "Best estimate", main=True, dash="solid")
    if plot.high.max() < _VISIBLE:
        risk.y = Axis(risk.y.title, 0, _VISIBLE, percent=True)
    counts = Chart(
        titled(lab.example.title if lab.example else "Counts over time", series.size),
        time_axis(lab, all_times(lab)),
        Axis(f"N ({lab.name('count')})", low=0),
    )
    counts.hline(lab.values.threshold, "Extinction threshold", "deaths")
    return [
        risk,
        with_held_back(lab, with_data(counts, series.values["time"], series.values["count"])),
    ]


def offer(lab: Lab) -> Action | None:
    """Where the curve lies flat on the axis, a round threshold at which it does not."""
    fit = lab.study.fit
    if fit is None or lab.method != "viability" or fit.estimates["risk"].high >= _VISIBLE:
        return None
    last, mu, sigma2 = (fit.values[name] or 0 for name in ("last", "mu", "sigma2"))
    for share, digits in ((0.2, 1), (0.5, 1), (0.8, 2), (0.9, 2), (0.99, 3)):
        level = float(f"{share * last:.{digits}g}")
        if not lab.values.threshold < level < last:
            continue
        if first_passage(math.log(last / level), mu, sigma2, lab.values.horizon) >= _VISIBLE:
            return Action(f"Try a fall to {shown(level)}", {"threshold": level})
    return None


def sentence(lab: Lab) -> str:
    risk, v = lab.fit.estimates["risk"], lab.values
    best, low, high = map(chance, (risk.value or 0, risk.low, risk.high))
    doubt = f", but the counts allow {f'{low} to' if risk.low >= 0.001 else 'up to'} {high}"
    if low == high:
        doubt = ", even allowing for how little the counts tell us"
    if risk.high < 0.001:
        doubt = ": too small to show on the chart"
    return (
        f"The chance of falling from {shown(lab.fit.statistics['last'])} to {shown(v.threshold)} "
        f"within {shown(v.horizon)} {lab.time_unit}{'s' * (v.horizon != 1)} is **{best}**{doubt}."
    )
