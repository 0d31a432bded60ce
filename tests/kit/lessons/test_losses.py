"""A room's copy of its tour, after each kind of edit to the course's folder."""

import asyncio
import random
import re
import shutil
import string

import pytest

from modules.kit.lessons.faults import LessonError, Source
from modules.kit.lessons.lesson import lesson_of
from modules.kit.lessons.questions import Posed
from modules.kit.lessons.tours import _pack, packed, read_tour, self_contained, unpacked
from modules.kit.site.tours import tour_json
from modules.topics import load_course
from tests.support.servers import ROOT

TOPICS = ["logistic", "harvest", "data"]
DUCKWEED = "topic=data&example=duckweed&method=logistic"
PLAIN = {"kind": "choice", "ask": "?", "option": [{"text": "a", "right": True}, {"text": "b"}]}
STOPS = {
    "chart": {"link": DUCKWEED, "goal": "k > 500", "readouts": ["k"]},
    "kept": {"link": "topic=data&keep=example:duckweed"},
    "plain": {"link": DUCKWEED, "question": PLAIN},
    "fitted": {"link": DUCKWEED, "question": {"kind": "number", "ask": "?", "answer": "k"}},
    "elsewhere": {"link": DUCKWEED, "question": PLAIN | {"link": "example=us_census"}},
    "theirs": {"link": "topic=logistic", "question": "cup"},
    "replaced": {"link": "topic=logistic", "question": "food"},
    "game": {"link": "topic=harvest&k=777", "game": True},
}
ACTIVITIES = "".join(
    f'[[question]]\nid = "{name}"\nkind = "number"\nask = "?"\nhint = "h"\nworked = "w"\n'
    'link = "k=120"\nanswer = "k"\n'
    for name in ("cup", "food")
)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "docs/example-course/data", tmp_path / "data")
    (tmp_path / "topics/logistic").mkdir(parents=True)
    (tmp_path / "topics/logistic/activities.toml").write_text(ACTIVITIES)
    return tmp_path


def tour_in(course, stops):
    source = Source("")
    tour = read_tour({"title": "T", "stop": list(stops)}, source, course)
    assert source.faults == []
    return tour


def stored(folder, pack):
    stops = ({"title": name, "text": "Words."} | stop for name, stop in STOPS.items())
    return pack(tour_in(load_course(TOPICS, folder), stops))


def reopened(folder, text):
    """As after a restart."""
    tour = asyncio.run(load_course(TOPICS, folder).tour(text))
    assert [stop["lost"] for stop in tour_json(text, tour)["stops"]] == [s.lost for s in tour.stops]
    assert [(s.title, s.text) for s in tour.stops] == [(n, "<p>Words.</p>\n") for n in STOPS]
    assert not any(s.lost and (s.controls or s.goal or s.readouts) for s in tour.stops)
    return {stop.title: stop for stop in tour.stops}


def losses(stops):
    """Whether each stop that has lost its chart still has a question."""
    return {name: bool(stop.question) for name, stop in stops.items() if stop.lost}


def answer(stop):
    return Posed(stop.state.topic, stop.question, 0).solution()["answer"]


@pytest.mark.parametrize("pack", [packed, self_contained])
def test_a_lost_data_set_costs_its_charts_and_only_the_questions_that_read_it(folder, pack):
    text = stored(folder, pack)
    assert losses(reopened(folder, text)) == {}
    (folder / "data/duckweed.csv").rename(folder / "data/lemna.csv")
    stops = reopened(folder, text)
    assert losses(stops) == {"chart": False, "kept": False, "plain": True, "fitted": False}
    assert stops["chart"].lost == (
        "This stop's chart cannot be shown: the course no longer has the data set “duckweed”."
    )
    assert "chart and question" in stops["fitted"].lost
    assert answer(stops["plain"]) == 0


