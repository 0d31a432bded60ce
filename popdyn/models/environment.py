"""Good years and bad: N' = N e^(r + σZ), where Z is a fresh standard normal number each year."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from popdyn.analysis.ensembles import Ensemble, never_sure, summarise
from popdyn.analysis.thresholds import ARRIVED, COUNTABLE, ESCAPED
from popdyn.arrays import Floats
from popdyn.models.conditions import HUMIDITY, TEMPERATURE
from popdyn.models.exponential import Exponential
from popdyn.parameters import RUNS, SEED, Number
from popdyn.progress import checkpoint

N0 = Number(
    name="n0",
    label="Starting population",
    symbol="N_0",
    unit="individuals",
    default=100,
    low=0,
    high=1e9,
    slider=(1, 10_000, 1),
    log=True,
)
R = Number(
    name="r",
    label="Average growth rate",
    symbol="r",
    unit="per year",
    meaning="The average of ln λ over the years. It sets the median",
    default=-0.02,
    low=-5,
    high=5,
    slider=(-0.15, 0.15, 0.005),
)
MEAN_LAMBDA = Number(
    name="mean_lambda",
    label="Mean multiplier",
    symbol="λ",
    unit="per year",
    meaning="The ordinary mean of the yearly multipliers. Holding it fixed makes r = ln λ − σ²/2",
    default=1.03,
    low=0.01,
    high=100,
    slider=(0.95, 1.15, 0.005),
)
SD = Number(
    name="sd",
    label="Environmental noise",
    symbol="σ",
    meaning="The standard deviation of the growth rate from year to year",
    default=0.3,
    low=0,
    high=5,
    slider=(0, 0.6, 0.01),
)
YEARS = Number(
    name="years",
    label="Years",
    symbol="t",
    default=50,
    low=1,
    high=500,
    whole=True,
    slider=(5, 200, 1),
)
THRESHOLD = Number(
    name="threshold",
    label="Danger threshold",
    symbol="N_x",
    unit="individuals",
    meaning="A population that ever falls below this counts as lost",
    default=10,
    low=0,
    high=1e9,
    slider=(1, 100, 1),
)
ERROR = Number(
    name="error",
    label="Observation error",
    symbol="σ_o",
    meaning="The standard deviation of the logarithm of a count about the truth",
    default=0.3,
    low=0,
    high=2,
    slider=(0, 0.8, 0.01),
)
FEEDBACK = Number(
    name="feedback",
    label="Density dependence",
    symbol="c",
    meaning="The share of the way back to its start, on a log scale, that a population goes yearly",
    default=0.3,
    low=0,
    high=1,
    slider=(0, 1, 0.01),
)
PARAMETERS = (
    N0, R, MEAN_LAMBDA, SD, YEARS, THRESHOLD, ERROR, TEMPERATURE, HUMIDITY, FEEDBACK, RUNS, SEED,
)  # fmt: skip

_OVERSHOOT = 0.5826
"""−ζ(½)/√(2π): how far, in σ, a walk in yearly steps typically lands beyond a line."""


@dataclass(frozen=True, kw_only=True)
class RandomGrowth:
    """ln N is a random walk with drift r, so N is lognormal.

    >>> model = RandomGrowth(r=-0.02, sd=0.3)
    >>> model.median.r < 0 < model.mean.r
    True
    """

    r: float
    sd: float

    @classmethod
    def from_counts(cls, counts: Floats) -> "RandomGrowth":
        """The mean and standard deviation of ln(N'/N) in yearly counts."""
        rates = np.diff(np.log(counts))
        return cls(r=float(rates.mean()), sd=float(rates.std(ddof=1)))

    @classmethod
    def with_mean(cls, multiplier: float, sd: float) -> "RandomGrowth":
        """The weather whose yearly λ has this arithmetic mean. Its geometric mean is e^r."""
        return cls(r=math.log(multiplier) - sd**2 / 2, sd=sd)

    def growth_rates(self, years: int, runs: int, rng: np.random.Generator) -> Floats:
        """r + σZ for each `[year, run]`. Asking for more years leaves the earlier ones alone."""
        return rng.normal(self.r, self.sd, (years, runs))

    @property
    def median(self) -> Exponential:
        return Exponential(r=self.r)

    @property
    def mean(self) -> Exponential:
        return Exponential(r=self.r + self.sd**2 / 2)

    def chance_smaller(self, years: int) -> float:
        """The chance of ending below the start: Φ(−r √t / σ)."""
        if not self.sd:
            return float(self.r < 0)
        return never_sure(float(ndtr(-self.r * math.sqrt(years) / self.sd)))

    def chance_below(self, n0: float, threshold: float, years: int) -> Floats:
        """The chance of having been counted below `threshold` by each year, from year 0.

        The first-passage formula of a diffusion, with the threshold lowered to allow for dips
        between yearly counts. An approximation, except without noise.
        """
        t = np.arange(years + 1.0)
        if n0 < threshold or threshold == 0:
            return np.full_like(t, n0 < threshold)
        gap = math.log(n0) - math.log(threshold) + _OVERSHOOT * self.sd
        if self.sd < 1e-6:
            return (gap + self.r * t < 0).astype(float)
        drift, spread = self.r * t[1:], self.sd * np.sqrt(t[1:])
        recovered = np.exp(-2 * self.r * gap / self.sd**2 + log_ndtr((drift - gap) / spread))
        return np.append(0, np.minimum(ndtr((-gap - drift) / spread) + recovered, 1))

    @property
    def environmental_spread(self) -> float:
        """The coefficient of variation of N'/N that the weather causes, at any N."""
        return math.sqrt(math.expm1(self.sd**2))

    def demographic_spread(self, n: Floats) -> Floats:
        """The same from individual luck, if each leaves a Poisson number in the next year."""
        return np.asarray(1 / np.sqrt(n * self.mean.multiplier))

    @property
    def crossover(self) -> float | None:
        """The N above which the weather matters more than individual luck."""
        weather = self.mean.multiplier * self.environmental_spread**2
        return 1 / weather if weather > 1e-300 else None

    def apparent_sd(self, error: float) -> float:
        """The σ that counts suggest. Each year's growth uses two counts, so two errors."""
        return math.sqrt(self.sd**2 + 2 * error**2)


class Futures(NamedTuple):
    sizes: Ensemble
    """Up to the year before a run passes `ESCAPED`."""
    below: Floats
    """The share of runs that have been below the threshold by each year, to the last."""


def many_runs(
    model: RandomGrowth, n0: float, years: int, threshold: float, runs: int, seed: int
) -> Futures:
    walks = _walks(model.growth_rates(years, runs, np.random.default_rng(seed)))
    checkpoint(0.4)
    if n0 < threshold or threshold == 0:
        below = np.full(years + 1, float(n0 < threshold))
    else:
        fallen = walks < math.log(threshold) - math.log(n0)
        below = np.logical_or.accumulate(fallen).sum(axis=1) / runs
    checkpoint(0.6)
    return Futures(summarise(_sizes(n0, walks)), below)


def with_and_without_feedback(
    model: RandomGrowth, n0: float, years: int, feedback: float, runs: int, seed: int
) -> tuple[Floats, Floats]:
    """The same weather on N' = N e^(r + σZ) (N/N₀)^−c and on the same with c = 0."""
    rates = model.growth_rates(years, runs, np.random.default_rng(seed))
    held = np.zeros((years + 1, runs))
    for t in range(years):
        held[t + 1] = (1 - feedback) * held[t] + rates[t]
    return _sizes(n0, held), _sizes(n0, _walks(rates))


def regulated_level(r: float, n0: float, feedback: float) -> tuple[float | None, int | None]:
    """Without noise, the size N₀e^(r/c) that feedback holds, and the year of arrival there."""
    gap = abs(r) / feedback
    if gap > 100:
        return None, None
    years = math.log(ARRIVED / gap) / math.log1p(-feedback) if gap > ARRIVED and feedback < 1 else 0
    return n0 * math.exp(r / feedback), max(math.ceil(min(years, 1e15)), 1)


def counted(
    model: RandomGrowth, n0: float, years: int, error: float, seed: int
) -> tuple[Floats, Floats]:
    """One true path, and counts of it that are each out by a factor e^(σₒZ)."""
    weather, observer = np.random.default_rng(seed).spawn(2)
    truth = _sizes(n0, _walks(model.growth_rates(years, 1, weather)))[:, 0]
    return truth, truth * np.exp(observer.normal(0, error, len(truth)))


def luck_or_weather(
    model: RandomGrowth, n0: float, years: int, runs: int, seed: int
) -> tuple[Floats, Floats]:
    """Runs with individual luck alone, N' ~ Poisson(N e^r), and with the weather alone."""
    weather, luck = np.random.default_rng(seed).spawn(2)
    lucky = [np.full(runs, float(n0))]
    while len(lucky) <= years and lucky[-1].max() * model.median.multiplier <= ESCAPED:
        expected = lucky[-1] * model.median.multiplier
        drawn = luck.poisson(np.minimum(expected, COUNTABLE))
        lucky.append(np.where(expected > COUNTABLE, expected, drawn))
    return np.array(lucky), _sizes(n0, _walks(model.growth_rates(years, runs, weather)))


def _walks(rates: Floats) -> Floats:
    """ln(N/N₀) for each `[year, run]`, from year 0."""
    walks = np.zeros((len(rates) + 1, rates.shape[1]))
    np.cumsum(rates, axis=0, out=walks[1:])
    return walks


def _sizes(n0: float, walks: Floats) -> Floats:
    """N for the years before any run passes `ESCAPED`. Overwrites `walks`, to save memory."""
    if n0 == 0:
        return np.zeros_like(walks)
    walks += math.log(n0)
    exploded = walks.max(axis=1) > math.log(ESCAPED)
    kept = walks[: exploded.argmax()] if exploded.any() else walks
    return np.exp(kept, out=kept)
