"""What every fit returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from popdyn.arrays import Floats
from popdyn.tables import Observations
from popdyn.tables.proposals import rival_readings

CURVE_POINTS = 120
_WIDEST_USEFUL = 5.0  # an interval whose ends differ by more than this factor says little


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval, whose end is 0 or infinite where the data set no limit."""

    value: float | None
    low: float
    high: float
    pinned: bool = True
    """False when the data say too little about it for the value to be quoted."""


def positive_estimate(value: float | None, low: float, high: float) -> Estimate:
    """An estimate of a size or a rate, which is pinned down if its interval is narrow enough."""
    pinned = value is not None and math.isfinite(high) and 0 < high <= _WIDEST_USEFUL * low
    return Estimate(value, low, high, pinned)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plot:
    """The points, the fitted curve with its 95% confidence band, and what is left over."""

    x: Floats
    y: Floats
    fitted: Floats
    residuals: Floats
    """On the scale on which the errors were minimised."""
    curve_x: Floats
    curve: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    series: Observations
    """The rows that were used."""
    estimates: Mapping[str, Estimate]
    statistics: Mapping[str, float | None]
    """The results that have no interval of their own."""
    plot: Plot
    freedom: int
    """The degrees of freedom behind its intervals."""
    warnings: tuple[str, ...] = ()
    spoiled: tuple[str, ...] = ()
    """The estimates that mislead because the model does not suit the counts. A warning says so."""
    extras: Mapping[str, Floats] = field(default_factory=dict)
    """Further arrays to draw, such as the bootstrap's t values."""
    settled_at: tuple[float, ...] = ()
    """Where the search for a logistic or θ-logistic ended, on its own scale, if it converged."""

    def __post_init__(self) -> None:
        every = dict.fromkeys((*self.series.warnings, *self.warnings))
        object.__setattr__(self, "warnings", tuple(every))

    @property
    def values(self) -> dict[str, float | None]:
        """Every result by name, with None for one that does not exist."""
        found = {name: each.value for name, each in self.estimates.items()} | dict(self.statistics)
        return {name: finite(value) for name, value in found.items()}


def finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def rounded(value: float, digits: int = 3) -> str:
    """A number for a sentence: 0.0733, 663, 2,770."""
    value = float(f"{value:.{digits}g}")
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:g}"


def span(estimate: Estimate, write: Callable[[float], str] = rounded) -> str:
    """An interval in words."""
    low, high = write(estimate.low), write(estimate.high)
    if math.isfinite(estimate.high):
        return f"anything up to {high}" if estimate.low == 0 < estimate.high else f"{low} to {high}"
    return f"anything above {low}" if 0 < estimate.low < math.inf else "any value"


def not_pinned(symbol: str, estimate: Estimate, why: str = "") -> tuple[str, ...]:
    """The warning that an estimate calls for, if any."""
    if estimate.pinned:
        return ()
    allowed = f"{symbol} is poorly determined: the data allow {span(estimate)}."
    return (f"{allowed} {why}".strip(),)


def report(method: str, fit: Fit) -> dict[str, object]:
    """A fit as plain values, for JSON."""
    series = fit.series
    return {
        "method": method,
        "rows": len(series.rows),
        **fit.values,
        "intervals": {name: [finite(e.low), finite(e.high)] for name, e in fit.estimates.items()},
        "undetermined": [name for name, estimate in fit.estimates.items() if not estimate.pinned],
        "warnings": fit.warnings,
        "replicates": series.replicates,
        **reading_report(series),
    }


def reading_report(series: Observations) -> dict[str, object]:
    return {
        "sheet": series.table.sheet or None,
        "cells": series.table.block.ranges,
        "other_readings": [way.flags for way in rival_readings(series)[1:]],
        "time_unit": series.time_unit,
        "columns": {role: series.name(role) for role in series.columns},
        "notes": series.notes,
        "left_out": [
            {"place": e.place, "text": e.text, "reason": e.reason} for e in series.left_out
        ],
    }
