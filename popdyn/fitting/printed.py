"""Fits as plain text, for a terminal."""

from popdyn.fitting import METHODS
from popdyn.fitting.grouped import Grouped
from popdyn.fitting.result import Estimate, Fit, rounded, span
from popdyn.tables import Observations
from popdyn.tables.table import listing

_MOST_LISTED = 20


def fit_text(method: str, fit: Fit) -> str:
    series = fit.series
    lines = [f"{method} fit to {series.size} {series.entries} ({_columns(series)}){_per(fit)}", ""]
    lines.append(f"{'':12}  {'estimate':16}  95% interval")
    for name, value in fit.values.items():
        shown, interval = _cells(value, fit.estimates.get(name))
        lines.append(f"{name:12}  {shown:16}  {interval}".rstrip())
    warnings = [f"Warning: {warning}" for warning in fit.warnings]
    if series.column_groups:
        warnings.insert(len(series.warnings), "(Use --by columns --replicates columns.)")
    return "\n".join([*lines, "", *warnings, *_remarks(fit.series)]).rstrip()


def groups_text(method: str, grouped: Grouped) -> str:
    names = METHODS[method].headline
    rows = [
        [
            "group",
            grouped.whole.entries,
            *(cell for name in names for cell in (name, "95% interval")),
        ]
    ]
    said: dict[str, list[str]] = {}
    for group, fit in grouped.fits.items():
        if isinstance(fit, Fit):
            cells = (cell for n in names for cell in _cells(fit.values[n], fit.estimates[n]))
            rows.append([group, str(fit.series.size), *cells])
            remarks = [*(f"Warning: {warning}" for warning in fit.warnings), *_remarks(fit.series)]
        else:
            rows.append([group, *["-"] * 5])
            remarks = [f"Not fitted: {fit}"]
        for remark in remarks:
            said.setdefault(remark, []).append(group)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    whole = grouped.whole
    lines = [
        f"{method} fits to {len(grouped.fits)} groups ({_columns(whole)}), per {whole.time_unit}",
        "",
    ]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    remarks = [
        f"{remark} [{'all groups' if len(groups) == len(grouped.fits) else listing(groups, 4)}]"
        for remark, groups in said.items()
    ]
    if len(remarks) > _MOST_LISTED:
        remarks[_MOST_LISTED:] = [f"And {len(remarks) - _MOST_LISTED} more; --json has them all."]
    return "\n".join([*lines, "", *remarks, *_remarks(whole)]).rstrip()


def _per(fit: Fit) -> str:
    """What its rates are per. Catch against effort has no time."""
    if "time" not in fit.series.columns:
        return ""
    step, unit = fit.statistics.get("step") or 1, fit.series.time_unit
    if step == 1:
        return f", per {unit}"
    return f", per step of {rounded(step)} {unit}s" + f"; period in {unit}s" * (
        "period" in fit.values
    )


def _columns(series: Observations) -> str:
    return ", ".join(f"{role} = {series.name(role)}" for role in series.columns)


def _cells(value: float | None, estimate: Estimate | None) -> tuple[str, str]:
    shown = "none" if value is None else f"{value:.6g}"
    if estimate is None:
        return shown, ""
    interval = span(estimate, lambda end: rounded(end, 4))
    return shown if estimate.pinned else "not pinned down", interval


def _remarks(series: Observations) -> list[str]:
    remarks = [f"Note: {note}" for note in series.notes]
    remarks += [
        f"Left out {e.place} ({e.text}): {e.reason}." for e in series.left_out[:_MOST_LISTED]
    ]
    if len(series.left_out) > _MOST_LISTED:
        remarks.append(
            f"Left out {len(series.left_out) - _MOST_LISTED} more; --json lists them all."
        )
    return remarks
