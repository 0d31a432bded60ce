"""Who gets a seat in a room, and who loses one."""

from collections.abc import Iterable

import numpy as np

from modules.classroom import names
from modules.classroom.activities.base import read
from modules.classroom.events import Newcomer, PlayersChanged
from modules.classroom.refusal import Refusal, not_now
from modules.classroom.room import Room
from popdyn.parameters import Number


def remove(room: Room, alias: object) -> PlayersChanged:
    for seat, player in room.players.items():
        if player.alias == alias:
            return PlayersChanged([], [seat])
    raise not_now("No player in this room has that alias.")


def readmit(room: Room, alias: object, most_players: int) -> PlayersChanged:
    """Their token gets a new seat, since the computer has taken over the old one."""
    for token, seat in room.seats.items():
        if seat in room.removed and room.removed[seat] == alias:
            event = seat_all(room, [token], most_players)
            if all(player.alias != alias for player in room.players.values()):
                event.joined[0]["alias"] = room.removed[seat]
            return event
    raise not_now("No player who was removed from this room has that alias.")


def set_stand_ins(room: Room, count: object, most_players: int) -> PlayersChanged:
    rule = Number(
        name="count", label="Stand-ins", default=min(20, most_players), low=0, high=most_players,
        whole=True, slider=(0, most_players, 1),
    )  # fmt: skip
    wanted = read(rule, count)
    present = [seat for seat, player in room.players.items() if player.stand_in]
    if wanted <= len(present):
        return PlayersChanged([], present[wanted:])
    return seat_all(room, [None] * (wanted - len(present)), most_players)


def seat_all(room: Room, tokens: Iterable[str | None], most_players: int) -> PlayersChanged:
    rng = np.random.default_rng()
    taken = {player.alias for player in room.players.values()}
    joined: list[Newcomer] = []
    for seat, token in enumerate(tokens, room.seats_given + 1):
        if len(taken) >= most_players:
            raise Refusal(429, "full", f"This room is full: it holds {most_players} players.")
        taken.add(alias := names.new_alias(taken, rng))
        joined.append({"seat": seat, "alias": alias, "token": token})
    return PlayersChanged(joined, [])
