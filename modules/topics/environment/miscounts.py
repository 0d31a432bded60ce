"""Counts with observation error, over the true sizes."""

import numpy as np

from modules.kit import SIZE, Axis, Chart, Readout, View, shown
from modules.topics.environment import weather
from modules.topics.environment.weather import Weather, mark_explosion, years_of
from popdyn.arrays import Floats
from popdyn.models import environment
from popdyn.models.environment import RandomGrowth


def counted(w: Weather) -> tuple[Floats, Floats]:
    v = w.values
    return environment.counted(w.model, v.n0, v.years, v.error, v.seed)


def noise_in(sizes: Floats) -> float | None:
    """From the years before a size is too small for a float to hold its figures."""
    held = sizes[np.logical_and.accumulate(sizes >= np.finfo(float).tiny)]
    return round(RandomGrowth.from_counts(held).sd, 12) if len(held) > 2 else None


def draw(w: Weather) -> list[Chart]:
    truth, counts = counted(w)
    chart = Chart("Truth and counts", w.time_axis, Axis(SIZE, low=0))
    chart.line(years_of(truth), counts, "theory", "Counted", thin=True, dots=True, dash="dot")
    chart.line(years_of(truth), truth, "population", "True size", main=True)
    return [mark_explosion(chart, truth, w.values.years)]


def say(w: Weather) -> str:
    truth, counts = counted(w)
    if cut_short := weather.say_cut_short(w, truth):
        return cut_short
    if w.values.error == 0:
        return "The counts are perfect, so **they lie on the true line**."
    if noise_in(truth) is None or noise_in(counts) is None:
        return "There are **too few counts above zero** to estimate σ from."
    apparent = f"**the counts suggest σ = {shown(noise_in(counts), 2)}**"
    if w.values.sd == 0:
        return f"There is no weather, yet {apparent}. Every wobble is a miscount."
    return (
        f"The true sizes give σ = {shown(noise_in(truth), 2)}, and {apparent}. A bad year stays "
        "with the population; a bad count is forgotten the year after."
    )


def readouts(w: Weather) -> list[Readout]:
    truth, counts = counted(w)
    expected = w.model.apparent_sd(w.values.error)
    return [
        Readout("sd_truth", "σ from the true sizes", noise_in(truth), digits=2),
        Readout("sd_counted", "σ from these counts", noise_in(counts), digits=2),
        Readout("sd_apparent", "σ from very many counts", expected, digits=2),
    ]


VIEW = View(
    "error", "Miscounts", draw, say, readouts=readouts,
    main=("error", "sd", "r"), more=("n0", "years", "seed"), opening="r=0&sd=0.1",
)  # fmt: skip
