"""The stored format, and several processes on one database."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from pathlib import Path

import pytest
import sqlalchemy as sql

from modules.classroom import database, names
from modules.classroom.store import Store
from modules.serving.settings import SettingError
from tests.classroom.party import Party, bearer, refusal

STORED = Path(__file__).parent / "stored"


def run_sql(database_url, *statements):
    """Gives the rows of the last statement."""
    engine = database.engine_for(database_url)
    with engine.begin() as connection:
        for statement in statements:
            result = connection.execute(sql.text(statement.replace(":", r"\:")))
        rows = result.all() if result.returns_rows else []
    engine.dispose()
    return rows


@pytest.mark.parametrize("version", range(1, database.VERSION + 1))
def test_stored_rooms_of_each_version_open_and_play_on(version, database_url, serve):
    run_sql(database_url, *(STORED / f"version-{version}.sql").read_text("utf-8").split(";\n")[:-1])
    client = serve()
    for room in json.loads((STORED / f"version-{version}.json").read_text("utf-8")):
        path = f"/api/rooms/{room['code']}"
        view = client.get(path, headers=bearer(room["host"])).json()
        assert {name: view[name] for name in room["view"]} == room["view"]
        assert client.get(path, headers=bearer(room["student"])).json()["alias"] == room["alias"]
        table = client.get(f"{path}/data.csv", headers=bearer(room["host"])).text
        assert "csv" not in room or [row.split(",") for row in table.splitlines()] == room["csv"]
        for name, added in (room["last_action"], 0), ("new", 1):
            action = {"id": name, "type": "next"}
            after = client.post(f"{path}/actions", json=action, headers=bearer(room["host"]))
            assert len(after.json()["history"]) == len(view["history"]) + added


def test_a_database_from_a_later_release_is_refused_and_left_alone(database_url, serve):
    party = Party(serve())
    run_sql(database_url, "UPDATE popdyn_schema SET version = 99")
    party.client = serve()
    assert refusal(party.get(party.host)) == (503, "format")
    assert run_sql(database_url, "SELECT version FROM popdyn_schema") == [(99,)]


def test_processes_that_start_together_share_one_room_and_lose_nothing(serve):
    clients = [serve() for _ in range(3)]
    with ThreadPoolExecutor(12) as threads:
        party, *_ = threads.map(lambda client: Party(client, n0=60), clients)
        parties = [copy(party) for _ in clients]
        for each, client in zip(parties, clients, strict=True):
            each.client = client
        joined = list(threads.map(lambda i: parties[i % 3].join().json(), range(60)))
        list(threads.map(lambda each: each.steer("start", id="once"), parties))
        taps = [(each, player["token"]) for player in joined for each in parties[:2]]
        cards = list(threads.map(lambda t: t[0].act(t[1], "flip", id="tap")["card"], taps))
        steps = list(threads.map(lambda each: each.send(each.host, "next", round=1), parties))
    assert len({player["alias"] for player in joined}) == 60
    assert cards[::2] == cards[1::2]
    assert sorted(step.status_code for step in steps) == [200, 409, 409]
    heads = sum(coin["heads"] for card in cards[::2] for coin in card["coins"])
    for each in parties:
        assert [record["total"] for record in each.view()["history"]] == [60, heads]
        assert each.view()["revision"] == 60 + 1 + 60 + 1


def test_an_expired_room_is_gone_and_then_deleted(database_url, serve, monkeypatch):
    party = Party(serve(room_hours=2), students=1)
    later = time.time() + 2 * 3600
    monkeypatch.setattr(time, "time", lambda: later - 60)
    assert party.view()["players"] == 1
    monkeypatch.setattr(time, "time", lambda: later + 1)
    assert refusal(party.get(party.host)) == (404, "no-room")
    store = Store(database_url)
    store.delete_expired()
    store.close()
    for table in "popdyn_rooms", "popdyn_events":
        assert run_sql(database_url, f"SELECT * FROM {table}") == []


def test_the_database_holds_no_token_and_no_address(database_url, client):
    party = Party(client, students=1)
    party.steer("start")
    party.act(party.students[0], "flip", id="my own words", name="Ada")
    stored = str([run_sql(database_url, f"SELECT * FROM popdyn_{t}") for t in ("rooms", "events")])
    assert party.code in stored
    for private in party.host, party.students[0], "testclient", "my own words", "Ada":
        assert private not in stored


def test_a_code_that_is_taken_is_drawn_again(client, monkeypatch):
    codes = iter(["BCDFGH", "BCDFGH", "JKLMNP"])
    monkeypatch.setattr(names, "new_code", lambda: next(codes))
    assert [Party(client).code, Party(client).code] == ["BCDFGH", "JKLMNP"]


def test_the_default_database_appears_in_the_data_folder_on_first_use(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, appauthor: tmp_path / name)
    store = Store("")
    store.delete_expired()
    assert not list(tmp_path.iterdir())
    store.create("host", "wolves", {}, hours=1, most=1)
    store.close()
    assert (tmp_path / "popdyn" / "rooms.sqlite3").exists()


@pytest.mark.parametrize(
    "url",
    ["hunter2", "mysql://me:hunter2@db/x", "postgresql://me:hunter2@db:port/x", "sqlite://"],
)
def test_a_bad_database_url_gives_one_line_without_the_password(url):
    with pytest.raises(SettingError, match=r"^POPDYN_DATABASE_URL must .*$") as error:
        Store(url)
    assert "hunter2" not in str(error.value)


def test_a_database_that_cannot_be_opened_gives_a_clear_refusal(serve, tmp_path):
    (tmp_path / "file").touch()
    client = serve(database_url=f"sqlite:///{tmp_path}/file/rooms.sqlite3")
    assert refusal(client.post("/api/rooms", json={"activity": "wolves"})) == (503, "database")
