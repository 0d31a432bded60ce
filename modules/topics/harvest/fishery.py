"""A stock and its harvest, and what the views share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modules.kit import Action, Axis, Chart, Readout, Values, shown
from popdyn.analysis.outcomes import Equilibrium, Stability
from popdyn.models import harvest
from popdyn.models.harvest import AlleeStock, EffortHarvest, Harvest, QuotaHarvest, Stock

STOCK = "Stock, N (individuals)"
POLICY = ("policy", "quota", "effort")
DEPENSATION = ("allee", "effect", "threshold")


@dataclass(frozen=True)
class Fished:
    values: Values
    stock: Stock
    model: Harvest
    yearly: bool
    points: list[Equilibrium]
    sustained: float

    def size_that_is(self, *kinds: Stability) -> float | None:
        return next((p.n for p in self.points[1:] if p.stability in kinds), None)

    @cached_property
    def policies(self) -> tuple[QuotaHarvest, EffortHarvest]:
        return harvest.matched_policies(self.model, self.values.q)

    @property
    def logistic(self) -> Stock:
        """The same stock without its Allee effect."""
        return Stock(r=self.stock.r, k=self.stock.k, threshold=0)

    @property
    def is_uncapped(self) -> bool:
        return bool(self.values.threshold and not self.values.allee and self.values.r)


def check(v: Values) -> None:
    if v.effect == "strong" and v.allee > v.k:
        raise harvest.ALLEE.refusal(f"must not exceed the carrying capacity, {shown(v.k)}")


def calculate(v: Values) -> Fished:
    stock = (
        AlleeStock(r=v.r, k=v.k, threshold=v.allee, effect=v.effect)
        if v.allee
        else Stock(r=v.r, k=v.k, threshold=v.threshold)
    )
    model = (
        QuotaHarvest(stock=stock, quota=v.quota)
        if v.policy == "quota"
        else EffortHarvest(stock=stock, effort=v.effort, q=v.q)
    )
    yearly = v.form == "yearly"
    points = harvest.balances(model, yearly)
    return Fished(v, stock, model, yearly, points, harvest.sustained_yield(model, yearly))


def readouts(f: Fished) -> list[Readout]:
    v, stock = f.values, f.stock
    tipping = f.size_that_is(Stability.UNSTABLE, Stability.HALF_STABLE)
    kind = "Half-stable" if f.size_that_is(Stability.HALF_STABLE) else "Unstable"
    return [
        Readout("yield", "Lasting yield", f.sustained, "per year"),
        Readout("msy", "MSY", stock.msy, "per year"),
        Readout("n_stable", "Stable stock (●)", f.size_that_is(Stability.STABLE), "individuals"),
        Readout("n_unstable", f"{kind} stock (○)", tipping, "individuals"),
        Readout("effort_msy", "Effort for MSY", stock.rate_msy / v.q, "boats"),
        Readout("effort_collapse", "Effort for collapse", stock.rate_collapse / v.q, "boats"),
    ]


def pick(f: Fished, *names: str) -> list[Readout]:
    return [each for each in readouts(f) if each.name in names]


def time_axis(f: Fished) -> Axis:
    return Axis("Time (years)", 0, f.values.years)


def recruitment_chart(f: Fished, title: str, tallest: float) -> Chart:
    """R(N), as far as the floor of the chart."""
    stock, edge = f.stock, f.stock.unfished.zeros[-1]
    top = max(1.7 * stock.msy, 1.15 * tallest, 1.15 * f.logistic.msy) or 1
    low = min(-top / 12, 1.2 * stock.recruitment(np.linspace(0, stock.n_msy, 61)).min())
    crowded = np.linspace(1.2, 1, 81) * edge
    end = np.interp(low, stock.recruitment(crowded), crowded)
    n = np.union1d(np.linspace(0, end, 111), stock.n_msy)
    chart = Chart(title, Axis(STOCK, 0, 1.2 * edge), Axis("Individuals per year", low, top))
    if stock.threshold:
        sizes = np.linspace(0, stock.k, 41)
        chart.line(sizes, f.logistic.recruitment(sizes), "muted", "No Allee effect", thin=True)
    return chart.hline(stock.msy, "MSY").line(n, stock.recruitment(n), "population", "Recruitment")


def say_uncapped(f: Fished) -> str:
    """To follow any sentence, since `threshold` can make an Allee effect look like a gain."""
    if not f.is_uncapped:
        return ""
    before, after = shown(f.logistic.msy), shown(f.stock.msy)
    return f" The uncapped factor N/A − 1 turns an MSY of {before} into {after}."


def offer_cap(f: Fished) -> Action | None:
    v = f.values
    if not f.is_uncapped or v.threshold > v.k:
        return None
    return Action("Cap the factor", {"allee": v.threshold, "effect": "strong", "threshold": 0})
