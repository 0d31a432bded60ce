"""What the page shows: the data, the fit, and the names of their units."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from modules.kit import Values, shown, slow, verbatim
from popdyn.arrays import Floats
from popdyn.examples import PRACTICE, Example
from popdyn.fitting import METHODS
from popdyn.fitting.by_eye import SHAPES, Curve, curve_for, reach, squared_error
from popdyn.fitting.comparison import Comparison, compare_groups
from popdyn.fitting.differences import MOST_COMPARED
from popdyn.fitting.fitted_file import FitRequest, FittedFile, read_and_fit
from popdyn.fitting.growth import Candidate, compare_curves
from popdyn.fitting.linked import LinkedFile, unpack
from popdyn.fitting.parameters import AUTO, COLUMNS, METHOD, SOURCES, UPLOAD
from popdyn.fitting.result import Estimate, Fit, span
from popdyn.tables import DataError, Proposal, Reading, ReadOptions, Table
from popdyn.tables.proposals import described
from popdyn.tables.selection import stem
from popdyn.tables.table import shorten

CURVES = ("exponential", "logistic", "theta-logistic")
_MOST_QUESTIONS = 3
_NOTHING_YET = DataError("Open a file or paste cells, with a column of times and one of counts.")
_TOO_SLOW = DataError(
    "This took over a minute, and was stopped. Keep only the sheet, rows and columns that you need."
)
_ONE_SERIES = DataError("This series is of one population. Choose other data.", "by")
_WHICH = DataError("These cells can be read in more than one way. Which do you mean?", "cells")
_GROUPS = DataError(
    "These counts are groups, and this tab shows one fit. Which do you want?", "cells"
)
FROM_COURSE = "from_course"
"""Among the values of a course's own file, whose links its author has seen to be right."""
_NO_CATCHES = DataError("This series has no catches, so it cannot take a fishery's fit.", "catch")


