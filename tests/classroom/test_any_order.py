"""Any order of presses, answers, repeats, late arrivals and restarts, against a plain model.

The rule: an answer that a phone confirmed, or that was sent in time, is in the tally and the CSV
exactly once, and nothing that students did is discarded unless the lecturer's page said how much.
"""

import itertools
import os
import re
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from starlette.applications import Starlette
from starlette.testclient import TestClient

from modules.classroom import Classroom
from modules.kit.lessons.faults import Source
from modules.kit.lessons.tours import packed, read_tour
from modules.serving.settings import Settings
from modules.topics import load_course
from tests.classroom.party import Party

COURSE = load_course(["logistic", "coin-flips"])
ASKED = {"link": "topic=logistic", "text": "Think.", "question": "total-growth"}
GAME = {"link": "topic=coin-flips&n0=4&survive=0.8", "text": "Flip.", "game": True}
TOUR = {"title": "Any order", "stop": [ASKED, ASKED, GAME]}
ROOMS = {
    "question": {"topic": "logistic", "question": "total-growth"},
    "coin-flips": {"n0": 4, "populations": 1, "survive": 0.8},
    "lecture": {"tour": packed(read_tour(TOUR, Source(""), COURSE))},
}
PRESSES = ["start", "next", "next", "next", "undo", "undo", "ask", "restart", "stand-ins"]
STUDENT = st.integers(0, 2)


@dataclass
class Sent:
    student: int
    fields: dict
    stop: int
    question: int
    """The id of the round that the phone showed."""
    in_time: bool


