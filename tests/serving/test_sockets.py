"""The gate on its own, between a made-up client and a made-up app."""

import asyncio

import pytest

from modules.serving import sockets
from modules.serving.close_codes import keeping_close_codes
from modules.serving.sockets import SocketGate

SCOPE = {"type": "websocket", "query_string": b"", "headers": []}


def test_a_visitor_who_stops_reading_is_dropped_without_holding_up_the_sender():
    heard = []

    async def app(scope, receive, send):
        listening = asyncio.create_task(receive())
        await asyncio.sleep(0)
        for _ in range(200):
            await send({"type": "websocket.send", "text": "frame"})
        heard.append(await listening)

    async def never(*_):
        await asyncio.Event().wait()

    gate = SocketGate(app, 5)
    asyncio.run(asyncio.wait_for(gate(SCOPE, never, never), 10))
    assert [message["type"] for message in heard] == ["websocket.disconnect"]
    assert gate.visitors == 0


def test_a_flood_is_slowed_to_seventy_messages_a_second_after_a_burst(monkeypatch):
    clock = [100.0]

    async def sleep(seconds):
        clock[0] += seconds

    methods = iter(["init", *["update"] * 480])

    async def flood():
        return {
            "type": "websocket.receive",
            "text": f'{{"method": "{next(methods)}", "data": {{}}}}',
        }

    async def app(scope, receive, send):
        for _ in range(481):
            await receive()

    monkeypatch.setattr(sockets, "monotonic", lambda: clock[0])
    monkeypatch.setattr(sockets, "sleep", sleep)
    asyncio.run(SocketGate(app, 5)(SCOPE, flood, None))
    assert round(clock[0] - 100, 3) == round(480 / 70 - 2, 3)


def test_a_visitor_pays_for_their_own_work_and_not_for_the_queue(monkeypatch):
    clock, held_back = [100.0], set()

    async def sleep(_):
        held_back.add(asyncio.current_task().get_name())

    async def visit(gate, turn, name):
        methods = iter(["init", *["update"] * 5])

        async def ask():
            text = f'{{"method": "{next(methods)}", "data": {{}}}}'
            return {"type": "websocket.receive", "text": text}

        asyncio.current_task().set_name(name)
        await gate(SCOPE | {"turn": turn, "work": 0.15 if name == "heavy" else 0.001}, ask, None)

    async def app(scope, receive, send):
        for _ in range(6):
            await receive()
            async with scope["turn"]:
                await asyncio.sleep(0)
                clock[0] += scope["work"]

    async def hall():
        gate, turn = SocketGate(app, 300), asyncio.Lock()
        await asyncio.gather(*(visit(gate, turn, name) for name in ["heavy", *["light"] * 200]))

    monkeypatch.setattr(sockets, "monotonic", lambda: clock[0])
    monkeypatch.setattr(sockets, "sleep", sleep)
    asyncio.run(hall())
    assert held_back == {"heavy"}


FROM_SHINY_SERVER = SCOPE | {"headers": [(b"shiny-shared-secret", b"any")]}


@pytest.mark.parametrize("scope", [SCOPE, FROM_SHINY_SERVER], ids=["direct", "Shiny Server"])
@pytest.mark.parametrize(
    ("places", "text", "code"),
    [(0, "", 1013), (1, "{", 1008), (1, "x" * 70_000, 1009)],
    ids=["full", "malformed", "too big"],
)
def test_only_under_shiny_server_a_close_code_goes_first_as_a_message(scope, places, text, code):
    sent = []

    async def receive():
        return {"type": "websocket.receive", "text": text}

    async def send(message):
        sent.append(message)

    async def app(scope, receive, send):
        await send({"type": "websocket.accept"})
        await receive()

    asyncio.run(SocketGate(app, places)(scope, receive, send))
    _accept, *between, close = sent
    assert close == {"type": "websocket.close", "code": code}
    told = [] if scope is SCOPE else [f'{{"closing":{code}}}']
    assert [message["text"] for message in between] == told


def test_a_socket_that_was_never_accepted_is_sent_no_message():
    sent, close = [], {"type": "websocket.close", "code": 1008}

    async def send(message):
        sent.append(message)

    asyncio.run(keeping_close_codes(FROM_SHINY_SERVER, send)(close))
    assert sent == [close]
