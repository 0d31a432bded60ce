"""Counts that follow each other in one replicate."""

from typing import NamedTuple

import numpy as np

from popdyn.arrays import Floats, Ints
from popdyn.fitting.checks import STEP_TOLERANCE, require_change, require_rows, usual_step
from popdyn.fitting.result import rounded
from popdyn.tables import DataError, Observations


class Links(NamedTuple):
    """Each count that has a next one in its replicate, a replicate at a time."""

    earlier: Ints
    later: Ints
    gaps: Floats

    def one(self, step: float) -> Ints:
        """Which of them are one step long."""
        return np.flatnonzero(abs(self.gaps / step - 1) <= STEP_TOLERANCE)


def links(series: Observations) -> Links:
    times, order = series.values["time"], np.argsort(series.replicate, kind="stable")
    same = np.diff(series.replicate[order]) == 0
    earlier, later = order[:-1][same], order[1:][same]
    gaps = times[later] - times[earlier]
    # Without labels, only replicates that are listed one after another can be followed.
    mixed = (
        series.unlabelled
        and (np.diff(series.replicate[np.argsort([row.line for row in series.rows])]) < 0).any()
    )
    if mixed or not gaps.all():
        i = int(np.argmax(np.diff(times) == 0) if mixed else earlier[np.argmin(gaps)])
        raise DataError(
            "This fit follows each population from one count to the next, and the time on "
            f"{series.place(i)} is repeated. Add a column “replicate” that says which count is of "
            "which, or keep one row for each time."
        )
    return Links(earlier, later, gaps)


def paired(series: Observations) -> tuple[Observations, Links, float]:
    """The rows with a neighbour one step away, their links, and the step."""
    require_rows(series, 4)
    every = links(series)
    require_rows(series, 3, len(every.gaps), "pairs of counts of one replicate")
    step = usual_step(every.gaps)
    apart = f"one time step ({rounded(step)})"
    alone = np.ones(series.size, dtype=bool)
    alone[every.earlier[every.one(step)]] = alone[every.later[every.one(step)]] = False
    require_rows(series, 3, len(every.one(step)), f"pairs of counts {apart} apart")
    series = series.without(alone, f"no other count is {apart} away")
    every = links(series)
    pairs = every.one(step)
    require_change(series.values["count"][every.earlier[pairs]], series.name("count"))

    notes = []
    if step != 1:
        notes.append(f"Growth is per step of {rounded(step)} {series.time_unit}s, the usual gap.")
    if np.ptp(every.gaps[pairs]) > 1e-6 * step:
        notes.append(f"Gaps within {STEP_TOLERANCE:.0%} of the usual one count as one step.")
    if others := len(every.gaps) - len(pairs):
        notes.append(f"No pair was made across other gaps ({others} of them).")
    if series.replicates > 1:
        notes.append("Each count was paired only with the next of its own replicate.")
    return series.noting(*notes), every, step
