"""Unlimited growth: dN/dt = rN, with the small calculations that go with it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popdyn.arrays import Floats
from popdyn.parameters import Choice, Number

N0 = Number(
    name="n0",
    label="Starting population",
    symbol="N_0",
    unit="individuals",
    default=60,
    low=0,
    high=1e12,
    slider=(1, 1000, 1),
    log=True,
)
R = Number(
    name="r",
    label="Intrinsic growth rate",
    symbol="r",
    unit="per year",
    meaning="Births minus deaths, per individual",
    default=0.07,
    low=-20,
    high=20,
    slider=(-0.2, 0.3, 0.005),
)
YEARS = Number(
    name="years",
    label="Years",
    symbol="t",
    default=40,
    low=0.1,
    high=10_000,
    slider=(1, 150, 1),
)
D = Number(
    name="d",
    label="Death rate",
    symbol="d",
    unit="per year",
    meaning="Deaths per individual. The birth rate is then b = r + d",
    default=0.15,
    low=0,
    high=100,
    slider=(0, 1, 0.01),
)
IMMIGRANTS = Number(
    name="immigrants",
    label="Immigrants",
    symbol="I",
    unit="per year",
    default=2,
    low=0,
    high=1e12,
    slider=(0, 20, 1),
)
EMIGRANTS = Number(
    name="emigrants",
    label="Emigrants",
    symbol="E_m",
    unit="per year",
    default=4,
    low=0,
    high=1e12,
    slider=(0, 20, 1),
)
CROWDED = Number(
    name="crowded",
    label="Crowded at",
    symbol="C",
    unit="individuals",
    meaning="As N rises to this, arrivals fall from I to none and departures rise to their number",
    default=None,
    low=1,
    high=1e12,
    slider=(20, 1000, 10),
    can_be_off=True,
)
N_START = Number(
    name="n_start",
    label="First count",
    symbol="N_1",
    unit="individuals",
    default=60,
    low=0.001,
    high=1e12,
    slider=(1, 10_000, 1),
    log=True,
)
N_END = Number(
    name="n_end",
    label="Second count",
    symbol="N_2",
    unit="individuals",
    default=1000,
    low=0.001,
    high=1e12,
    slider=(1, 10_000, 1),
    log=True,
)
SPAN = Number(
    name="span",
    label="Time between",
    symbol="Δt",
    unit="years",
    default=40,
    low=0.1,
    high=10_000,
    slider=(1, 100, 1),
)
MASS = Number(
    name="mass",
    label="Body mass",
    symbol="W",
    unit="kg",
    default=50,
    low=1e-6,
    high=1e6,
    slider=(0.01, 10_000, 0.01),
    log=True,
)
FOOD_GAIN = Number(
    name="food_gain",
    label="Food added each year",
    unit="% of the first need",
    meaning="The food supply starts at twice the need and grows by this fixed amount",
    default=5,
    low=0,
    high=10_000,
    slider=(0, 30, 0.5),
)
DECAY = Number(
    name="decay",
    label="Rate of loss of fitness",
    unit="per generation",
    meaning="A continuous rate, like −r",
    default=0.37,
    low=0,
    high=5,
    slider=(0, 1, 0.01),
)
SERIES = Choice(
    name="series",
    label="Counts",
    default="two",
    options={"two": "Just two", "whooping_crane_aransas": "Cranes", "us_census": "US people"},
)
PARAMETERS = (
    N0, R, YEARS, D, IMMIGRANTS, EMIGRANTS, CROWDED, SERIES, N_START, N_END, SPAN, MASS, FOOD_GAIN,
    DECAY,
)  # fmt: skip

FIRST_FOOD = 2.0
"""Malthus's food supply at the start, as a multiple of the need. Illustrative."""


class YearBalance(NamedTuple):
    """One year's ΔN = B − D + I − E, in individuals."""

    born: float
    died: float
    arrived: float
    left: float


@dataclass(frozen=True, kw_only=True)
class Exponential:
    """N(t) = N₀ e^(rt) = N₀ λ^t.

    >>> round(Exponential(r=0.07).doubling_time, 1)
    9.9
    """

    r: float

    @classmethod
    def through(cls, first: float, second: float, span: float) -> "Exponential":
        """The growth that joins two counts: r = (ln N₂ − ln N₁) / Δt."""
        return cls(r=math.log(second / first) / span)

    @classmethod
    def for_body_mass(cls, kilograms: float) -> "Exponential":
        """r = 1.5 W^−0.36."""
        return cls(r=1.5 * kilograms**-0.36)

    @property
    def multiplier(self) -> float:
        """λ = e^r."""
        return math.exp(self.r)

    @property
    def doubling_time(self) -> float | None:
        return _time_to_grow(math.log(2), self.r)

    @property
    def halving_time(self) -> float | None:
        return _time_to_grow(math.log(2), -self.r)

    def time_to_reach(self, n0: float, size: float) -> float | None:
        """When a growing population passes a larger `size`."""
        return _time_to_grow(math.log(size) - math.log(n0), self.r) if n0 else None

    def size(self, n0: float, t: float) -> float | None:
        """N(t), or None if it is too large for a float."""
        if n0 == 0:
            return 0.0
        try:
            return math.exp(math.log(n0) + self.r * t)
        except OverflowError:
            return None

    def sizes(self, n0: float, times: Floats) -> Floats:
        """N(t) at times before it overflows: see `time_to_reach`."""
        return np.exp(math.log(n0) + self.r * times) if n0 else np.zeros_like(times)

    def rates(self, d: float) -> tuple[float, float]:
        """b and d, with r = b − d. Births cannot be negative, so a steep decline raises d."""
        d = max(d, -self.r)
        return self.r + d, d

    def outgrows_food(self, gain: float) -> float | None:
        """When need, e^(rt), overtakes a food supply of `FIRST_FOOD` + gain × t."""
        t: float | None = 0.0
        for _ in range(60):  # each pass removes over half of the error
            if t is None:
                break
            t = _time_to_grow(math.log(FIRST_FOOD + gain * t), self.r)
        return t


