import pytest

pytestmark = pytest.mark.extra


def test_a_click_on_the_regime_map_sets_both_parameters(visit):
    topic = visit("?topic=competition&view=regimes")
    topic.page.mouse.click(*topic.point(40, 4))
    lam, shape = float(topic.settle().value("lambda")), float(topic.value("shape"))
    assert (lam, shape) == pytest.approx((40, 4), rel=0.03)
    assert topic.readout("regime") == "cycle"
    assert topic.plotted(chart=1)[1][1] == pytest.approx(lam * 10 / 1.1**shape, rel=1e-5)


def test_a_pure_contest_has_no_shape_and_settles_smoothly(visit):
    topic = visit("?topic=competition&lambda=10&shape=8").choose("model", "beverton-holt")
    assert not topic.control("shape").is_visible()
    assert topic.readout("regime") == "monotone"
    parents, recruits = topic.plotted()
    assert recruits == pytest.approx([10 * n / (1 + 0.01 * n) for n in parents], rel=1e-5)
