"""A database that is silent, unusable, pooled, removed or restored."""

import asyncio
import logging
import shutil
import sys
import threading
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sql

from benchmarks.link import fast_link
from modules.classroom import database, hub
from modules.classroom.refusal import Refusal
from modules.classroom.store import Store
from modules.serving.settings import SettingError
from tests.classroom.party import Party, refusal
from tests.classroom.test_store import run_sql
from tests.support.servers import pgbouncer, wait_until

only_postgresql = pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
only_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


@pytest.fixture
def line(database_url, monkeypatch):
    """A way to the database that can fall silent."""
    monkeypatch.setattr(database, "PATIENCE_SECONDS", 1)
    port = sql.make_url(database_url).port
    with fast_link(port) as relay:
        relay.database_url = database_url.replace(f":{port}/", f":{sql.make_url(relay.url).port}/")
        yield relay


def readiness(url):
    async def ask():
        rooms = hub.Hub(Store(url))
        async with rooms.running():
            return await rooms.ready()

    return asyncio.run(ask())


@only_postgresql
def test_a_connection_that_died_while_idle_is_replaced_within_the_request(line, serve):
    party = Party(serve(database_url=line.database_url), students=1)
    line.renew()
    assert party.steer("start")["phase"] == "playing"


@only_postgresql
def test_silence_in_a_transaction_is_refused_and_the_retry_acts_once(line, serve, monkeypatch):
    party, read = Party(serve(database_url=line.database_url), students=1), Store._read
    with monkeypatch.context() as patch:
        patch.setattr(Store, "_read", lambda *given: (line.fail(), read(*given))[1])
        assert refusal(party.send(party.host, "start", id="once")) == (503, "database")
    line.renew()
    # The dead connection holds the room's lock until the server gives up on it too.
    wait_until(lambda: party.send(party.host, "start", id="once").status_code == 200)
    assert party.view()["revision"] == 2


@only_postgresql
def test_readiness_follows_the_database(line, monkeypatch):
    monkeypatch.setattr(hub, "READY_SECONDS", 1)

    async def watch():
        rooms = hub.Hub(Store(line.database_url))

        async def becomes(wanted):
            async with asyncio.timeout(20):
                while await rooms.ready() is not wanted:
                    await asyncio.sleep(0.05)
            return wanted

        async with rooms.running():
            return [
                await becomes(True),
                line.fail() or await becomes(False),
                line.renew() or await becomes(True),
            ]

    assert asyncio.run(watch()) == [True, False, True]


@only_postgresql
def test_a_database_that_only_reads_is_not_ready(database_url, client):
    Party(client)
    assert not readiness(database_url + "?options=-cdefault_transaction_read_only%3Don")


@only_sqlite
def test_a_call_that_hangs_anywhere_else_has_a_deadline_too(client, monkeypatch):
    party, released = Party(client), threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(hub, "DEADLINE_SECONDS", 0.1)
        patch.setattr(Store, "sync", lambda *_: released.wait(20))
        assert refusal(party.get(party.host)) == (503, "database")
    assert party.view()["phase"] == "lobby"
    released.set()


