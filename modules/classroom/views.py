"""What each token may see of a room."""

import csv
import io
from datetime import UTC, datetime

from modules.classroom import forecasts, lecture, names
from modules.classroom.activities import activity_of
from modules.classroom.activities.base import Activity
from modules.classroom.room import HOST, Json, Room


def view(room: Room, token: str, brief: bool = False) -> Json:
    """When `brief`, the host's leaves out what was answered to earlier questions."""
    seat, activity = room.seat_of(token), activity_of(room)
    shared = {
        "code": room.code,
        "activity": room.activity,
        "title": activity.title,
        "phase": room.phase,
        "round": room.round,
        "turn": room.turn,
        "revision": room.revision,
    }
    if room.lecture:
        shared["lecture"] = lecture.view(room, seat)
    if seat != HOST:
        return shared | _player(room, activity, seat)
    return shared | _host(room, activity) | {"history": activity.history(room, brief)}


def _progress(room: Room, activity: Activity) -> tuple[int, int]:
    """How many have answered in this round, and how many were asked. Stand-ins answer at once."""
    if room.game is None or room.phase != "playing":
        return 0, 0
    asked = [seat for seat in activity.asked(room, room.game) if room.waits_for(seat)]
    return sum(seat in room.moves or room.players[seat].stand_in for seat in asked), len(asked)


def as_csv(room: Room) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row]
        for row in (lecture.table(room) if room.lecture else activity_of(room).table(room))
    )
    return text.getvalue()


def _host(room: Room, activity: Activity) -> Json:
    answered, asked = _progress(room, activity)
    return {
        "settings": room.settings,
        "expires": datetime.fromtimestamp(room.expires, UTC).isoformat(timespec="seconds"),
        "locked": room.locked,
        "players": len(room.players),
        "stand_ins": sum(player.stand_in for player in room.players.values()),
        "away": len(room.players) - len(room.present),
        "asked": asked,
        "answered": answered,
        "forecasts": len(room.forecasts),
        "aliases": [player.alias for player in room.players.values()],
        "removed": list(room.removed.values()),
    }


def _player(room: Room, activity: Activity, seat: int) -> Json:
    alias = room.players[seat].alias
    card: Json
    if room.ended:
        card = {"picture": "👋", "headline": "The room has ended", "text": "Thanks for playing."}
    elif room.game is None:
        card = {"stage": "Waiting to start", "headline": "You are in", "text": activity.invitation}
    else:
        card = {"stage": activity.stage(room.game), **activity.card(room, room.game, seat)}
        card |= forecasts.on_card(room, activity, card, seat)
    return {
        "alias": alias,
        "emblem": names.emblem(alias),
        "moved": seat in room.moves,
        "card": card,
    }
