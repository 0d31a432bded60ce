"""Presses that must not lose a class's work, each with the right value."""

import json
import time

import pytest

from modules.classroom import decisions, store
from tests.classroom.party import Party, Table, refusal
from tests.classroom.test_presence import send_away
from tests.classroom.test_store import run_sql

NUMBER = {"topic": "logistic", "question": "total-growth"}
NUMBER_STOP = 7


@pytest.fixture
def database_url(tmp_path):
    return f"sqlite:///{tmp_path}/rooms.sqlite3"


def answered(party):
    for number, token in enumerate(party.students, 1):
        party.act(token, "answer", answer=number)
    return party


@pytest.fixture
def asked(client):
    party = Party(client, "question", 3, **NUMBER)
    party.steer("start")
    return answered(party)


@pytest.fixture
def lecture(client):
    party = Party(client, "lecture", 3, tour="logistic")
    party.steer("go", stop=NUMBER_STOP)
    return party


@pytest.mark.parametrize("press", ["end", "ask", "undo"])
def test_answers_that_were_never_revealed_are_in_the_csv(asked, press):
    asked.steer(press, topic="logistic", question="fastest")
    assert asked.answers() == [1, 2, 3]
    assert asked.page()["results"] == "3 answers"


def test_a_room_that_ends_on_an_open_question_shows_its_tally(asked):
    asked.steer("end")
    assert "**" not in (sentence := asked.page()["scene"]["sentence"]) and "0 of 3" in sentence


def test_going_forward_brings_back_a_question_with_its_answers(asked):
    asked.steer("undo")
    assert asked.page()["forward"]
    assert asked.steer("start")["answered"] == 3
    asked.steer("next")
    asked.steer("ask", **NUMBER, draw=1)
    asked.act(asked.students[0], "answer", answer=9)
    assert asked.steer("undo")["phase"] == "over"
    again = asked.steer("next")
    assert (again["round"], again["phase"], again["answered"]) == (2, "playing", 1)
    assert asked.answers() == [1, 2, 3, 9]


def test_an_answer_counts_by_when_it_was_made_and_not_by_when_it_arrives(lecture):
    early, tardy, program = lecture.students
    turn, in_time = lecture.view()["turn"], time.time()
    lecture.steer("next")
    too_late = time.time()
    lecture.steer("go", stop=1)
    lecture.steer("end")
    lecture.act(early, "answer", answer=5, turn=turn, sent=in_time)
    lecture.act(early, "answer", answer=4, turn=turn, sent=in_time - 1)  # since changed
    assert lecture.send(tardy, "answer", answer=6, turn=turn, sent=too_late).status_code == 409
    assert lecture.send(program, "answer", answer=7, turn=turn).status_code == 409
    assert lecture.answers() == [5]


def test_a_press_that_was_held_up_does_not_act(asked):
    sent = time.time() - decisions.STALE_SECONDS - 1
    assert refusal(asked.send(asked.host, "next", sent=sent)) == (409, "late")
    assert asked.steer("next", sent=time.time())["phase"] == "over"


def test_at_their_own_pace_each_student_has_one_answer_to_the_open_question(lecture):
    first, second, _ = lecture.students
    lecture.act(first, "answer", answer=1)
    lecture.steer("pace")
    assert lecture.card(first)["headline"] == "Your answer is in"
    lecture.act(first, "attempt", stop=NUMBER_STOP, answer=8)
    lecture.act(second, "attempt", stop=NUMBER_STOP, answer=2)
    assert lecture.steer("go", stop=NUMBER_STOP)["answered"] == 2
    assert sorted(a["answer"] for a in lecture.steer("next")["history"][-1]["answers"]) == [1, 2]
    assert lecture.answers() == [1, 2]


def test_a_removed_students_answer_stays_and_is_theirs_again_if_they_return(asked):
    alias = asked.view(asked.students[0])["alias"]
    asked.steer("remove", alias=alias)
    assert asked.answers() == [1, 2, 3]
    assert asked.steer("readmit", alias=alias)["answered"] == 3
    asked.act(asked.students[0], "answer", answer=4)
    assert asked.answers() == [2, 3, 4]


def test_the_csv_marks_what_stand_ins_made_up(asked, client):
    asked.steer("stand-ins", count=2)
    asked.steer("next")
    real = [float(row["answer"]) for row in asked.rows() if row["stand_in"] == "0"]
    assert (sorted(real), len(asked.rows())) == ([1, 2, 3], 5)
    fleet = Party(client, "fishery", 1)
    fleet.steer("start")
    fleet.steer("next")
    fleet.steer("stand-ins", count=4)
    fleet.steer("next")
    assert [row["stand_ins"] for row in fleet.rows()] == ["0", "4", ""]


