"""Puts a lecturer's file in the link of a screen, so that a stop keeps its counts."""

import re
from collections.abc import Iterator
from dataclasses import replace

from modules.kit.charts.chart import Chart
from modules.kit.lessons.faults import LessonError
from modules.kit.views.state import LONGEST_LINK, State, edit, kept_file, kept_state
from modules.kit.views.topic import Upload
from modules.kit.work.slow_calls import slow
from popdyn.fitting.linked import LinkedFile, sheets_as_text
from popdyn.fitting.parameters import COUNTS


def carrying(screen: State, file: Upload) -> State | None:
    """The same screen with no need of the file, or None if a link cannot hold enough of it."""
    kept = []
    for run in screen.kept:
        if not (named := kept_file(screen.topic, run)):
            kept.append(run)
        elif named.digest != file.digest:
            raise LessonError(f"A kept run is of other data, {named.name}. Remove that run first.")
        elif found := _carrying(replace(kept_state(screen.topic, run), view=screen.view), file):
            kept.append(found.as_kept_run)
        else:
            return None
    whole = _carrying(screen, file) if screen.needs_file else screen
    whole = whole and replace(whole, kept=tuple(kept))
    return whole if whole and len(whole.link) <= LONGEST_LINK * 0.7 else None


def _carrying(screen: State, file: Upload) -> State | None:
    if (whole := LinkedFile(file.content)).fits:
        return edit(screen, {COUNTS.name: whole.packed})[0]
    wanted = _results(screen, file)
    return next((each for each in _by_sheet(screen, file) if _results(each, None) == wanted), None)


def _by_sheet(screen: State, file: Upload) -> Iterator[State]:
    one_sheet = {"sheet": 0, "cells": re.sub(r"^s\d+", "s1", screen.values["cells"])}
    for sheet in map(LinkedFile, slow(sheets_as_text, file.content)):
        if sheet.fits:
            yield edit(screen, one_sheet | {COUNTS.name: sheet.packed})[0]


def _results(screen: State, file: Upload | None) -> str:
    """Every number and name that the screen shows."""
    result, readouts = screen.run(file)
    charts = [each for each in screen.view.draw(result) if isinstance(each, Chart)]
    drawn = [
        (chart.x.title, chart.y.title, series.name, series.x.tolist(), series.y.tolist())
        for chart in charts
        for series in chart.series
    ]
    return repr([readouts, drawn, screen.topic.why_no_fit(result, screen.view.name)])
