"""The game, its equation and its many runs, which the views share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modules.kit import Action, Axis, Readout, Values, show_until, shown, slow
from popdyn.analysis.ensembles import Ensemble
from popdyn.arrays import Floats
from popdyn.games import wolf_runs
from popdyn.games.wolf_runs import Landscape
from popdyn.games.wolves import SEASONS, Wolves

RULES = ("territories", "litter", "death")
WOLVES = Axis("Wolves, N", low=0)


@dataclass(frozen=True)
class Experiment:
    values: Values
    game: Wolves
    seasons: Floats
    equation: list[float]
    runs: Ensemble

    @property
    def now(self) -> int:
        return int(self.values.at)

    @cached_property
    def one(self) -> Landscape:
        heavy = sum(self.equation[: self.now + 1]) > 8000
        return slow(wolf_runs.one_run, self.game, self.now, self.values.seed, when=heavy)

    @property
    def season_axis(self) -> Axis:
        return Axis("Season", 0, self.values.seasons, whole=True)


def calculate(v: Values) -> Experiment:
    game = Wolves(
        territories=v.territories, litter=v.litter, death=v.death, disperse=v.disperse,
        pups_die=v.pups_die == "1", players=v.players,
    )  # fmt: skip
    heavy = v.seasons * (v.runs * v.territories * (v.litter + 4) + 3000) > 200_000
    runs = slow(wolf_runs.many_runs, game, v.seasons, v.runs, v.seed, when=heavy)
    return Experiment(v, game, np.arange(v.seasons + 1.0), game.equation(v.seasons), runs)


def readouts(e: Experiment) -> list[Readout]:
    game, runs, end = e.game, e.runs, f"season {e.values.seasons}"
    allowed = " (the most for so large a game)" if runs.runs < e.values.runs else ""
    k_label = "Carrying capacity, K" if game.level else "K, if the map stayed full"
    capped = game.players is not None
    return [
        Readout("k", k_label, game.capacity, "wolves"),
        Readout("level", "Level with this class", game.level, "wolves", listed=capped),
        Readout("n_final", f"Equation at {end}", e.equation[-1], "wolves", digits=3),
        Readout(
            "mean_final_sim", f"Mean of {runs.runs:,} simulated{allowed}", runs.mean[-1], "wolves",
            digits=3,
        ),
        Readout("intrinsic_rate", "Fastest growth, b − d", game.intrinsic_rate, "per season"),
    ]  # fmt: skip


def say_level(e: Experiment) -> str:
    game = e.game
    if game.level is None:
        return say_no_level(game)
    level = f"K = {shown(game.level)}" if game.level == game.capacity else shown(game.level)
    lead = "The equation" if game.level == game.capacity else "Players run out, so the equation"
    if game.settles is None:
        return f"{lead} is **not settled at {level} even by season {SEASONS.high:g}**."
    if game.settles > e.values.seasons:
        return f"{lead} **settles near {level} in season {game.settles}**."
    return f"{lead} **levels off at {level}**."


def say_no_level(game: Wolves) -> str:
    if game.intrinsic_rate < 0:
        return "Even with room to spare, deaths outnumber births: the equation **only falls**."
    if game.intrinsic_rate == 0:
        return "Births at best replace deaths, so the equation **never grows**."
    return "No wolf ever dies, so the population **grows without end**."


def offer_level(e: Experiment) -> Action | None:
    season = e.game.settles
    return show_until(SEASONS, season, "season") if season and season > e.values.seasons else None
