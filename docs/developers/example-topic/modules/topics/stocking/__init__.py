"""A stocked pond levels off with no crowding at all."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from modules.kit import Axis, Chart, Readout, Topic, Values, View, shown
from popdyn.arrays import Floats
from popdyn.models import stocking

YEARS = np.linspace(0, 30, 121)


class Pond(NamedTuple):
    sizes: Floats
    level: float


def calculate(v: Values) -> Pond:
    return Pond(stocking.sizes(YEARS, v.n0, v.stocked, v.m), v.stocked / v.m)


def draw(pond: Pond) -> list[Chart]:
    chart = Chart("Fish in the pond", Axis("Time (years)", 0, 30), Axis("Fish, N", low=0))
    chart.hline(pond.level, "S/m", fit=True)
    return [chart.line(YEARS, pond.sizes, "population", "Fish", main=True)]


def say(pond: Pond) -> str:
    last, level = shown(pond.sizes[-1]), shown(pond.level)
    return f"After 30 years there are **{last}** fish. Deaths balance stocking at {level}."


def readouts(pond: Pond) -> list[Readout]:
    return [
        Readout("n_final", "After 30 years", pond.sizes[-1], "fish"),
        Readout("level", "Equilibrium", pond.level, "fish"),
    ]


TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=stocking.PARAMETERS,
    calculate=calculate,
    readouts=readouts,
    views=[View("pond", "The pond", draw, say, main=("stocked", "m", "n0"), readouts=readouts)],
)
