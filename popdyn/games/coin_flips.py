"""Demographic stochasticity: each individual flips one coin to survive and one to breed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popdyn.analysis.ensembles import Ensemble, never_sure, summarise
from popdyn.analysis.thresholds import COUNTABLE
from popdyn.arrays import Floats
from popdyn.parameters import RUNS, SEED, Choice, Number
from popdyn.progress import checkpoint

N0 = Number(
    name="n0",
    label="Starting population",
    symbol="N_0",
    unit="individuals",
    default=15,
    low=0,
    high=1_000_000,
    whole=True,
    slider=(1, 100, 1),
)
SURVIVE = Number(
    name="survive",
    label="Chance of surviving",
    symbol="p_s",
    meaning="The chance that an individual lives through a round",
    default=0.5,
    low=0,
    high=1,
    slider=(0, 1, 0.01),
)
BREED = Number(
    name="breed",
    label="Chance of breeding",
    symbol="p_b",
    meaning="The chance that an individual has one young in a round",
    default=0.5,
    low=0,
    high=1,
    slider=(0, 1, 0.01),
)
ROUNDS = Number(
    name="rounds",
    label="Rounds",
    symbol="t",
    meaning="A round stands for one year or one generation",
    default=10,
    low=1,
    high=500,
    whole=True,
    slider=(1, 60, 1),
)
ORDER = Choice(
    name="order",
    label="Which coin comes first",
    meaning="With births first, the newborn face that round's deaths too",
    default="deaths-first",
    options={"deaths-first": "Deaths first", "births-first": "Births first"},
)
AT = Number(
    name="at",
    label="Round shown",
    default=1,
    low=0,
    high=ROUNDS.high,
    whole=True,
    slider=(0, 10, 1),
)
PARAMETERS = (N0, SURVIVE, BREED, ORDER, ROUNDS, AT, RUNS, SEED)

MOST_WATCHED = 60
"""In one population, the coins of this many individuals are shown."""


class Coins(NamedTuple):
    """What one round did to one individual."""

    survived: bool
    bred: bool
    young_survived: bool
    """It bred and the young is alive. This differs from `bred` only when births come first."""

    @property
    def leaves(self) -> int:
        """How many individuals this one puts into the next round: 0, 1 or 2."""
        return self.survived + self.young_survived


@dataclass(frozen=True, kw_only=True)
class CoinFlips:
    """A branching process whose mean is multiplied by λ = p_s (1 + p_b) each round.

    >>> CoinFlips(survive=0.5, breed=0.5, order="deaths-first").multiplier
    0.75
    """

    survive: float
    breed: float
    order: str

    @property
    def births_first(self) -> bool:
        return self.order == "births-first"

    def flip(self, rng: np.random.Generator) -> Coins:
        """Flip one individual's coins for a round."""
        survived = rng.random() < self.survive
        heads = rng.random() < self.breed
        if self.births_first:
            return Coins(survived, heads, heads and rng.random() < self.survive)
        return Coins(survived, survived and heads, survived and heads)

    def step(self, sizes: Floats, rng: np.random.Generator) -> Floats:
        """Flip everybody's coins at once, in each of many populations."""
        n = np.minimum(sizes, COUNTABLE).astype(np.int64)
        if self.births_first:
            n = rng.binomial(n + rng.binomial(n, self.breed), self.survive)
        else:
            n = rng.binomial(n, self.survive)
            n += rng.binomial(n, self.breed)
        return np.where(sizes > COUNTABLE, sizes * self.multiplier, n)

    @property
    def multiplier(self) -> float:
        """λ = p_s (1 + p_b), in either order."""
        return self.survive * (1 + self.breed)

    @property
    def fates(self) -> dict[Coins, float]:
        """Each way that `flip` can fall, and its chance."""
        s, b = self.survive, self.breed
        if not self.births_first:
            return {
                Coins(False, False, False): 1 - s,
                Coins(True, False, False): s * (1 - b),
                Coins(True, True, True): s * b,
            }
        young = {(False, False): 1 - b, (True, False): b * (1 - s), (True, True): b * s}
        return {
            Coins(survived, *birth): (s if survived else 1 - s) * chance
            for survived in (False, True)
            for birth, chance in young.items()
        }

    @property
    def chances(self) -> list[float]:
        """The chances p₀, p₁, p₂ that an individual leaves none, one or two in the next round."""
        chances = [0.0, 0.0, 0.0]
        for coins, chance in self.fates.items():
            chances[coins.leaves] += chance
        return chances

    def expected(self, n0: int, rounds: int) -> Floats:
        """The mean of all possible runs, N₀ λ^t, from round 0."""
        return n0 * self.multiplier ** np.arange(rounds + 1.0)

    def line_extinction(self, rounds: int) -> Floats:
        """The chance that one individual has no descendants left, from round 0.

        q(t + 1) = G(q(t)) from q(0) = 0, with the generating function G(q) = p₀ + p₁q + p₂q².
        """
        none, one, two = self.chances
        q = [0.0]
        for _ in range(rounds):
            q.append(min(none + q[-1] * (one + two * q[-1]), 1.0))  # rounding can pass 1
        return np.array(q)

    def extinction(self, n0: int, rounds: int) -> Floats:
        """The chance of extinction by each round: all N₀ independent lines must have ended."""
        return self.line_extinction(rounds) ** n0

    def risk(self, n0: int, rounds: int) -> float:
        """The last of `extinction`, but 0 or 1 only if the outcome is sure."""
        risk = float(self.extinction(n0, rounds)[-1])
        return never_sure(risk) if n0 and rounds and 0 < self.survive < 1 else risk

    def extinction_ever(self, n0: int) -> float:
        """The smaller root of G(q) = q, to the power N₀. The roots are 1 and p₀/p₂."""
        none, _, two = self.chances
        grows = two - none > 1e-14  # this is λ − 1, which rounding can lift just off 0
        line = 0.0 if none == 0 else none / two if grows else 1.0
        return line**n0


class Population(NamedTuple):
    sizes: list[float]
    """From round 0."""
    coins: list[Coins]
    """The last round's coins, for up to `MOST_WATCHED` individuals picked at random."""


def one_run(game: CoinFlips, n0: int, rounds: int, seed: int) -> Population:
    rng = np.random.default_rng(seed)
    fates, chances = zip(*game.fates.items(), strict=True)
    leaves = np.array([fate.leaves for fate in fates])
    sizes, n, tally = [float(n0)], 0, np.zeros_like(leaves)
    for _ in range(rounds):
        n = int(min(sizes[-1], COUNTABLE))
        tally = rng.multinomial(n, chances)
        sizes.append(float(tally @ leaves) if n == sizes[-1] else sizes[-1] * game.multiplier)
    watched = rng.choice(n, min(n, MOST_WATCHED), replace=False)
    return Population(sizes, [fates[i] for i in tally.cumsum().searchsorted(watched, "right")])


def many_runs(game: CoinFlips, n0: int, rounds: int, runs: int, seed: int) -> Ensemble:
    rng = np.random.default_rng(seed)
    sizes = np.zeros((rounds + 1, runs))
    sizes[0] = n0
    for t in range(rounds):
        checkpoint(t / rounds)
        sizes[t + 1] = game.step(sizes[t], rng)
    return summarise(sizes)
