import math

import pytest

pytestmark = pytest.mark.extra


def test_a_click_on_the_bifurcation_diagram_sets_r_and_redraws_the_population(visit):
    topic = visit("?topic=chaos&r=1.5")
    topic.page.mouse.click(*topic.point(2.59, 3, chart=1))
    r = float(topic.settle().value("r"))
    assert r == pytest.approx(2.59, abs=0.02)
    assert (topic.readout("regime"), topic.readout("period")) == ("cycle", 4)
    assert topic.plotted()[1][:2] == pytest.approx([10, 10 * math.exp(0.9 * r)], rel=1e-5)


def test_zooming_recomputes_the_detail_and_makes_clicks_finer(visit):
    topic = visit("?topic=chaos&view=bifurcation")
    mouse = topic.page.mouse
    mouse.move(*topic.point(2.6, 2.5))
    mouse.down()
    mouse.move(*topic.point(2.8, 0.1), steps=3)
    mouse.up()
    topic.settle()
    window = [float(topic.value(name)) for name in ("r_from", "r_to", "n_from", "n_to")]
    assert window == pytest.approx([2.6, 2.8, 0.1, 2.5], abs=0.05)
    rates, exponents = topic.plotted(chart=1)
    assert (rates[0], rates[-1]) == pytest.approx(window[:2], abs=0.001)
    onset = next(r for r, exponent in zip(rates, exponents, strict=True) if exponent > 0.005)
    assert onset == pytest.approx(2.69237, abs=0.001)

    mouse.click(*topic.point(2.6875, 1))
    assert topic.settle().readout("period") == 16
    assert topic.press("Whole diagram").value("r_from") == "off"
    assert float(topic.press("Zoom in on r").value("r_from")) == pytest.approx(2.1875, abs=0.001)


def test_each_step_of_the_cobweb_adds_one_generation(visit):
    topic = visit("?topic=chaos&view=cobweb&map=logistic&r=2&n0=10&step=0")
    topic.press("Step").press("Step")
    across, up = topic.plotted("Path")
    assert across == pytest.approx([10, 10, 28, 28, 68.32])
    assert up == pytest.approx([0, 28, 28, 68.32, 68.32])
    assert "turns 28 into 68.3 in generation 2" in topic.sentence
