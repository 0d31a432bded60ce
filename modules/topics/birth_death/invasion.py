"""The equilibria as ℛ0 passes 1."""

from dataclasses import replace

import numpy as np

from modules.kit import (
    SIZE,
    Axis,
    Chart,
    View,
    shown,
)
from modules.topics.birth_death.population import (
    R0,
    RATES,
    Regulated,
    course_chart,
    offer_ending,
    readouts,
    what_it_does,
)


def draw_invasion(r: Regulated) -> list[Chart]:
    model, r0 = r.model, r.model.r0
    end = max(4, 1.1 * (r0 or 0))
    chart = Chart("Equilibria", Axis(f"Basic reproductive number, {R0}", 0, end), Axis(SIZE))
    chart.shade("x", 0, 1, "Cannot invade")
    stable = model.crowding > 0
    numbers = np.linspace(1, end, 41) if stable else np.linspace(0.05, 1, 41)
    crossings = [replace(model, b0=each, d0=1).crossing or 0 for each in numbers]
    chart.line([0, 1], [0, 0], "population", "Stable").line([1, end], [0, 0], "theory", "Unstable")
    if stable:
        chart.line(numbers, crossings, "population", "Stable", main=True)
    elif model.crowding:
        chart.line(numbers, crossings, "theory", "Unstable")
    top = max(*crossings, model.crossing or 0) or 1
    chart.y = Axis(SIZE, -0.05 * top, 1.1 * top)
    if r0 is not None:
        chart.marker(r0, model.crossing or 0)
    return [chart, course_chart(r, log=r.values.n0 > 0)]


def say_invasion(r: Regulated) -> str:
    r0, end = r.model.r0, r.ending
    if r0 is None:
        lead = f"With no deaths a lifetime never ends, so **{R0} has no value**."
    else:
        verdict = "**can invade**" if r0 > 1 else "**cannot invade**"
        verdict = "is **exactly on the threshold**" if r0 == 1 else verdict
        lead = f"When rare, each leaves {R0} = {shown(r0, 4)} offspring, so the species {verdict}."
    if r.values.n0 == 0:
        return f"{lead} Nobody has arrived, so it stays at zero."
    but = "But from" if r0 is not None and r0 < 1 and end.limit else "From"
    return f"{lead} {but} {shown(r.values.n0)} it {what_it_does(r)}."


VIEW = View(
    "invasion", "Invasion", draw_invasion, say_invasion, RATES, ("n0", "years", "at"),
    offer=offer_ending,
    readouts=lambda r: [each for each in readouts(r) if each.name != "return_time"],
)  # fmt: skip
