"""A challenge on typed equations, whose answers each need a run of the model."""

import asyncio
import threading
from contextlib import contextmanager

import pytest
from starlette.applications import Starlette
from starlette.testclient import TestClient

from modules.classroom import Classroom, marking
from modules.serving.settings import Settings
from modules.topics import load_course
from popdyn.parameters import InvalidValue
from tests.classroom.party import Party


@pytest.fixture
def serving(tmp_path):
    @contextmanager
    def start():
        settings = Settings(database_url=f"sqlite:///{tmp_path}/rooms")
        rooms = Classroom(settings, load_course(["model"]))
        app = Starlette(routes=rooms.routes, lifespan=lambda _: rooms.lifespan())
        with TestClient(app) as client:
            yield client

    return start


def answered(client):
    party = Party(client, "question", students=2, topic="model", question="end-the-outbreak")
    party.steer("start")
    for token, catch in zip(party.students, ("108", "70"), strict=True):
        party.act(token, "answer", answer={"h": catch})
    return party


def headlines(party):
    return [party.page(token)["card"]["headline"] for token in party.students]


def reveal_from_the_page(party):
    action, headers = {"id": 1, "type": "next"}, {"X-Popdyn-Token": party.host}
    return party.client.post(f"{party.path}/actions?page", json=action, headers=headers).json()


def test_a_challenge_on_a_symbol_is_marked_in_a_room(serving):
    with serving() as client:
        party = answered(client)
        marks = [each["right"] for each in party.steer("next")["history"][-1]["answers"]]
        assert sorted(marks) == [False, True]
        assert headlines(party) == ["You were right", "Not this time"]


def test_answers_are_stored_before_they_are_marked_and_another_process_marks_them(
    serving, monkeypatch
):
    async def for_ever(*_):
        await asyncio.Event().wait()

    with monkeypatch.context() as patch, serving() as client:
        patch.setattr(marking, "is_right", for_ever)
        party = answered(client)
        assert "2 more to mark" in reveal_from_the_page(party)["scene"]["sentence"]
        assert headlines(party) == ["Your answer is in, and is being marked"] * 2
    with serving() as party.client:
        assert sorted((row["answer"], row["right"]) for row in party.rows()) == [
            ("h=108", "1"),
            ("h=70", "0"),
        ]


def test_a_mark_is_never_put_on_an_answer_that_was_changed_meanwhile(serving, monkeypatch):
    changed, is_right = threading.Event(), marking.is_right

    async def slowly(*arguments):
        await asyncio.to_thread(changed.wait, 30)
        return await is_right(*arguments)

    monkeypatch.setattr(marking, "is_right", slowly)
    with serving() as client:
        party = answered(client)
        party.act(party.students[0], "answer", answer={"h": "60"})
        changed.set()
        assert [row["right"] for row in party.rows()] == ["0", "0"]


def test_an_answer_that_cannot_be_marked_is_kept_and_said_to_be_so(serving, monkeypatch):
    async def gone(*_):
        raise InvalidValue("question", "This course has no such question.")

    monkeypatch.setattr(marking, "is_right", gone)
    with serving() as client:
        party = answered(client)
        party.steer("next")
        assert [row["right"] for row in party.rows()] == ["", ""]
        assert "Could not be marked" in party.page()["scene"]["figures"][0]["html"]
        assert headlines(party) == ["Your answer is in, and could not be marked"] * 2
