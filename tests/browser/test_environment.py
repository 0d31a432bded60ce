import pytest

pytestmark = pytest.mark.extra


def test_more_noise_raises_the_mean_and_the_risk_but_not_the_median(visit):
    topic = visit("?topic=environment&sd=0.1&runs=10000")
    median, risk = topic.plotted("Median")[1], topic.readout("p_below_sim")
    topic.type("sd", 0.3)
    assert topic.plotted("Median")[1] == median
    assert topic.plotted("Mean")[1][-1] == pytest.approx(349.0343)
    assert risk < topic.readout("p_below_sim") == pytest.approx(topic.plotted(chart=1)[1][-1])


def test_a_click_on_the_surface_sets_the_conditions(visit):
    topic = visit("?topic=environment&view=conditions")
    topic.page.mouse.click(*topic.point(14, 40))
    topic.page.wait_for_url(lambda url: "temperature=24" not in url)
    assert float(topic.settle().value("temperature")) == pytest.approx(14, abs=0.5)
    assert float(topic.value("humidity")) == pytest.approx(40, abs=1)
    assert "halves" in topic.sentence


def test_tabs_open_on_their_point_and_noise_sinks_the_median_under_a_fixed_mean(visit):
    topic = visit("?topic=environment")
    assert "what the counts give" in topic.view("bears").sentence
    mean, median = (topic.view("same-mean").plotted(name)[1] for name in ("Mean", "Median"))
    assert topic.type("sd", 0.5).plotted("Mean")[1] == pytest.approx(mean)
    assert topic.plotted("Median")[1][-1] < median[-1] / 10
