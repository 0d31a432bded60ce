"""The map with the class's wolves on it, and their numbers beside what its rules lead to."""

import math
from functools import lru_cache

import numpy as np

from modules.classroom.activities.base import plural
from modules.classroom.activities.wolves import LiveWolves, landscapes
from modules.classroom.names import emblem
from modules.classroom.room import Json, Room
from modules.classroom.scenes.scene import Scene, add_class, add_forecasts
from modules.kit import Axis, Chart, Panel, percent, shown
from modules.kit.drawings.territories import HALL, NUMBERS, territory_map
from popdyn.analysis.ensembles import BAND, Ensemble
from popdyn.games.wolf_runs import affordable_runs, many_runs
from popdyn.games.wolves import Wolves

_CHART = "Chart"
_LARGEST_NAMED_PACK = 7


@lru_cache(maxsize=32)
def _games(rules: Wolves, seasons: int) -> Ensemble:
    """The class's own rules, played many times: fewer for a large game, as everyone waits."""
    return many_runs(rules, seasons, min(max(affordable_runs(rules, seasons) // 40, 60), 1000), 1)


def scene(room: Room, game: Json, tab: object) -> Scene:
    activity, lands, now = LiveWolves(room.settings), landscapes(game), room.history[-1]
    rules, seasons = activity.rules, room.settings["seasons"]
    several = len(lands) > 1
    tabs = (
        ["Maps", *(str(i + 1) for i in range(len(lands))), _CHART] if several else ["Map", _CHART]
    )
    # The map has the screen while the class plays, and the chart once it has finished.
    opened = str(tab) if tab in tabs else tabs[-1 if game["over"] else 0]
    figures: list[Chart | Panel]
    if opened == _CHART:
        figures = [_chart(room, rules, None if several else 0)]
    elif opened.isdigit():
        figures = [_map(room, game, rules, int(opened) - 1), _chart(room, rules, int(opened) - 1)]
    else:
        figures = [_maps(game, rules) if several else _map(room, game, rules, 0)]

    born = sum(wolf.pup for land in lands for wolf in land)
    any_free = any(0 in packs for packs in now["packs"])
    prospect = ": stay, or try for a territory?" if any_free else ", and no territory is free."
    litters = "" if game["over"] else f" Plus {plural(born, 'new pup')}{prospect}"
    each = f" That is {shown(now['total'] / len(lands))} a landscape." if several else ""
    games = _games(rules, seasons)
    mean, low, high = (float(each[now["round"]]) for each in (games.mean, games.low, games.high))
    compared = (
        f"{each} If {percent(rules.disperse)} of pups try to leave, these rules give "
        f"{shown(mean)} on average, and {low:,.0f} to {high:,.0f} in {BAND:.0%} of games."
    )
    place = "Landscape {}, territory {}" if several else "Territory {1}"
    return Scene(
        sentence=f"**{activity.outcome(now)}**{litters or compared}",
        figures=figures,
        next="End the season",
        fit="method=logistic",
        tabs=tabs,
        tab=opened,
        counts=[
            place.format(i + 1, j + 1) for i in range(len(lands)) for j in range(rules.territories)
        ],
    )


def _map(room: Room, game: Json, rules: Wolves, chosen: int) -> Panel:
    lands = landscapes(game)
    emblems = {
        lands[land][i].name: emblem(room.players[int(seat)].alias)
        for seat, (land, i) in game["cast"].items()
        if land == chosen and int(seat) in room.players
    }
    legible = max(room.history[-1]["packs"][chosen]) + rules.litter <= _LARGEST_NAMED_PACK
    picture = territory_map(
        lands[chosen], rules.territories, emblems if legible else None, look=HALL
    )
    return Panel(f"Landscape {chosen + 1}" if len(lands) > 1 else "The territories", picture)


def _maps(game: Json, rules: Wolves) -> Panel:
    lands = landscapes(game)
    # With more than two maps, single wolves would be specks.
    look = HALL if len(lands) == 2 else NUMBERS
    maps = "".join(
        f"<div><b>Landscape {i + 1}</b>{territory_map(land, rules.territories, look=look)}</div>"
        for i, land in enumerate(lands)
    )
    across = min(math.ceil(len(lands) / 2), 4) if len(lands) > 2 else 2
    return Panel("The landscapes", f'<div class="landscapes across-{across}">{maps}</div>')


def _chart(room: Room, rules: Wolves, chosen: int | None) -> Chart:
    """One landscape's packs, or else every landscape's total."""
    seasons = room.settings["seasons"]
    chart = Chart(
        "The class and its rules", Axis("Season", 0, seasons, whole=True), Axis("Wolves N", 0)
    )
    games, every_season = _games(rules, seasons), np.arange(seasons + 1)
    chart.band(every_season, games.low, games.high, "muted", f"{BAND:.0%} of games")
    if chosen is None:
        add_class(chart, room, "Each landscape")
    else:
        packs = np.array([record["packs"][chosen] for record in room.history]).T
        times = np.arange(len(room.history))
        chart.stack(times, packs, [""] * len(packs))
        chart.line(times, packs.sum(axis=0), "population", main=True, dots=True)
        add_forecasts(chart, room)
        # The packs cover the band's lower edge.
        chart.line(every_season, games.low, "theory", "5% fall below", dash="dot", thin=True)
        chart.title = "The packs and the rules"
        chart.description = f"Wolves in all packs, by season: {packs.sum(axis=0).tolist()}."
    # Students choose for themselves, so the label says what the computer chose.
    chart.line(
        every_season, games.mean, "theory", f"Average, if {percent(rules.disperse)} try to leave"
    )
    if rules.level:
        chart.hline(rules.level, f"K = {shown(rules.level)}")
    return chart
