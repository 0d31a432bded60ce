"""Limited growth: the logistic, its θ form, where K comes from, and a K that changes."""

import math
from dataclasses import dataclass

import numpy as np

from popdyn.analysis.flows import PerCapitaFlow
from popdyn.analysis.thresholds import ARRIVED
from popdyn.arrays import Floats
from popdyn.parameters import Choice, Number

N0 = Number(
    name="n0",
    label="Starting size",
    symbol="N_0",
    unit="individuals",
    default=10,
    low=0,
    high=1e9,
    slider=(0, 1000, 1),
)
R = Number(
    name="r",
    label="Intrinsic growth rate",
    symbol="r",
    unit="per year",
    meaning="Growth per individual when there is no crowding",
    default=0.5,
    low=0,
    high=20,
    slider=(0, 2, 0.01),
)
K = Number(
    name="k",
    label="Carrying capacity",
    symbol="K",
    unit="individuals",
    meaning="The size at which births just balance deaths",
    default=500,
    low=0.01,
    high=1e9,
    slider=(50, 1000, 10),
)
THETA = Number(
    name="theta",
    label="Shape of crowding",
    symbol="θ",
    meaning="Above 1, crowding bites only near K; below 1, it bites early",
    default=1,
    low=0.001,
    high=1000,
    slider=(0.1, 10, 0.01),
    log=True,
)
YEARS = Number(
    name="years",
    label="Time shown",
    symbol="t",
    unit="years",
    default=30,
    low=0.01,
    high=1000,
    slider=(1, 100, 1),
)
PRODUCTION = Number(
    name="production",
    label="Food produced",
    symbol="g",
    unit="kg per day",
    meaning="New food in the whole habitat, whatever the animals eat",
    default=1000,
    low=0.01,
    high=1e7,
    slider=(100, 2000, 10),
)
MAINTENANCE = Number(
    name="maintenance",
    label="Maintenance need",
    symbol="m",
    unit="kg per individual per day",
    meaning="The food that one animal needs to live and replace itself",
    default=2,
    low=0.001,
    high=1000,
    slider=(1, 5, 0.1),
)
INTAKE = Number(
    name="intake",
    label="Full intake",
    symbol="i",
    unit="kg per individual per day",
    meaning="What one animal eats when food is plentiful; taken to be at least m",
    default=5,
    low=0.001,
    high=1000,
    slider=(2, 20, 0.1),
)
SWING = Number(
    name="swing",
    label="Swing in K",
    symbol="ε",
    meaning="How far K rises and falls, as a fraction of its average",
    default=0.4,
    low=0,
    high=0.99,
    slider=(0, 0.9, 0.01),
)
PERIOD = Number(
    name="period",
    label="Length of a swing",
    symbol="t_swing",
    unit="years",
    meaning="The time from one peak of K to the next",
    default=10,
    low=0.5,
    high=1000,
    slider=(1, 30, 0.5),
)
K_AFTER = Number(
    name="k_after",
    label="K after the change",
    symbol="K_after",
    unit="individuals",
    default=250,
    low=0.01,
    high=1e9,
    slider=(50, 1000, 10),
)
CHANGE_YEAR = Number(
    name="change_year",
    label="Time of the change",
    symbol="t_change",
    unit="years",
    default=15,
    low=0,
    high=1000,
    slider=(0, 100, 1),
)
CHANGE = Choice(
    name="change",
    label="How K changes",
    default="swings",
    options={"swings": "It swings", "steps": "It steps"},
)
AT = Number(
    name="at",
    label="Marker ◆ at",
    unit="years",
    default=8,
    low=0,
    high=1000,
    slider=(0, 30, 0.1),
)
CROWDING = Choice(
    name="crowding",
    label="Births and deaths",
    default="net",
    options={
        "net": "Show only their difference",
        "births": "Crowding lowers births",
        "deaths": "Crowding raises deaths",
        "both": "Crowding does half of each",
    },
)
D0 = Number(
    name="d0",
    label="Uncrowded death rate",
    symbol="d_0",
    unit="per year",
    default=0.2,
    low=0,
    high=20,
    slider=(0, 1, 0.01),
)
_ON_BIRTHS = {"births": 1.0, "deaths": 0.0, "both": 0.5}
PARAMETERS = (
    N0, R, K, THETA, YEARS, AT, PRODUCTION, MAINTENANCE, INTAKE,
    CHANGE, SWING, PERIOD, K_AFTER, CHANGE_YEAR, CROWDING, D0,
)  # fmt: skip

