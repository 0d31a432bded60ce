"""A stop of a lecture that has no question and no game."""

from typing import NoReturn

from modules.classroom.actions import Answer
from modules.classroom.activities.base import Activity, CsvRows
from modules.classroom.refusal import not_now
from modules.classroom.room import Json, Room


class Listening(Activity):
    title = "Lecture"
    invitation = "Your phone follows the lecture."
    parameters = ()
    round_name = "stop"
    move_type = Answer

    def start(self, *_: object, **__: object) -> NoReturn:
        raise not_now("This stop has no question and no game.")

    move = advance = start

    def card(self, room: Room, game: Json, seat: int) -> Json:
        return {}

    def table(self, room: Room) -> CsvRows:
        return [[]]
