"""One fit for each group in a table."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

from popdyn.fitting import METHODS
from popdyn.fitting.result import Fit, reading_report, report
from popdyn.progress import part
from popdyn.tables import DataError, Observations, ReadOptions, Table
from popdyn.tables.extract import read_groups
from popdyn.tables.table import quote
from popdyn.tables.vetting import vetted

MOST_GROUPS = 2_000
_FEW_ROWS, _MOST_STRAYS = 2, 20


class Grouped(NamedTuple):
    whole: Observations
    """All the groups' rows, with the notes on how they were read."""
    fits: dict[str, Fit | DataError]
    """In the file's order. A group that cannot be fitted does not stop the others."""


def fit_groups(method: str, table: Table, reading: ReadOptions) -> Grouped:
    whole, groups = read_groups(table, METHODS[method].roles, reading)
    if len(groups) > MOST_GROUPS:
        message = f"There are {len(groups):,} groups, and the limit is {MOST_GROUPS:,}."
        raise DataError(f"{message} Pick some of the rows first.", "where")
    return Grouped(whole, fit_each(method, groups, reading))


def fit_each(
    method: str, groups: Mapping[str, Observations], reading: ReadOptions
) -> dict[str, Fit | DataError]:
    """Raises the first group's problem if every group has one."""
    roles, fit, _ = METHODS[method]
    fits: dict[str, Fit | DataError] = {}
    for number, (name, series) in enumerate(groups.items()):
        with part(number, len(groups)):
            try:
                fits[name] = fit(vetted(series, roles, reading), reading)
            except DataError as problem:
                fits[name] = problem.with_traceback(None)
    problems = {name: each for name, each in fits.items() if isinstance(each, DataError)}
    for name, each in problems.items() if len(problems) == len(fits) else ():
        raise DataError(f"No group can be fitted. In {quote(name)}: {each}", *each.args[1:])
    fitted = [name for name in fits if name not in problems]
    strays = [name for name in problems if 0 < groups[name].size <= _FEW_ROWS]
    for name in strays[:_MOST_STRAYS]:
        hint = _where_and_meant(name, groups[name], fitted)
        fits[name] = DataError(f"{problems[name]} {hint}", *problems[name].args[1:])
    return fits


def _where_and_meant(name: str, series: Observations, others: list[str]) -> str:
    """A group of a row or two is often a slip of the keyboard. Site 12 is no slip for Site 1."""
    places = ", ".join(dict.fromkeys(map(series.place, range(series.size))))
    digits = list(filter(str.isdigit, name))
    alike = [other for other in others if list(filter(str.isdigit, other)) == digits]
    meant = get_close_matches(name, alike, n=1, cutoff=0.65)
    ending = f": did you mean {quote(meant[0])}?" if meant else "."
    return f"{quote(name)} is only on {places}{ending}"


def grouped_report(method: str, grouped: Grouped) -> dict[str, object]:
    return {
        "method": method,
        "rows": sum(fit.series.size for fit in grouped.fits.values() if isinstance(fit, Fit)),
        "groups": [
            {
                "group": name,
                **(report(method, fit) if isinstance(fit, Fit) else {"error": str(fit)}),
            }
            for name, fit in grouped.fits.items()
        ],
        **reading_report(grouped.whole),
    }