_LARGEST_EXPONENT = 500.0  # e^500 is instant collapse already, and leaves room to multiply


@dataclass(frozen=True, kw_only=True)
class Logistic(PerCapitaFlow):
    """dN/dt = rN(1 − N/K)."""

    r: float
    k: float

    def per_capita(self, n: Floats) -> Floats:
        return self.r * (self.k - n) / self.k

    @property
    def zeros(self) -> tuple[float, ...]:
        return 0.0, self.k

    @property
    def n_fastest(self) -> float:
        return self.k / 2

    @property
    def n_fastest_per_capita(self) -> float:
        return 0.0


@dataclass(frozen=True, kw_only=True)
class ThetaLogistic(PerCapitaFlow):
    """dN/dt = rN(1 − (N/K)^θ).

    >>> deer = ThetaLogistic(r=0.5, k=500, theta=1)
    >>> deer.sizes(10, np.array([0.0, 10.0])).round(1).tolist()
    [10.0, 375.9]
    """

    r: float
    k: float
    theta: float

    def per_capita(self, n: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            log_crowding = self.theta * np.log(n / self.k)
        return -self.r * np.expm1(np.minimum(log_crowding, _LARGEST_EXPONENT)) + 0.0

    @property
    def zeros(self) -> tuple[float, ...]:
        return 0.0, self.k

    @property
    def n_fastest(self) -> float:
        """K/(1 + θ)^(1/θ), the size at which total growth peaks."""
        return self.k * math.exp(-math.log1p(self.theta) / self.theta)

    @property
    def max_growth(self) -> float:
        return self.r * self.n_fastest * self.theta / (1 + self.theta)

    def births_and_deaths(self, n: Floats, d0: float, crowding: str) -> tuple[Floats, Floats]:
        """Per individual, with b − d the logistic's. Once births reach zero, deaths do the rest."""
        net = self.per_capita(n)
        births = np.maximum(d0 + self.r - _ON_BIRTHS[crowding] * (self.r - net), 0)
        return births, births - net

    def time_near_k(self, n0: float) -> float:
        """When it has arrived at K. It needs r and N0 above zero."""
        if abs(n0 - self.k) <= ARRIVED * self.k:
            return 0.0

        def log_gap(log_ratio: float) -> float:  # ln|(K/N)^θ − 1|, which falls at rθ a year
            power = self.theta * log_ratio
            return max(power, 0) + math.log(-math.expm1(-abs(power)))

        start, near = math.log(self.k) - math.log(n0), 1 + math.copysign(ARRIVED, n0 - self.k)
        return (log_gap(start) - log_gap(-math.log(near))) / (self.r * self.theta)

    def sizes(self, n0: float, times: Floats) -> Floats:
        """N(t) = K/(1 + ((K/N0)^θ − 1)·e^(−rθt))^(1/θ), worked in logarithms."""
        if n0 in self.zeros or self.r == 0:
            return np.full(len(times), float(n0))
        decay = self.r * self.theta * times
        start = self.theta * (math.log(self.k) - math.log(n0))
        with np.errstate(divide="ignore"):
            log_sum = np.logaddexp(start - decay, np.log(-np.expm1(-decay)))
        return np.where(times == 0, n0, self.k * np.exp(-log_sum / self.theta))


@dataclass(frozen=True, kw_only=True)
class ResourceLimited(PerCapitaFlow):
    """Caughley and Sinclair's animals, which live on the interest of a renewing food supply.

    dN/dt = rN while each one's share g/N exceeds its full intake i, and rN(1 − mN/g) after that.
    """

    r: float
    production: float
    maintenance: float
    intake: float

    @property
    def k(self) -> float:
        """K = g/m."""
        return self.production / self.maintenance

    @property
    def n_hungry(self) -> float:
        """g/i, where food first runs short. A full meal covers maintenance, so it is at most K."""
        return self.production / max(self.intake, self.maintenance)

    @property
    def n_fastest(self) -> float:
        """Total growth peaks at K/2, or just before food runs short if that is faster."""
        return self.n_hungry if self.n_hungry > self.k / 4 else self.k / 2

    @property
    def max_growth(self) -> float:
        return self.r * max(self.n_hungry, self.k / 4)

    def per_capita(self, n: Floats) -> Floats:
        return np.where(n < self.n_hungry, self.r, self.r * (self.k - n) / self.k)

    @property
    def zeros(self) -> tuple[float, ...]:
        return 0.0, self.k

    def time_near_k(self, n0: float) -> float:
        checked_from = max(n0, min(self.n_hungry, (1 - ARRIVED) * self.k * (1 + 1e-12)))
        logistic = ThetaLogistic(r=self.r, k=self.k, theta=1)
        return (math.log(checked_from) - math.log(n0)) / self.r + logistic.time_near_k(checked_from)

    def sizes(self, n0: float, times: Floats) -> Floats:
        """Exponential until food runs short, and logistic from there."""
        logistic = ThetaLogistic(r=self.r, k=self.k, theta=1)
        if self.r == 0 or not 0 < n0 < self.n_hungry:
            return logistic.sizes(n0, times)
        plenty = (math.log(self.n_hungry) - math.log(n0)) / self.r
        unchecked = np.exp(math.log(n0) + self.r * np.minimum(times, plenty))
        checked = logistic.sizes(self.n_hungry, np.maximum(times - plenty, 0))
        return np.where(times < plenty, unchecked, checked)


@dataclass(frozen=True, kw_only=True)
class SteppedLogistic:
    """The θ-logistic in a habitat whose K jumps once, to `k_after`."""

    r: float
    k: float
    theta: float
    k_after: float
    change_year: float

    def capacity(self, times: Floats) -> Floats:
        return np.where(times < self.change_year, float(self.k), self.k_after)

    def sizes(self, n0: float, times: Floats) -> Floats:
        before = ThetaLogistic(r=self.r, k=self.k, theta=self.theta)
        after = ThetaLogistic(r=self.r, k=self.k_after, theta=self.theta)
        at_change = float(before.sizes(n0, np.array([self.change_year]))[0])
        later = after.sizes(at_change, np.maximum(times - self.change_year, 0))
        return np.where(times < self.change_year, before.sizes(n0, times), later)


@dataclass(frozen=True, kw_only=True)
class SeasonalLogistic:
    """The θ-logistic with K(t) = K(1 + ε·sin(2πt/t_swing))."""

    r: float
    k: float
    theta: float
    swing: float
    period: float

    def capacity(self, times: Floats) -> Floats:
        return self.k * (1 + self.swing * np.sin(2 * np.pi * times / self.period))

    def sizes(self, n0: float, times: Floats) -> Floats:
        """y = N^−θ obeys dy/dt = rθ(K^−θ − y), solved exactly over short spells of one K."""
        if n0 == 0 or self.r == 0:
            return np.full(len(times), float(n0))
        spells = max(2000, math.ceil(100 * times[-1] / self.period))
        edges = np.union1d(times, np.linspace(0, times[-1], spells + 1))
        rate = self.r * self.theta
        log_k = np.log(self.capacity((edges[:-1] + edges[1:]) / 2))
        with np.errstate(divide="ignore"):
            log_weights = rate * edges[1:] + np.log(-np.expm1(-rate * np.diff(edges)))
        terms = np.append(-self.theta * math.log(n0), log_weights - self.theta * log_k)
        log_y = np.logaddexp.accumulate(terms) - rate * edges
        return np.asarray(np.exp(-log_y[np.searchsorted(edges, times)] / self.theta))


def course(
    model: SeasonalLogistic | SteppedLogistic, n0: float, years: float, points: int
) -> tuple[Floats, Floats]:
    """Evenly spaced times, and the size at each."""
    times = np.linspace(0, years, points)
    return times, model.sizes(n0, times)
