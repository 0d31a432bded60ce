"""A kept fit stays the fit of its own file."""

import base64

import numpy as np
import pytest

from modules.kit import Upload
from modules.kit.views.frame import build_frame, describe_state
from modules.kit.views.state import edit, exact_state, keep_current, kept_file, tie_to_file
from tests.support.sockets import visiting
from tests.support.topics import topic_of

OWN = "example=upload&method=logistic"


def site(name, k, column="count"):
    rows = [f"{t},{k / (1 + 30 * np.exp(-0.6 * t)):.6f}" for t in range(15)]
    return Upload(name, "\n".join([f"week,{column}", *rows]).encode())


NORTH, SOUTH = site("north.csv", 400), site("south.csv", 900, "voles")


def keeping(file, link=OWN):
    return tie_to_file(keep_current(exact_state(topic_of("data"), link), {}), file, {})


def k_of(frame):
    readout = next(each for each in frame["readouts"] if each["name"] == "k")
    return readout["text"], readout["kept"]


def test_two_sites_are_drawn_together_under_a_title_that_fits_both():
    frame = build_frame(keeping(NORTH), SOUTH, earlier=[NORTH], tables=True)
    figure = frame["figures"][0]
    assert k_of(frame) == ("900", ["400"])
    assert figure["plot"]["layout"]["yaxis"]["title"]["text"] == "N"
    assert [line["text"] for line in figure["kept"]] == [
        "A: Data = north.csv",
        "This run: Data = south.csv",
    ]
    column = figure["table"]["headings"].index("A (Data = north.csv): Fitted")
    assert figure["table"]["rows"][-1][column] == pytest.approx(400 / (1 + 30 * np.exp(-8.4)))


@pytest.mark.parametrize("opened", [SOUTH, site("north.csv", 900), None])
def test_without_its_file_a_run_shows_nothing_and_says_why(opened):
    frame = build_frame(keeping(NORTH), opened)
    assert "Run A cannot be shown</b> until its data, “north.csv”" in frame["sentence"]
    assert all(each.get("kept", [None]) == [None] for each in frame["readouts"])
    assert not any("kept" in figure for figure in frame["figures"])


def test_a_run_stays_when_an_example_is_opened():
    state = edit(keeping(NORTH), {"example": "yeast_carlson"})[0]
    assert k_of(build_frame(state, NORTH)) == ("663", ["400"])
    assert describe_state(state, NORTH)["kept"][0]["label"] == "north.csv"


def test_a_corrected_file_is_told_from_its_namesake():
    state = keeping(NORTH)
    labels = [describe_state(state, f)["kept"][0]["label"] for f in (NORTH, site("north.csv", 5))]
    assert labels == ["as now", "other north.csv"]


def test_any_file_name_survives_the_link_and_stays_text():
    name = "a,b:c&d=~7E %41 <i>**é**.csv"
    state = keeping(site(name, 400))
    assert exact_state(state.topic, state.link) == state
    assert kept_file(state.topic, state.kept[0]).name == name
    assert "<" not in describe_state(state, SOUTH)["kept"][0]["label"]


def open_file(wire, file):
    content = base64.b64encode(file.content).decode()
    wire.send(
        "update", {"data-piece": {"name": file.name, "at": 0, "content": content, "last": True}}
    )
    wire.custom("received")


def test_a_visit_holds_the_files_of_its_kept_runs_and_no_other_visit_sees_them(server):
    with visiting(server, "data") as wire:
        open_file(wire, NORTH)
        # As released, this link names no file. It takes the first that is opened.
        link = wire.frame(f"{OWN}&keep=example:upload,method:logistic")["link"]
        open_file(wire, SOUTH)
        frame = wire.frame(link, keep=True)
        assert k_of(frame) == ("900", ["400", "900"])
        frame = wire.frame(frame["link"], edits={"example": "yeast_carlson"})
        assert k_of(frame) == ("663", ["400", "900"])
    with visiting(server, "data") as wire:
        assert k_of(wire.frame(frame["link"])) == ("663", [None, None])
