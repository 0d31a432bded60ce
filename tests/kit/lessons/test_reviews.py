"""Many editors at once: what is queued, what is reused, and what is dropped."""

import asyncio
import base64
from types import SimpleNamespace

import orjson
import pytest
from starlette.applications import Starlette

from modules.kit.lessons import course as courses
from modules.kit.lessons import reviews
from modules.kit.lessons.faults import LessonError
from modules.kit.lessons.tours import _pack
from modules.kit.site.tours import tour_routes
from modules.kit.work import fair_queue
from modules.kit.work.fair_queue import MOST_IN_WORKERS, queued
from modules.kit.work.pool import POOL
from modules.kit.work.slow_calls import slow
from modules.topics import load_course

TYPING = "review?only=faults&editor="


def draft(*texts, link="topic=logistic"):
    return {"title": "T", "stop": [{"link": link, "text": text} for text in texts]}


@pytest.fixture
def course():
    return load_course(["logistic"])


@pytest.fixture
def post(course):
    """Posts from one address. Setting `gone` closes the connection."""
    app = Starlette(routes=tour_routes(course))

    async def post(target, body, gone=None):
        path, _, query = f"/_kit/tours/{target}".partition("?")
        coming, sent = [{"type": "http.request", "body": orjson.dumps(body)}], []

        async def receive():
            if coming:
                return coming.pop()
            await (gone or asyncio.Event()).wait()
            return {"type": "http.disconnect"}

        async def send(message):
            sent.append(message)

        scope = {"type": "http", "method": "POST", "path": path, "query_string": query.encode()}
        await app(scope | {"headers": [], "client": ("lab", 1)}, receive, send)
        return orjson.loads(sent[1]["body"])

    return post


@pytest.fixture
def in_workers(monkeypatch):
    """The values of r that workers are busy with. A stop with r over 1 never finishes."""
    busy = []

    async def run(job, *_, **__):
        busy.append(job.arguments[0])
        try:
            await asyncio.Event().wait()
        finally:
            busy.remove(job.arguments[0])

    def open_stop(stop, most):
        slow(abs, stop.state.values["r"], when=stop.state.values["r"] > 1)

    monkeypatch.setattr(POOL, "run", run)
    monkeypatch.setattr(reviews, "open_stop", open_stop)
    return busy


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, 30))


async def until(condition):
    while not condition():
        await asyncio.sleep(0.001)


def test_a_lab_is_never_refused_and_a_stop_is_opened_again_only_if_its_screen_changes(
    post, monkeypatch
):
    opened = []
    monkeypatch.setattr(reviews, "open_stop", lambda stop, most: opened.append(stop))

    async def lab():
        await post(TYPING, draft("a", "b"))
        typed = [post(f"{TYPING}{n}", draft("a", f"b{n}")) for n in range(400)]
        assert await asyncio.gather(*typed) == [{"faults": []}] * 400
        assert len(opened) == 1
        found = await post("review", draft("a", link="topic=logistic&k=9"))
        assert len(opened) == 2
        assert (await post("fetch", {"tour": found["packed"]}))["title"] == "T"

    run(lab())


def test_a_remembered_fault_is_given_again_at_its_new_place(post):
    sound, faulty = draft("a")["stop"][0], draft("a", link="topic=logistic&chart=4")["stop"][0]
    for stops, number in (([faulty, sound], 1), ([sound, faulty], 2)):
        found = run(post("review", {"title": "T", "stop": stops}))
        assert found["faults"] == [[number, "this view has only 3 charts"]]
        assert "packed" not in found and "file" in found


def test_a_review_frees_its_worker_when_it_is_replaced_or_its_page_goes(post, in_workers):
    async def edit():
        gone = asyncio.Event()
        first = asyncio.create_task(post(TYPING + "me", draft("a", link="topic=logistic&r=1.1")))
        await until(lambda: in_workers == [1.1])
        second = asyncio.create_task(
            post(TYPING + "me", draft("a", link="topic=logistic&r=1.2"), gone)
        )
        assert "replaced" in (await first)["problem"]
        await until(lambda: in_workers == [1.2])
        gone.set()
        await second
        await until(lambda: not in_workers)

    run(edit())


def test_slow_reviews_hold_few_workers_and_block_no_file_or_link(post, in_workers):
    slow_drafts = [draft("a", link=f"topic=logistic&r=1.{n}") for n in range(1, 10)]

    async def edit():
        waiting = [asyncio.create_task(post(f"{TYPING}{n}", d)) for n, d in enumerate(slow_drafts)]
        await until(lambda: len(in_workers) == MOST_IN_WORKERS)
        file = (await post("file", slow_drafts[0]))["file"]
        opened = await post("open", {"content": base64.b64encode(file.encode()).decode()})
        assert opened["draft"] == slow_drafts[0] | {"version": 1}
        link = (await post("review", draft("mine")))["packed"]
        assert "stops" in await post("fetch", {"tour": link})
        assert len(in_workers) == MOST_IN_WORKERS and not any(each.done() for each in waiting)

    run(edit())


def test_the_lane_that_has_had_least_time_goes_next(monkeypatch):
    order = []
    now = [0.0]
    monkeypatch.setattr(fair_queue, "time", type("Clock", (), {"perf_counter": lambda: now[0]}))

    def work(name, seconds):
        order.append(name)
        now[0] += seconds

    async def lecturer():
        for _ in range(5):
            await queued("lecturer", lambda: work("L", 1e-5))

    async def both():
        await asyncio.gather(
            *(queued("flood", lambda: work("F", 1e-3)) for _ in range(4)), lecturer()
        )

    run(both())
    assert "".join(order) == "FLLLLLFFF"


@pytest.mark.parametrize(
    ("used", "is_busy", "rest"), [(0, False, 0.001), (0.001, False, 0.05), (0, True, 0.05)]
)
def test_the_queue_rests_in_full_only_beside_other_work(monkeypatch, used, is_busy, rest):
    slept = []

    async def sleep(seconds):
        slept.append(seconds)

    clock = SimpleNamespace(thread_time=lambda: used * len(slept))
    monkeypatch.setattr(fair_queue, "time", clock)
    monkeypatch.setattr(fair_queue, "asyncio", SimpleNamespace(sleep=sleep))
    monkeypatch.setattr(fair_queue, "POOL", SimpleNamespace(is_busy=is_busy))
    run(fair_queue._rest(0.05))
    assert sum(slept) == pytest.approx(rest)


def test_a_flood_of_links_is_bounded_and_keeps_no_room_or_other_address_waiting(
    course, monkeypatch
):
    monkeypatch.setattr(courses, "MOST_UNREAD", 50)

    async def flood():
        stored = _pack(draft("room"))
        room = await course.tour(stored)
        texts = [_pack(draft(*[f"{n}"] * 10)) for n in range(50)]
        sent = [asyncio.create_task(course.tour(text, "flood")) for text in texts]
        await asyncio.sleep(0)
        with pytest.raises(LessonError, match="Too many"):
            await course.tour(_pack(draft("more")), "flood")
        assert await course.tour(texts[-1])
        assert await course.tour(_pack(draft("lecture")), "hall")
        assert not sent[-1].done()
        await asyncio.gather(*sent)
        assert await course.tour(stored) is room
        assert await course.tour(_pack(draft("more")), "flood")

    run(flood())
