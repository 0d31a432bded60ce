"""More noise about the same mean λ, which lowers the geometric mean and the median with it."""

from dataclasses import replace

import numpy as np

from modules.kit import Axis, Chart, Readout, Values, View, shown
from modules.topics.environment import futures, weather
from modules.topics.environment.weather import LOG_SIZE, Weather
from popdyn.analysis.thresholds import ESCAPED
from popdyn.models.environment import SD, RandomGrowth


def calculate(v: Values) -> Weather:
    return weather.calculate(Values({**v, "r": RandomGrowth.with_mean(v.mean_lambda, v.sd).r}))


def draw(w: Weather) -> list[Chart]:
    v, start, shown_years = w.values, w.values.n0 or 1, len(w.runs.mean) - 1
    mean, median = (
        each.size(start, shown_years) or start for each in (w.model.mean, w.model.median)
    )
    # An axis that does not follow σ, so that the mean is seen to hold still.
    ends = [min(start / 2000, median), start, min(10 * mean, ESCAPED), 10 * start]
    sizes = Axis(LOG_SIZE, *Axis("", log=True).ends([np.array(ends)]), log=True)
    noise = np.linspace(0, max(SD.slider[1], v.sd), 61)
    means = Chart(
        "Two means of λ", Axis("Noise, σ", 0, noise[-1]), Axis("λ per year"), click=("sd",)
    )
    geometric = [RandomGrowth.with_mean(v.mean_lambda, sd).median.multiplier for sd in noise]
    means.hline(1, "No change", fit=True)
    means.line(noise, np.full_like(noise, v.mean_lambda), "theory", "Ordinary mean")
    means.line(noise, geometric, "population", "Geometric mean", main=True)
    return [futures.fan(w, "The same mean", sizes), means.marker(v.sd, w.model.median.multiplier)]


def say(w: Weather) -> str:
    v, geometric = w.values, w.model.median.multiplier
    if cut_short := weather.say_cut_short(w, w.runs.mean):
        return cut_short
    mean = f"The mean λ is {shown(v.mean_lambda, 4)}"
    if v.sd == 0:
        return f"{mean}, and every year is the same, so **the median is the mean**. Now raise σ."
    trend = "holds level" if abs(w.model.r) < 1e-12 else "grows" if geometric > 1 else "falls"
    return (
        f"{mean}, but noise lowers **the geometric mean to {shown(geometric, 4)}**. "
        f"The median follows that, so **it {trend}**{' more slowly' * (trend == 'grows')}."
    )


def readouts(w: Weather) -> list[Readout]:
    median, mean, *_ = weather.readouts(w)
    return [
        Readout("lambda_mean", "Ordinary mean of λ", w.values.mean_lambda),
        Readout("lambda_geometric", "Geometric mean of λ", w.model.median.multiplier),
        replace(mean, name="mean_held"),
        replace(median, name="median_held"),
    ]


VIEW = View(
    "same-mean", "Same mean", draw, say, readouts=readouts, calculate=calculate,
    main=("sd", "mean_lambda", "years"), more=("n0", "runs", "seed"),
)  # fmt: skip
