"""Each living student flips for their own life; a birth calls in a student who is out."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from modules.classroom.actions import Count, Flip, Move
from modules.classroom.activities.base import (
    Activity,
    CsvRows,
    Step,
    counts_table,
    read_counts,
    waiting_line,
)
from modules.classroom.room import Json, Room
from modules.kit.lessons.course import Course
from popdyn.games import coin_flips
from popdyn.games.coin_flips import CoinFlips, Coins
from popdyn.parameters import Number

MOST_POPULATIONS = 100
LARGEST = 1_000_000_000
"""The game ends when a population passes this size."""

POPULATIONS = Number(
    name="populations",
    label="Populations side by side",
    meaning="Left empty, there are enough for everyone to play",
    default=None,
    low=1,
    high=MOST_POPULATIONS,
    whole=True,
    slider=(1, 20, 1),
)


class LiveCoinFlips(Activity):
    """The game holds each population's size. The computer plays whoever has no student."""

    title = "Coin flips"
    invitation = (
        "You are one animal in a small population. Each round, one coin decides whether you "
        "survive and another whether you breed."
    )
    parameters = (
        replace(coin_flips.N0, low=1),
        POPULATIONS,
        coin_flips.SURVIVE,
        coin_flips.BREED,
        replace(coin_flips.ROUNDS, high=100),
        coin_flips.ORDER,
    )
    round_name = "round"
    forecasts = True
    move_type = Flip
    host_actions = (Count,)

    @property
    def rules(self) -> CoinFlips:
        return CoinFlips(**{name: self.settings[name] for name in ("survive", "breed", "order")})

    def start(self, room: Room, rng: Generator) -> Step:
        n0 = self.settings["n0"]
        enough = min(max(math.ceil(len(room.present) / n0), 1), MOST_POPULATIONS)
        sizes = [n0] * (self.settings["populations"] or enough)
        cast: dict[str, int] = {}
        bench = waiting_line(room, [], cast, rng)
        _take_over(cast, sizes, bench)
        return self._step(0, sizes, cast, bench, {})

    def asked(self, room: Room, game: Json) -> Collection[int]:
        return room.players.keys() & map(int, game["cast"])

    def move(
        self, game: Json, action: Move, earlier: Json | None, rng: Generator, course: Course
    ) -> Json:
        return earlier or self.rules.flip(rng)._asdict()

    def advance(self, room: Room, game: Json, rng: Generator) -> Step:
        rules = self.rules
        students = [seat for seat in room.players if str(seat) in game["cast"]]
        rng.shuffle(students)
        played = Counter(game["cast"][str(seat)] for seat in students)
        extras = np.array([size - played[i] for i, size in enumerate(game["sizes"])], float)
        sizes = [int(size) for size in rules.step(extras, rng)]

        cast: dict[str, int] = {}
        news: dict[str, str] = {}
        died, parents = [], []
        for seat in students:
            home = game["cast"][str(seat)]
            coins = Coins(**room.moves[seat]) if seat in room.moves else rules.flip(rng)
            sizes[home] += coins.leaves
            flipped = "" if seat in room.moves else "The computer flipped for you. "
            news[str(seat)] = flipped + _fate(coins)
            if coins.survived:
                cast[str(seat)] = home
            else:
                died.append(seat)
            if coins.young_survived:
                parents.append(seat)

        bench = waiting_line(room, game["bench"], game["cast"], rng)
        for parent in parents:
            # Someone who has only just died is called last, and never by their own birth.
            line = sorted([*bench, *died], key=room.away.__contains__)
            young = next((seat for seat in line if seat != parent), None)
            if young is not None:
                (bench if young in bench else died).remove(young)
                cast[str(young)] = game["cast"][str(parent)]
                called = f"{room.players[parent].alias} bred, and you are the newborn!"
                news[str(young)] = f"{news.get(str(young), '')} {called}".strip()
        # The animals of those who are away go to those who are here and waiting.
        waiting = sum(seat not in room.away for seat in bench)
        for seat in [int(seat) for seat in cast if not room.waits_for(int(seat))][:waiting]:
            del cast[str(seat)]
            news[str(seat)] = "You were away, so another student took over your animal."
            died.append(seat)
        for seat in _take_over(cast, sizes, bench):
            news[str(seat)] = "You are in: you take over an animal from the computer."
        return self._step(game["round"], sizes, cast, bench + died, news)

    def count(self, room: Room, game: Json, counts: object, rng: Generator) -> Step:
        sizes = read_counts(counts, len(game["sizes"]), "population", LARGEST)
        cast: dict[str, int] = {}
        bench = waiting_line(room, [], cast, rng)
        _take_over(cast, sizes, bench)
        return self._step(game["round"], sizes, cast, bench, {})

    def _step(
        self, played: int, sizes: list[int], cast: dict[str, int], bench: list[int], news: Json
    ) -> Step:
        over = played == self.settings["rounds"] or not 0 < max(sizes) <= LARGEST
        game = {"sizes": sizes, "cast": cast, "bench": bench, "news": news}
        record = {"round": played, "total": sum(sizes), "sizes": sizes}
        return Step({"round": played + 1, "over": over, **game}, record)

    def card(self, room: Room, game: Json, seat: int) -> Json:
        home = game["cast"].get(str(seat))
        several = home is not None and len(game["sizes"]) > 1
        sizes = [r["sizes"][home] if several else r["total"] for r in room.history]
        where = f"population #{home + 1}" if several else "all"
        card: Json = {
            "news": game["news"].get(str(seat)),
            "facts": [[f"Alive in {where}", f"{sizes[-1]:,}"]],
            "trend": sizes,
        }
        if game["over"]:
            return card | {
                "picture": "🏁",
                "headline": "You are alive at the end" if home is not None else "The game is over",
                "text": self.outcome(game),
            }
        if home is None:
            return card | {
                "picture": "🪑",
                "headline": "You are out, for now",
                "text": "Keep this page open: a birth can call you in.",
            }
        if seat not in room.moves:
            ask = {"type": Flip.type, "options": [{"html": "Flip your coins"}]}
            return card | {"tone": "alive", "headline": "You are alive", "ask": ask}
        coins = Coins(**room.moves[seat])
        return card | {
            "news": None,
            "tone": "born" if coins.leaves == 2 else "alive" if coins.survived else "dead",
            "headline": _fate(coins).rstrip("."),
            "text": "Watch the screen for the next round.",
            "coins": self._faces(coins),
        }

    def _faces(self, coins: Coins) -> list[Json]:
        survive = {"label": "Survive", "heads": coins.survived}
        breed = {"label": "Breed", "heads": coins.bred}
        if not self.rules.births_first:
            return [survive, breed] if coins.survived else [survive]
        young = {"label": "Young survives", "heads": coins.young_survived}
        return [breed, survive, young] if coins.bred else [breed, survive]

    @staticmethod
    def outcome(game: Json) -> str:
        sizes, extinct = game["sizes"], game["sizes"].count(0)
        if max(sizes) > LARGEST:
            return f"A population has passed {LARGEST:,}, so the game stops here."
        if len(sizes) > 1:
            verb = "are" if extinct > 1 else "is"
            return f"{extinct or 'None'} of {len(sizes)} populations {verb} extinct."
        return "The population is extinct." if extinct else f"The population is {sizes[0]:,}."

    def table(self, room: Room) -> CsvRows:
        return counts_table(room, "round", "population")


def _take_over(cast: dict[str, int], sizes: list[int], bench: list[int]) -> list[int]:
    """Moves students from the bench to the computer's animals, spread over the populations."""
    played = Counter(cast.values())
    called = []
    while bench and (homes := [i for i, size in enumerate(sizes) if played[i] < size]):
        home = min(homes, key=played.__getitem__)
        played[home] += 1
        called.append(bench.pop(0))
        cast[str(called[-1])] = home
    return called


def _fate(coins: Coins) -> str:
    if coins.bred and not coins.young_survived:
        return (
            "You survived, but your young died." if coins.survived else "You and your young died."
        )
    if coins.bred:
        return "You survived and bred." if coins.survived else "You bred, then died."
    return "You survived." if coins.survived else "You died."
