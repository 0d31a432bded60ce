"""A harvested stock through time: in average years, and in good years and bad."""

import math
from dataclasses import dataclass

import numpy as np

from popdyn.analysis import flows
from popdyn.analysis.ensembles import Ensemble, summarise
from popdyn.analysis.flows import outcome_of, trajectory
from popdyn.analysis.outcomes import Ending, Outcome
from popdyn.analysis.thresholds import all_but_gone, has_arrived
from popdyn.arrays import Floats
from popdyn.models.harvest import YEARS, Harvest, QuotaHarvest
from popdyn.progress import checkpoint

COLLAPSED = 0.1
"""A stock below this share of K counts as collapsed."""


@dataclass(frozen=True, eq=False)
class History:
    times: Floats
    stock: Floats
    catch: Floats
    """Per year."""
    outcome: Outcome


def continuous_history(model: Harvest, n0: float, years: int) -> History:
    path = trajectory(model, n0, np.linspace(0, years, 241))
    return History(path.times, path.sizes, model.harvest(path.sizes), path.outcome)


def yearly_history(model: Harvest, n0: float, years: int) -> History:
    """N′ = N + R(N) − catch. A step can overshoot, so the last year decides the outcome."""
    stock, catch = np.empty(years + 1), np.empty(years + 1)
    n = np.asarray(float(n0))
    for year in range(years + 1):
        stock[year] = n
        n, catch[year] = model.stock.year(n, model.harvest(n))
    return History(np.arange(years + 1.0), stock, catch, outcome_of(model, float(stock[-1])))


def continuous_ending(model: Harvest, n0: float) -> Ending:
    """Unlike other declines, one under a quota does reach zero, and is dated by that."""
    end = flows.ending(model, n0)
    if end.limit == 0 and isinstance(model, QuotaHarvest) and model.quota:
        return Ending(end.outcome, 0, flows.time_to_reach(model, n0, 0))
    return end


def yearly_ending(model: Harvest, n0: float) -> Ending:
    """Found by taking the steps, for as many years as a chart can show."""
    if n0 in model.zeros or not any(flows.directions(model)):
        return flows.ending(model, n0)
    gone = 0 if isinstance(model, QuotaHarvest) and model.quota else all_but_gone(n0)
    n, top, since = np.asarray(float(n0)), model.zeros[-1], 0
    last = int(YEARS.high)
    for year in range(1, last + 1):
        if not has_arrived(n, top):
            since = year
        before, n = n, model.stock.year(n, model.harvest(n))[0]
        if n <= gone and outcome_of(model, float(n)) is Outcome.EXTINCT:
            return Ending(Outcome.EXTINCT, 0, year)
        if max(abs(before - top), abs(n - top)) < 1e-6 * top:
            break
    if outcome_of(model, float(n)) is Outcome.EXTINCT:
        return Ending(Outcome.EXTINCT, 0, math.inf)
    return Ending(Outcome.PERSISTS, top, since if since < 0.9 * last else math.inf)


@dataclass(frozen=True, eq=False)
class Record:
    """How one policy fared over many runs."""

    stock: Ensemble
    collapsed: Floats
    """The share of runs that stand collapsed in each year."""
    total_catch: Floats
    """The mean catch so far, by each year."""


def noisy_record(
    model: Harvest, n0: float, sd: float, years: int, runs: int, rng: np.random.Generator
) -> Record:
    """Yearly steps in which luck multiplies N + R(N) by e^(σZ − σ²/2), which is 1 on average."""
    sizes, catches = np.empty((years + 1, runs)), np.zeros(years + 1)
    sizes[0] = n0
    for year in range(years):
        checkpoint(year / years)
        luck = rng.lognormal(-(sd**2) / 2, sd, runs)
        sizes[year + 1], catch = model.stock.year(sizes[year], model.harvest(sizes[year]), luck)
        catches[year + 1] = catch.mean()
    collapsed = (sizes < COLLAPSED * model.stock.k).mean(axis=1)
    return Record(summarise(sizes), collapsed, np.cumsum(catches))


def compare_policies(
    policies: tuple[Harvest, ...], n0: float, sd: float, years: int, runs: int, seed: int
) -> list[Record]:
    """Each policy's record in the very same good and bad years."""
    return [
        noisy_record(policy, n0, sd, years, runs, np.random.default_rng(seed))
        for policy in policies
    ]