@only_postgresql
def test_a_sql_ascii_database_is_reported_at_start_in_one_line(database_url, serve, caplog):
    with psycopg.connect(database_url, autocommit=True) as admin:
        admin.execute("CREATE DATABASE ascii ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
    client = serve(database_url=database_url.removesuffix("postgres") + "ascii")
    wait_until(lambda: caplog.messages)
    assert refusal(client.post("/api/rooms", json={"activity": "wolves"})) == (503, "database")
    (said,) = (each.message for each in caplog.records if each.levelno >= logging.WARNING)
    assert "POPDYN_DATABASE_URL" in said
    assert "SQL_ASCII" in said
    assert "\n" not in said


def test_a_tilde_means_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    assert readiness("sqlite:///~/rooms.sqlite3")
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
    with pytest.raises(SettingError, match="POPDYN_DATABASE_URL"):
        Store("sqlite:///~nobody-of-this-name/rooms.sqlite3")

    (tmp_path / "home").rename(tmp_path / "~")  # where version 1.0 put them
    assert readiness("sqlite:///~/rooms.sqlite3")
    assert [path.name for path in tmp_path.iterdir()] == ["~"]


@pytest.mark.parametrize("later", [0, 1, 2, 3])
def test_a_process_that_missed_a_restore_forgets_the_lost_events(later, database_url, serve):
    party = Party(serve(), students=3)
    asleep = party.client
    undo = "DELETE FROM popdyn_events WHERE revision > 1", "UPDATE popdyn_rooms SET revision = 1"
    run_sql(database_url, *undo)
    party.client = serve()
    for _ in range(later):
        party.join()
    truth, party.client = party.view(), asleep
    assert party.view() == truth
    assert truth["players"] == 1 + later


@pytest.mark.parametrize("content", [None, b"These are lecture notes, and no database."])
def test_a_file_that_sqlite_cannot_use_is_named(tmp_path, caplog, content):
    file = tmp_path / "rooms"
    file.write_bytes(content) if content else file.mkdir()
    assert not readiness(f"sqlite:///{file}")
    assert "POPDYN_DATABASE_URL" in caplog.messages[0]
    assert caplog.messages[0].endswith(f": {file}")


TIMEOUTS = """SELECT current_setting('statement_timeout'),
    current_setting('idle_in_transaction_session_timeout')"""


@pytest.fixture
def pooled(database_url):
    """All clients take turns on one connection, so each meets what the others have left there."""
    with pgbouncer(database_url, size=1) as url:
        yield url


@only_postgresql
def test_two_processes_seat_a_class_through_pgbouncer(pooled, serve):
    clients = serve(database_url=pooled), serve(database_url=pooled)
    party, statuses = Party(clients[0]), []
    for party.client in clients * 15:
        statuses.append(party.join().status_code)
    assert statuses == [200] * 30
    assert party.view()["players"] == 30


@only_postgresql
def test_timeouts_hold_in_each_transaction_and_reach_no_other_client_of_the_pool(pooled):
    engine = database.engine_for(pooled)
    with engine.connect() as ours, psycopg.connect(pooled, autocommit=True) as other:
        for end in (ours.commit, ours.rollback, ours.commit):
            assert ours.execute(sql.text(TIMEOUTS)).one() == ("5s", "5s")
            end()
            assert other.execute(TIMEOUTS).fetchone() == ("0", "0")
            other.execute("SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0")
    engine.dispose()


@only_postgresql
def test_a_client_that_vanishes_in_a_transaction_is_undone_and_frees_the_pool(pooled, monkeypatch):
    assert readiness(pooled)
    with monkeypatch.context() as patch:
        patch.setattr(database, "PATIENCE_SECONDS", 1)
        engine = database.engine_for(pooled)
        vanished = engine.connect()
        vanished.execute(database.schema.update().values(version=-1))
    assert run_sql(pooled, "SELECT version FROM popdyn_schema") == [(database.VERSION,)]
    vanished.invalidate()


@only_postgresql
@pytest.mark.skipif(sys.platform != "linux", reason="psycopg traces only on Linux")
def test_the_timeouts_cost_no_round_trip(database_url, tmp_path):
    engine, trace = database.engine_for(database_url), tmp_path / "trace"
    with engine.connect() as connection, trace.open("w") as file:
        wire = connection.connection.driver_connection.pgconn
        wire.trace(file.fileno())
        connection.execute(sql.text("SELECT 1"))
        connection.commit()
        wire.untrace()
    engine.dispose()
    assert trace.read_text().count("ReadyForQuery") == 3  # to begin, to select and to commit


def replace_by_a_copy(path):
    path.rename(old := path.with_name("old"))
    (shutil.copytree if old.is_dir() else shutil.copy)(old, path)


@pytest.mark.parametrize(
    ("mishap", "name"),
    [
        (shutil.rmtree, ""),
        (replace_by_a_copy, ""),
        (Path.unlink, "rooms"),
        (replace_by_a_copy, "rooms"),
        (Path.unlink, "rooms-wal"),
        (Path.unlink, "rooms-shm"),
    ],
)
def test_nothing_is_acknowledged_once_sqlites_files_are_gone(mishap, name, tmp_path, caplog):
    url = f"sqlite:///{tmp_path}/data/rooms"
    store = Store(url)
    store.create("host", "wolves", {}, 1, 10)
    mishap(tmp_path / "data" / name)
    left = sorted(tmp_path.rglob("*"))
    for work in (store.check, lambda: store.create("host", "wolves", {}, 1, 10)):
        with pytest.raises(Refusal) as refused:
            work()
        assert (refused.value.status, refused.value.reason) == (503, "database")
    (said,) = caplog.messages
    assert f"{tmp_path}/data/{name or 'rooms'} was removed or replaced" in said
    # Another thread would need another connection, which must not start an empty file.
    with store._engine.connect(), pytest.raises(OSError, match="removed or replaced"):
        store._engine.connect()
    assert sorted(tmp_path.rglob("*")) == left

    store.close()
    assert readiness(url)


def test_rooms_go_on_without_what_was_refused_when_the_folder_is_moved_back(tmp_path):
    url = f"sqlite:///{tmp_path}/data/rooms"
    store = Store(url)
    codes = {store.create("host", "wolves", {}, 1, 10)}
    (tmp_path / "data").rename(tmp_path / "aside")
    with pytest.raises(Refusal):
        store.create("host", "wolves", {}, 1, 10)
    (tmp_path / "aside").rename(tmp_path / "data")
    codes.add(store.create("host", "wolves", {}, 1, 10))
    store.close()
    assert {code for (code,) in run_sql(url, "SELECT code FROM popdyn_rooms")} == codes


def test_sqlites_own_removal_of_its_log_is_no_fault_but_anothers_is_seen_through_a_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "rooms")
    store = Store(f"sqlite:///{tmp_path}/link")
    store.check()
    store.close()
    assert not (tmp_path / "rooms-wal").exists()
    store.check()
    (tmp_path / "rooms-wal").unlink()
    with pytest.raises(Refusal):
        store.check()
