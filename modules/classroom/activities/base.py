"""What a room needs from an activity."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple

from numpy.random import Generator

from modules.classroom.actions import HostAction, Move
from modules.classroom.refusal import malformed
from modules.classroom.room import Json, Room
from modules.kit.lessons.course import Course
from popdyn.parameters import InvalidValue, Parameter

CsvRows = list[list[str | float | None]]


class Step(NamedTuple):
    game: Json
    """The new state. It holds `round` and `over`, and whatever else the activity needs."""
    record: Json
    """The new entry of the room's history."""


class Activity(ABC):
    """The rules for one room. It keeps no state: that is in the room's `game` and `moves`."""

    title: ClassVar[str]
    invitation: ClassVar[str]
    """The rules in a sentence or two, for those who are waiting to start."""
    parameters: ClassVar[tuple[Parameter, ...]]
    not_from_link: ClassVar[tuple[str, ...]] = ()
    """Settings whose namesake in the topic's link does not suit a game."""
    round_name: ClassVar[str]
    """What a round is called. Its plural is the setting for the game's length."""
    move_type: ClassVar[type[Move]]
    host_actions: ClassVar[tuple[type[HostAction], ...]] = ()
    """Besides those that any room takes."""
    forecasts: ClassVar[bool] = False
    """Whether those with no move forecast the `total` of the next record."""

    def __init__(self, settings: Json) -> None:
        self.settings = settings

    @classmethod
    def read_settings(cls, sent: object, course: Course) -> Json:
        given = known_settings(sent, [parameter.name for parameter in cls.parameters])
        return {each.name: read(each, given.get(each.name)) for each in cls.parameters}

    @abstractmethod
    def start(self, room: Room, rng: Generator) -> Step: ...

    def asked(self, room: Room, game: Json) -> Collection[int]:
        """The seats that have a move in this round."""
        return room.players.keys()

    @abstractmethod
    def move(
        self, game: Json, action: Move, earlier: Json | None, rng: Generator, course: Course
    ) -> Json:
        """What to record for a player's action, given their earlier move in this round."""

    @abstractmethod
    def advance(self, room: Room, game: Json, rng: Generator) -> Step:
        """Ends the round, making up the moves of stand-ins and of those who did not answer."""

    def count(self, room: Room, game: Json, counts: object, rng: Generator) -> Step:
        """Ends the round with counts from real coins."""
        raise NotImplementedError

    def history(self, room: Room, brief: bool) -> list[Json]:
        """The records, for the host's view. When `brief`, it may shorten the earlier ones."""
        return room.history

    def forecast_question(self, room: Room, game: Json) -> str:
        return f"Alive in all now: {room.history[-1]['total']:,}. How many after this round?"

    def stage(self, game: Json) -> str:
        """Where the game stands, as in "Season 3 of 20"."""
        if game["over"]:
            return f"After {plural(game['round'] - 1, self.round_name)}"
        return (
            f"{self.round_name.title()} {game['round']} of {self.settings[self.round_name + 's']}"
        )

    @abstractmethod
    def card(self, room: Room, game: Json, seat: int) -> Json:
        """What one student's phone shows. www/classroom/card.js draws it."""

    @abstractmethod
    def table(self, room: Room) -> CsvRows:
        """The class's data, headings first."""


def settings_in_link(kind: type[Activity], query: Mapping[str, str]) -> tuple[Json, list[str]]:
    """An activity's settings from its topic's link, and a message for each that does not suit."""
    settings, problems = {each.name: each.default for each in kind.parameters}, []
    for each in kind.parameters:
        if each.name in query and each.name not in kind.not_from_link:
            try:
                settings[each.name] = each.parse(query[each.name])
            except InvalidValue as refusal:
                problems.append(f"In a live game: {refusal.message} The default is used.")
    return settings, problems


def known_settings(sent: object, known: list[str]) -> Json:
    if not isinstance(sent, dict | None):
        raise malformed("The settings must be a JSON object.")
    for name in sent or {}:
        if name not in known:
            raise malformed(f"Unknown setting {name[:40]!r}. There are: {', '.join(known)}.")
    return sent or {}


def read(parameter: Parameter, raw: object) -> Any:
    """A value from a request, or the parameter's default when there is none."""
    try:
        return parameter.default if raw is None else parameter.parse(raw)
    except InvalidValue as error:
        raise malformed(error.message) from None


def read_counts(counts: object, length: int, each: str, most: int) -> list[int]:
    """The counts that an instructor typed in from real coins."""
    if not (
        isinstance(counts, list)
        and len(counts) == length
        and all(type(count) is int and 0 <= count <= most for count in counts)
    ):
        accepts = f"a whole number from 0 to {most:,} for each {each}"
        raise malformed(f"The counts must be {accepts}, {length} in all.")
    return counts


def waiting_line(
    room: Room, bench: Iterable[int], playing: Collection[str], rng: Generator
) -> list[int]:
    """Who is out, in the order of being called in: newcomers, then the longest out.

    Students go before stand-ins, so that an instructor who rehearses with one phone gets to play.
    Those who are away come last.
    """
    benched = dict.fromkeys(seat for seat in bench if seat in room.players)
    new = [seat for seat in room.players if seat not in benched and str(seat) not in playing]
    rng.shuffle(new)
    return sorted([*new, *benched], key=lambda s: (s in room.away, room.players[s].stand_in))


def counts_table(room: Room, time: str, part: str) -> CsvRows:
    """The total at each time, then each population's size if there are several."""
    parts = len(room.history[0]["sizes"]) if room.history else 1
    names = [f"{part} {i + 1}" for i in range(parts)] if parts > 1 else []
    rows = [[r["round"], r["total"], *r["sizes"][: len(names)]] for r in room.history]
    return [[time, "count", *names], *rows]


def plural(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
