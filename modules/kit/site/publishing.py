"""The routes by which a lecturer changes the course's folder. Each needs the instructor key."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path

from starlette.requests import ClientDisconnect, Request
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from modules.kit.charts.figure import Json
from modules.kit.lessons.course import Course
from modules.kit.lessons.faults import LessonError
from modules.kit.lessons.folder_writer import READ_ONLY, FolderWriter
from modules.kit.lessons.published_data import publish_data
from modules.kit.site.instructor_key import InstructorKey
from modules.kit.site.tours import json_route

_NO_FOLDER = "set POPDYN_COURSE to a folder that popdyn may write in"
_NO_KEY = "set POPDYN_INSTRUCTOR_KEY, and tell you that key"
_CATCH_UP_SECONDS = 5
"""How long a visitor waits for a slow disk, before getting the course as it was."""
_NEVER_WAIT = ("/assets/", "/api/", "/healthz", "/readyz")


class Publishing:
    def __init__(
        self,
        course: Course,
        folder: Path | None,
        key: InstructorKey,
        read_again: Callable[[], Awaitable[None]],
    ) -> None:
        self._course, self._key, self._read_again = course, key, read_again
        self._writer = FolderWriter(folder) if folder else None
        self._write_seen: bytes | None = None
        self._catching_up = asyncio.Lock()
        answers = {"ready": self._ready, "data": self._data}
        self.routes = [self._route(name, answer) for name, answer in answers.items()]

    def keeping_up(self, app: ASGIApp) -> ASGIApp:
        """Has each request wait for what any process has published, so a link works at once."""
        if not (writer := self._writer) or not self._key.is_set:
            return app
        waiting: set[asyncio.Task[None]] = set()

        async def catch_up() -> None:
            if (last := await asyncio.to_thread(writer.last_write)) != self._write_seen:
                async with self._catching_up:
                    if last != self._write_seen:
                        with suppress(Exception):  # the next regular look logs it
                            await self._read_again()
                        self._write_seen = last

        async def serve(scope: Scope, receive: Receive, send: Send) -> None:
            if "path" in scope and not any(part in scope["path"] for part in _NEVER_WAIT):
                waiting.add(task := asyncio.create_task(catch_up()))
                task.add_done_callback(waiting.discard)
                await asyncio.wait([task], timeout=_CATCH_UP_SECONDS)
            await app(scope, receive, send)

        return serve

    def _why_off(self) -> str:
        asks = [_NO_FOLDER] * (not self._writer) + [_NO_KEY] * (not self._key.is_set)
        if self._writer and not self._writer.is_writable:
            return READ_ONLY + "".join(f" Also ask them to {ask}." for ask in asks)
        return f"Ask your IT department to {'. Also ask them to '.join(asks)}." if asks else ""

    def _route(
        self, name: str, answer: Callable[[Request, FolderWriter], Awaitable[Json]]
    ) -> Route:
        async def guarded(request: Request) -> Json:
            """No body is read until the key is known to be right."""
            if (why := await asyncio.to_thread(self._why_off)) or not self._writer:
                return {"problem": f"Publishing is off on this server. {why}", "off": True}
            self._key.require(request, "Working on the course")
            return await answer(request, self._writer)

        return json_route(f"/_kit/course/{name}", guarded)

    async def _ready(self, request: Request, writer: FolderWriter) -> Json:
        return {}

    async def _data(self, request: Request, writer: FolderWriter) -> Json:
        try:
            content = await request.body()
        except ClientDisconnect:
            raise LessonError("The file did not arrive whole.") from None
        called, edition = request.query_params.get("name", "")[:300], self._course.edition
        name = await asyncio.to_thread(publish_data, writer, edition, called, content)
        await self._read_again()
        return {"name": name}
