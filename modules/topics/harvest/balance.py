"""Recruitment against harvest: where they balance, and what the stock then does."""

import math

import numpy as np

from modules.kit import UNSOLVED, Action, Axis, Chart, Readout, View, show_until, shown, slow
from modules.topics.harvest import fishery
from modules.topics.harvest.fishery import DEPENSATION, POLICY, STOCK, Fished, time_axis
from popdyn.analysis.flows import phase_line
from popdyn.analysis.outcomes import Ending, Outcome, Stability
from popdyn.models import harvest, harvest_runs
from popdyn.models.harvest_runs import History


def history(f: Fished) -> History:
    run = harvest_runs.yearly_history if f.yearly else harvest_runs.continuous_history
    return slow(run, f.model, f.values.n0, f.values.years, when=False)


def ending(f: Fished) -> Ending:
    find = harvest_runs.yearly_ending if f.yearly else harvest_runs.continuous_ending
    return slow(find, f.model, f.values.n0, when=False)


def year_of(end: Ending) -> float:
    """A loss is dated by the first whole year without a stock, allowing for the solver's error."""
    return end.time if end.limit else float(np.ceil(end.time * (1 - 1e-6)))


def balance_chart(f: Fished) -> Chart:
    v, model = f.values, f.model
    chart = fishery.recruitment_chart(f, "Growth and harvest", v.quota * (v.policy == "quota"))
    chart.click = ("n0",)
    n = np.linspace(1e-9, 1, 61) * (chart.x.high or 0)
    name = "Quota" if v.policy == "quota" else "Catch, qEN"
    chart.line(n, model.harvest(n), "harvest", name, main=True).arrows(*phase_line(model, n[-1]))
    for point in f.points:
        chart.equilibrium(point.n, float(model.harvest(np.asarray(point.n))), point.stability)
    return chart


def draw(f: Fished) -> list[Chart]:
    v, past = f.values, history(f)
    stock = Chart("Stock", time_axis(f), Axis(STOCK, low=0))
    stock.hline(v.k, "K", fit=True)
    if tipping := f.size_that_is(Stability.UNSTABLE, Stability.HALF_STABLE):
        stock.hline(tipping, "Knife edge" if f.size_that_is(Stability.HALF_STABLE) else "Unstable")
    stock.line(past.times, past.stock, "population", main=True, dots=f.yearly)
    catch = Chart("Catch", time_axis(f), Axis("Catch (per year)", low=0))
    catch.hline(f.stock.msy, "MSY", fit=True)
    catch.line(past.times, past.catch, "harvest", main=True, steps=f.yearly)
    return [balance_chart(f), stock, catch]


def say_loss(f: Fished, floor: float) -> str:
    time = year_of(ending(f))
    fate = f"is gone by year {shown(time)}" if time < math.inf else "dwindles for ages"
    if len(f.points) == 1:
        return f"The harvest outruns recruitment at every size, so **the stock {fate}**."
    if f.values.n0 < floor:
        return f"Below {shown(floor)} it loses more than it adds, so **the stock {fate}**."
    return f"A yearly step overshoots so far that **the stock {fate}**."


def say_fate(f: Fished) -> str:
    v, end, top = f.values, ending(f), f.points[-1]
    if history(f).outcome is Outcome.FAILED:
        return UNSOLVED
    if v.n0 == 0:
        return "There is **no stock** to grow or to catch. Raise the starting stock."
    if top.stability is Stability.NEUTRAL:
        return f"With no growth and no harvest, the stock **stays at {shown(v.n0)}**."
    on_edge = top.stability is Stability.HALF_STABLE
    floor = top.n if on_edge else f.model.zeros[-2:][0]
    if end.outcome is Outcome.EXTINCT:
        return say_loss(f, floor)
    catch = shown(float(f.model.harvest(np.asarray(top.n))))
    late = f" in year {shown(end.time)}" if v.years < end.time < math.inf else ""
    if on_edge:
        return (
            f"It yields {catch} a year, but **nears a knife edge at {shown(top.n)}{late}**. "
            "One dip below that, and it never recovers."
        )
    if v.n0 == floor or (v.n0 == top.n and top.stability is Stability.UNSTABLE):
        return f"It is **poised on the unstable balance at {shown(v.n0)}**. Any nudge tips it."
    if top.stability is Stability.UNSTABLE:
        return f"Yearly steps overshoot the balance at {shown(top.n)}, so **it never settles**."
    if end.time == math.inf:
        return f"There is a stable balance at {shown(top.n)}, but it **takes ages to settle**."
    risk = f"Below {shown(floor)} it would collapse." if floor else "It recovers from any low."
    verb = "nears" if late else "settles at"
    return f"The stock **{verb} {shown(top.n)}{late}, where it yields {catch} a year**. {risk}"


def readouts(f: Fished) -> list[Readout]:
    past = history(f)
    return [
        Readout("catch_final", f"Catch in year {f.values.years}", past.catch[-1], "per year"),
        *fishery.pick(f, "msy", "n_stable", "n_unstable"),
        Readout("n_final", "", past.stock[-1], listed=False),
    ]


def offer(f: Fished) -> Action | None:
    end = ending(f)
    if year_of(end) <= f.values.years or (
        end.limit and f.points[-1].stability is Stability.UNSTABLE
    ):
        return fishery.offer_cap(f)
    return show_until(harvest.YEARS, year_of(end)) or fishery.offer_cap(f)


VIEW = View(
    "stock", "Stock and catch", draw, lambda f: say_fate(f) + fishery.say_uncapped(f),
    main=(*POLICY, "n0", "r"), more=("k", *DEPENSATION, "q", "form", "years"),
    readouts=readouts, offer=offer,
)  # fmt: skip
