"""The marking page, and the routes that mark its numbers afresh. They get seeds, never names."""

import asyncio
import time
from contextlib import suppress
from functools import lru_cache, partial

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from modules.kit.charts.figure import Json
from modules.kit.lessons.course import Course
from modules.kit.lessons.faults import LessonError
from modules.kit.lessons.homework import draw_for, whole_number
from modules.kit.lessons.marking import MarkScheme
from modules.kit.lessons.questions import Posed
from modules.kit.lessons.same_question import homework_digest
from modules.kit.lessons.tours import Stop, withholds_answers
from modules.kit.site.instructor_key import InstructorKey
from modules.kit.site.pages import page_response, render
from modules.kit.site.routes import CHANGED
from modules.kit.site.throttle import address_of
from modules.kit.site.tours import json_body, json_route, tour_for
from modules.kit.work.fair_queue import queued_with_workers
from popdyn.parameters import InvalidValue

MOST_ANSWERS = 1000
"""In one request. The page sends as many requests as it needs."""
_AT_ONCE = 50
_LONGEST_SECONDS = 2
"""Then a reply goes, so that no proxy gives up on a fit for each student."""


def _posed(stop: Stop, seed: int) -> Posed:
    assert stop.question
    return Posed(stop.state.topic, stop.question, draw_for(seed, stop.key), seed)


def _variant(stop: Stop, seed: int) -> int:
    """Students for whom this is equal have the same question, so it is worked out once."""
    assert stop.question
    return seed if stop.simulation else draw_for(seed, stop.key) % stop.question.variants


def _rule(stop: Stop, seed: int) -> Posed | MarkScheme:
    posed = _posed(stop, seed)
    return posed.scheme() if posed.question.kind == "number" else posed


def _is_right(rule: Posed | MarkScheme, answer: object) -> bool:
    try:
        if isinstance(rule, MarkScheme):  # its feedback would take most of the time
            return rule.accepts(rule.read(answer)[0])
        return bool(rule.mark(answer)["right"])
    except InvalidValue:
        return False


def _right_option(rule: Posed | MarkScheme) -> str | None:
    assert isinstance(rule, Posed)
    with suppress(LessonError):
        return str(rule.as_json()["options"][rule.solution()["answer"]])
    return None


def _tries_in(body: Json) -> list[tuple[int, object]]:
    tries = body.get("tries")
    if not isinstance(tries, list) or len(tries) > MOST_ANSWERS:
        raise InvalidValue("tries", f"Send a list of up to {MOST_ANSWERS:,} tries.")
    if not all(isinstance(each, dict) and "answer" in each for each in tries):
        raise InvalidValue("tries", "Each try needs its seed and its answer.")
    return [(whole_number("seed", each.get("seed", 0)), each["answer"]) for each in tries]


def _scheme(stop: Stop, seed: int) -> Json:
    posed = _posed(stop, seed)
    shown, solution = posed.as_json(), posed.solution()
    return {name: shown[name] for name in ("ask", "options", "unit")} | {
        name: solution[name] for name in ("answer", "worked")
    }


def marking_routes(course: Course, key: InstructorKey) -> list[Route]:
    @lru_cache(maxsize=1)
    def page_of(edition: object) -> bytes:
        return render("kit/site/templates/marking.html", course, {})

    async def page(request: Request) -> Response:
        return page_response(request, page_of(course.edition))

    async def stop_in(request: Request, body: Json) -> Stop:
        tour = await tour_for(request, course, body.get("tour"))
        if withholds_answers(str(body["tour"]), tour):
            key.require(request, "Marking this homework shows its answers, so it")
        for stop in tour.stops:
            is_asked = stop.question and stop.key == body.get("stop")
            if is_asked and homework_digest(stop) == body.get("asks"):
                return stop
        raise InvalidValue("question", CHANGED)

    async def mark(request: Request) -> Json:
        """A verdict on each try at one stop, or on as many of the first as there was time for."""
        body = await json_body(request)
        stop, tries = await stop_in(request, body), _tries_in(body)
        sender = ("marking", address_of(request))
        variants: dict[int, asyncio.Task[Posed | MarkScheme]] = {}

        async def is_right(seed: int, answer: object) -> bool | None:
            """None if the question cannot be worked out for this student."""
            if (variant := _variant(stop, seed)) not in variants:
                posing = queued_with_workers(sender, partial(_rule, stop, seed))
                variants[variant] = asyncio.create_task(posing)
            try:
                rule = await variants[variant]
                return await queued_with_workers(sender, partial(_is_right, rule, answer))
            except (InvalidValue, LessonError):
                return None

        right: dict[int, bool | None] = {}
        untaken, end = enumerate(tries), time.monotonic() + _LONGEST_SECONDS

        async def take_tries() -> None:
            for number, each in untaken:
                right[number] = await is_right(*each)
                if time.monotonic() > end:
                    return

        # Not in batches, at the end of which the workers would stand idle.
        await asyncio.gather(*(take_tries() for _ in range(_AT_ONCE)))
        reply: Json = {"right": [right[n] for n in sorted(right)], "isShared": len(variants) <= 1}
        if stop.question and stop.question.kind == "choice":
            # The page holds these against a try from before an edit, when options may have moved.
            words = {
                variant: await queued_with_workers(sender, partial(_right_option, posing.result()))
                for variant, posing in variants.items()
                if not posing.exception()
            }
            reply["options"] = [words.get(_variant(stop, seed)) for seed, _ in tries[: len(right)]]
        return reply

    async def scheme(request: Request) -> Json:
        """A question as one student saw it, with its right answer or its marking scheme."""
        body = await json_body(request)
        stop, seed = await stop_in(request, body), whole_number("seed", body.get("seed", 0))
        work = partial(_scheme, stop, seed)
        return await queued_with_workers(("schemes", address_of(request)), work)

    return [
        Route("/mark", page),
        json_route("/_kit/tours/mark", mark),
        json_route("/_kit/tours/scheme", scheme),
    ]
