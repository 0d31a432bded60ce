"""Where K comes from: the food that a habitat grows, over what one animal needs."""

import numpy as np

from modules.kit import Chart, Readout, Values, View, shown
from modules.topics.logistic import curve
from modules.topics.logistic.curve import LogisticRun
from popdyn.models.logistic import ResourceLimited


def fed(v: Values) -> ResourceLimited:
    return ResourceLimited(
        r=v.r, production=v.production, maintenance=v.maintenance, intake=v.intake
    )


def draw(c: LogisticRun) -> list[Chart]:
    model = fed(c.values)
    course = curve.over_time(c.values).hline(model.k, "K = g/m", fit=True)
    course.shade("y", 0, model.n_hungry, "Food to spare")
    course.line(c.times, c.sizes, "population", main=True)
    n = np.union1d(np.linspace(0, 1.2 * model.k, 121), model.n_hungry * np.array([1 - 1e-9, 1]))
    each = curve.against_size("Growth per individual", "Rate (per year)", n, model.per_capita(n))
    return [course, each.shade("x", 0, model.n_hungry, "Food to spare")]


def say(c: LogisticRun) -> str:
    v, model = c.values, fed(c.values)
    supply = f"{shown(v.production)} kg of new food a day, at {shown(v.maintenance)} kg each,"
    if c.arrives_late or not v.n0 or not v.r:
        return f"{supply} could maintain {shown(model.k)}. {curve.say_fate(c)}"
    return (
        f"{supply} **maintains K = {shown(model.k)}**. Below {shown(model.n_hungry)} individuals "
        "everyone eats their fill, and crowding does not slow growth."
    )


def readouts(c: LogisticRun) -> list[Readout]:
    return [Readout("k_from_food", "K = g/m", c.model.k, "individuals"), *curve.readouts(c)]


VIEW = View(
    "food", "Where K comes from", draw, say, readouts=readouts, offer=curve.offer_arrival,
    calculate=lambda v: LogisticRun(v, fed(v)),
    main=("production", "maintenance", "intake"), more=("r", "n0", "years"),
)  # fmt: skip
