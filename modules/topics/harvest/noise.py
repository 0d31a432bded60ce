"""A quota and an effort of equal yield, in the same good and bad years."""

import numpy as np

from modules.kit import Axis, Chart, Readout, View, out_of, shown, slow
from modules.topics.harvest import fishery
from modules.topics.harvest.fishery import DEPENSATION, POLICY, STOCK, Fished, time_axis
from popdyn.models.harvest_runs import COLLAPSED, Record, compare_policies


def records_of(f: Fished) -> list[Record]:
    v = f.values
    heavy = v.years * (v.runs + 400) > 40_000
    return slow(compare_policies, f.policies, v.n0, v.sd, v.years, v.runs, v.seed, when=heavy)


def draw(f: Fished) -> list[Chart]:
    (quota, effort), records = f.policies, records_of(f)
    cut_off = COLLAPSED * f.values.k
    years = np.arange(f.values.years + 1)
    titles = (f"Quota of {shown(quota.quota)}", f"Effort of {shown(effort.effort)} boats")
    sizes = Axis(STOCK, 0, max(1.5 * f.values.k, *(each.stock.high.max() for each in records)))
    charts = [
        Chart(title, time_axis(f), sizes, name=name)
        .hline(cut_off, "A tenth of K", "deaths")
        .runs(years, record.stock.samples[:10], "population")
        .line(years, record.stock.median, "population", "Median" if f.values.sd else "Stock")
        for name, title, record in zip(("quota", "effort"), titles, records, strict=True)
    ]
    collapsed = "Runs below a tenth of K"
    below = Axis(f"Runs below {shown(cut_off)}", 0, 1.02, percent=True, shared_title=collapsed)
    risk = Chart("Collapse risk", time_axis(f), below)
    catch = Chart("Total catch", time_axis(f), Axis("Mean catch so far", low=0))
    risk.line(years, records[0].collapsed, "deaths", "Quota", main=True, dash="solid")
    risk.line(years, records[1].collapsed, "deaths", "Effort", dash="dot")
    catch.line(years, records[0].total_catch, "harvest", "Quota", main=True, dash="solid")
    catch.line(years, records[1].total_catch, "harvest", "Effort", dash="dot")
    return [risk, catch, *charts]


def say_match(f: Fished) -> str:
    """The student sets one policy. This says what it is compared with."""
    quota, fleet = shown(f.policies[0].quota), f"{shown(f.policies[1].effort)} boats"
    if f.model.zeros[-1] > 0:
        return f"A quota of {quota} has the same lasting yield as an effort of {fleet}."
    if f.values.policy == "quota":
        return f"Your quota of {quota} cannot last. It is compared with the best effort, {fleet}."
    return f"Your effort of {fleet} cannot last. It is compared with a quota of 0."


def say(f: Fished) -> str:
    v, (quota, effort) = f.values, records_of(f)
    if not v.sd:
        cut_off = f"{shown(COLLAPSED * v.k)}, a tenth of K"
        lead = "With σ = 0 all years are alike." if f.model.zeros[-1] > 0 else say_match(f)
        return (
            f"{lead} In year {v.years} **the quota leaves "
            f"{shown(quota.stock.median[-1])} and the effort {shown(effort.stock.median[-1])}**. "
            f"Below {cut_off}, counts as collapsed even if it is steady."
        )
    return (
        f"{say_match(f)} **The quota leaves {out_of(quota.collapsed[-1], v.runs)} stocks below "
        f"{shown(COLLAPSED * v.k)}, the effort {out_of(effort.collapsed[-1], v.runs)}.**"
    )


def readouts(f: Fished) -> list[Readout]:
    v, risks, catches = f.values, [], []
    for name, record in zip(("quota", "effort"), records_of(f), strict=True):
        risk = record.collapsed[-1]
        text = out_of(risk, v.runs) if v.sd else "yes" if risk else "no"
        label = f"{'Runs ending' if v.sd else 'Ends'} below {shown(COLLAPSED * v.k)} ({name})"
        risks.append(Readout(f"risk_{name}", label, risk, text=text))
        catches.append(Readout(f"catch_{name}", f"Total catch by {name}", record.total_catch[-1]))
    return risks + catches


VIEW = View(
    "noise", "Good and bad years", draw, lambda f: say(f) + fishery.say_uncapped(f),
    main=(*POLICY, "sd", "years"), more=("r", "k", "n0", *DEPENSATION, "q", "runs", "seed"),
    readouts=readouts, offer=fishery.offer_cap, opening="quota=110",
)  # fmt: skip