class Hall(RuleBasedStateMachine):
    def __init__(self, activity):
        super().__init__()
        self.cleanup, self.running = ExitStack(), ExitStack()
        self.folder = self.cleanup.enter_context(tempfile.TemporaryDirectory())
        self.party = Party(self.serve(), activity, 4, **ROOMS[activity])
        self.is_lecture = activity == "lecture"
        self.party.steer(*(["go"] if self.is_lecture else ["start"]), stop=1)
        self.numbers = itertools.count(1)  # so that every answer differs from every other
        self.phones = [self.party.page(token) for token in self.party.students]
        self.on_their_way, self.presses = [], []
        self.answers = {}  # by stop, question and student. At their own pace the question is 0
        self.coins = {}  # by stop, round and student
        self.open_at, self.asked_at, self.cleared = {}, {}, set()
        self.look()

    def serve(self):
        self.running.close()
        rooms = Classroom(Settings(database_url=f"sqlite:///{self.folder}/rooms"), COURSE)
        app = Starlette(routes=rooms.routes, lifespan=lambda _: rooms.lifespan())
        return self.running.enter_context(TestClient(app))

    def teardown(self):
        self.running.close()
        self.cleanup.close()

    def look(self):
        self.now = now = self.party.page(self.party.students[-1])  # who only looks on
        self.stop = now.get("lecture", {}).get("stop", 0)
        self.asked_at[now["round_id"]] = self.stop
        if now["phase"] != "ended":
            is_open = now["activity"] == "question" and now["phase"] == "playing"
            self.open_at[self.stop] = now["round_id"] if is_open else 0
            for student in range(3) if is_open else ():  # an attempt joins the room's question
                if [key[1] for key in self.answers if key[::2] == (self.stop, student)] == [0]:
                    attempt = self.answers.pop((self.stop, 0, student))
                    self.answers[self.stop, now["round_id"], student] = attempt

    def press(self, kind, **fields):
        fields |= {"id": f"press {len(self.presses)}", "turn": self.now["turn"]}
        done = self.party.send(self.party.host, kind, **fields).status_code == 200
        self.presses += [(kind, fields)] * done
        self.look()
        return done

    @rule(kind=st.sampled_from(PRESSES), draw=st.integers(0, 1))
    def the_lecturer_presses(self, kind, draw):
        warning = self.party.page()["discards"].get(kind, "")
        if not self.press(kind, draw=draw, count=draw, **ROOMS["question"]):
            return
        if kind == "restart":
            lost = [key for key in self.answers if key[0] == self.stop and key[1]]
            if self.now["activity"] == "question":
                assert re.findall(r"\d+", warning) == [str(len(lost))] * bool(lost)
            self.answers = {key: a for key, a in self.answers.items() if key not in lost}
            self.cleared |= {id for id, stop in self.asked_at.items() if id and stop == self.stop}
        if warning:
            self.coins = {key: coin for key, coin in self.coins.items() if key[0] != self.stop}

    @precondition(lambda self: self.is_lecture)
    @rule(stop=st.sampled_from([1, 2, 3, None]))
    def the_lecturer_moves_on_or_lets_them_go(self, stop):
        self.press("go" if stop else "pace", stop=stop)

    @precondition(lambda self: len(self.presses) > 8)
    @rule()
    def the_lecturer_ends_the_room(self):
        self.press("end")

    @precondition(lambda self: self.presses)
    @rule(data=st.data())
    def a_press_comes_again(self, data):
        kind, fields = data.draw(st.sampled_from(self.presses))
        assert self.party.act(self.party.host, kind, **fields)["turn"] == self.now["turn"]

    @precondition(lambda self: self.now["phase"] != "ended")
    @rule(student=STUDENT)
    def someone_is_removed_and_let_back_in(self, student):
        warned = [key for key in self.coins if key[2] == student]
        for kind in "remove", "readmit":
            self.press(kind, alias=self.phones[student]["alias"])
        self.coins = {key: coin for key, coin in self.coins.items() if key not in warned}

    @rule()
    def the_server_restarts(self):
        before = self.party.view()
        self.party.client = self.serve()
        assert self.party.view() == before

    @rule(student=STUDENT, in_touch=st.booleans(), held_up=st.booleans())
    def a_student_taps(self, student, in_touch, held_up):
        if in_touch or not held_up:
            self.phones[student] = self.party.page(self.party.students[student])
        phone = self.phones[student]
        if "ask" in phone["card"]:
            in_time = self.now["phase"] == "playing" and self.now["round_id"] == phone["round_id"]
            stop = phone.get("lecture", {}).get("stop", 0)
            self.send(student, phone["card"]["ask"]["type"], stop, in_time, held_up)

    @precondition(lambda self: self.is_lecture and self.now["lecture"]["paced"])
    @rule(student=STUDENT, stop=st.integers(1, 2), held_up=st.booleans())
    def a_student_answers_at_their_own_pace(self, student, stop, held_up):
        self.phones[student] = self.party.page(self.party.students[student])
        self.send(student, "attempt", stop, self.now["phase"] != "ended", held_up)

    def send(self, student, kind, stop, in_time, held_up):
        phone, number = self.phones[student], next(self.numbers)
        fields = {"id": number, "type": kind, "answer": number, "stop": stop}
        fields |= {"turn": phone["turn"], "sent": time.time(), "round": None}
        self.on_their_way.append(Sent(student, fields, stop, phone["round_id"], in_time))
        if not held_up:
            self.deliver(self.on_their_way[-1])

    @precondition(lambda self: self.on_their_way)
    @rule(data=st.data())
    def an_answer_arrives_late_or_again(self, data):
        self.deliver(data.draw(st.sampled_from(self.on_their_way)))

    def deliver(self, sent):
        before, kind = self.party.view()["revision"], sent.fields["type"]
        reply = self.party.send(self.party.students[sent.student], kind, **sent.fields)
        if kind == "flip":
            return
        if sent.in_time and (kind == "attempt" or sent.question not in self.cleared):
            assert reply.status_code == 200, reply.text
        if reply.status_code != 200 or getattr(sent, "confirmed", False):
            assert self.party.view()["revision"] == before
            return
        sent.confirmed, answer = True, sent.fields["answer"]
        if kind == "answer":  # the last that a student gave stands, in whatever order they come
            key = sent.stop, sent.question, sent.student
            self.answers[key] = max(self.answers.get(key, (0, 0)), (sent.fields["sent"], answer))
        elif not any((stop, who) == (sent.stop, sent.student) for stop, _, who in self.answers):
            key = sent.stop, self.open_at.get(sent.stop, 0), sent.student
            self.answers[key] = 0, answer

    @invariant()
    def the_csv_has_each_answer_once(self):
        rows = [r for r in self.party.rows() if r.get("answer") and r.get("stand_in") != "1"]
        assert sorted(float(row["answer"]) for row in rows) == sorted(
            answer for _, answer in self.answers.values()
        )

    @invariant()
    def the_tally_is_the_csvs(self):
        if (self.now["activity"], self.now["phase"]) != ("question", "over"):
            return
        tally = self.party.view()["history"][-1]
        here = ("question", str(self.stop), str(tally["round"]))
        rows = [
            row
            for row in self.party.rows()
            if (row.get("activity", "question"), row.get("stop", "0"), row.get("number")) == here
        ]
        assert sorted(float(row["answer"]) for row in rows) == pytest.approx(
            sorted(each["answer"] for each in tally["answers"])
        )

    @invariant()
    def a_coin_stays_as_it_fell(self):
        if (self.now["activity"], self.now["phase"]) != ("coin-flips", "playing"):
            return
        for student, token in enumerate(self.party.students):
            key, coins = (
                (self.stop, self.now["round"], student),
                self.party.card(token).get("coins"),
            )
            assert self.coins.get(key) in (None, coins)
            self.coins[key] = coins


@pytest.mark.parametrize("activity", ROOMS)
def test_nothing_is_lost_or_doubled(activity):
    quick = settings(
        max_examples=int(os.environ.get("ROOM_WALKS", 6)),
        stateful_step_count=40,
        derandomize=True,
        phases=[Phase.generate],  # a failure prints its steps, and shrinking them takes minutes
        deadline=None,
        suppress_health_check=HealthCheck,
    )
    run_state_machine_as_test(lambda: Hall(activity), settings=quick)
