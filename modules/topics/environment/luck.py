"""Individual luck beside the weather, as a population gets larger."""

import numpy as np

from modules.kit import Axis, Chart, Readout, View, shown, slow
from modules.topics.environment.weather import LINES, LOG_SIZE, Weather, side_by_side
from popdyn.models import environment


def draw(w: Weather) -> list[Chart]:
    v, model = w.values, w.model
    n = np.geomspace(1, max(10_000, v.n0), 81)
    luck, weather = model.demographic_spread(n), np.full_like(n, model.environmental_spread)
    sizes, spread = Axis(LOG_SIZE, 1, n[-1], log=True), Axis("Yearly swing", low=0, percent=True)
    chart = Chart("Which matters more", sizes, spread, click=("n0",))
    chart.line(n, luck, "population", "Individual luck", main=True)
    chart.line(n, weather, "theory", "Weather").vline(v.n0, "N_{0}", "accent")
    lucky, weathered = slow(
        environment.luck_or_weather, model, v.n0, v.years, LINES, v.seed, when=v.years > 150
    )
    return [chart, *side_by_side(w, {"Luck alone": lucky, "Weather alone": weathered})]


def say(w: Weather) -> str:
    n0, model = w.values.n0, w.model
    if n0 == 0:
        return "With nobody there, **neither luck nor weather** has anything to act on."
    luck = shown(100 * float(model.demographic_spread(np.array([n0]))[0]), 2)
    if model.crossover is None:
        return (
            f"Every year is alike, so **only individual luck** is left: swings of {luck}% a year."
        )
    winner = "luck" if n0 < model.crossover else "the weather"
    return (
        f"At N = {shown(n0)}, luck swings numbers by {luck}% a year and weather by "
        f"{shown(100 * model.environmental_spread, 2)}%: **{winner} matters more**. "
        f"They are equal at N = {shown(model.crossover, 2)}."
    )


def readouts(w: Weather) -> list[Readout]:
    n0, model = w.values.n0, w.model
    luck = 100 * float(model.demographic_spread(np.array([n0]))[0]) if n0 else None
    weather = 100 * model.environmental_spread
    return [
        Readout("luck_swing", f"Swing from luck at {shown(n0)}", luck, "% a year", digits=2),
        Readout("weather_swing", "Swing from weather", weather, "% a year", digits=2),
        Readout("crossover", "They are equal at", model.crossover, "individuals", digits=2),
    ]


VIEW = View(
    "luck", "Luck or weather", draw, say, readouts=readouts,
    main=("n0", "sd", "r"), more=("years", "seed"), opening="n0=10&r=0&sd=0.1",
)  # fmt: skip
