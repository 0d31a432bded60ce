"""The routes that mark a class's answers afresh."""

from contextlib import asynccontextmanager
from dataclasses import replace

import pytest
from starlette.applications import Starlette
from starlette.testclient import TestClient

from modules.kit.lessons.course import Course
from modules.kit.lessons.faults import Source
from modules.kit.lessons.same_question import homework_digest
from modules.kit.lessons.tours import packed, read_tour
from modules.kit.site.instructor_key import InstructorKey
from modules.kit.site.marking import MOST_ANSWERS, marking_routes
from modules.kit.site.routes import kit_routes
from modules.kit.work.pool import POOL
from modules.topics import load_course
from tests.support.homework import HALF, HOMEWORK, stop

COURSE = load_course(("logistic", "data"))
FIT = stop(
    "fit",
    link="topic=data&method=logistic",
    simulate={"model": "topic=logistic&r=0.5&n0=10&years=24", "draw": {"k": [250, 400, 600]}},
    question=HALF | {"draw": {}, "tolerance": 0.15},
)
TOUR = read_tour(HOMEWORK | {"stop": [*HOMEWORK["stop"], FIT]}, Source(""), COURSE)
ASKS = {each.key: homework_digest(each) for each in TOUR.stops}


@asynccontextmanager
async def with_workers(app):
    POOL.start()
    yield
    POOL.stop()


@pytest.fixture(scope="module")
def client():
    tours = {"week": TOUR, "practice": replace(TOUR, homework=None)}
    course = Course(replace(COURSE.edition, tours=tours))
    routes = [*marking_routes(course, InstructorKey("key")), *kit_routes(course, "")]
    with TestClient(Starlette(routes=routes, lifespan=with_workers)) as client:
        yield client


def post(client, path, stop, key="key", **more):
    body = {"tour": "week", "stop": stop, "asks": ASKS.get(stop)} | more
    return client.post(f"/_kit/{path}", json=body, headers={"X-Popdyn-Token": key})


def marks(client, stop, *pairs):
    tries = [{"seed": seed, "answer": answer} for seed, answer in pairs]
    return post(client, "tours/mark", stop, tries=tries).json()


@pytest.mark.parametrize(("name", "seeds"), [("half", 30), ("fit", 5)])
def test_each_seed_is_marked_as_its_student_was(client, name, seeds):
    pairs = [(seed, answer) for seed in range(seeds) for answer in (125, 200, 300)]
    theirs = [
        post(client, "questions/tour/1", name, seed=seed, answer=answer).json()["right"]
        for seed, answer in pairs
    ]
    assert any(theirs) and marks(client, name, *pairs) == {"right": theirs, "isShared": False}


def test_a_reply_that_runs_out_of_time_has_the_first_verdicts_in_order(client, monkeypatch):
    pairs = [(seed, seed % 3) for seed in range(120)]
    whole = marks(client, "pick", *pairs)["right"]
    monkeypatch.setattr("modules.kit.site.marking._LONGEST_SECONDS", -1)
    first = marks(client, "pick", *pairs)["right"]
    assert 0 < len(first) < len(whole) and first == whole[: len(first)]


def test_an_answer_that_cannot_be_read_is_not_right_and_stops_no_other(client):
    odd = [(1, answer) for answer in ("lots", [], {}, 1e308, 9, 0)]
    verdicts = {"right": [False] * 5 + [True], "options": ["Crowding"] * 6, "isShared": True}
    assert marks(client, "pick", *odd) == verdicts
    assert marks(client, "reach", (1, "r=1.1"), (1, "r=nan&%"), (1, 4))["right"] == [1, 0, 0]
    assert marks(client, "half", *odd)["right"] == [False] * 6


@pytest.mark.parametrize("path", ["tours/mark", "tours/scheme"])
def test_only_homework_that_withholds_its_answers_needs_the_key(client, path):
    replies = [
        post(client, path, "why", "", tour=name, tries=[])
        for name in ("week", "practice", packed(TOUR))
    ]
    assert [each.status_code for each in replies] == [401, 200, 200]
    assert "SECRET" not in replies[0].text and "problem" not in replies[2].json()


def test_a_scheme_has_the_numbers_of_its_student(client):
    scheme = post(client, "tours/scheme", "half", seed=7).json()
    assert scheme["ask"] == post(client, "questions/tour/1", "half", seed=7).json()["ask"]
    assert f"K is {2 * scheme['answer']:g} deer" in scheme["ask"]
    assert "names competition" in post(client, "tours/scheme", "why").json()["worked"]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"asks": "older", "tries": []}, "has been changed"),
        ({"tour": "gone"}, "no tour"),
        ({"tries": [{"seed": -1, "answer": 1}]}, "whole number"),
        ({"tries": [1]}, "its seed and its answer"),
        ({"tries": [{"answer": 1}] * (MOST_ANSWERS + 1)}, "up to 1,000"),
    ],
)
def test_a_refusal_names_its_cause(client, more, cause):
    assert cause in post(client, "tours/mark", "half", **more).json()["problem"]
