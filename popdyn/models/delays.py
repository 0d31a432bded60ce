"""Crowding that acts after a lag, and the parameters of the `time-lags` topic."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from popdyn.analysis import delays, maps
from popdyn.analysis.bifurcations import Span
from popdyn.analysis.delays import Cycle
from popdyn.analysis.maps import Map
from popdyn.analysis.outcomes import REGIMES, Regime, Stability
from popdyn.arrays import Floats
from popdyn.models import chaos, competition
from popdyn.models.chaos import Ricker
from popdyn.models.competition import BevertonHolt
from popdyn.parameters import Choice, Number
from popdyn.progress import checkpoint

_MOST_LAGS = 400_000


@dataclass(frozen=True, kw_only=True)
class DelayedMap:
    """N' = N·e^g(N(t − τ)): any map, with crowding felt a whole number of years late."""

    rule: Map
    lag: int

    @property
    def carrying_capacity(self) -> float | None:
        return self.rule.carrying_capacity

    @property
    def feedback(self) -> float:
        """How hard growth is cut back near K: r for Ricker, 1 − 1/λ for Beverton–Holt."""
        slope = maps.slope_at_k(self.rule)
        return 0.0 if slope is None else 1 - slope

    @property
    def thresholds(self) -> tuple[float, float]:
        return delays.thresholds(self.lag)

    def regime(self, n0: float) -> Regime:
        if n0 == 0 or self.rule.growth(0.0) < 0:
            return "extinct"
        return delays.regime(self.feedback, self.thresholds)

    def cycle(self) -> Cycle | None:
        if self.regime(1.0) != "cycle":
            return None
        # Yearly counts catch each peak at a different point, so it takes many to see the highest.
        return delays.settled_cycle(self.rule, self.lag, swings=max(8, 120 // (self.lag + 1)))

    def log_trajectory(self, n0: float, years: int) -> tuple[Floats, Floats]:
        """Times, and ln N at each."""
        return np.arange(years + 1.0), delays.log_trajectory(self.rule, self.lag, n0, years)


@dataclass(frozen=True, kw_only=True)
class DelayedLogistic:
    """dN/dt = rN(1 − N(t − τ)/K).

    The midpoint rule for ln N, with a step of τ/(d + ½), is exactly the Ricker map with a lag of
    d steps. So the equation is solved as that map.
    """

    r: float
    k: float
    lag: float

    @property
    def carrying_capacity(self) -> float:
        return self.k

    @property
    def feedback(self) -> float:
        return self.r * self.lag

    @property
    def thresholds(self) -> tuple[float, float]:
        return 1 / math.e, math.pi / 2

    def regime(self, n0: float) -> Regime:
        return "extinct" if n0 == 0 else delays.regime(self.feedback, self.thresholds)

    def cycle(self) -> Cycle | None:
        if self.regime(1.0) != "cycle":
            return None
        # Time is counted in lags, so only rτ matters. The map's rate is scaled to put its
        # threshold exactly where the equation has it.
        steps = math.ceil(12 * self.feedback)
        rate = self.feedback / self.thresholds[1] * delays.thresholds(steps)[1]
        unit = delays.settled_cycle(Ricker(r=rate, k=1.0), steps, swings=1)
        period = unit.period and unit.period * self.lag / (steps + 0.5)
        return Cycle(period, unit.peak * self.k, unit.log_trough + math.log(self.k))

    def log_trajectory(self, n0: float, years: int) -> tuple[Floats, Floats]:
        """Evenly spaced times, and ln N at each."""
        lag_steps, step = self.grid(n0, years)
        times = np.linspace(0, years, int(np.clip(3 * self.r * years, 400, 1200)) + 1)
        if self.lag * _MOST_LAGS < years:
            return times, self._with_slight_lag(n0, times)
        count = math.ceil(years / step)
        path = delays.log_trajectory(Ricker(r=self.r * step, k=self.k), lag_steps, n0, count)
        return times, np.interp(times, step * np.arange(count + 1), path) if n0 else times - np.inf

    def grid(self, n0: float, years: int) -> tuple[int, float]:
        """The steps in one lag, and their length. A start above K falls fast, so it gets more."""
        per_year = max(12 * self.r * min(max(n0 / self.k, 1), 8), 400 / years)
        lag_steps = math.ceil(self.lag * per_year)
        return lag_steps, self.lag / (lag_steps + 0.5)

    def _with_slight_lag(self, n0: float, times: Floats) -> Floats:
        """The logistic curve, which is all that a lag too short to step through leaves."""
        from_start = -maps.ln(n0) - self.r * times
        return -np.logaddexp(from_start, maps.ln(-np.expm1(-self.r * times) / self.k))


Delayed = DelayedLogistic | DelayedMap


def whole_lag(lag: float) -> int:
    return math.floor(lag + 0.5)


def delayed(name: str, r: float, lam: float, k: float, lag: float) -> Delayed:
    """The model that a link names. The yearly models take the nearest whole lag."""
    if name == "continuous":
        return DelayedLogistic(r=r, k=k, lag=lag)
    # Below λ = 1 no crowding effect gives an equilibrium at K, so there is none.
    rule = Ricker(r=r, k=k) if name == "ricker" else BevertonHolt(lam=lam, a=max(lam - 1, 0) / k)
    return DelayedMap(rule=rule, lag=whole_lag(lag))


def stability_of_k(model: Delayed) -> Stability:
    """A lag cannot steady a K that is neutral without one."""
    if model.regime(1.0) == "cycle":
        return Stability.UNSTABLE
    if isinstance(model, DelayedMap):
        return maps.equilibria(model.rule)[-1].stability
    return Stability.STABLE if model.r else Stability.NEUTRAL


def regime_grid(name: str, lags: Span, rates: Span) -> NDArray[np.uint8]:
    """The index in REGIMES of each cell, in rows of whichever rate the model uses, r or λ."""
    rows, across = [], lags.centres.tolist()
    for index, rate in enumerate(rates.centres.tolist()):
        checkpoint(index / rates.cells)
        rows.append([REGIMES.index(delayed(name, rate, rate, 1, lag).regime(1)) for lag in across])
    return np.array(rows, dtype=np.uint8)


def periods_along_feedback(name: str, lag: float, most: float) -> tuple[Floats, Floats]:
    """Feedback strengths from the onset of cycles up to `most`, and the period at each.

    Give the continuous model a lag of 1, which measures its time in lags.
    """
    onset = delayed(name, 1, 1, 1, lag).thresholds[1] * (1 + 1e-6)
    found = []
    for feedback in np.linspace(onset, most, 40).tolist():
        checkpoint((feedback - onset) / (most - onset))
        lam = 1 / (1 - feedback) if feedback < 1 else 1  # no λ gives a feedback of 1 or more
        cycle = delayed(name, feedback, lam, 1, lag).cycle()
        found.append((feedback, cycle.period or math.nan if cycle else math.nan))
    feedbacks, periods = np.array(found).T
    return feedbacks, periods


MODEL = Choice(
    name="model",
    label="Model",
    default="continuous",
    options={"continuous": "Continuous", "beverton-holt": "Beverton–Holt", "ricker": "Ricker"},
)
# The tops of r, λ and τ keep the highest peak, about K·e^(rτ), within the range of a float.
R = replace(chaos.R, unit="per year", default=0.9, slider=(0, 3, 0.01))
LAMBDA = replace(
    competition.LAMBDA,
    unit="per year",
    meaning="What the population is multiplied by each year when it is uncrowded",
    default=2.8,
    slider=(1, 10, 0.05),
    log=False,
)
LAG = Number(
    name="lag",
    label="Time lag",
    symbol="τ",
    unit="years",
    meaning="How long crowding takes to affect growth",
    default=2,
    low=0,
    high=50,
    slider=(0, 5, 0.05),
)
K = chaos.K
N0 = chaos.N0
YEARS = Number(
    name="years",
    label="Time shown",
    unit="years",
    default=60,
    low=1,
    high=500,
    whole=True,
    slider=(10, 200, 1),
)
PARAMETERS = (MODEL, R, LAMBDA, LAG, K, N0, YEARS)
