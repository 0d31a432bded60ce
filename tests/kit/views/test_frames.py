"""What goes down the socket: only what a page shows and lacks, and shared only when it is safe."""

import base64
import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from starlette.testclient import TestClient

from modules.kit.session.patch import changes
from modules.kit.session.server import topic_server
from modules.kit.work.memory import Memory
from modules.serving.tuned_shiny import TunedApp
from tests.support.sockets import patched, visiting
from tests.support.topics import Shown, topic_of

JSON = st.recursive(
    st.none() | st.integers(2, 4) | st.sampled_from("ab"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from("xy"), inner),
)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(JSON, JSON)
def test_a_patch_turns_any_value_into_any_other(old, new):
    assert patched(old, json.loads(json.dumps(changes(old, new)))) == new


def test_memory_keeps_to_its_bound_and_forgets_the_least_wanted():
    memory = Memory(25)
    for key in "ab":
        memory.put(key, key, 10)
    memory.get("a")
    memory.put("c", "c", 10)
    assert ([memory.get(key) for key in "abc"], memory.size) == (["a", None, "c"], 20)


def test_a_phone_gets_one_chart_and_then_only_what_changed(server):
    with visiting(server) as wire:
        wire.frame("r=0.5", only={"growth": 0})
        figures = wire.frame("r=0.5", edits={"r": "0.51"}, only={"growth": 0})["figures"]
        assert len(wire.text) < 2500
        assert figures[0]["plot"] == Shown("?topic=logistic&r=0.51").frame["figures"][0]["plot"]
        assert [("plot" in each, "title" in each) for each in figures[1:]] == [(False, True)] * 2
        for chosen, index in ((2, 2), (9, 0), (-1, 0), ("x", 0)):
            figures = wire.frame(only={"growth": chosen})["figures"]
            assert ["plot" in each for each in figures].index(True) == index


@pytest.mark.parametrize(("with_upload", "calculations"), [(False, 1), (True, 3)])
def test_visitors_share_a_frame_unless_it_holds_an_upload(with_upload, calculations):
    data, seen = topic_of("logistic"), []
    counted = replace(
        data, on_upload="r=1", calculate=lambda v: seen.append(v.upload) or data.calculate(v)
    )
    piece = {"at": 0, "content": base64.b64encode(b"mine").decode(), "last": True}
    with TestClient(TunedApp(lambda *_: topic_server("t", counted))) as client:
        for uploads in (with_upload, False, with_upload):
            with client.websocket_connect("/websocket/") as socket:
                socket.send_json({"method": "init", "data": {"t-piece": piece} if uploads else {}})
                socket.send_json({"method": "update", "data": {"t-request": {"link": "r=1"}}})
                while "frame" not in socket.receive_json().get("custom", {}):
                    pass
    assert len(seen) == calculations
