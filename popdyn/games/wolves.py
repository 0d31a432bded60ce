"""The territory experiment: one litter to a pack, so births stop rising once the map is full.

A season has three steps, each taking and returning the wolves of one landscape:

>>> game = Wolves(territories=8, litter=2, death=0, disperse=0.5, pups_die=False, players=None)
>>> rng = np.random.default_rng(1)
>>> wolves = game.breed([Wolf("Ash", 0)], iter(["Birch", "Cedar"]), rng)
>>> wolves = game.settle(wolves, {"Birch"}, rng)
>>> wolves = game.die(wolves, rng)
>>> sorted(game.pack_sizes(wolves))[-2:]
[1, 2]
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from popdyn.analysis.thresholds import ARRIVED
from popdyn.parameters import RUNS, SEED, Choice, Number

TERRITORIES = Number(
    name="territories",
    label="Territories",
    symbol="T",
    meaning="How many packs the landscape has room for",
    default=8,
    low=1,
    high=50,
    whole=True,
    slider=(1, 12, 1),
)
LITTER = Number(
    name="litter",
    label="Litter size",
    symbol="L",
    unit="pups",
    meaning="Pups born to each pack each season, whatever its size",
    default=2,
    low=0,
    high=12,
    whole=True,
    slider=(1, 4, 1),
)
DEATH = Number(
    name="death",
    label="Chance of dying",
    symbol="d",
    unit="per season",
    meaning="The chance that a wolf dies in a season",
    default=0.25,
    low=0,
    high=1,
    slider=(0.05, 0.95, 0.01),
)
DISPERSE = Number(
    name="disperse",
    label="Chance a pup leaves",
    meaning="A pup that tries to leave takes a free territory, or stays if there is none",
    default=0.5,
    low=0,
    high=1,
    slider=(0, 1, 0.01),
)
SEASONS = Number(
    name="seasons",
    label="Seasons",
    symbol="t",
    meaning="One breeding season a year",
    default=20,
    low=1,
    high=300,
    whole=True,
    slider=(1, 60, 1),
)
PLAYERS = Number(
    name="players",
    label="Size of the class",
    symbol="P",
    unit="players",
    meaning="No pup is born once every player is a wolf",
    default=None,
    low=1,
    high=10_000,
    whole=True,
    slider=(5, 100, 1),
    can_be_off=True,
)
PUPS_DIE = Choice(
    name="pups_die",
    label="Pups in their first season",
    default="0",
    options={"0": "Are safe", "1": "Can die"},
)
AT = Number(
    name="at",
    label="Season shown",
    default=1,
    low=0,
    high=SEASONS.high,
    whole=True,
    slider=(0, 20, 1),
)
PARAMETERS = (
    TERRITORIES, LITTER, DEATH, DISPERSE, PUPS_DIE, PLAYERS, SEASONS, AT,
    replace(RUNS, default=50), SEED,
)  # fmt: skip


class Wolf(NamedTuple):
    name: str
    """Unique in its landscape."""
    territory: int
    pup: bool = False
    """Born this season."""
    came_from: int | None = None
    """The territory that it left this season, if it did."""
    dead: bool = False
    """Died this season. It is kept until the next, so that it can be shown."""


@dataclass(frozen=True, kw_only=True)
class Wolves:
    """The rules, and their equation N' = N + L min(N, T) − d N."""

    territories: int
    litter: int
    death: float
    disperse: float
    pups_die: bool
    players: int | None

    def breed(
        self, wolves: Sequence[Wolf], names: Iterator[str], rng: np.random.Generator
    ) -> list[Wolf]:
        """Start a season: the dead go, pups grow up, and each pack has one litter.

        Each pup takes the next of `names`. With too few players, lots decide which are born.
        """
        adults = [Wolf(w.name, w.territory) if w.pup else w for w in wolves if not w.dead]
        dens = sorted({wolf.territory for wolf in adults}) * self.litter
        if self.players is not None and len(adults) + len(dens) > self.players:
            rng.shuffle(dens)
            dens = dens[: max(self.players - len(adults), 0)]
        return adults + [Wolf(next(names), den, True) for den in dens]

    def choose(self, wolves: Sequence[Wolf], rng: np.random.Generator) -> set[str]:
        """The pups that try to leave, when chance chooses for them."""
        pups = [wolf.name for wolf in wolves if wolf.pup]
        return set(compress(pups, (rng.random(len(pups)) < self.disperse).tolist()))

    def settle(
        self, wolves: Sequence[Wolf], trying: Collection[str], rng: np.random.Generator
    ) -> list[Wolf]:
        """The pups named in `trying` draw lots for the free territories. The losers stay."""
        settled = list(wolves)
        held = {wolf.territory for wolf in wolves if not wolf.dead}
        free = [place for place in range(self.territories) if place not in held]
        if free:
            hopeful = [i for i, wolf in enumerate(wolves) if wolf.pup and wolf.name in trying]
            rng.shuffle(hopeful)
            rng.shuffle(free)
            for i, place in zip(hopeful, free, strict=False):
                settled[i] = wolves[i]._replace(territory=place, came_from=wolves[i].territory)
        return settled

    def die(self, wolves: Sequence[Wolf], rng: np.random.Generator) -> list[Wolf]:
        """End a season: each wolf dies with chance d, pups only if `pups_die`."""
        after = list(wolves)
        for i in (rng.random(len(wolves)) < self.death).nonzero()[0].tolist():
            name, territory, pup, came_from, _ = wolves[i]
            if self.pups_die or not pup:
                after[i] = Wolf(name, territory, pup, came_from, True)
        return after

    def pack_sizes(self, wolves: Sequence[Wolf]) -> list[int]:
        """The living wolves in each territory."""
        sizes = [0] * self.territories
        for wolf in wolves:
            sizes[wolf.territory] += not wolf.dead
        return sizes

    def births(self, n: float) -> float:
        """B = L min(N, T): the equation takes wolves to spread out as far as they can."""
        born = self.litter * min(n, self.territories)
        return born if self.players is None else min(born, max(self.players - n, 0))

    def deaths(self, n: float) -> float:
        """D = d N, or d (N + B) if pups can die."""
        return self.death * (n + self.births(n) if self.pups_die else n)

    def equation(self, seasons: int) -> list[float]:
        """N' = N + B − D from one founder."""
        sizes = [1.0]
        for _ in range(seasons):
            n = sizes[-1]
            sizes.append(n + self.births(n) - self.deaths(n))
        return sizes

    @property
    def settles(self) -> int | None:
        """The season from which the equation has arrived at `level`, if a game can reach it."""
        if (level := self.level) is None:
            return None
        last = int(SEASONS.high)
        far = [t for t, n in enumerate(self.equation(last)) if abs(n - level) > ARRIVED * level]
        return None if last in far else max(far, default=-1) + 1

    @property
    def recruits(self) -> float:
        """The pups of one litter that are alive at the end of their first season."""
        return self.litter * (1 - self.death) if self.pups_die else self.litter

    @property
    def capacity(self) -> float | None:
        """K = recruits × T / d, with every territory held and no cap. None if nobody dies."""
        k = self.recruits * self.territories / self.death if self.death else np.inf
        return k if k < np.inf else None

    @property
    def intrinsic_rate(self) -> float:
        """b − d while territories are free: the equation's fastest growth per wolf."""
        return round(self.recruits - self.death, 13)  # so that an exact balance is 0

    @property
    def level(self) -> float | None:
        """Where a growing equation has B = D: at K, or lower if the players run out first."""
        if self.intrinsic_rate <= 0:
            return None
        if self.players is None:
            return self.capacity
        pup_survival = self.recruits / self.litter
        capped = self.players * pup_survival / (pup_survival + self.death)
        return min(capped, self.capacity or capped)
