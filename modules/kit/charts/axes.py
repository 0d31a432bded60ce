"""Axes: their ranges, rounded so that they hold still, and their ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from modules.kit.charts.text import rich, shown
from popdyn.arrays import Floats

SIZE = "Population size, N"
_ROUND_ENDS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_LARGEST = 1e300
_MOST_DECADE_TICKS = 6


@dataclass(frozen=True)
class Axis:
    """An axis, titled with its name and unit. An end left as `None` fits the data."""

    title: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    whole: bool = False
    """Tick only at whole numbers, and write them as years are written: 1970."""
    percent: bool = False
    """Show fractions as percentages."""
    fixed: bool = False
    """Keep the given ends even when a kept run goes beyond them."""
    ticks: Sequence[tuple[float, str]] = ()
    """Named positions, in place of numbers."""
    shared_title: str = ""
    """For a title that names this run's data: the title that also fits a kept run's."""

    def ends(self, data: Sequence[Floats]) -> tuple[float, float]:
        low, high = self.low, self.high
        if low is None or high is None:
            least, most = self._extent(data)
            least = least if low is None else low
            most = most if high is None else high
            fitted = _decades(least, most) if self.log else _rounded(least, most)
            low = fitted[0] if low is None else low
            high = fitted[1] if high is None else high
        if high <= low:
            high = low * 10 if self.log else low + max(1.0, abs(low) / 10)
        return float(low), float(high)

    def shares(self, ends: tuple[float, float], values: Floats) -> Floats:
        """How far along the axis each value lies. Zero has no finite place on a log axis."""
        low, high = ends
        with np.errstate(all="ignore"):
            if self.log:
                return (np.log(values) - math.log(low)) / (math.log(high) - math.log(low))
            return (values - low) / (high - low)

    def measures_as(self, other: "Axis") -> bool:
        def measure(axis: Axis) -> tuple[object, ...]:
            return axis.shared_title or axis.title, axis.log, axis.percent, list(axis.ticks)

        return measure(self) == measure(other)

    def joined(
        self, ends: tuple[float, float], other: "Axis", other_ends: tuple[float, float]
    ) -> "Axis":
        """This axis, moved out to hold a kept run's, under a title that is true of both."""
        low, high = ends if self.fixed else (min(*ends, *other_ends), max(*ends, *other_ends))
        title = self.title if self.title == other.title else self.shared_title or self.title
        return replace(self, title=title, low=low, high=high)

    def _extent(self, data: Sequence[Floats]) -> tuple[float, float]:
        values = np.concatenate([each.ravel() for each in data]) if data else np.empty(0)
        values = values[np.isfinite(values) & (values > 0) if self.log else np.isfinite(values)]
        if not values.size:
            return (1, 10) if self.log else (0, 1)
        return max(float(values.min()), -_LARGEST), min(float(values.max()), _LARGEST)

    def label(self, value: float) -> str:
        value = float(value)
        if self.whole and value.is_integer() and abs(value) < 1e4:
            return str(int(value))
        return shown(100 * value) + "%" if self.percent else shown(value)

    def named_ticks(self, low: float, high: float) -> Sequence[tuple[float, str]]:
        return self.ticks or (_log_ticks(low, high) if self.log else ())

    def layout(self, low: float, high: float) -> dict[str, Any]:
        axis: dict[str, Any] = {"title": {"text": rich(self.title)}, "range": [low, high]}
        if self.log:
            axis.update(type="log", range=[math.log10(low), math.log10(high)])
        if ticks := self.named_ticks(low, high):
            axis["tickvals"] = [float(position) for position, _ in ticks]
            axis["ticktext"] = [rich(label) for _, label in ticks]
        elif self.percent:
            axis["tickformat"] = ".2~%"
        elif self.whole:
            axis["tickformat"] = "d"
            if high - low < 10:
                axis["dtick"] = 1
        return axis


def _rounded(least: float, most: float) -> tuple[float, float]:
    span = most - least
    if least <= 0 <= most:
        return -_round_up(-least * 1.04), _round_up(most * 1.04)
    step = _round_up(max(span, abs(most) * 1e-6) / 10 if span > 0 else abs(most) / 10)
    if not step:
        return 0, 1
    return math.floor(least / step - 0.3) * step, math.ceil(most / step + 0.3) * step


def _round_up(size: float) -> float:
    if size < 1e-300:
        return 0.0
    decade = 10.0 ** math.floor(math.log10(size))
    return decade * next((end for end in _ROUND_ENDS if end * decade >= size), 10)


def _decades(least: float, most: float) -> tuple[float, float]:
    least, most = max(least, 1 / _LARGEST), max(most, 1 / _LARGEST)
    if least == most:  # or a level line could lie on the axis, unseen
        least /= 1.04
    return 10.0 ** math.floor(math.log10(least)), 10.0 ** math.ceil(math.log10(most * 1.04))


def _log_ticks(low: float, high: float) -> list[tuple[float, str]]:
    first, last = math.floor(math.log10(low)), math.floor(math.log10(high) + 1e-9)
    stride = math.ceil((last - first + 1) / _MOST_DECADE_TICKS)
    multiples = (1, 2, 5) if high / low <= 101 else (1,)
    powers = range(first - first % stride, last + 1, stride)
    ticks = [multiple * 10.0**power for power in powers for multiple in multiples]
    return [
        (tick, shown(tick).removeprefix("1 × "))
        for tick in ticks
        if low * 0.999 <= tick <= high * 1.001
    ]