@pytest.mark.parametrize("pack", [packed, self_contained])
def test_a_table_that_no_longer_gives_the_answer_costs_the_question(folder, pack):
    text = stored(folder, pack)
    (folder / "data/duckweed.csv").write_text("day,fronds\n1,5\n2,7\n")
    assert losses(reopened(folder, text)) == {"fitted": False}


def test_a_room_asks_nothing_of_data_that_have_changed_since_it_opened(folder):
    text = stored(folder, self_contained)
    with (folder / "data/duckweed.csv").open("a") as file:
        file.write("99,150\n")
    assert "has changed" in reopened(folder, text)["fitted"].lost


@pytest.mark.parametrize("pack", [packed, self_contained])
def test_a_topic_that_is_left_out_keeps_its_questions_and_its_game(folder, pack):
    text = stored(folder, pack)
    (folder / "course.toml").write_text('topics = ["data"]')
    stops = reopened(folder, text)
    assert losses(stops) == {"theirs": True, "replaced": True, "game": False}
    assert (answer(stops["theirs"]), answer(stops["replaced"])) == (120, 120)
    assert (stops["game"].game, stops["game"].state.values["k"]) == ("fishery", 777)


def test_questions_that_are_written_out_outlast_the_whole_folder(folder):
    text, by_id = stored(folder, self_contained), stored(folder, packed)
    shutil.rmtree(folder)
    stops = reopened(folder, text)
    assert (answer(stops["theirs"]), answer(stops["replaced"])) == (120, 120)
    assert "no longer has the question “cup”" in reopened(folder, by_id)["theirs"].lost


def test_our_tours_ask_the_same_when_self_contained():
    course = load_course()
    for tour in course.edition.tours.values():
        text = self_contained(tour)
        again = asyncio.run(course.tour(text))
        assert self_contained(again) == text
        assert not any(isinstance(stop.get("question"), str) for stop in unpacked(text)["stop"])
        for old, new in zip(tour.stops, again.stops, strict=True):
            assert (new.state, new.controls, new.lost) == (old.state, old.controls, "")
            if old.question:
                assert vars(new.question) == vars(old.question) | {"place": ("", 0)}


def test_the_largest_tour_fits_in_a_request_and_keeps_its_questions(folder):
    course, chance = load_course((), folder), random.Random(1)
    named = [(slug, name) for slug in course for name in lesson_of(course[slug]).questions]
    letters = string.ascii_letters + string.digits + "!#%&()+,-./:;=?@^{|}~ "
    stops = [
        {"link": f"topic={slug}", "question": name, "text": "".join(chance.choices(letters, k=685))}
        for slug, name in named[:60]
    ]
    tour = tour_in(course, stops)
    text = self_contained(tour)
    assert len(text) <= 54_000
    assert {type(stop["question"]) for stop in unpacked(text)["stop"]} == {str, dict}
    (folder / "topics/exponential").mkdir()
    rewritten = (course["exponential"].folder / "activities.toml").read_text(encoding="utf-8")
    rewritten = re.sub(r"(?m)^ask = ['\"]+", r"\g<0>New: ", rewritten)
    (folder / "topics/exponential/activities.toml").write_text(rewritten, encoding="utf-8")
    shutil.rmtree(folder / "topics/logistic")
    again = asyncio.run(load_course((), folder).tour(text))
    assert [s.question.ask for s in again.stops] == [s.question.ask for s in tour.stops]


@pytest.mark.parametrize(
    "stop",
    [
        {"link": "topic=nothing"},
        {"link": "topic=logistic&r=-1"},
        {"link": "topic=data&example=<b>"},
        {"link": DUCKWEED, "txet": ""},
        {"link": DUCKWEED, "question": {"kind": "choice"}},
        {"link": DUCKWEED, "question": {}},
    ],
)
def test_a_malformed_stop_is_still_refused(stop):
    text = _pack({"title": "T", "stop": [stop | {"text": "a"}]})
    with pytest.raises(LessonError, match="cannot be opened"):
        asyncio.run(load_course(TOPICS).tour(text))
