"""Groups on one chart, with their estimates and intervals side by side."""

import math
import re
from dataclasses import replace

import numpy as np

from modules.kit import (
    CLASSES,
    Action,
    Axis,
    Chart,
    Panel,
    Readout,
    Tweak,
    ValueTable,
    View,
    shown,
    verbatim,
)
from modules.topics.data import panels
from modules.topics.data.analysis import CURVES, DataAnalysis
from modules.topics.data.charts import axes_of, dot_size, time_axis
from modules.topics.data.controls import FEW, READING, RISK
from modules.topics.data.problem import Figures, draw_problem, say_problem
from modules.topics.data.results import label_of, unit_of, written
from popdyn.examples import PRACTICE
from popdyn.fitting import METHODS
from popdyn.fitting.comparison import matching
from popdyn.fitting.result import Fit, finite
from popdyn.tables.table import listing, shorten

_MOST_LISTED, _MOST_POINTS = 40, 200
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "triangle-down", "star")
_SHORT = {
    "k": "K",
    "n0": "N_{0}",
    "lambda": "λ",
    "mu": "μ",
    "msy": "MSY",
    "effort_msy": "best effort",
}


def _whole(data: DataAnalysis) -> DataAnalysis:
    """The analysis of all the groups' rows together."""
    return replace(data, file=data.comparison.file)


def _found(data: DataAnalysis) -> list[str]:
    return matching(data.comparison.names, data.values.find)


def _drawn(data: DataAnalysis) -> dict[str, Fit]:
    fits = ((name, data.comparison.fits.get(name)) for name in _found(data))
    return dict([(name, fit) for name, fit in fits if isinstance(fit, Fit)][:FEW])


def _lab_of(data: DataAnalysis, fit: Fit) -> DataAnalysis:
    return replace(data, file=replace(data.comparison.file, fit=fit))


def _named(name: str, most: int = 20) -> str:
    return verbatim(shorten(name, most))


def _curves(data: DataAnalysis, fits: dict[str, Fit]) -> Chart:
    first = _lab_of(data, next(iter(fits.values())))
    chart = axes_of(first)
    if data.method not in (*CURVES, "viability"):
        chart.x = replace(chart.x, low=None, high=None)
    elif data.method in CURVES:
        times = np.concatenate([fit.plot.x for fit in fits.values()])
        chart.x = time_axis(first, times)
        if len(first.file.series.count_columns if first.file.series else ()) > 1:
            chart.y = replace(chart.y, title="N")
    chart.title = "The groups"
    for (name, fit), role, symbol in zip(fits.items(), CLASSES, _SYMBOLS, strict=False):
        plot, every = fit.plot, math.ceil(len(fit.plot.x) / _MOST_POINTS)
        if data.method != "viability":
            size = min(dot_size(len(plot.x) * len(fits)), 6)
            x, y, heading = plot.x[::every], plot.y[::every], f"{verbatim(name)}, data"
            chart.points(x, y, role, symbol=symbol, size=size, heading=heading)
        chart.line(plot.curve_x, plot.curve, role, _named(name))
    return chart


def _intervals(data: DataAnalysis, fits: dict[str, Fit], key: str) -> Chart:
    """An interval with no end runs off the chart, and has no dot."""
    estimates = [fit.estimates[key] for fit in fits.values()]
    ends = [end for e in estimates if e.pinned for end in (e.low, e.high)]
    ends = list(filter(math.isfinite, ends or [end for e in estimates for end in (e.low, e.high)]))
    low, high = min(ends, default=0), max(ends, default=1)
    room = (high - low) / 10 or abs(high) / 10 or 1
    unit = unit_of(_lab_of(data, next(iter(fits.values()))), key)
    names = [_named(name, 14) for name in fits]
    heights = range(len(fits), 0, -1)  # above zero, where an axis draws a line
    chart = Chart(
        f"{_SHORT.get(key, key)}, with 95% intervals",
        Axis(
            label_of(data.method, key) + f" ({unit})" * bool(unit),
            low - room,
            high + room,
            percent=key == "risk",
        ),
        Axis("", 0.4, len(fits) + 0.6, ticks=list(zip(heights, names, strict=True))),
        description="; ".join(
            f"{n}: {written(key, e)[1]}" for n, e in zip(names, estimates, strict=True)
        ),
        table=ValueTable(
            [("Group", list(map(verbatim, fits))), *_columns(list(fits.values()), key)]
        ),
    )
    for y, estimate, role, symbol in zip(heights, estimates, CLASSES, _SYMBOLS, strict=False):
        reach = np.clip([estimate.low, estimate.high], low - 2 * room, high + 2 * room)
        chart.line(reach, [y, y], role, dash="solid" if estimate.pinned else "dot", aid=True)
        if estimate.pinned and estimate.value is not None:
            chart.points([estimate.value], [y], role, symbol=symbol, size=10, aid=True)
            if len(fits) == 2:
                chart.note(estimate.value, y + 0.05, written(key, estimate)[0], role)
    return chart


