"""A population in random weather, and what the views share."""

from dataclasses import dataclass

import numpy as np

from modules.kit import Axis, Chart, Readout, Values, out_of, percent, settling, shown, slow
from popdyn.analysis.ensembles import Ensemble, never_sure
from popdyn.arrays import Floats
from popdyn.models import environment
from popdyn.models.environment import RandomGrowth

LOG_SIZE = "Population size, N (log scale)"
LINES = 10
"""How many runs a chart shows one by one."""


@dataclass(frozen=True)
class Weather:
    values: Values
    model: RandomGrowth
    runs: Ensemble
    below: Floats
    risk: Floats
    """What theory expects of `below`."""

    @property
    def fallen(self) -> str:
        return out_of(self.below[-1], self.values.runs)

    @property
    def time_axis(self) -> Axis:
        return Axis("Time (years)", 0, self.values.years, whole=True)


def calculate(v: Values) -> Weather:
    model = RandomGrowth(r=v.r, sd=v.sd)
    runs, below = slow(
        environment.many_runs, model, v.n0, v.years, v.threshold, v.runs, v.seed,
        when=v.runs * v.years > 80_000,
    )  # fmt: skip
    return Weather(v, model, runs, below, model.chance_below(v.n0, v.threshold, v.years))


def readouts(w: Weather) -> list[Readout]:
    v, model = w.values, w.model
    # The formula is rough, and so is never shown as a sure thing while there is weather.
    risk = never_sure(w.risk[-1]) if v.sd and 0 < v.threshold <= v.n0 else w.risk[-1]
    return [
        size("median_final", f"Median at year {v.years}", model.median.size(v.n0, v.years)),
        size("mean_final", f"Mean at year {v.years}", model.mean.size(v.n0, v.years)),
        Readout("p_below_sim", f"Runs ever below {shown(v.threshold)}", w.below[-1], text=w.fallen),
        Readout("p_below_theory", "Risk by theory, roughly", w.risk[-1], text=percent(float(risk))),
        Readout("crossover", "Luck equals weather at", model.crossover, listed=False),
    ]


def size(name: str, label: str, value: float | None) -> Readout:
    return Readout(name, label, value, "individuals", "too many" if value is None else "")


def say_cut_short(w: Weather, sizes: Floats) -> str:
    """Why there is little or nothing to see, or else no words."""
    if w.values.n0 == 0:
        return "With nobody there, no weather can help: the population **stays at zero**."
    if len(sizes) <= w.values.years:
        return (
            f"With nothing to limit it, **a run explodes** past {settling.ESCAPED_TEXT} in year "
            f"{len(sizes)}, so the lines stop there. No real habitat would allow it."
        )
    return ""


def years_of(sizes: Floats) -> Floats:
    return np.arange(len(sizes), dtype=float)


def mark_explosion(chart: Chart, sizes: Floats, years: int) -> Chart:
    """Says why lines stop short, if they do."""
    if len(sizes) <= years:
        chart.shade("x", len(sizes) - 1, years, f"Explodes past {settling.ESCAPED_TEXT}")
    return chart


def side_by_side(w: Weather, sets: dict[str, Floats]) -> list[Chart]:
    """A chart for each set of runs, all on one scale."""
    sizes = Axis(LOG_SIZE, log=True)
    shared = Axis(LOG_SIZE, *sizes.ends(list(sets.values())), log=True)
    charts = []
    for title, runs in sets.items():
        chart = Chart(title, w.time_axis, shared).runs(years_of(runs), runs.T, "population", "Run")
        chart.line(years_of(runs), runs[:, 0], "population", thin=True, heading="The darker run")
        chart.description = (
            f"The runs end between {shown(min(runs[-1]))} and {shown(max(runs[-1]))}."
        )
        charts.append(mark_explosion(chart, runs, w.values.years))
    return charts