@dataclass(frozen=True)
class DataAnalysis:
    values: Values
    file: FittedFile
    example: Example | None
    request: FitRequest | None = None

    @property
    def method(self) -> str:
        return self.file.method

    @property
    def method_label(self) -> str:
        return METHOD.options[self.method]

    @property
    def waiting(self) -> bool:
        return self.file.problem is _NOTHING_YET

    @property
    def is_simulated(self) -> bool:
        """Whether the counts are those that a stop made for one student."""
        linked = _linked(self.values)
        return bool(linked and linked.simulated)

    @property
    def fit(self) -> Fit:
        assert self.file.fit is not None
        return self.file.fit

    @property
    def time_unit(self) -> str:
        return self.file.series.time_unit if self.file.series else "year"

    @property
    def step(self) -> str:
        """What a rate is per: "year", or "10 years" for pairs of censuses."""
        step = (self.file.fit and self.fit.statistics.get("step")) or 1
        return self.time_unit if step == 1 else f"{shown(step)} {self.time_unit}s"

    def name(self, role: str) -> str:
        """A column's name, or for a published series the unit of its counts."""
        series = self.file.series
        assert series is not None
        if self.example and not self.example.simulated and series.columns.get(role) == 1:
            return self.example.unit.removesuffix(" caught")
        name = shorten(series.name(role), 30)
        return name.removeprefix("effort_").replace("_", " ") if self.example else verbatim(name)

    @property
    def best(self) -> dict[str, float]:
        """The values that draw a fitted growth curve, pinned down or not."""
        return dict(zip(SHAPES[self.method].names, self.fit.extras["best"].tolist(), strict=True))

    @cached_property
    def candidates(self) -> list[Candidate]:
        series, fit = self.file.as_read, self.file.fit
        known = fit.settled_at if fit and self.method == "logistic" else ()
        return slow(compare_curves, series, known) if series and "count" in series.values else []

    @cached_property
    def comparison(self) -> Comparison:
        if self.request is None or self.file.table is None:
            return Comparison(file=self.file)
        if not can_have_groups(self.values):
            return Comparison(file=FittedFile(method=self.method, problem=_ONE_SERIES))
        if self.file.problem and len({p.reading.block for p in self.file.proposals}) > 1:
            return Comparison(file=self.file)
        request, pointed = self.request, pointed_reading(self.values.cells)
        if pointed.several == "replicates" and not pointed.group and not self.values.where:
            request = request._replace(pointed=str(as_groups(self.file.table, pointed)))
        try:
            found = slow(compare_groups, request, "")
            if len(found.names) > MOST_COMPARED and self.values.find:
                found = slow(compare_groups, request, self.values.find)
        except TimeoutError:
            return Comparison(file=FittedFile(method=self.method, problem=_TOO_SLOW))
        if found.file.proposals and _is_visitors(self.values):
            return Comparison(file=_unfitted(found.file, _WHICH))
        return found

    @cached_property
    def whatever_the_answer(self) -> Reading:
        """The time and the count, while the question is only of a group or of logarithms."""
        file, request = self.file, self.request
        for _ in range(_MOST_QUESTIONS):
            if request is None or (question := file.problem) is None or file.series:
                break
            options = request.reading
            if question.choice == "logged":
                options = replace(options, logged="no")
            elif question.choice == "group" and question.answers:
                first = f"{question.column}={question.answers[0]}"
                options = replace(options, where=(*options.where, first))
            else:
                break
            request = request._replace(reading=options)
            try:
                file = slow(read_and_fit, request, 0)
            except TimeoutError:
                break
        if file.series is None:
            return Reading()
        found = file.series.reading
        return Reading(time=found.time, count=() if file.series.rivals else found.count)

    @cached_property
    def guess(self) -> dict[str, float]:
        return {name: self.values[f"my_{name}"] for name in SHAPES[self.method].names}

    @cached_property
    def my_curve(self) -> Curve:
        return curve_for(self.method, self.fit, self.guess)

    @cached_property
    def my_fitted(self) -> Floats:
        return self.my_curve(self.fit.plot.x)

    @cached_property
    def errors(self) -> tuple[float, float]:
        """The student's sum of squared errors, and the least possible."""
        mine, best = (
            squared_error(self.method, self.fit, y) for y in (self.my_fitted, self.fit.plot.fitted)
        )
        return mine, best

    @cached_property
    def sliders(self) -> dict[str, tuple[float, float, float]]:
        """Round ends and steps for the guesses, to the scale of these data."""
        found = {}
        for name, (low, high) in reach(self.method, self.fit).items():
            decade = 10.0 ** math.floor(math.log10(max(high, 1e-9)))
            top = decade * next(m for m in (1, 2, 5, 10) if m * decade >= high)
            step = top / 500 if top == 5 * decade else top / 200
            first = -top if low < 0 else 0 if name == "r" else step
            start, end, step = (float(f"{each:.6g}") for each in (first, top, step))
            found[f"my_{name}"] = start, end, step
        return found

    @property
    def rough_guess(self) -> dict[str, float]:
        """A start for fitting by eye: on the chart, and not much more."""
        return {name: float(f"{0.3 * end:.2g}") for name, (_, end, _) in self.sliders.items()}


def pointed_reading(text: str) -> Reading:
    """One that makes no sense says nothing here. The fit refuses it, and gives the reason."""
    try:
        return Reading.parse(text)
    except DataError:
        return Reading()


def chosen_method(v: Values) -> str:
    """The method, or "" if it depends on what an upload holds."""
    if v.method != AUTO:
        return str(v.method)
    if v.example == UPLOAD and (pointed := pointed_reading(v.cells)).catch:
        return "schaefer" if pointed.effort and not pointed.index else "biomass"
    if v.example == UPLOAD and pointed.count:
        return "logistic"
    return "" if v.example == UPLOAD else SOURCES[v.example].method


def can_have_groups(v: Values) -> bool:
    return v.example in (UPLOAD, PRACTICE.slug)


