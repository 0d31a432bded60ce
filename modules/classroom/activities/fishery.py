"""Every student is a boat on one stock: first with no rules, then under a quota or a cap."""

from dataclasses import replace

from numpy.random import Generator

from modules.classroom.actions import Fish, Move, Replay
from modules.classroom.activities.base import Activity, CsvRows, Step, plural, read
from modules.classroom.refusal import malformed, not_now
from modules.classroom.room import Json, Room
from modules.kit.lessons.course import Course
from popdyn.games.fishery import MOST_DAYS, MSY_DAYS, Fishery
from popdyn.models import logistic
from popdyn.models.harvest import Stock
from popdyn.parameters import Choice, Number

MOST_GAMES = 5
_STAND_IN_DAYS = (8, MOST_DAYS + 1)

DAYS = Number(
    name="days",
    label="Days at sea",
    default=None,
    low=0,
    high=MOST_DAYS,
    whole=True,
    slider=(0, MOST_DAYS, 1),
)
POLICY = Choice(
    name="policy",
    label="Rule",
    default="open",
    options={"open": "No limits", "quota": "Quota", "effort": "Effort cap"},
)


class LiveFishery(Activity):
    """The game's `boats` hold each boat's last days, last catch and total catch.

    Its `in_port` holds the boats that were away last year, with the days that they chose before.
    """

    title = "The fishery"
    invitation = (
        "You own a boat, and everyone fishes the same stock. Each year, choose your days at sea. "
        "Land as much as you can."
    )
    parameters = (
        replace(logistic.R, low=0.05, high=1),
        replace(logistic.K, unit="tonnes", default=1000, low=1),
        replace(logistic.YEARS, label="Years in a game", default=15, low=1, high=50, whole=True),
    )
    not_from_link = ("years",)
    round_name = "year"
    move_type = Fish
    host_actions = (Replay,)

    @property
    def stock(self) -> Stock:
        return Stock(r=self.settings["r"], k=self.settings["k"], threshold=0)

    def rules(self, policy: str, limit: float | None) -> Fishery:
        most_days = int(limit or 0) if policy == "effort" else MOST_DAYS
        quota = limit if policy == "quota" else None
        return Fishery(stock=self.stock, quota=quota, most_days=most_days)

    def limit(self, policy: str) -> Number:
        """What the host may set for a quota or an effort cap. The default aims at the MSY."""
        if policy == "effort":
            return replace(
                DAYS, name="limit", label="Days at sea, at most", default=MSY_DAYS, low=1
            )
        k, msy = self.stock.k, self.stock.msy
        label = "Tonnes a year, for the whole fleet"
        return Number(name="limit", label=label, default=msy, low=0, high=k, slider=(0, k, 1))

    def start(self, room: Room, rng: Generator) -> Step:
        if not room.players:
            raise not_now("The fishery needs a boat. Wait for a student, or add stand-ins.")
        return self._new_game(1, "open", None)

    def replay(self, game: Json, action: Replay) -> Step:
        if game["game"] == MOST_GAMES:
            raise not_now(f"A room compares at most {MOST_GAMES} games. Start over to play more.")
        policy = read(POLICY, action.policy)
        limit = None if policy == "open" else read(self.limit(policy), action.limit)
        return self._new_game(game["game"] + 1, policy, limit)

    def _new_game(self, number: int, policy: str, limit: float | None) -> Step:
        terms = {"game": number, "policy": policy, "limit": limit, "stock": self.stock.k}
        game = {"round": 1, "over": False, **terms, "boats": {}}
        return Step(game, {"round": 0, **terms, "catch": None, "days": None})

    def move(
        self, game: Json, action: Move, earlier: Json | None, rng: Generator, course: Course
    ) -> Json:
        assert isinstance(action, Fish)
        rule = replace(DAYS, high=self.rules(game["policy"], game["limit"]).most_days)
        if (days := read(rule, action.days)) is None:
            raise malformed(rule.refusal().message)
        return {"days": days}

    def advance(self, room: Room, game: Json, rng: Generator) -> Step:
        rules = self.rules(game["policy"], game["limit"])
        days = []
        # Boats that are away stay in port, unless all are: then it is the network that has gone.
        fleet = [seat for seat in room.players if room.waits_for(seat)] or list(room.players)
        for seat in fleet:
            player = room.players[seat]
            usual = int(rng.integers(*_STAND_IN_DAYS)) if player.stand_in else _usual(game, seat)
            days.append(min(room.moves.get(seat, {"days": usual})["days"], rules.most_days))
        left, catches = rules.year(game["stock"], days)
        boats = {
            str(seat): [own_days, catch, catch + game["boats"].get(str(seat), [0])[-1]]
            for seat, own_days, catch in zip(fleet, days, catches, strict=True)
        }
        in_port = {str(seat): _usual(game, seat) for seat in room.players.keys() - fleet}
        for name in in_port.keys() & game["boats"].keys():
            boats[name] = [0, 0.0, game["boats"][name][2]]
        over = game["round"] == self.settings["years"] or rules.collapsed(left)
        record = {name: game[name] for name in ("round", "game", "policy", "limit")}
        record |= {"stock": left, "catch": sum(catches), "days": sum(days) / (len(days) or 1)}
        if stand_ins := len(room.stand_ins.intersection(fleet)):
            record["stand_ins"] = stand_ins
        changed = {"round": game["round"] + 1, "over": over, "stock": left}
        return Step(game | changed | {"boats": boats, "in_port": in_port}, record)

    def card(self, room: Room, game: Json, seat: int) -> Json:
        rules = self.rules(game["policy"], game["limit"])
        card: Json = {
            "facts": [["Stock", tonnes(game["stock"])]],
            "trend": [record["stock"] for record in games(room)[-1]],
        }
        if boat := game["boats"].get(str(seat)):
            days, catch, total = boat
            rank = 1 + sum(other[2] > total for other in game["boats"].values())
            card["news"] = f"You landed {tonnes(catch)} in {plural(days, 'day')} at sea."
            card["facts"] += [
                ["Your total", tonnes(total)],
                ["Your rank", f"{rank} of {len(game['boats'])}"],
            ]
        if str(seat) in game.get("in_port", ()):
            card["news"] = (
                "Your phone was out of touch, so your boat stayed in port and caught nothing."
            )
        if game["over"]:
            ruined = rules.collapsed(game["stock"])
            return card | {
                "picture": "⚓",
                "tone": "dead" if ruined else "alive",
                "headline": "The stock has collapsed" if ruined else "The boats are in",
                "text": "Keep this page open: you may play again under new rules.",
            }
        sent = room.moves.get(seat)
        slider = {"name": "days", "label": DAYS.label, "most": rules.most_days}
        return card | {
            "picture": "⛵" if sent else "🐟",
            "tone": "alive",
            "headline": "Your boat is at sea" if sent else "How long will you fish?",
            "text": f"{policy_text(game)}.",
            "ask": {
                "type": Fish.type,
                "slider": slider | {"value": min(_usual(game, seat), rules.most_days)},
                "button": "Change my days" if sent else "Set sail",
                "sent": sent,
            },
        }

    def table(self, room: Room) -> CsvRows:
        """One row a year. A year's catch and effort stand beside the stock that it began with."""
        played = games(room)
        table: CsvRows = [["year"]]
        table.extend([year] for year in range(max(map(len, played), default=0)))
        for records in played:
            suffix = f" {records[0]['game']} ({records[0]['policy']})" if len(played) > 1 else ""
            table[0] += [f"stock{suffix}", f"catch{suffix}", f"effort{suffix}"]
            for year, row in enumerate(table[1:]):
                start, end = (records[i] if i < len(records) else {} for i in (year, year + 1))
                row += [start.get("stock"), end.get("catch"), end.get("days")]
        for records in (each for each in played if any("stand_ins" in year for year in each)):
            table[0].append("stand_ins" + f" {records[0]['game']}" * (len(played) > 1))
            for year, row in enumerate(table[1:], 1):
                row.append(records[year].get("stand_ins", 0) if year < len(records) else None)
        return table


def games(room: Room) -> list[list[Json]]:
    """The history, one list of records to a game."""
    count = room.history[-1]["game"] if room.history else 0
    return [[record for record in room.history if record["game"] == i + 1] for i in range(count)]


def policy_text(terms: Json) -> str:
    if terms["policy"] == "quota":
        return f"Fleet quota of {tonnes(terms['limit'])} a year"
    if terms["policy"] == "effort":
        return f"At most {plural(terms['limit'], 'day')} a boat"
    return "No limits"


def tonnes(mass: float) -> str:
    if 0 < mass < 1:
        return f"{mass * 1000:,.0f} kg" if mass >= 0.01 else f"{mass * 1000:.2g} kg"
    return f"{mass:,.0f} t" if mass >= 100 else f"{mass:.3g} t"


def _usual(game: Json, seat: int) -> int:
    """A boat that does not answer does as when it last sailed, or at first takes the middle."""
    last_year = game["boats"].get(str(seat), [MOST_DAYS // 2])[0]
    return int(game.get("in_port", {}).get(str(seat), last_year))