def _columns(fits: list[Fit], key: str) -> list[tuple[str, list[float | None]]]:
    estimates = [fit.estimates[key] for fit in fits]
    return [
        (key, [finite(e.value) if e.pinned else None for e in estimates]),
        (f"{key}, 95% low", [finite(e.low) for e in estimates]),
        (f"{key}, 95% high", [finite(e.high) for e in estimates]),
    ]


def _panel(data: DataAnalysis) -> Panel:
    keys, found, drawn = METHODS[data.method].headline, _found(data), _drawn(data)
    fits = {name: data.comparison.fits[name] for name in found if name in data.comparison.fits}
    good = {name: fit for name, fit in fits.items() if isinstance(fit, Fit)}
    rows = [
        (name, fit.series.replicates, [written(key, fit.estimates[key]) for key in keys], "")
        if isinstance(fit, Fit)
        else (name, 0, [], str(fit))
        for name, fit in list(fits.items())[:_MOST_LISTED]
    ]
    said: dict[str, list[str]] = {}
    for name, fit in drawn.items():
        for remark in (*fit.warnings, *fit.series.notes):
            said.setdefault(remark, []).append(name)
    cautions = [f"{listing(names)}: {remark}" for remark, names in said.items()]
    if any(fit.series.replicates == 1 for fit in drawn.values()):
        cautions.insert(
            0, "Without replicates, a difference may be one flask's or one site's luck."
        )
    html = panels.render(
        "groups",
        headings=[label_of(data.method, key) for key in keys],
        rows=rows,
        more=len(found) - len(rows),
        cautions=cautions,
    )
    columns = (column for key in keys for column in _columns(list(good.values()), key))
    table = ValueTable([("Group", list(map(verbatim, good))), *columns])
    return Panel(f"Estimates: {data.method_label}", html, table=table, below=True)


def draw(data: DataAnalysis) -> Figures:
    if data.comparison.file.problem:
        return draw_problem(_whole(data))
    if not (fits := _drawn(data)):
        message = f"The groups are {listing(data.comparison.names)}."
        every = Action("Show them all", {"find": ""})
        return [
            Panel("Nothing to draw", panels.render("problem", message=message), actions=[every]),
            _panel(data),
        ]
    intervals = (_intervals(data, fits, key) for key in METHODS[data.method].headline)
    return [_curves(data, fits), *intervals, _panel(data), panels.reading_panel(_whole(data), 5)]


def _verdict(fits: dict[str, Fit], key: str) -> str:
    symbol = _SHORT.get(key, key)
    estimates = {name: fit.estimates[key] for name, fit in fits.items()}
    top = max(estimates, key=lambda name: estimates[name].low)
    bottom = min(estimates, key=lambda name: estimates[name].high)
    if estimates[top].low > estimates[bottom].high:
        return f"**{symbol} is clearly higher for {_named(top)}** than for {_named(bottom)}."
    return f"The intervals of {symbol} {'all ' * (len(fits) > 2)}overlap: **no clear difference**."


def sentence(data: DataAnalysis) -> str:
    problem, total = data.comparison.file.problem, len(data.comparison.names)
    if problem:
        return (
            "**There are no groups to compare** yet."
            if problem.choice == "by"
            else say_problem(_whole(data))
        )
    fits = _drawn(data)
    if not fits:
        return f"**No group that could be fitted matches your search**, of {shown(total)}."
    if len(fits) == 1:
        return f"**Only {_named(next(iter(fits)))} is drawn**. Search for several, with commas."
    some = f"**Among the {len(fits)} drawn**, of {shown(total)} groups: " * (len(fits) < total)
    verdicts = " ".join(_verdict(fits, key) for key in METHODS[data.method].headline)
    return some + (re.sub("^The", "the", verdicts) if some else verdicts)


def readouts(data: DataAnalysis) -> list[Readout]:
    fits = _drawn(data)
    if len(fits) != 2:
        total = len(data.comparison.names)
        return [Readout("groups", "Groups", total), Readout("drawn", "Drawn", len(fits))]
    return [
        Readout(
            f"{key}_{number}",
            f"{_SHORT.get(key, key)}, {_named(name)}",
            fit.values[key],
            unit_of(_lab_of(data, fit), key) * fit.estimates[key].pinned,
            written(key, fit.estimates[key])[0],
        )
        for key in METHODS[data.method].headline
        for number, (name, fit) in enumerate(fits.items(), start=1)
    ]


def tweaks(data: DataAnalysis) -> dict[str, Tweak]:
    problem = data.comparison.file.problem
    many = max(len(data.comparison.names), len(problem.answers) if problem else 0) > 2
    return {"find": Tweak(hidden=not (many or data.values.find))}


VIEW = View(
    "groups", "Compare groups", draw, sentence, readouts=readouts, tweaks=tweaks,
    main=("example", "method", "by", "find"),
    more=("where", *RISK, "time", "count", "catch", "effort", "index", "sheet", *READING),
    opening=f"example={PRACTICE.slug}",
)  # fmt: skip