def _reading(v: Values, method: str) -> ReadOptions:
    """Idle choices are left out, so that visitors who differ only in them share a result."""
    decimal, dates = (choice if choice != AUTO else "" for choice in (v.decimal, v.dates))
    reading = ReadOptions(decimal=decimal, dates=dates, drop_zeros=v.zeros == "drop")
    if method == "viability":
        reading = replace(reading, threshold=v.threshold, horizon=v.horizon)
    if v.example == UPLOAD and v.logged != "ask":
        reading = replace(reading, logged=v.logged)
    if can_have_groups(v):
        where, by, replicates = (tuple(v[n].splitlines()) for n in ("where", "by", "replicates"))
        reading = replace(reading, where=where, by=by, replicates=replicates)
    return reading


def calculate(v: Values) -> DataAnalysis:
    example, method = SOURCES.get(v.example), chosen_method(v)
    source = example or _linked(v) or v.upload
    if isinstance(source, LinkedFile) and source.simulated:
        method = method or "logistic"  # as a guess would find, but the stops then share one fit
    if source is None:
        return DataAnalysis(v, FittedFile(method=method or "logistic", problem=_NOTHING_YET), None)
    if example and "catch" in METHODS[method].roles and example.method != "schaefer":
        return DataAnalysis(v, FittedFile(method=method, problem=_NO_CATCHES), example)
    columns = tuple((column.name, v[column.name]) for column in COLUMNS)
    block = 1 if example else v.block
    options = _reading(v, method)
    request = FitRequest(source.content, method, options, columns, v.sheet, block, v.cells)
    try:
        found = slow(read_and_fit, request, v.held_back)
    except TimeoutError:
        found = FittedFile(method=method or "logistic", problem=_TOO_SLOW)
    return DataAnalysis(v, _asking(found, v), example, request)


def _is_visitors(v: Values) -> bool:
    return v.example == UPLOAD and FROM_COURSE not in v


def _linked(v: Values) -> LinkedFile | None:
    return unpack(v.counts) if v.counts and _is_visitors(v) else None


def _asking(found: FittedFile, v: Values) -> FittedFile:
    """A visitor's file that can be read in several ways gets no fit until one is chosen."""
    pointed = pointed_reading(v.cells)
    if pointed.several in ("groups", "both") and found.series and not pointed.group:
        ways = _single_fits(
            found.series.table, replace(found.series.reading, several=pointed.several)
        )
        return _unfitted(replace(found, proposals=ways), _GROUPS)
    if not _is_visitors(v):
        return found if found.problem else replace(found, proposals=())
    if found.table and found.table.others and not found.proposals:  # which table comes first
        ways = (described(found.table), *found.table.others)
        return _unfitted(replace(found, proposals=ways), _WHICH)
    if not found.proposals:
        return found
    return _unfitted(found, found.problem if found.problem and not found.series else _WHICH)


def _unfitted(found: FittedFile, question: DataError) -> FittedFile:
    return replace(found, problem=question, series=None, as_read=None, fit=None, held_back={})


def column_groups(table: Table, reading: Reading) -> dict[str, tuple[int, ...]]:
    """The columns of counts in each group. Sun 1 and Sun 2 share one only if they are "both"."""
    names, found = dict(zip(table.lines, table.names, strict=True)), dict[str, tuple[int, ...]]()
    for line in reading.count:
        name = names.get(line, str(line))
        name = stem(name) if reading.several == "both" else name
        found[name] = (*found.get(name, ()), line)
    return found


def as_groups(table: Table, reading: Reading) -> Reading:
    """Its counts as groups, of replicates if their names say so."""
    both = replace(reading, several="both")
    shared = 1 < len(column_groups(table, both)) <= len(reading.count) / 2
    return both if shared else replace(reading, several="groups")


def _single_fits(table: Table, reading: Reading) -> tuple[Proposal, ...]:
    """Groups are never pooled unasked: they are compared, or one is fitted."""
    each = (
        replace(reading, count=lines, several="replicates" * (len(lines) > 1))
        for lines in list(column_groups(table, reading).values())[:12]
    )
    return tuple(described(table, way) for way in (reading, *each))


def interval(estimate: Estimate) -> str:
    """With figures enough to tell the ends apart."""
    ends = estimate.low, estimate.high
    digits = next((n for n in (3, 4, 5) if f"{ends[0]:.{n - 1}g}" != f"{ends[1]:.{n - 1}g}"), 3)
    return span(estimate, lambda end: shown(end, digits))
