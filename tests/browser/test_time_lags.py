import pytest

pytestmark = pytest.mark.extra


def test_the_drawn_cycle_reaches_the_peak_in_the_readout(visit):
    topic = visit("?topic=time-lags&r=1&lag=1").type("lag", 2)
    sizes = topic.plotted()[1]
    assert max(sizes[len(sizes) // 2 :]) == pytest.approx(290, rel=0.01)
    assert (topic.readout("peak"), topic.readout("period")) == pytest.approx((290, 8.8), rel=0.01)


def test_a_click_on_the_regime_map_sets_the_lag_and_the_models_own_rate(visit):
    topic = visit("?topic=time-lags&view=regimes&model=beverton-holt&lambda=2")
    assert topic.readout("regime") == "damped"
    topic.page.mouse.click(*topic.point(3, 5))
    clicked = float(topic.settle().value("lag")), float(topic.value("lambda"))
    assert clicked == pytest.approx((3, 5), abs=0.05)
    assert topic.readout("regime") == "cycle"
