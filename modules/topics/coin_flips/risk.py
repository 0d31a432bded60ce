"""The risk of extinction, by round and by starting size."""

from dataclasses import replace

import numpy as np

from modules.kit import Action, Axis, Chart, Readout, View, percent, show_until, shown
from modules.topics.coin_flips import flips
from modules.topics.coin_flips.flips import COINS, Flips
from popdyn.analysis.ensembles import standard_error
from popdyn.games import coin_flips
from popdyn.games.coin_flips import ROUNDS

RISK = Axis("Chance of extinction", 0, 1.02, percent=True)
NEARLY_SURE = 0.95
NOBODY = "A population that starts with nobody is **extinct already**."
IMMORTAL = "Nobody ever dies, so **extinction is impossible**."


def draw_extinction(f: Flips) -> list[Chart]:
    v = f.values
    by_round = Chart("Extinct so far", f.round_axis, RISK)
    by_round.line(f.rounds, f.runs.extinct, "deaths", "Simulated", dash="solid", dots=True)
    by_round.line(f.rounds, f.risk, "theory", "Exact", main=True)
    other, label = next(each for each in coin_flips.ORDER.options.items() if each[0] != v.order)
    swapped = replace(f.game, order=other).extinction(v.n0, v.rounds)
    by_round.line(f.rounds, swapped, "muted", f"If {label.lower()}", dash="dot", thin=True)
    rounds = Axis("Round of extinction", 0.5, v.rounds + 0.5, whole=True)
    when = Chart("Time to extinction", rounds, Axis("Share of runs", low=0, percent=True))
    when.bars(f.rounds[1:], np.diff(f.runs.extinct), "deaths", "Simulated")
    return [by_round, when.line(f.rounds[1:], np.diff(f.risk), "theory", "Exact", main=True)]


def nearly_sure(f: Flips) -> int | None:
    """The round in which the risk reaches `NEARLY_SURE`, if a game can be that long."""
    reached = f.game.extinction(f.values.n0, int(ROUNDS.high)) >= NEARLY_SURE
    return int(reached.argmax()) if reached.any() else None


def say_extinction(f: Flips) -> str:
    v = f.values
    if v.n0 == 0:
        return NOBODY
    if v.survive == 1:
        return IMMORTAL
    if f.ever < 1:
        future = f"However long the game, its limit is {percent(f.ever)}"
    elif when := nearly_sure(f):
        future = f"It reaches {NEARLY_SURE:.0%} in round {when}, and in the end it is certain"
    else:
        future = f"It is certain in the end, but under {NEARLY_SURE:.0%} in round {ROUNDS.high:g}"
    risk = percent(f.game.risk(v.n0, v.rounds))
    return f"The exact **risk by round {v.rounds} is {risk}**. {future}."


def extinction_readouts(f: Flips) -> list[Readout]:
    _, exact, simulated, ever, *_ = flips.readouts(f)
    points = 200 * standard_error(f.risk[-1], f.values.runs)
    text = "under 0.1" if points < 0.1 else ""
    miss = Readout("miss", "Runs usually land within", points, "points", text, digits=2)
    return [exact, simulated, miss, ever]


def offer(f: Flips) -> Action | None:
    when = nearly_sure(f) if f.ever == 1 else None
    return show_until(ROUNDS, when, "round") if when and when > f.values.rounds else None


def draw_size(f: Flips) -> list[Chart]:
    v = f.values
    spread = np.geomspace(1, max(1000, 10 * v.n0), 90).round()
    starts = np.union1d(spread, [v.n0 or 1, 10 * v.n0 or 1]).astype(int).tolist()
    axis = Axis("Starting population, N_{0} (log scale)", 1, starts[-1], log=True)
    chart = Chart("Risk against size", axis, RISK, click=("n0",))
    chart.line(starts, [f.game.extinction_ever(n0) for n0 in starts], "theory", "Sooner or later")
    risks = f.game.line_extinction(v.rounds)[-1] ** np.array(starts)
    chart.line(starts, risks, "deaths", f"By round {v.rounds}", main=True, dash="solid")
    return [chart.marker(v.n0, f.risk[-1])]


def say_size(f: Flips) -> str:
    v = f.values
    if v.n0 == 0:
        return NOBODY
    if v.survive == 1:
        return IMMORTAL
    risk, larger = (percent(f.game.risk(n0, v.rounds)) for n0 in (v.n0, 10 * v.n0))
    return (
        f"Starting from {shown(v.n0)} (◆), the risk by round {v.rounds} is {risk}. "
        f"**For ten times as many it is {larger}**: every family line has to fail."
    )


BY_ROUND = View(
    "extinction", "Extinction", draw_extinction, say_extinction,
    readouts=extinction_readouts, offer=offer,
    main=(*COINS, "rounds"), more=("order", "runs", "seed"),
)  # fmt: skip
BY_SIZE = View(
    "size", "Safety in numbers", draw_size, say_size,
    readouts=lambda f: [each for each in flips.readouts(f)[:4] if each.name != "p_extinct_sim"],
    main=(*COINS, "rounds"), more=("order",),
)  # fmt: skip
