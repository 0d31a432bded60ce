"""The stored format of rooms, and the connection to SQLite or PostgreSQL."""

import errno
import os
import time
from pathlib import Path
from typing import Any

import orjson
import platformdirs
import sqlalchemy as sql
from sqlalchemy.exc import ArgumentError, DBAPIError

from modules.classroom.refusal import Refusal
from modules.serving.settings import SettingError

VERSION = 3
CONNECTIONS = 4
PATIENCE_SECONDS = 5
"""For a connection, for a lock, and for each answer."""

_tables = sql.MetaData()
schema = sql.Table(
    "popdyn_schema",
    _tables,
    sql.Column("version", sql.Integer, primary_key=True, autoincrement=False),
)
rooms = sql.Table(
    "popdyn_rooms",
    _tables,
    sql.Column("id", sql.String(32), primary_key=True),
    sql.Column("code", sql.String(16), nullable=False, unique=True),
    sql.Column("host", sql.String(64), nullable=False),
    sql.Column("activity", sql.String(32), nullable=False),
    sql.Column("settings", sql.JSON, nullable=False),
    sql.Column("expires", sql.Double, nullable=False),
    sql.Column("revision", sql.Integer, nullable=False),
    sql.Column("ended", sql.Boolean, nullable=False),
)
events = sql.Table(
    "popdyn_events",
    _tables,
    sql.Column("room", sql.ForeignKey(rooms.c.id, ondelete="CASCADE"), primary_key=True),
    sql.Column("revision", sql.Integer, primary_key=True, autoincrement=False),
    sql.Column("action", sql.String(64)),
    sql.Column("event", sql.JSON, nullable=False),
    sql.UniqueConstraint("room", "action"),
)
# No part of a room's record: a release that lacks this table reads every room the same.
presence = sql.Table(
    "popdyn_presence",
    _tables,
    sql.Column("room", sql.String(32), primary_key=True),
    sql.Column("heard", sql.JSON, nullable=False),
)

_PRAGMAS = "journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"


def engine_for(database_url: str) -> sql.Engine:
    """Checks the URL, but touches neither disk nor network."""
    url = _parse(database_url)
    backend = url.get_backend_name()
    timeout = "timeout" if backend == "sqlite" else "connect_timeout"
    try:
        engine = sql.create_engine(
            url,
            connect_args={timeout: PATIENCE_SECONDS},
            pool_size=CONNECTIONS,
            pool_pre_ping=True,
            hide_parameters=True,
            json_serializer=lambda value: orjson.dumps(value).decode(),
            json_deserializer=orjson.loads,
        )
    except (ArgumentError, ValueError):
        raise _bad_url() from None

    if file := file_of(engine):
        _configure_sqlite(engine, file.absolute())
    else:
        from modules.classroom import postgres

        postgres.configure(engine, PATIENCE_SECONDS)
    return engine


def _configure_sqlite(engine: sql.Engine, file: Path) -> None:
    """SQLite goes on writing to files that have been removed, and the next start finds nothing."""
    # For each connection, since SQLite itself removes its log when the last one closes.
    held: dict[object, list[tuple[str, object]]] = {}

    def check_files() -> None:
        each_once = dict.fromkeys(pair for files in held.copy().values() for pair in files)
        for path, identity in each_once:
            if _identity(path) != identity:
                raise OSError(
                    f"{path} was removed or replaced while in use. Put it back, or restart popdyn"
                )

    @sql.event.listens_for(engine, "do_connect")
    def before_opening(*_: object) -> None:
        check_files()  # or it would start an empty database in the place of ours

    @sql.event.listens_for(engine, "connect")
    def opened(connection: Any, record: object) -> None:
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")
        connection.execute("PRAGMA schema_version").fetchall()  # a first read opens the log
        paths = str(file), f"{file.resolve()}-wal", f"{file.resolve()}-shm"
        held[record] = [(path, _identity(path)) for path in paths]

    @sql.event.listens_for(engine, "close")
    def closing(_connection: object, record: object) -> None:
        held.pop(record, None)

    @sql.event.listens_for(engine, "commit")
    def before_commit(connection: sql.Connection) -> None:
        try:
            check_files()
        except OSError:
            connection.connection.rollback()  # SQLAlchemy would leave the transaction open
            raise


def _identity(path: str) -> tuple[int, int] | None:
    """No other file can have it while this one is open."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def file_of(engine: sql.Engine) -> Path | None:
    return Path(str(engine.url.database)) if engine.name == "sqlite" else None


def check_can_create(file: Path) -> None:
    """Raises what creating it would, and leaves nothing behind."""
    folder = next(parent for parent in file.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "Not a directory", str(folder))
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PermissionError(errno.EACCES, "This user cannot write in", str(folder))


def prepare(engine: sql.Engine) -> None:
    """Creates or upgrades the tables on first use, and refuses those of a later release."""
    if file := file_of(engine):
        file.parent.mkdir(parents=True, exist_ok=True)
    try:
        found = _stored_version(engine)
    except DBAPIError:
        time.sleep(0.5)  # another process may be creating the tables at this very moment
        found = _stored_version(engine)
    if found != VERSION:
        message = f"The rooms' database has format {found}, and this popdyn reads format {VERSION}."
        raise Refusal(503, "format", f"{message} Upgrade popdyn on the server.")


def _stored_version(engine: sql.Engine) -> int:
    with engine.begin() as connection:
        schema.create(connection, checkfirst=True)
        found = connection.scalar(sql.select(schema.c.version))
        if found is None:
            connection.execute(schema.insert().values(version=VERSION))
        elif found < VERSION:  # each version only adds to what an event can be
            connection.execute(schema.update().values(version=(found := VERSION)))
        if found in (None, VERSION):
            _tables.create_all(connection)
        return int(found or VERSION)


def _parse(database_url: str) -> sql.URL:
    if not database_url:
        file = platformdirs.user_data_path("popdyn", appauthor=False) / "rooms.sqlite3"
        return sql.URL.create("sqlite", database=str(file))
    try:
        url = sql.make_url(database_url)
    except (ArgumentError, ValueError):
        raise _bad_url() from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    is_file = url.database not in (None, "", ":memory:")
    if url.drivername in ("sqlite", "sqlite+pysqlite") and is_file:
        return url.set(database=_expanded(str(url.database)))
    raise _bad_url()


def _expanded(path: str) -> str:
    if os.path.isfile(path):  # noqa: PTH113 (version 1.0 did keep rooms in a folder called ~)
        return path
    try:
        return str(Path(path).expanduser())
    except RuntimeError:
        raise SettingError("POPDYN_DATABASE_URL names a home folder that does not exist") from None


def _bad_url() -> SettingError:
    # The value is not repeated, since it may hold a password.
    return SettingError(
        "POPDYN_DATABASE_URL must look like sqlite:////path/to/rooms.sqlite3 "
        "or postgresql://user:password@host/database"
    )
