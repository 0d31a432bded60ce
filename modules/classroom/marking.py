"""Marks the answers that need a run of the model, after they have been stored.

The room itself says which those are, so any process can take over from one that was killed.
"""

import asyncio
import logging
import random

from modules.classroom import lecture
from modules.classroom.events import Marked
from modules.classroom.hub import Hub
from modules.classroom.refusal import Refusal
from modules.classroom.room import Room, Round
from modules.classroom.sheets import WHICH, is_right
from modules.classroom.store import Change
from modules.kit.lessons.course import Course
from popdyn.parameters import InvalidValue

WAIT_SECONDS = 30
"""For a reply that should hold the marks."""
_AT_ONCE = 2
_log = logging.getLogger("popdyn.classroom")


class Marker:
    def __init__(self, hub: Hub, course: Course) -> None:
        self._hub, self._course = hub, course
        self._tasks: dict[str, asyncio.Task[None]] = {}

    def attend(self, room: Room) -> None:
        if room.code not in self._tasks and room.unmarked:
            self._tasks[room.code] = asyncio.create_task(self._mark_all(room.code))

    async def marked(self, room: Room) -> Room:
        """The room once its answers are marked, or as it stands if that takes too long."""
        self.attend(room)
        if not room.unmarked:
            return room
        await asyncio.wait([self._tasks[room.code]], timeout=WAIT_SECONDS)
        return await self._hub.room(room.code)

    def stop(self) -> None:
        for task in self._tasks.values():
            task.cancel()

    async def _mark_all(self, code: str) -> None:
        while True:
            try:
                room = await self._hub.room(code)
                if not (waiting := room.unmarked):
                    break
                # At random, so that two processes seldom mark the same one.
                chosen = random.sample(waiting, min(_AT_ONCE, len(waiting)))
                changes = await asyncio.gather(*(mark(room, *c, self._course) for c in chosen))
                await asyncio.gather(*(self._hub.room(code, change) for change in changes))
            except Refusal as refusal:
                if refusal.reason != "database":
                    break
                await asyncio.sleep(1)
        del self._tasks[code]


async def mark(room: Room, question: Round, seat: int, course: Course) -> Change:
    assert question.game
    sheet, move, right = question.game["sheet"], question.moves[seat], None
    where = lecture.place_of(room, question.stop) if room.lecture else {n: sheet[n] for n in WHICH}
    try:
        right = await is_right(sheet, where, move["answer"], course)
    except (InvalidValue, TimeoutError):
        pass  # the tally and the phone say that it could not be marked
    except Exception:
        _log.exception("Could not mark an answer to %s", sheet["question"])

    def decide(room: Room) -> Marked | None:
        """The student may have changed their answer meanwhile."""
        stands = question.id in room.rounds and room.rounds[question.id].moves.get(seat) == move
        return Marked(seat, question.id, right) if stands else None

    return Change(decide)
