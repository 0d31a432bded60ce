"""Whether crowding acts late, and the swings that this would give."""

from modules.kit import Axis, Chart, shown
from modules.topics.data.charts import (
    BAND,
    all_times,
    axes_of,
    some,
    time_axis,
    titled,
    with_data,
    with_held_back,
)
from modules.topics.data.lab import Lab, interval


def charts(lab: Lab) -> list[Chart]:
    fit, plot, growth = lab.fit, lab.fit.plot, axes_of(lab)
    growth.band(plot.curve_x, plot.low, plot.high, "population", BAND, fit=False)
    growth.line(plot.curve_x, plot.curve, "population", "Fit", main=True)
    counts = Chart(
        titled(lab.example.title if lab.example else "Counts over time", fit.series.size),
        time_axis(lab, all_times(lab)),
        Axis(f"N ({lab.name('count')})", log=True),
    )
    if fit.series.replicates == 1:
        times, sizes = some(fit.extras["times"]), some(fit.extras["foreseen"])
        counts.line(times, sizes, "population", "Predicted", thin=True)
    with_data(counts, fit.series.values["time"], fit.series.values["count"])
    return [with_data(growth, plot.x, plot.y), with_held_back(lab, counts)]


def sentence(lab: Lab) -> str:
    c, period = lab.fit.estimates["c"], lab.fit.estimates["period"]
    slope = f"c = {shown(c.value)}, 95% interval {interval(c)}"
    if c.high >= 0:
        return f"**No clear sign that crowding acts late**: the line need not fall ({slope})."
    swings = f"It implies **a swing every {shown(period.value)} {lab.time_unit}s**."
    return (
        f"Growth is lower after a high count: **a sign of late crowding** ({slope}). "
        f"{swings if period.pinned else 'It need not make a cycle.'}"
    )
