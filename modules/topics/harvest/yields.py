"""What each level of effort yields in the long run."""

import numpy as np

from modules.kit import Axis, Chart, Readout, View, shown
from modules.topics.harvest import fishery
from modules.topics.harvest.fishery import POLICY, STOCK, Fished
from popdyn.analysis.outcomes import Stability


def draw(f: Fished) -> list[Chart]:
    v, stock = f.values, f.stock
    (*_, low, high), cliff = stock.unfished.zeros, stock.unfished.n_fastest_per_capita
    effort, collapse = f.policies[1].effort, stock.rate_collapse / v.q
    end = max(1.2 * collapse, 1.05 * effort, 1.2 * v.r / v.q) or 1
    efforts = Axis("Effort, E (boats)", 0, end)
    click = ("effort",) if v.policy == "effort" else ()
    yields = Chart("Lasting yield", efforts, Axis("Yield (per year)", low=0), click=click)
    stocks = Chart("Stock left", efforts, Axis(STOCK, low=0), click=click)
    yields.hline(stock.msy, "MSY", fit=True).shade("x", collapse, end, "Collapse")
    stocks.shade("x", collapse, end, "Collapse")

    if stock.threshold:
        _, rates, catches = f.logistic.yield_curve(0, v.k)
        yields.line(rates[::-1] / v.q, catches[::-1], "muted", "No Allee effect", thin=True)
    sizes, rates, catches = stock.yield_curve(max(high, cliff), cliff)
    x = np.append(rates / v.q, [collapse, end])
    yields.line(x, np.append(catches, [0, 0]), "harvest", main=True, dash="solid")
    stocks.line(
        x, np.append(sizes, [0, 0]), "population", "Balance" if f.yearly else "Stable", main=True
    )
    if stock.threshold:
        sizes, rates, _ = stock.yield_curve(low, cliff)
        stocks.line(rates / v.q, sizes, "theory", "Unstable")
    if v.policy == "quota":
        yields.hline(v.quota, "Quota", "harvest", fit=True)
    if (balance := f.points[-1].n) or v.policy == "effort":
        yields.marker(effort, f.policies[0].quota)
        stocks.marker(effort, balance)
    return [yields, stocks]


def say(f: Fished) -> str:
    v, stock, top = f.values, f.stock, f.points[-1]
    effort, best = f.policies[1].effort, stock.rate_msy / v.q
    peak = f"Yield peaks at {shown(stock.msy)} with {shown(best)} boats"
    if stock.msy == 0:
        return "This stock has no surplus at any size, so **no harvest can last**."
    if top.n == 0:
        return f"This harvest leaves **no stock, and so no lasting yield**. {peak}."
    if top.stability is Stability.HALF_STABLE:
        return (
            f"A catch of {shown(f.policies[0].quota)} (◆) holds the stock **on a knife edge at "
            f"{shown(top.n)}**: one bad year ends it. {peak}."
        )
    if top.stability is Stability.UNSTABLE:
        return f"Yearly steps overshoot this balance (◆), so **the yield never settles**. {peak}."
    if v.policy == "quota":
        return f"A quota of {shown(v.quota)} is **the work of {shown(effort)} boats** (◆). {peak}."
    fleet = f"A fleet of {shown(effort)} boats (◆) lands {shown(f.sustained)} a year"
    if stock.threshold:
        return f"{fleet}. {peak}, then **falls off a cliff at {shown(stock.rate_collapse / v.q)}**."
    if abs(effort - best) < 1e-9 * best:
        return f"{fleet}: **the maximum sustainable yield**. More boats or fewer would land less."
    return f"{fleet}, and **{'more' if effort < best else 'fewer'} would land more**. {peak}."


def readouts(f: Fished) -> list[Readout]:
    """`yield` counts only a stable stock, so it would belie a ◆ on any other balance."""
    top = f.points[-1]
    found = fishery.pick(f, "msy", "effort_msy", "effort_collapse")
    if top.n and top.stability is not Stability.STABLE:
        return [Readout("n_balance", "Stock at ◆", top.n, "individuals"), *found]
    return fishery.pick(f, "yield") + found


VIEW = View(
    "yield", "Yield and effort", draw, lambda f: say(f) + fishery.say_uncapped(f),
    main=(*POLICY, "allee", "effect"), more=("r", "k", "threshold", "q", "form"),
    readouts=readouts, offer=fishery.offer_cap, opening="policy=effort&effort=40",
)  # fmt: skip
