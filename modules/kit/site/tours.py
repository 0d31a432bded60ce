"""Tours as their page needs them, and the routes behind that page and the editor."""

import asyncio
import base64
import hashlib
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

import orjson
import tomli_w
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from modules.kit.charts.figure import Json
from modules.kit.lessons.check import open_stop
from modules.kit.lessons.course import Course
from modules.kit.lessons.faults import LessonError, Source, decoded
from modules.kit.lessons.tours import PACKED, VERSION, Stop, Tour, packed, read_tour, screen_of
from modules.kit.site.assets import asset_url
from modules.kit.site.markup import macro
from modules.kit.site.throttle import Throttle
from modules.kit.work.workbench import Workbench
from popdyn.parameters import InvalidValue

_READINGS = Throttle(240)
"""A minute, by one address, of tours that this process has not seen."""


def count_reading(visitor: HTTPConnection) -> None:
    if not _READINGS.allows(visitor):
        raise LessonError("Too many tours have come from your network. Wait a minute.")


async def tour_for(visitor: HTTPConnection, course: Course, name: object) -> Tour:
    return await course.tour(name, partial(count_reading, visitor))


def tour_json(name: str, tour: Tour) -> Json:
    """It has no speaker's notes, so that nothing can put them on a projector."""
    return {
        "name": name,
        # Progress is kept under this.
        "key": hashlib.sha256(name.encode()).hexdigest()[:12] if name[0] == PACKED else name,
        "title": tour.title,
        "stops": [_stop_json(stop) for stop in tour.stops],
    }


def _stop_json(stop: Stop) -> Json:
    topic, parameters, texts = stop.state.topic, stop.state.parameters, stop.state.texts
    control = partial(macro, "kit/site/templates/control.html", "control")
    same = ("title", "text", "chart", "readouts", "sentence", "goal", "done", "game", "lost")
    return {name: getattr(stop, name) for name in same} | {
        "link": stop.state.link,
        "controls": {n: control(parameter=parameters[n], text=texts[n]) for n in stop.controls},
        "script": topic.document and asset_url(f"{topic.document.editor}.js"),
        "question": stop.question and stop.question.kind,
    }


async def json_body(request: Request) -> Json:
    with suppress(orjson.JSONDecodeError):
        if isinstance(body := orjson.loads(await request.body()), dict):
            return body
    raise HTTPException(400, "Send a JSON object.")


def tour_routes(course: Course) -> list[Route]:
    async def fetch(request: Request) -> Json:
        body = await json_body(request)
        tour = await tour_for(request, course, body.get("tour"))
        return tour_json(body["tour"], tour)

    async def review(request: Request) -> Json:
        """A draft's faults, its file and, if it is sound, its link and its notes."""
        draft, source = await json_body(request), Source("")
        count_reading(request)
        tour = await asyncio.to_thread(read_tour, draft, source, course)
        for number, stop in enumerate(tour.stops if tour else (), 1):
            with source.noting("stop", number):
                await Workbench().finish(partial(open_stop, stop, 1), lambda _: None)
            await asyncio.sleep(0.005)  # other visitors' turn
        try:
            file = tomli_w.dumps({"version": VERSION} | draft, multiline_strings=True)
        except (TypeError, RecursionError):
            raise LessonError("This draft cannot be written as a file.") from None
        found: Json = {"file": file, "faults": [[f.entry, f.cause] for f in source.faults]}
        if tour and not source.faults:
            notes = macro("kit/site/templates/notes.html", "notes", tour=tour)
            found |= {"packed": packed(tour), "notes": notes}
        return found

    async def open_file(request: Request) -> Json:
        """A draft from a file, or from one of the course's tours. It may still have faults."""
        body = await json_body(request)
        if "tour" in body:
            return {"draft": (await tour_for(request, course, body["tour"])).written}
        count_reading(request)
        try:
            source = Source("", decoded(base64.b64decode(body["content"])))
        except (KeyError, TypeError, ValueError):
            raise LessonError("The file did not arrive whole.") from None
        draft = await asyncio.to_thread(source.toml)
        for fault in source.faults:
            raise LessonError(f"In line {fault.line}, {fault.cause}.")
        stops = draft.get("stop")
        if not isinstance(stops, list) or not all(isinstance(stop, dict) for stop in stops):
            raise LessonError("This file is not a tour: it has no [[stop]].")
        return {"draft": draft}

    async def parts(request: Request) -> Json:
        """The sliders that a typed model brings, which only its text can tell."""
        link = str((await json_body(request)).get("link"))
        count_reading(request)
        state, _ = screen_of(link, course)
        return {"labels": {n: f"{p.label} {p.symbol}".strip() for n, p in state.parts.items()}}

    def route(path: str, answer: Callable[[Request], Awaitable[Json]]) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                return Response(orjson.dumps(await answer(request)), media_type="application/json")
            except (LessonError, InvalidValue, orjson.JSONEncodeError) as fault:
                return JSONResponse({"problem": str(fault)})

        return Route(f"/_kit/tours/{path}", endpoint, methods=["POST"])

    answers = {"fetch": fetch, "review": review, "open": open_file, "parts": parts}
    return [route(path, answer) for path, answer in answers.items()]