@dataclass(frozen=True, kw_only=True)
class OpenPopulation:
    """dN/dt = (b − d) N + I − E, until nobody is left."""

    b: float
    d: float
    immigrants: float
    emigrants: float

    def _first_slope(self, n0: float) -> float:
        return (self.b - self.d) * n0 + (self.immigrants - self.emigrants)

    def empty_at(self, n0: float) -> float | None:
        """When emigration takes the last individual, if it ever does."""
        r, slope = self.b - self.d, self._first_slope(n0)
        drain = self.emigrants - self.immigrants
        if slope >= 0 or drain <= 0:
            return None
        if abs(r * n0) < 1e-9 * drain:
            return _time_to_grow(n0, drain)
        return (math.log(drain) - math.log(-slope)) / r

    def sizes(self, n0: float, times: Floats) -> Floats:
        """N(t) = N₀ + (r N₀ + I − E) (e^(rt) − 1) / r, at times before e^(rt) overflows."""
        r = self.b - self.d
        gathered = np.expm1(r * times) / r if abs(r) > 1e-12 else times
        return np.maximum(n0 + self._first_slope(n0) * gathered, 0)

    def first_year(self, n0: float) -> YearBalance:
        """The ledger of the first year, or of as much of it as the population lasts."""
        empty_at = self.empty_at(n0)
        span = 1.0 if empty_at is None else min(empty_at, 1.0)
        lived = float(self.sizes(n0, span * (_NODES + 1) / 2) @ _WEIGHTS) * span / 2
        return YearBalance(
            self.b * lived, self.d * lived, self.immigrants * span, self.emigrants * span
        )


@dataclass(frozen=True, kw_only=True)
class CrowdedMigration:
    """dN/dt = rN + I max(0, 1 − N/C) − E (N/C)²: a crowd keeps others out, and drives its own away.

    >>> CrowdedMigration(r=0, immigrants=8, emigrants=16, crowded=100).balance
    50.0
    """

    r: float
    immigrants: float
    emigrants: float
    crowded: float

    def arriving(self, n: Floats) -> Floats:
        return self.immigrants * np.maximum(1 - n / self.crowded, 0)

    def leaving(self, n: Floats) -> Floats:
        return self.emigrants * (n / self.crowded) ** 2

    def _piece(self, n: float) -> "_Quadratic":
        """The equation below C, or above it. At C, the one that the population moves into."""
        inside = (n, self.r * n) < (self.crowded, self.emigrants)
        arriving = self.immigrants if inside else 0
        slope = self.r - arriving / self.crowded
        return _Quadratic(arriving, slope, self.emigrants / self.crowded**2)

    @property
    def balance(self) -> float | None:
        """The size that the population heads for. None if nothing limits it, or moves it."""
        if self.r or self.emigrants:
            return self._piece(self.crowded).root
        return self.crowded if self.immigrants else None

    def time_to_reach(self, n0: float, size: float) -> float | None:
        first, border = self._piece(n0), self.crowded
        if not min(n0, size) < border < max(n0, size):
            return first.time_to_reach(n0, size)
        legs = first.time_to_reach(n0, border), self._piece(size).time_to_reach(border, size)
        return None if legs[0] is None or legs[1] is None else legs[0] + legs[1]

    def sizes(self, n0: float, times: Floats) -> Floats:
        """N(t), at times before e^(rt) overflows. It passes C once at most."""
        first, border = self._piece(n0), self.crowded
        if not (passes := first.time_to_reach(n0, border)):
            return first.sizes(n0, times)
        after = self._piece(border).sizes(border, times[times > passes] - passes)
        return np.append(first.sizes(n0, times[times <= passes]), after)


class _Quadratic(NamedTuple):
    """dN/dt = a + bN − cN², with a, c ≥ 0, solved in forms that subtract no near-equal numbers."""

    a: float
    b: float
    c: float

    @property
    def _rates(self) -> tuple[float, float]:
        """(Δ + b)/2 and (Δ − b)/2, with Δ² = b² + 4ac."""
        large = (math.hypot(self.b, 2 * math.sqrt(self.a * self.c)) + abs(self.b)) / 2
        small = self.a * self.c / large if large else 0
        return (large, small) if self.b > 0 else (small, large)

    @property
    def root(self) -> float | None:
        up, down = self._rates
        if self.b < 0:
            return self.a / down
        return up / self.c if self.c > up * 1e-300 else None

    def time_to_reach(self, n0: float, n: float) -> float | None:
        (a, _, c), (up, down) = self, self._rates
        speed = a + n0 * up - n * down - c * n * n0
        if not speed or (steady := (n - n0) / speed) < 0:
            return None
        return math.log1p((up + down) * steady) / (up + down) if up + down > 1e-100 else steady

    def sizes(self, n0: float, times: Floats) -> Floats:
        (a, _, c), (up, down) = self, self._rates
        if not n0 and not a:
            return np.zeros_like(times)
        if (pace := up + down) < 1e-100:
            return (n0 + a * times) / (1 + c * n0 * times)
        left, gone = np.exp(-pace * times), -np.expm1(-pace * times)
        return (n0 * (up + down * left) + a * gone) / (down + up * left + c * n0 * gone)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def _time_to_grow(amount: float, rate: float) -> float | None:
    return amount / rate if rate > 0 and amount / rate < math.inf else None
