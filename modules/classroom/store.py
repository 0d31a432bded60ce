"""Reading and writing rooms. Every call blocks, so the hub makes them in threads."""

import logging
import math
import secrets
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, cast

import orjson
import sqlalchemy as sql
from sqlalchemy.exc import DBAPIError, IntegrityError, SQLAlchemyError

from modules.classroom import database, names
from modules.classroom.database import events, presence, rooms
from modules.classroom.events import Event, UnknownEvent, read_event, stored
from modules.classroom.presence import Presence
from modules.classroom.refusal import Refusal, no_room
from modules.classroom.room import Json, Room

log = logging.getLogger("popdyn.classroom")

UNUSED_SECONDS = 900
"""On a full server, a room that nobody has used by then gives way to a new one."""
MOST_ENDED = 5000
"""Ended rooms take no place among the open ones, and are kept until they expire."""
_REMIND_SECONDS = 60

_THIS_ROOM = rooms.c.code == sql.bindparam("wanted")
_FIND = sql.select(rooms).where(_THIS_ROOM)
# Changing the row locks it in PostgreSQL, and takes the write lock in SQLite.
_LOCK = rooms.update().where(_THIS_ROOM).values(revision=rooms.c.revision)
_TOUCH = database.schema.update().values(version=database.schema.c.version)
_SAVE = rooms.update().where(_THIS_ROOM)
_ITS_EVENTS = events.c.room == sql.bindparam("id")
_SINCE = (
    sql.select(events.c.action, events.c.event)
    .where(_ITS_EVENTS, events.c.revision >= sql.bindparam("first"))
    .order_by(events.c.revision)
)
_HEARD = sql.select(presence.c.heard).where(presence.c.room == sql.bindparam("id"))
_DONE = sql.select(events.c.action).where(
    _ITS_EVENTS, events.c.action.in_(sql.bindparam("actions", expanding=True))
)


@dataclass(frozen=True)
class Change:
    decide: Callable[[Room], Event | None]
    """Gives the event to record, or None for nothing to do, or raises a refusal."""
    action: str | None = None
    """A change whose action is already recorded succeeds without being decided again."""


@dataclass
class _Remembered(Room):
    last: bytes = b""
    """The newest action and event. If the database has another there, a backup was restored."""


