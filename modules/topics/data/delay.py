"""Whether crowding acts late, and the swings that this would give."""

from dataclasses import replace

from modules.kit import Chart, shown
from modules.topics.data.analysis import DataAnalysis, interval
from modules.topics.data.charts import (
    BAND,
    all_times,
    axes_of,
    count_axis,
    some,
    time_axis,
    titled,
    with_data,
    with_held_back,
)


def charts(data: DataAnalysis) -> list[Chart]:
    fit, plot, growth = data.fit, data.fit.plot, axes_of(data)
    growth.band(plot.curve_x, plot.low, plot.high, "population", BAND, fit=False)
    growth.line(plot.curve_x, plot.curve, "population", "Fit", main=True)
    counts = Chart(
        titled(data.example.title if data.example else "Counts over time", fit.series.size),
        time_axis(data, all_times(data)),
        replace(count_axis(data, None), log=True),
        name="counts",
    )
    if fit.series.replicates == 1:
        times, sizes = some(fit.extras["times"]), some(fit.extras["foreseen"])
        counts.line(times, sizes, "population", "Predicted", thin=True)
    with_data(counts, fit.series.values["time"], fit.series.values["count"])
    return [with_data(growth, plot.x, plot.y), with_held_back(data, counts)]


def sentence(data: DataAnalysis) -> str:
    c, period = data.fit.estimates["c"], data.fit.estimates["period"]
    slope = f"c = {shown(c.value)}, 95% interval {interval(c)}"
    if c.high >= 0:
        return f"**No clear sign that crowding acts late**: the line need not fall ({slope})."
    swings = f"It implies **a swing every {shown(period.value)} {data.time_unit}s**."
    return (
        f"Growth is lower after a high count: **a sign of late crowding** ({slope}). "
        f"{swings if period.pinned else 'It need not make a cycle.'}"
    )
