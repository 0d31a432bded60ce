"""Many futures under random weather, and their risk."""

import numpy as np

from modules.kit import Action, Axis, Chart, View, percent, show_until, shown
from modules.topics.environment import weather
from modules.topics.environment.weather import LINES, LOG_SIZE, Weather, mark_explosion, years_of
from popdyn.analysis.thresholds import ESCAPED
from popdyn.models.environment import YEARS
from popdyn.models.exponential import Exponential


def fan(w: Weather, title: str, sizes: Axis) -> Chart:
    """The runs, under their exact mean and median."""
    v, runs, years = w.values, w.runs, years_of(w.runs.mean)
    chart = Chart(title, w.time_axis, sizes)
    chart.band(years, runs.low, runs.high, "population", "90% of runs")
    chart.runs(years, runs.samples[:LINES], "population", "Run", fit=False)
    explodes = w.model.mean.time_to_reach(v.n0, ESCAPED) or np.inf
    early = years[years <= explodes]
    chart.line(early, w.model.mean.sizes(v.n0, early), "theory", "Mean")
    chart.line(years, w.model.median.sizes(v.n0, years), "population", "Median", main=True)
    return mark_explosion(chart, years, v.years)


def draw(w: Weather) -> list[Chart]:
    chart = fan(w, "Many futures", Axis(LOG_SIZE, log=True))
    return [chart.hline(w.values.threshold, "Threshold", "deaths", fit=True), risk_chart(w)]


def risk_chart(w: Weather) -> Chart:
    years = years_of(w.below)
    chart = Chart("Risk so far", w.time_axis, Axis("Ever below threshold", 0, 1.02, percent=True))
    chart.line(years, w.below, "deaths", "Simulated", dash="solid", main=True)
    return chart.line(years, w.risk, "theory", "Theory")


def late_fall(w: Weather) -> int | None:
    """Without weather, the first year below the threshold, if that is beyond the chart."""
    v = w.values
    if v.sd or not 0 < v.threshold <= v.n0 or w.below[-1]:
        return None
    time = Exponential(r=-v.r).time_to_reach(v.threshold, v.n0)
    return None if time is None else int(time) + 1


def say_risk(w: Weather, first_year: float = 0) -> str:
    v, line = w.values, f"the threshold of {shown(w.values.threshold)}"
    if v.n0 < v.threshold:
        return f"It starts below {line}, so it counts as lost already."
    if year := late_fall(w):
        when = f"{first_year + year:.0f}" if first_year else f"year {shown(year)}"
        return f"It falls below {line} in {when}."
    return f"Numbers fall below {line} in {w.fallen} runs."


def offer(w: Weather) -> Action | None:
    return show_until(YEARS, late_fall(w))


def say(w: Weather) -> str:
    v, model = w.values, w.model
    if cut_short := weather.say_cut_short(w, w.runs.mean):
        return cut_short
    if v.sd == 0:
        return f"Every year is the same, so **every run is the same**. {say_risk(w)}"
    smaller = f"{percent(model.chance_smaller(v.years))} of populations end smaller"
    if v.r == 0 or v.r < 0 < round(model.mean.r, 12):
        return f"Lucky runs make **the mean rise, yet {smaller}** than they began. {say_risk(w)}"
    trend = "grow" if v.r > 0 else "decline"
    return f"The **median {trend}s**, and {smaller} than they began. {say_risk(w)}"


VIEW = View(
    "futures", "Many futures", draw, say, readouts=lambda w: weather.readouts(w)[:4], offer=offer,
    main=("sd", "r", "n0", "threshold"), more=("years", "runs", "seed"),
)  # fmt: skip
