"""Robinson and Redford's rule of thumb, against the MSY."""

from modules.kit import (
    Action,
    Chart,
    Readout,
    View,
    shown,
)
from modules.topics.harvest import fishery
from modules.topics.harvest.fishery import DEPENSATION, Fished


def draw_rule(f: Fished) -> list[Chart]:
    rule = f.stock.robinson_redford(f.values.lifespan)
    chart = fishery.recruitment_chart(f, "Growth and the rule", rule)
    chart.line([0, chart.x.high or 0], [rule, rule], "harvest", "The rule", main=True)
    chart.actions = [
        Action("Try it as the quota", {"view": "stock", "policy": "quota", "quota": f"{rule:.4g}"})
    ]
    return [chart]


def say_rule(f: Fished) -> str:
    rule, msy = f.stock.robinson_redford(f.values.lifespan), f.stock.msy
    verdict = "more than the stock can replace" if rule > msy else "within what it can replace"
    return (
        f"For a {shown(f.values.lifespan)}-year lifespan, Robinson and Redford's rule allows "
        f"{shown(rule)} a year. The MSY is {shown(msy)}, so that is **{verdict}**."
    ) + fishery.say_uncapped(f)


def rule_readouts(f: Fished) -> list[Readout]:
    rule = f.stock.robinson_redford(f.values.lifespan)
    return [Readout("yield_rule", "The rule allows", rule, "per year"), *fishery.pick(f, "msy")]


VIEW = View(
    "rule", "A rule of thumb", draw_rule, say_rule, readouts=rule_readouts,
    main=("lifespan", "r", "k"), more=DEPENSATION, offer=fishery.offer_cap,
)  # fmt: skip
