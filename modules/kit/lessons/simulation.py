"""A stop's `simulate` table: each student's own counts, from a model's curve and their seed."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from urllib.parse import parse_qsl, urlencode

import numpy as np

from modules.kit.charts.chart import Chart, Series
from modules.kit.charts.text import plain, shown
from modules.kit.lessons.faults import LessonError, fields_of, suggestion
from modules.kit.views.state import State, edit
from popdyn.arrays import Floats
from popdyn.fitting.linked import LinkedFile
from popdyn.fitting.parameters import COUNTS, READ_AS, UPLOAD
from popdyn.fitting.simulated import as_csv, between, even_times, uniform, with_noise
from popdyn.tables.words import time_unit_named

FEWEST_COUNTS, USUAL_COUNTS, MOST_COUNTS, MOST_VALUES = 5, 21, 100, 50
USUAL_NOISE = 0.1
_FIELDS = {"model": str, "noise": int | float, "counts": int, "until": int | float, "draw": dict}
_TIME = re.compile(r"Time\b(?! lag)|(Year|Generation|Season)s?\b|Round$")
_Drawn = tuple[tuple[str, float | str], ...]


@dataclass(frozen=True, eq=False)
class Simulation:
    """docs/lecturers/data-in-tours.md explains each field.

    Stops with the same table have equal simulations, and so share each student's counts.
    """

    model: State
    chart: str
    written: str
    """The model's settings as its author gave them, which no later default can change."""
    noise: float
    counts: int | None
    until: float | None
    draw: Mapping[str, list[float | str]]

    @property
    def recipe(self) -> list[object]:
        drawn = sorted((name, list(map(_plainly, each))) for name, each in self.draw.items())
        return [self.written, self.chart, self.noise, self.counts, self.until, drawn]

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.model.topic, self.model.link, repr(self.recipe), *self.draw

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Simulation) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def drawn(self, seed: int) -> dict[str, float | str]:
        """Tables that differ only in how they count give a student the same population."""
        return {
            name: choices[int(uniform(seed, self.written, "draw", name) * len(choices))]
            for name, choices in self.draw.items()
        }

    def truth(self, seed: int) -> State:
        return _truth(self, tuple(self.drawn(seed).items()))

    def true_names(self, seed: int) -> dict[str, object]:
        return {f"true_{name}": value for name, value in self.truth(seed).values.items()}

    def onto(self, screen: State, seed: int) -> State:
        """The screen with this student's counts. It may call `slow`."""
        return edit(screen, {COUNTS.name: _packed_counts(self, seed)})[0]

    def sampled(self, curve: Series) -> tuple[Floats, Floats]:
        known = np.logical_and.accumulate(np.isfinite(curve.y))
        x, y = curve.x[known], curve.y[known]
        if x.size < 2 or y.min() < 0:
            raise LessonError("the model's curve stops at once, or falls below zero", "model")
        start, last = float(x[0]), float(x[-1])
        end = last if self.until is None else self.until
        if not start < end <= last * (1 + 1e-9):
            span = f"the model's curve runs from {shown(start, 6)} to {shown(last, 6)}"
            raise LessonError(f"{span}, so counts cannot go on until {end:g}", "until")
        if not (curve.style.get("dots") or (np.diff(x) == 1).all()):
            times = even_times(start, min(end, last), self.counts or USUAL_COUNTS)
            return times, between(x, y, times)
        steps = int((x <= end).sum())
        count = self.counts or max(min(steps, USUAL_COUNTS), FEWEST_COUNTS)
        if count > steps:
            cause = f"the model moves in steps, and gives only {steps} counts up to {end:g}"
            raise LessonError(f"{cause}. Ask for fewer, or run it for longer", "counts")
        stride = (steps - 1) // (count - 1)
        return x[::stride][:count], y[::stride][:count]


@lru_cache(maxsize=256)
def _truth(simulation: Simulation, drawn: _Drawn) -> State:
    state, problems = edit(simulation.model, dict(drawn))
    for message in problems.values():
        raise LessonError(message, "draw")
    return state


@lru_cache(maxsize=256)
def _true_counts(simulation: Simulation, drawn: _Drawn) -> tuple[str, Floats, Floats]:
    chart, curve = curve_through_time(_truth(simulation, drawn), simulation.chart)
    return time_unit_named(plain(chart.x.title)), *simulation.sampled(curve)


@lru_cache(maxsize=2048)
def _packed_counts(simulation: Simulation, seed: int) -> str:
    time_unit, times, values = _true_counts(simulation, tuple(simulation.drawn(seed).items()))
    counts = with_noise(values, simulation.noise, f"{seed} {simulation.written}")
    return LinkedFile(as_csv(time_unit, times, counts), simulated=True).packed


def _plainly(value: float | str) -> float | str:
    """A page writes 1.0 as 1."""
    return value if isinstance(value, str) else float(value)


def curve_through_time(model: State, wanted: str) -> tuple[Chart, Series]:
    """Of the chart that the link names, or else of the first that has one."""
    figures = list(enumerate(model.view.draw(model.run()[0]), 1))
    for _, chart in sorted(figures, key=lambda each: str(each[0]) != wanted):
        if isinstance(chart, Chart) and _TIME.match(plain(chart.x.title)):
            for series in chart.series:
                if series.main and series.y.ndim == 1:
                    return chart, series
    cause = f"the model's view, “{plain(model.view.label)}”, has no main curve through time"
    raise LessonError(f"{cause}. Choose a view that draws the population against time", "model")


def awaiting_counts(screen: State) -> State:
    """A stop's screen, set to read simulated counts whatever data it was made with."""
    if COUNTS.name not in screen.topic.by_name:
        raise LessonError("simulated counts need a stop whose link has topic=data", "simulate")
    fixed = {screen.topic.upload_setting[0]: UPLOAD, "decimal": "point", "zeros": "drop"}
    return edit(screen, {**READ_AS, COUNTS.name: "", **fixed})[0]


def read_simulation(written: object, screen_of: Callable[[str], tuple[State, str]]) -> Simulation:
    fields = fields_of(written, "simulate", _FIELDS, "model")
    model, chart = screen_of(fields["model"])
    if model.topic.on_upload:
        raise LessonError("simulate needs a model's screen, and not one of data", "model")
    noise, counts = fields.get("noise", USUAL_NOISE), fields.get("counts")
    if isinstance(noise, bool) or not 0 <= noise <= 1:
        raise LessonError("noise must be from 0 to 100%. In a file, write 0.1 for 10%", "noise")
    if counts is not None and not FEWEST_COUNTS <= counts <= MOST_COUNTS:
        raise LessonError(f"simulate takes {FEWEST_COUNTS} to {MOST_COUNTS} counts", "counts")
    for name, choices in fields.get("draw", {}).items():
        if name not in model.parameters:
            instead = suggestion(name, model.parameters) or f" It has {', '.join(model.parameters)}"
            raise LessonError(f"the model has no parameter called {name[:40]}.{instead}", "draw")
        if not isinstance(choices, list) or not 0 < len(choices) <= MOST_VALUES:
            raise LessonError(f"to vary {name}, give a list of 1 to {MOST_VALUES} values", "draw")
        for choice in choices:
            model.parameters[name].parse(choice)
    pairs = parse_qsl(fields["model"].strip().rpartition("?")[2].partition("#")[0])
    settings = sorted(pair for pair in pairs if pair[0] in (*model.parameters, "topic", "view"))
    until = float(fields["until"]) if "until" in fields else None
    draw = fields.get("draw", {})
    return Simulation(model, chart, urlencode(settings), float(noise), counts, until, draw)
