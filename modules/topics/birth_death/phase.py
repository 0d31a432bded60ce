"""The phase line, and the offspring of a lifetime at each size."""

import numpy as np

from modules.kit import (
    SIZE,
    Axis,
    Chart,
    Readout,
    View,
    shown,
)
from modules.topics.birth_death.population import RATES, Regulated, readouts
from popdyn.analysis import flows


def draw_phase(r: Regulated) -> list[Chart]:
    model, n = r.model, r.sizes
    growth, sizes = model.growth(n), Axis(SIZE, 0, n[-1])
    steepest = -2 * growth.max()
    low = steepest if growth.min() < steepest < 0 else None
    phase = Chart("Phase line", sizes, Axis("Growth (individuals per year)", low), click=("n0",))
    phase.line(n, growth, "population", main=True).arrows(*flows.phase_line(model, n[-1]))
    for point in flows.equilibria(model):
        phase.equilibrium(point.n, 0, point.stability)
    phase.marker(r.values.n0, float(model.growth(np.asarray(r.values.n0))))
    if model.r0 is None:
        return [phase]
    lifetime = Chart("Offspring per lifetime", sizes, Axis("ℛ(N) = b/d", low=0))
    lifetime.hline(1, "Replacement", fit=True)
    lifetime.line(n, model.reproductive_number(n), "births", main=True)
    for point in flows.equilibria(model)[1:]:
        lifetime.equilibrium(point.n, 1, point.stability)
    return [phase, lifetime]


def say_phase(r: Regulated) -> str:
    model = r.model
    if model.k is None:
        ways = flows.directions(model)
        if model.crossing:
            return (
                f"Births match deaths at {shown(model.crossing)}, but **both arrows point away**: "
                "it is a threshold, not a K."
            )
        return {
            1: "Births stay ahead at every size, so **the arrow points right**. There is no K.",
            0: "Births match deaths at every size, so **there is no arrow**, and nothing moves.",
            -1: "Deaths outnumber births at every size, so **the arrow points left**, to zero.",
        }[ways[0]]
    pace = f"in {shown(model.return_time)} years" if model.return_time else "in time"
    return (
        f"Offspring per lifetime fall from {shown(model.r0)} to 1 at K = {shown(model.k)}. **Both "
        f"arrows point to K**, and a small gap shrinks to 37% {pace}."
    )


def phase_readouts(r: Regulated) -> list[Readout]:
    peak = flows.fastest_growth(r.model)
    fastest = Readout("n_fastest", "Total growth peaks at", peak.n if peak else None, "individuals")
    return [*readouts(r)[:3], fastest]


VIEW = View("phase", "Phase line", draw_phase, say_phase, RATES, ("n0",), readouts=phase_readouts)