def test_undo_and_forward_leave_a_game_exactly_as_it_was(client):
    party = Party(client, students=6, n0=3, populations=1, survive=0.9, rounds=9)
    party.steer("start")
    for _ in range(2):
        party.steer("count", counts=[3])
    for token in party.students:
        party.act(token, "flip" if token in party.asked() else "forecast", count=2)
    cards, before = [party.card(token) for token in party.students], party.view()
    for press in "undo", "undo", "undo", "start", "next", "next":
        after = party.steer(press)
    assert [party.card(token) for token in party.students] == cards
    assert (after["history"], after["answered"], after["forecasts"]) == (before["history"], 3, 3)


def test_a_round_that_is_played_anew_asks_first_and_keeps_the_coins_flipped_after_it(client):
    party = Party(client, students=3, n0=3, populations=1, survive=1)
    party.steer("start")
    party.steer("next")
    coins = [party.act(token, "flip")["card"]["coins"] for token in party.students]
    party.steer("undo")
    assert "next" not in party.page()["discards"]
    party.act(party.students[0], "flip")
    assert "3 moves" in party.page()["discards"]["next"]
    assert party.steer("next")["answered"] == 3
    assert [party.card(token)["coins"] for token in party.students] == coins


def test_each_button_that_discards_work_says_how_much(client):
    party = Party(client, "fishery", students=2)
    party.steer("start")
    assert party.page()["discards"] == {}
    for boats in party.students, party.students[:1]:
        party.steer("next")
        for token in boats:
            party.act(token, "fish", days=3)
    said = party.page()["discards"]
    assert said["restart"] == "This clears 2 finished years and 3 moves."
    assert said["replay"] == "1 move made in this year will not count."
    assert said["end"] == "The data will leave out 1 move in rounds not finished."
    for _ in range(3):
        party.steer("undo")
    assert "2 finished years and 3 moves" in party.page()["discards"]["settings"]
    assert "leave out 2 finished rounds that you undid" in party.page()["discards"]["end"]


def test_a_boat_that_was_away_is_told_so_and_returns_to_its_last_choice():
    table = Table("fishery", 2)
    table.act("0", "fish", days=3)
    table.act("host", "next")
    send_away(table, ["0"])
    for _ in range(2):
        table.act("host", "next")
        assert "stayed in port" in table.card("0")["news"]
    send_away(table, [])
    assert table.card("0")["ask"]["slider"]["value"] == 3
    table.act("host", "next")
    assert table.card("0")["news"].endswith("in 3 days at sea.")


def test_an_ended_room_keeps_its_results_on_a_full_server(serve, monkeypatch):
    monkeypatch.setattr(store, "MOST_ENDED", 2)
    client = serve(max_rooms=1)
    party = Party(client, "question", 3, **NUMBER)
    party.steer("start")
    answered(party).steer("end")
    for _ in range(3):
        Party(client).steer("end")  # these hold nothing, and give way to each other
    Party(client, students=1).steer("end")
    full = client.post("/api/rooms", json={"activity": "wolves"})
    assert refusal(full) == (429, "too-many-rooms")
    assert party.answers() == [1, 2, 3]


def test_a_push_does_not_grow_with_the_answers_to_earlier_questions(client):
    party = Party(client, "question", 10, topic="logistic", question="fastest")
    party.steer("start")
    for draw in range(1, 5):
        for token in party.students:
            party.act(token, "answer", sketch=[[0, 0], [1, 1]])
        party.steer("next")
        party.steer("ask", topic="logistic", question="fastest", draw=draw)
    for query in "", "?page":
        with client.websocket_connect(f"{party.path}/live{query}") as socket:
            socket.send_text(party.host)
            socket.receive_text()
            party.act(party.students[0], "answer", answer=0)
            pushed = socket.receive_text()
        assert '"sketch"' not in pushed and json.loads(pushed)["answered"] == 1
    assert [len(r["answers"]) for r in party.view()["history"] if "answers" in r] == [10] * 4


def test_a_page_gets_a_receipt_and_needs_no_authorization_header(asked):
    headers = {"X-Popdyn-Token": asked.students[0], "Authorization": "Basic c3RhZmY6c2VjcmV0"}
    action = {"id": "mine", "type": "answer", "answer": 7}
    reply = asked.client.post(f"{asked.path}/actions?page", json=action, headers=headers)
    assert reply.json()["receipt"] == "mine"
    assert asked.answers() == [2, 3, 7]


@pytest.mark.parametrize("event", ['{"kind":"vote"}', '{"kind":"end","why":1}'])
def test_a_room_with_an_unknown_event_is_refused_and_logged(
    asked, database_url, serve, event, caplog
):
    run_sql(database_url, f"UPDATE popdyn_events SET event = '{event}' WHERE revision = 5")
    asked.client = serve()
    assert refusal(asked.get(asked.host)) == (503, "format")
    assert "which this popdyn does not know" in caplog.text
