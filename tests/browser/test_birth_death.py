import math

import pytest

pytestmark = pytest.mark.extra


def test_a_scale_can_be_switched_on_reversed_and_dragged(visit):
    topic = visit("?topic=birth-death&nb=50&nd=off")
    assert set(topic.plotted("Deaths")[1]) == {0.5}

    topic.type("nd", "-100")
    sizes, deaths = topic.plotted("Deaths")
    assert deaths == pytest.approx([0.5 * math.exp(-n / 100) for n in sizes], rel=1e-5)
    assert topic.readout("k") == pytest.approx(100 * math.log(2))
    assert topic.plotted(chart=1) == topic.plotted(chart=3)

    topic.drag("nd", 0.99)
    assert -50 < float(topic.value("nd")) < 0
    assert topic.readout("k") is None
    assert "There is no K" in topic.sentence

    topic.control("nd").get_by_role("checkbox").check()
    assert topic.settle().readout("k") == pytest.approx(50 * math.log(2))
