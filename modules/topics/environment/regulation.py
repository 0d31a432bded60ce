"""The same weather, with and without density dependence."""

from modules.kit import Action, Chart, Readout, View, show_until, shown
from modules.topics.environment import weather
from modules.topics.environment.weather import LINES, Weather, side_by_side
from popdyn.arrays import Floats
from popdyn.models import environment


def held_and_free(w: Weather) -> tuple[Floats, Floats]:
    v = w.values
    return environment.with_and_without_feedback(w.model, v.n0, v.years, v.feedback, LINES, v.seed)


def calm_level(w: Weather) -> tuple[float | None, int | None]:
    """Without weather, where density dependence holds the population, and from which year."""
    v = w.values
    if v.sd or not (v.r and v.n0 and v.feedback):
        return None, None
    return environment.regulated_level(v.r, v.n0, v.feedback)


def draw(w: Weather) -> list[Chart]:
    held, free = held_and_free(w)
    return side_by_side(w, {"Left free": free, "With density dependence": held})


def say(w: Weather) -> str:
    v, (held, free) = w.values, held_and_free(w)
    if cut_short := weather.say_cut_short(w, min(held, free, key=len)):
        return cut_short
    if v.sd == 0 and v.r == 0:
        return (
            f"With no weather and r = 0, there is nothing to undo: **both stay at {shown(v.n0)}**."
        )
    if v.feedback == 0:
        return "With no density dependence, **nothing pulls a population back**: the charts match."
    if v.sd == 0:
        level, year = calm_level(w)
        held_to = f"near {shown(level)} from year {shown(year)}" if level else "back only a little"
        trend = "grows" if v.r > 0 else "shrinks"
        return f"With no weather, it {trend} steadily. **Density dependence holds it {held_to}**."
    return (
        f"Weather alone lets runs drift: they end from {spread(free)}. In the same weather, "
        f"**density dependence pulls them back**, to end from {spread(held)}."
    )


def spread(runs: Floats) -> str:
    return f"{shown(runs[-1].min(), 2)} to {shown(runs[-1].max(), 2)}"


def readouts(w: Weather) -> list[Readout]:
    held, free = held_and_free(w)
    return [
        Readout("ends_free", f"Left free, in year {len(free) - 1}", spread(free), "individuals"),
        Readout("ends_held", f"Regulated, in year {len(held) - 1}", spread(held), "individuals"),
    ]


def offer(w: Weather) -> Action | None:
    _, year = calm_level(w)
    return show_until(environment.YEARS, year) if year and year > w.values.years else None


VIEW = View(
    "regulation", "Regulation", draw, say, readouts=readouts, offer=offer,
    main=("feedback", "sd", "r", "years"), more=("n0", "seed"), opening="r=0&years=150",
)  # fmt: skip
