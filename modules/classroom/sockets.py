"""A room's socket: views go out as the room changes, and beats go both ways."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import aclosing, suppress

from starlette.websockets import WebSocket, WebSocketDisconnect

from modules.classroom.hub import Hub
from modules.classroom.refusal import Refusal
from modules.classroom.room import HOST, Room

BEAT_SECONDS = 1.5
_PATIENCE_SECONDS = 10
_HOST_PUSH_SECONDS = 0.12
_REFUSED = 4000
"""A socket's closing code is this plus the refusal's status."""


class RoomSocket:
    """`show` gives a view's text from the room, the token, and whether one was sent before."""

    def __init__(
        self,
        socket: WebSocket,
        hub: Hub,
        read_code: Callable[[], str],
        show: Callable[[Room, str, bool], Awaitable[bytes]],
        counted: Callable[[Refusal], Refusal],
    ) -> None:
        self._socket, self._hub, self._read_code = socket, hub, read_code
        self._show, self._counted = show, counted
        self._admitted = asyncio.Event()

    async def serve(self, beats: bool) -> None:
        """The token comes as the first message, which keeps it out of addresses and logs."""
        socket = self._socket
        await socket.accept()
        try:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                first = await socket.receive()
        except TimeoutError:
            await socket.close(_REFUSED + 401)
            return
        if first["type"] != "websocket.receive":
            return
        token = first.get("text") or ""
        pushing = asyncio.create_task(self._push(token))
        leaving = asyncio.create_task(self._exchange_beats(token) if beats else socket.receive())
        try:
            await asyncio.wait([pushing, leaving], return_when=asyncio.FIRST_COMPLETED)
        finally:
            pushing.cancel()
            leaving.cancel()

    async def _exchange_beats(self, token: str) -> None:
        """An empty message each way. A beat waits for the last one's echo, so none pile up."""
        socket = self._socket
        await self._admitted.wait()
        with suppress(WebSocketDisconnect, RuntimeError, TimeoutError):  # closed, or dead
            while True:
                self._hub.hear(self._read_code(), token)
                due = time.monotonic() + BEAT_SECONDS
                await socket.send_text("")
                async with asyncio.timeout(_PATIENCE_SECONDS):
                    if (await socket.receive())["type"] != "websocket.receive":
                        return
                # Listening meanwhile frees a closed socket's place at once.
                with suppress(TimeoutError):
                    async with asyncio.timeout(max(due - time.monotonic(), 0)):
                        await socket.receive()
                        return

    async def _push(self, token: str) -> None:
        """Nothing queues for a phone that reads slowly: it gets the newest view when it can."""
        with suppress(WebSocketDisconnect):
            try:
                async with aclosing(self._hub.watch(self._read_code(), token)) as rooms:
                    async for room in rooms:
                        view = await self._show(room, token, self._admitted.is_set())
                        await self._socket.send_text(view.decode())
                        self._admitted.set()
                        if room.seat_of(token) == HOST:
                            await asyncio.sleep(_HOST_PUSH_SECONDS)
            except Refusal as refusal:
                await self._socket.close(_REFUSED + self._counted(refusal).status, refusal.reason)
