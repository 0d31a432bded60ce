"""A stock with recruitment R(N), harvested by a fixed quota or a fixed effort."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from popdyn.analysis.flows import equilibria, slope
from popdyn.analysis.outcomes import Equilibrium, Stability
from popdyn.arrays import Floats
from popdyn.models import allee, logistic
from popdyn.models.allee import CappedAllee, StrongAllee, WeakAllee
from popdyn.models.logistic import Logistic
from popdyn.parameters import RUNS, SEED, Choice, Number

R = replace(logistic.R, default=0.5, slider=(0, 1.5, 0.01))
K = replace(logistic.K, default=1000, slider=(200, 2000, 10))
N0 = replace(logistic.N0, label="Starting stock", default=1000, slider=(0, 1200, 5))
YEARS = replace(logistic.YEARS, default=60, low=1, high=500, whole=True, slider=(10, 200, 1))
ALLEE = replace(
    allee.THRESHOLD,
    name="allee",
    label="Allee effect",
    meaning="Strong: the stock below which it shrinks. Weak: where growth is halved. 0 for none",
    default=0,
    low=0,
    slider=(0, 200, 5),
)
EFFECT = replace(allee.EFFECT, label="Its kind", options={"strong": "Strong", "weak": "Weak"})
THRESHOLD = replace(
    ALLEE,
    name="threshold",
    label="Uncapped threshold",
    meaning="A strong Allee effect with the factor N/A − 1, which passes 1. Idle if allee is set",
    slider=(0, 500, 50),
)
SD = replace(allee.SD, default=0.15, slider=(0, 0.4, 0.01))
POLICY = Choice(
    name="policy",
    label="Policy",
    default="quota",
    options={"quota": "Fixed quota", "effort": "Fixed effort"},
)
QUOTA = Number(
    name="quota",
    label="Quota",
    symbol="Q",
    unit="individuals per year",
    meaning="The catch taken each year, whatever the stock",
    default=80,
    low=0,
    high=1e9,
    slider=(0, 200, 1),
)
EFFORT = Number(
    name="effort",
    label="Effort",
    symbol="E",
    unit="boats",
    meaning="How much fishing is done, whatever it catches",
    default=20,
    low=0,
    high=1e6,
    slider=(0, 60, 0.5),
)
CATCHABILITY = Number(
    name="q",
    label="Catchability",
    symbol="q",
    unit="per boat per year",
    meaning="The share of the stock that one boat takes in a year",
    default=0.01,
    low=1e-9,
    high=10,
    slider=(0.002, 0.03, 0.001),
)
FORM = Choice(
    name="form",
    label="Time",
    default="continuous",
    options={"continuous": "Continuous", "yearly": "Yearly steps"},
)
LIFESPAN = Number(
    name="lifespan",
    label="Lifespan",
    unit="years",
    meaning="Sets the share of production that Robinson and Redford's rule lets hunters take",
    default=8,
    low=0.01,
    high=1000,
    slider=(1, 30, 1),
)
DAYS = Number(
    name="days",
    label="Shrimp fishing",
    unit="thousand days a year",
    meaning="The effort of the whole fleet, in the real shrimp fishery",
    default=15,
    low=0,
    high=1000,
    slider=(0, 60, 0.5),
)
PARAMETERS = (
    POLICY, QUOTA, EFFORT, CATCHABILITY, R, K, N0, ALLEE, EFFECT, THRESHOLD, FORM, YEARS, SD,
    RUNS, SEED, LIFESPAN, DAYS,
)  # fmt: skip

_SAME = 1e-14  # a harvest this close to the top of the curve touches it: 0.1 × 3 is meant as 0.3


@dataclass(frozen=True, kw_only=True)
class Stock:
    """Recruitment R(N): the logistic, times N/A − 1 when `threshold` is above 0."""

    r: float
    k: float
    threshold: float

    @cached_property
    def unfished(self) -> Logistic | StrongAllee | WeakAllee:
        if self.threshold > 0:
            return StrongAllee(r=self.r, k=self.k, threshold=self.threshold)
        return Logistic(r=self.r, k=self.k)

    def recruitment(self, n: Floats) -> Floats:
        return self.unfished.growth(n)

    @property
    def n_msy(self) -> float:
        return self.unfished.n_fastest

    @cached_property
    def msy(self) -> float:
        """The maximum sustainable yield: the top of R(N), which is rK/4 for the logistic."""
        return _at(self.recruitment, self.n_msy)

    @property
    def rate_msy(self) -> float:
        """The harvest rate qE that yields the MSY: r/2 for the logistic."""
        return self.msy / self.n_msy

    @property
    def rate_collapse(self) -> float:
        """The harvest rate qE past which no stock lasts: r for the logistic."""
        return _at(self.unfished.per_capita, self.unfished.n_fastest_per_capita)

    def robinson_redford(self, lifespan: float) -> float:
        """a(λK − K)/2 with λ = e^r: a rule of thumb for the yield of a little-studied species."""
        a = 0.6 if lifespan < 5 else 0.4 if lifespan <= 10 else 0.2
        return a * math.expm1(self.r) * self.k / 2

    def yield_curve(self, low: float, high: float) -> tuple[Floats, Floats, Floats]:
        """Stocks from `low` to `high`, the harvest rate qE that balances each, and its yield."""
        sizes = np.linspace(low, high, 81)
        return sizes, self.unfished.per_capita(sizes), self.recruitment(sizes)

    def year(
        self, n: float | Floats, wanted: float | Floats, luck: float | Floats = 1.0
    ) -> tuple[Floats, Floats]:
        """Next year's stock and this year's catch, by N′ = N + R(N) − catch.

        The catch is `wanted`, or the whole stock if that is less. `luck` multiplies the stock
        before it is fished. Each argument is a number, or an array with one entry a stock.

        >>> left, catch = Stock(r=0.5, k=1000, threshold=0).year(500, 700)
        >>> float(left), float(catch)
        (0.0, 625.0)
        """
        available = np.maximum(n + self.recruitment(np.asarray(n)), 0.0) * luck
        catch = np.minimum(wanted, available)
        return available - catch, catch


@dataclass(frozen=True, kw_only=True)
class AlleeStock(Stock):
    """The logistic times (N − A)/(N + A), or N/(N + A) if weak. Neither factor passes 1."""

    effect: str
    """An option of `EFFECT`."""

    @cached_property
    def unfished(self) -> CappedAllee | WeakAllee:
        kind = WeakAllee if self.effect == "weak" else CappedAllee
        return kind(r=self.r, k=self.k, threshold=self.threshold)


@dataclass(frozen=True, kw_only=True)
class QuotaHarvest:
    """dN/dt = R(N) − Q, for as long as there is a stock to take from."""

    stock: Stock
    quota: float

    def harvest(self, n: Floats) -> Floats:
        return np.where(n > 0, self.quota, 0.0)

    def growth(self, n: Floats) -> Floats:
        return self.stock.recruitment(n) - self.harvest(n)

    @cached_property
    def zeros(self) -> tuple[float, ...]:
        return _crossings(self.stock, self.stock.recruitment, self.stock.n_msy, self.quota)


@dataclass(frozen=True, kw_only=True)
class EffortHarvest:
    """dN/dt = R(N) − qEN."""

    stock: Stock
    effort: float
    q: float

    def harvest(self, n: Floats) -> Floats:
        return self.q * self.effort * n

    def growth(self, n: Floats) -> Floats:
        return self.stock.recruitment(n) - self.harvest(n)

    @cached_property
    def zeros(self) -> tuple[float, ...]:
        curve = self.stock.unfished
        rate = self.q * self.effort
        return _crossings(self.stock, curve.per_capita, curve.n_fastest_per_capita, rate)


Harvest = QuotaHarvest | EffortHarvest


def balances(model: Harvest, yearly: bool) -> list[Equilibrium]:
    """The equilibria. Yearly steps have the same ones, but overshoot any where f′(N) < −2."""
    return [
        Equilibrium(point.at, Stability.UNSTABLE)
        if yearly and point.n > 0 and slope(model, point.n) < -2 - 1e-8
        else point
        for point in equilibria(model)
    ]


def sustained_yield(model: Harvest, yearly: bool) -> float:
    """The catch at the stable stock, or 0 if there is none."""
    stable = (p.n for p in balances(model, yearly) if p.stability is Stability.STABLE)
    return _at(model.harvest, max(stable, default=0.0))


def matched_policies(model: Harvest, q: float) -> tuple[QuotaHarvest, EffortHarvest]:
    """This policy and the other one, set to the same yield where any setting can give it."""
    stock, n = model.stock, model.zeros[-1]
    if isinstance(model, EffortHarvest):
        return QuotaHarvest(stock=stock, quota=_at(model.harvest, n)), model
    rate = model.quota / n if n else stock.rate_msy
    return model, EffortHarvest(stock=stock, effort=rate / q, q=q)


def _at(curve: Callable[[Floats], Floats], n: float) -> float:
    return float(curve(np.asarray(n)))


def _crossings(
    stock: Stock, curve: Callable[[Floats], Floats], peak: float, level: float
) -> tuple[float, ...]:
    """Zero, and the sizes at which a curve with one hump, topped at `peak`, meets a level line."""
    if level == 0:
        return stock.unfished.zeros
    top = _at(curve, peak)
    if math.isclose(level, top, rel_tol=_SAME):
        return tuple(sorted({0.0, peak}))
    if level > top:
        return (0.0,)
    feet = [n for n in stock.unfished.zeros[-2:] if _at(curve, n) < level]
    found = (
        brentq(lambda n: _at(curve, n) - level, foot, peak, xtol=1e-300, maxiter=500)
        for foot in feet
    )
    # Rounded, so that a stock that starts at 200 is exactly on a balance at 200.
    return tuple(sorted({0.0, *(float(f"{n:.13g}") for n in found)}))