class Store:
    def __init__(self, database_url: str) -> None:
        self._engine = database.engine_for(database_url)
        self._prepared = False
        self._preparing = threading.Lock()
        self._logged: tuple[str, float] = ("", -math.inf)
        self._well_since = time.time()

    def close(self) -> None:
        self._engine.dispose()

    def check(self) -> None:
        """Commits a write that changes nothing, which a read-only or full database refuses too."""
        with self._transaction() as connection:
            connection.execute(_TOUCH)

    def failure(self, cause: str) -> Refusal:
        self._well_since = time.time()
        self._log(cause)
        message = "The server cannot reach its rooms just now. Try again in a moment."
        return Refusal(503, "database", message)

    def _log(self, cause: str) -> None:
        """One line, though not for each phone that meets it."""
        cause, now = " ".join(cause.split()), time.monotonic()
        if cause != self._logged[0] or now - self._logged[1] > _REMIND_SECONDS:
            self._logged = cause, now
            log.error("popdyn: live rooms cannot use the database (POPDYN_DATABASE_URL): %s", cause)

    def create(self, host: str, activity: str, settings: Json, hours: float, most: int) -> str:
        """Opens a room and gives its code."""
        while True:
            code = names.new_code()
            with self._transaction() as connection:
                # Writing first keeps another process from counting the same free place.
                connection.execute(_TOUCH)
                self._make_space(connection, hours, most)
                row = {
                    "id": secrets.token_hex(16),
                    "code": code,
                    "host": host,
                    "activity": activity,
                    "settings": settings,
                    "expires": time.time() + hours * 3600,
                    "revision": 0,
                    "ended": False,
                }
                try:
                    connection.execute(rooms.insert(), row)
                    return code
                except IntegrityError:
                    connection.rollback()  # the code is taken

    def sync(
        self, code: str, known: Room | None, changes: Sequence[Change]
    ) -> tuple[Room, list[Exception | None]]:
        """Brings `known` up to date and makes all the changes in one commit.

        Gives the room as committed, and for each change what stopped it, if anything did.
        """
        with self._transaction() as connection:
            if not changes:
                return self._read(connection, code, known), []
            connection.execute(_LOCK, {"wanted": code})
            room = _draft(self._read(connection, code, known))
            actions = [change.action for change in changes if change.action]
            done = set(connection.scalars(_DONE, {"id": room.id, "actions": actions}))
            rows: list[Json] = []
            failures: list[Exception | None] = []
            for change in changes:
                try:
                    event = None if change.action in done else change.decide(room)
                except Exception as failure:  # one request's failure is not its neighbours'
                    failures.append(failure)
                    continue
                failures.append(None)
                if event:
                    room.apply(event, at := time.time())
                    entry = stored(event, at)
                    room.last = orjson.dumps((change.action, entry))
                    place = {"room": room.id, "revision": room.revision}
                    rows.append({**place, "action": change.action, "event": entry})
                    if change.action:
                        done.add(change.action)
            if rows:
                connection.execute(events.insert(), rows)
                saved = {"wanted": code, "revision": room.revision, "ended": room.ended}
                connection.execute(_SAVE, saved)
            return room, failures

    def note_heard(self, heard: Mapping[str, Mapping[int, float]]) -> None:
        """Tells every process when this one last heard from each seat, by the room's code."""
        with self._transaction() as connection:
            for code in sorted(heard):  # in one order, so that two processes cannot deadlock
                connection.execute(_LOCK, {"wanted": code})
                if (row := connection.execute(_FIND, {"wanted": code}).first()) is None:
                    continue
                before = connection.scalar(_HEARD, {"id": row.id})
                if before is None and not heard[code]:
                    continue
                now = Presence.read(before or {}).hearing(
                    heard[code], time.time(), self._well_since
                )
                update = presence.update().where(presence.c.room == row.id)
                save = presence.insert() if before is None else update
                connection.execute(save.values(room=row.id, heard=now.stored()))

    def revisions(self, codes: Collection[str]) -> dict[str, int]:
        """The latest revision of each of these rooms that is still open."""
        query = sql.select(rooms.c.code, rooms.c.revision).where(
            rooms.c.code.in_(codes), rooms.c.expires > time.time()
        )
        with self._transaction() as connection:
            return {row.code: row.revision for row in connection.execute(query)}

    def delete_expired(self) -> None:
        """The first call, at start, is also what reports a database that cannot be used."""
        file = database.file_of(self._engine)
        with self._reporting():
            if file and not file.exists():
                return database.check_can_create(file)
        with self._transaction() as connection:
            connection.execute(rooms.delete().where(rooms.c.expires <= time.time()))
            orphaned = presence.c.room.not_in(sql.select(rooms.c.id))
            connection.execute(presence.delete().where(orphaned))
        return None

    @staticmethod
    def _make_space(connection: sql.Connection, hours: float, most: int) -> None:
        connection.execute(rooms.delete().where(rooms.c.expires <= time.time()))
        opened_long_ago = rooms.c.expires < time.time() + hours * 3600 - UNUSED_SECONDS
        # Only a room in which nothing has happened, but for its ending, ever gives way.
        for kind, limit, is_spare, advice in (
            (~rooms.c.ended, most, (rooms.c.revision == 0) & opened_long_ago,
             "open rooms, {}. End one, which keeps its results, or try again later."),
            (rooms.c.ended, MOST_ENDED, rooms.c.revision == 1,
             "ended rooms, {}, each kept until it expires. Try again later."),
        ):  # fmt: skip
            count = sql.select(sql.func.count(rooms.c.id)).where(kind)
            if (excess := connection.execute(count).scalar_one() + 1 - limit) <= 0:
                continue
            spare = sql.select(rooms.c.id).where(kind, is_spare).order_by(rooms.c.expires)
            freed = connection.execute(rooms.delete().where(rooms.c.id.in_(spare.limit(excess))))
            if freed.rowcount < excess:
                message = f"This server is at its limit of {advice.format(limit)}"
                raise Refusal(429, "too-many-rooms", message)

    def _read(self, connection: sql.Connection, code: str, known: Room | None) -> Room:
        row = connection.execute(_FIND, {"wanted": code}).first()
        if row is None or row.expires <= time.time():
            raise no_room()
        try:
            room = _caught_up(connection, row, known)
        except UnknownEvent as unknown:
            self._log(f"a room holds {unknown}, which this popdyn does not know")
            message = "This room was written by a later popdyn. Upgrade popdyn on the server."
            raise Refusal(503, "format", message) from None
        now, heard = time.time(), Presence.read(connection.scalar(_HEARD, {"id": room.id}) or {})
        heard = heard.after_any_outage(now, self._well_since)
        away = heard.away(now).intersection(room.players)
        returning = heard.awaited.intersection(room.players) - away
        unchanged = (away, returning) == (room.away, room.returning)
        return room if unchanged else replace(room, away=away, returning=returning)

    @contextmanager
    def _transaction(self) -> Iterator[sql.Connection]:
        with self._reporting():
            with self._preparing:
                if not self._prepared:
                    database.prepare(self._engine)
                    self._prepared = True
            with self._engine.connect() as connection:
                yield connection
                connection.commit()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            file = database.file_of(self._engine)  # SQLite's own messages name no file
            raise self.failure(f"{error.orig}: {file}" if file else str(error.orig)) from None
        except (SQLAlchemyError, OSError) as error:
            raise self.failure(str(error)) from None


def _draft(room: Room) -> _Remembered:
    return cast(_Remembered, room.draft())


def _caught_up(
    connection: sql.Connection, row: sql.Row[*tuple[Any, ...]], known: Room | None
) -> Room:
    def since(first: int) -> list[tuple[str | None, Json]]:
        return [(a, e) for a, e in connection.execute(_SINCE, {"id": row.id, "first": first})]

    if isinstance(known, _Remembered) and known.id == row.id and known.last:
        newer = since(known.revision)
        if newer and orjson.dumps(newer[0]) == known.last:
            return _applied(known, newer[1:])
    empty = _Remembered.opened(row.id, row.code, row.host, row.activity, row.settings, row.expires)
    return _applied(empty, since(1))


def _applied(room: Room, entries: list[tuple[str | None, Json]]) -> Room:
    if not entries:
        return room
    draft = _draft(room)
    for _, entry in entries:
        draft.apply(*read_event(entry))
    draft.last = orjson.dumps(entries[-1])
    return draft
