"""A connection to PostgreSQL that never waits for ever. It is imported only where it is used."""

import time
from collections.abc import Generator
from typing import Any

import psycopg
import sqlalchemy as sql


class Connection(psycopg.Connection[Any]):
    """A frozen server or pooler still acknowledges packets, so TCP's own timeouts miss it."""

    patience: float

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        """Every exchange passes through here, the pool's pings and rollbacks included."""
        try:
            return super().wait(self._within_patience(gen), *arguments, **options)
        except TimeoutError:
            self.close()
            raise psycopg.OperationalError(f"no answer in {self.patience:g} s") from None

    def _within_patience(self, exchange: Any) -> Generator[Any, Any, Any]:
        deadline = time.monotonic() + self.patience
        try:
            wanted = next(exchange)
            while True:
                ready = yield wanted  # psycopg also calls by ten times a second with nothing ready
                if not ready and time.monotonic() > deadline:
                    raise TimeoutError
                wanted = exchange.send(ready)
        except StopIteration as finished:
            return finished.value


def configure(engine: sql.Engine, patience: float) -> None:
    """Leaves nothing in the server's session, which a pool such as PgBouncer lends to others."""
    # A machine that vanishes while it holds a room's lock must not hold up the others, and a
    # statement that the app has given up on must not go on waiting in the server.
    beginning = (
        f"BEGIN; SET LOCAL statement_timeout = '{patience:g}s'; "
        f"SET LOCAL idle_in_transaction_session_timeout = '{patience:g}s'"
    )

    @sql.event.listens_for(engine, "do_connect")
    def connect(_dialect: object, _record: object, arguments: Any, options: Any) -> Connection:
        return _connect(patience, *arguments, **options)

    @sql.event.listens_for(engine, "begin")
    def begin(connection: sql.Connection) -> None:
        connection.exec_driver_sql(beginning)


def _connect(patience: float, *arguments: Any, **options: Any) -> Connection:
    # Autocommit only stops psycopg's own BEGIN, so that ours takes its round trip. A prepared
    # statement would stay behind in a session that the next transaction may not get.
    options |= {"autocommit": True, "prepare_threshold": None}
    connection = Connection.connect(*arguments, **options)
    connection.patience = patience
    if connection.info.parameter_status("client_encoding") == "SQL_ASCII":
        connection.close()
        raise psycopg.OperationalError(
            "its encoding is SQL_ASCII. Make one with: createdb -E UTF8 -T template0 NAME"
        )
    return connection
