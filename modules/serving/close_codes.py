"""Shiny Server passes on a socket's messages, but replaces the code with which it is closed."""

import json

from starlette.datastructures import Headers
from starlette.types import Message, Scope, Send


def keeping_close_codes(scope: Scope, send: Send) -> Send:
    """There, an accepted socket's code goes first as a message, which www/kit/sockjs.js reads."""
    if "shiny-shared-secret" not in Headers(scope=scope):
        return send
    accepted = False

    async def send_code_first(message: Message) -> None:
        nonlocal accepted
        accepted = accepted or message["type"] == "websocket.accept"
        if accepted and message["type"] == "websocket.close":
            text = json.dumps({"closing": message.get("code", 1000)}, separators=(",", ":"))
            await send({"type": "websocket.send", "text": text})
        await send(message)

    return send_code_first
