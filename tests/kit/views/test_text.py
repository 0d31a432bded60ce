"""A user's words survive a link and a kept run, and stay text."""

from pathlib import Path

import pytest

from modules.kit import Topic, View
from modules.kit.views.frame import describe_state
from modules.kit.views.state import edit, exact_state, keep_current, kept_state
from popdyn.parameters import Text

TOPIC = Topic(
    folder=Path("words"),
    parameters=[Text(name="find", label="Search")],
    calculate=lambda values: None,
    readouts=lambda result: [],
    views=[View("only", "Only", lambda result: [], str, main=("find",))],
)


@pytest.mark.parametrize("text", ["a&view=b#c", "50% ~7E + x", "a:b,c", "<b>**ö**</b>", "a=1\nb=2"])
def test_text_comes_back_whole_from_a_link_and_a_kept_run(text):
    state = keep_current(edit(exact_state(TOPIC, ""), {"find": text})[0], {})
    assert exact_state(TOPIC, state.link) == state
    assert kept_state(TOPIC, state.kept[0]).values["find"] == text
    assert "<" not in describe_state(edit(state, {"find": ""})[0])["kept"][0]["label"]


@pytest.mark.parametrize("text", ["x" * 401, "a\0b", "\ud800", ["a"]])
def test_what_is_not_short_printable_text_is_refused(text):
    assert "printable text" in edit(exact_state(TOPIC, ""), {"find": text})[1]["find"]
