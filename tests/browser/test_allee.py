import pytest

pytestmark = pytest.mark.extra


def test_a_click_on_the_phase_line_chooses_the_fate(visit):
    topic = visit("?topic=allee&threshold=200&n0=400&years=40")
    assert topic.plotted()[1][-1] == pytest.approx(1000)

    topic.page.mouse.click(*topic.point(120, 100, chart=1))
    assert topic.settle().readout("fate") == "extinct"
    assert topic.plotted()[1][-1] < 0.01

    assert topic.choose("effect", "weak").readout("fate") == "persists"

    starts, chances = topic.choose("effect", "strong").view("chance").plotted()
    assert (chances[0], chances[-1]) == (0, pytest.approx(1, abs=0.02))
    assert chances[starts.index(200)] == pytest.approx(0.5, abs=0.15)
