"""Fit population models to counts.

>>> from popdyn.examples import EXAMPLES
>>> from popdyn.tables import read_table
>>> yeast = fit("logistic", read_table(EXAMPLES["yeast_carlson"].content))
>>> round(yeast.values["k"], 3), round(yeast.values["r"], 4)
(663.022, 0.547)
"""

from collections.abc import Callable
from typing import NamedTuple

from popdyn.fitting.delayed import fit_delayed
from popdyn.fitting.fisheries import fit_biomass, fit_schaefer
from popdyn.fitting.growth import fit_exponential, fit_logistic, fit_theta_logistic
from popdyn.fitting.pairs import fit_beverton_holt, fit_density
from popdyn.fitting.result import Fit
from popdyn.fitting.viability import fit_viability
from popdyn.tables import Observations, ReadOptions, Table, read_series


class Method(NamedTuple):
    roles: tuple[str, ...]
    """The columns that it needs."""
    fit: Callable[[Observations, ReadOptions], Fit]
    headline: tuple[str, str]
    """The estimates by which groups are compared."""


_COUNTS = ("time", "count")
METHODS = {
    "exponential": Method(_COUNTS, fit_exponential, ("r", "n0")),
    "logistic": Method(_COUNTS, fit_logistic, ("r", "k")),
    "theta-logistic": Method(_COUNTS, fit_theta_logistic, ("r", "k")),
    "density": Method(_COUNTS, fit_density, ("a", "k")),
    "beverton-holt": Method(_COUNTS, fit_beverton_holt, ("lambda", "k")),
    "schaefer": Method(("catch", "effort"), fit_schaefer, ("msy", "effort_msy")),
    "biomass": Method(("time", "catch", "index"), fit_biomass, ("msy", "k")),
    "viability": Method(_COUNTS, fit_viability, ("mu", "risk")),
    "delayed": Method(_COUNTS, fit_delayed, ("c", "period")),
}


def fit(method: str, table: Table, reading: ReadOptions | None = None) -> Fit:
    """Raises DataError, with the reason, when the table does not suit the method."""
    reading = reading or ReadOptions()
    series = read_series(table, METHODS[method].roles, reading)
    return METHODS[method].fit(series, reading)
