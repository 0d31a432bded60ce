"""Players who go, and players who come back."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace

import pytest

from modules.classroom import hub, presence, sockets, views
from modules.classroom.presence import Presence
from modules.classroom.room import HOST
from modules.classroom.store import Store
from tests.classroom.party import Party, Table, bearer, refusal
from tests.classroom.test_store import run_sql
from tests.support.servers import wait_until

NOTE_HEARD = Store.note_heard


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(presence, "AWAY_SECONDS", 0.6)
    monkeypatch.setattr(hub, "_PRESENCE_SECONDS", 0.05)
    monkeypatch.setattr(sockets, "BEAT_SECONDS", 0.05)


def test_every_process_stops_waiting_for_a_page_that_has_gone_but_not_for_a_program(hurried, serve):
    party = Party(serve(), "fishery", students=3)
    other = copy(party)
    other.client = serve()
    page, polling_page, _program = party.students
    revision = party.steer("start")["revision"]

    def counts():
        other.get(polling_page, "?beat")
        view = other.view()
        return view["players"], view["away"], view["asked"]

    with party.client.websocket_connect(f"{party.path}/live?beat") as live:
        live.send_text(page)
        assert live.receive_json()["round"] == 1
        for _ in range(20):
            assert live.receive_text() == ""
            live.send_text("")
            other.get(polling_page, "?beat")
        wait_until(lambda: counts() == (3, 0, 3))
        wait_until(lambda: counts() == (3, 1, 2))  # the socket is open, and silent
    wait_until(lambda: other.get(page, "?beat") and counts() == (3, 0, 3))
    assert party.view()["revision"] == revision


def test_the_host_is_told_when_a_player_goes(hurried, client):
    party = Party(client)
    with client.websocket_connect(f"{party.path}/live") as live:
        live.send_text(party.host)
        assert live.receive_json()["away"] == 0
        client.post(f"{party.path}/players?beat")
        assert any(live.receive_json()["away"] for _ in range(2))


def test_a_socket_that_asks_for_no_beat_gets_only_views(hurried, client):
    party = Party(client, students=1)
    with client.websocket_connect(f"{party.path}/live") as live:
        live.send_text(party.students[0])
        assert live.receive_json()["round"] == 0
        time.sleep(4 * sockets.BEAT_SECONDS)
        party.steer("start")
        assert live.receive_json()["round"] == 1


def test_signs_of_life_are_deleted_with_their_room(database_url):
    rooms = Store(database_url)
    code = rooms.create("host", "wolves", {}, 1, 5)
    rooms.note_heard({code: {1: time.time()}, "BCDFGH": {1: time.time()}})
    assert len(run_sql(database_url, "SELECT * FROM popdyn_presence")) == 1
    run_sql(database_url, "UPDATE popdyn_rooms SET expires = 0", "SELECT 1")
    rooms.delete_expired()
    rooms.close()
    assert run_sql(database_url, "SELECT * FROM popdyn_presence") == []


def send_away(table, tokens):
    table.room = replace(table.room, away=frozenset(map(table.room.seat_of, tokens)))


@pytest.mark.parametrize(
    ("activity", "settings"),
    [
        ("coin-flips", {"n0": 2, "populations": 1, "survive": 1, "breed": 1}),
        ("coin-flips", {"n0": 2, "populations": 1, "survive": 1, "breed": 0}),
        ("wolves", {"landscapes": 1, "death": 0}),
    ],
)
def test_the_next_moves_go_to_those_who_are_here(activity, settings):
    table = Table(activity, 40, **settings)
    seats = {table.room.seat_of(token): token for token in table.students}
    last_in_line = [seats[seat] for seat in table.room.game["bench"][-2:]]
    send_away(table, set(table.students) - set(last_in_line))
    assert views.view(table.room, "host")["asked"] == 0
    table.act("host", "next")
    assert set(last_in_line) <= set(table.asked())
    assert views.view(table.room, "host")["asked"] == 2


def test_a_boat_that_is_away_stays_in_port_and_keeps_its_total():
    table = Table("fishery", 3)
    table.act("host", "next")
    total = table.room.game["boats"]["3"][2]
    table.act("0", "fish", days=2)
    table.act("1", "fish", days=4)
    send_away(table, ["1", "2"])  # one of them has already answered
    view = views.view(table.room, "host")
    assert (view["answered"], view["asked"]) == (2, 2)
    table.act("host", "next")
    assert table.room.history[-1]["days"] == 3
    assert table.room.game["boats"]["3"] == [0, 0, total]


def test_a_removed_player_is_let_back_in_past_the_lock_but_not_past_the_limit(serve):
    party = Party(serve(max_players=2), students=1)
    gone = party.join(ticket="b" * 32).json()
    assert refusal(party.send(party.host, "readmit", alias=gone["alias"])) == (409, "not-now")
    assert party.steer("remove", alias=gone["alias"])["removed"] == [gone["alias"]]
    party.steer("stand-ins", count=1)
    assert refusal(party.send(party.host, "readmit", alias=gone["alias"])) == (429, "full")
    party.steer("stand-ins", count=0)
    party.steer("lock")
    assert party.steer("readmit", alias=gone["alias"])["removed"] == []
    party.client = serve()
    assert party.join(ticket="b" * 32).json() == gone
    party.steer("start")
    assert party.act(gone["token"], "flip")["alias"] == gone["alias"]


def test_a_returning_ticket_never_makes_a_player(client):
    party = Party(client)
    assert refusal(party.join(ticket="b" * 32, returning=True)) == (401, "token")
    joined = party.join(ticket="b" * 32).json()
    assert party.join(ticket="b" * 32, returning=True).json() == joined
    assert client.get(party.path, headers=bearer(party.host)).json()["players"] == 1


def test_only_time_in_which_the_server_was_listening_makes_anyone_away():
    heard = Presence({HOST: 100, 1: 100, 2: 100, 3: 80}, listened=100)
    for now, well_since in (160, 0), (102, 101):  # a long silence, and a quick restart
        back = heard.after_any_outage(now, well_since)
        assert (back.away(now), back.awaited) == ({3}, {HOST, 1, 2})
    assert heard.hearing({}, 101, 0) == heard  # as when a proxy in front is down
    for now in range(160, 170):
        heard = heard.hearing({HOST: now, 1: now}, now, 0)
    assert (heard.away(169), heard.awaited) == ({2, 3}, {2})
    assert Presence.read(heard.stored()) == heard


@pytest.mark.parametrize("outage", ["restart", "full disk"])
def test_after_an_outage_a_press_waits_for_the_moves_that_phones_were_holding(
    hurried, serve, database_url, monkeypatch, outage
):
    party = Party(serve(), "fishery", students=2)
    turn = party.steer("start")["turn"]

    def refuse(self, heard):
        raise self.failure("database or disk is full")

    def all_heard():
        for token in party.host, *party.students:
            party.get(token, "?beat")
        stored = str(run_sql(database_url, "SELECT heard FROM popdyn_presence"))
        return all(re.search(rf"\W{seat}\W: ?\d", stored) for seat in range(3))

    wait_until(all_heard)
    with monkeypatch.context() as patch:
        patch.setattr(Store, "note_heard", refuse)
        time.sleep(2 * presence.AWAY_SECONDS)
        if outage == "restart":
            party.client = serve()
        assert party.view()["away"] == 0
        patch.setattr(presence, "AWAY_SECONDS", 20)
        with ThreadPoolExecutor() as threads:
            pressed = threads.submit(party.steer, "next", turn=turn)
            time.sleep(0.3)
            patch.setattr(Store, "note_heard", NOTE_HEARD)
            for token in party.students:
                party.act(token, "fish", days=15, turn=turn)
                party.get(token, "?beat")
            assert pressed.result()["history"][-1]["catch"] == 750


def test_phones_that_fall_silent_together_are_awaited_for_two_minutes():
    heard = Presence({HOST: 100, 1: 100, 2: 99, 3: 100, 4: 100}, listened=100)
    for now in range(101, 240):
        heard = heard.hearing({HOST: now, 4: now}, now, 0)
        if now in (110, 220):
            assert (heard.away(now), heard.awaited) == (set(), {1, 2, 3})
            back = heard.hearing({1: now, 2: now}, now, 0)
            assert (back.awaited, back.silent_since) == ({3}, 0)
    assert heard.away(240) == {1, 2, 3}


def test_a_press_while_the_halls_wifi_is_down_does_nothing_until_it_is_repeated(
    hurried, client, monkeypatch
):
    monkeypatch.setattr(presence, "_OUTAGE_SECONDS", 0.3)
    party = Party(client, "fishery", students=3)
    party.steer("start")
    for token in party.host, *party.students:
        party.get(token, "?beat")

    def press(**fields):
        action = {"id": 1, "type": "next", **fields}
        return client.post(f"{party.path}/actions?page", json=action, headers=bearer(party.host))

    wait_until(lambda: party.get(party.host, "?page&beat").json()["returning"] == 3)
    refused = press()
    assert refusal(refused) == (409, "phones") and "3 of 3 phones" in refused.json()["error"]
    assert (party.view()["round"], party.view()["away"]) == (1, 0)
    assert press(without_phones=True).json()["round"] == 2


def test_a_press_is_not_held_until_a_full_disk_has_room(hurried, client, database_url, monkeypatch):
    party = Party(client, "fishery", students=1)
    party.steer("start")

    def refuse(self, heard=None):
        raise self.failure("database or disk is full")

    def is_awaited():
        party.get(party.students[0], "?beat")
        return party.page()["returning"]

    stored = "SELECT heard FROM popdyn_presence"
    wait_until(lambda: party.get(party.students[0], "?beat") and run_sql(database_url, stored))
    monkeypatch.setattr(Store, "note_heard", refuse)
    monkeypatch.setattr(Store, "check", refuse)
    wait_until(is_awaited)
    assert refusal(party.send(party.host, "next")) == (503, "database")
    assert party.view()["round"] == 1
