import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extra


def on_the_map(topic):
    return sum(map(int, topic.page.locator(".territories .size").all_text_contents()))


def test_the_map_and_the_chart_follow_the_seasons_together(visit):
    topic = visit("?topic=wolves&at=0&seasons=3")
    assert on_the_map(topic) == 1
    expect(topic.page.locator(".territories .free")).to_have_count(7)
    assert on_the_map(topic.press("Step")) == topic.plotted()[1][-1] >= 2
    topic.press("Play")
    expect(topic.page.locator("#sentence")).to_contain_text("Season 3")
    sizes = topic.settle().plotted()[1]
    assert on_the_map(topic) == sizes[3]
    topic.page.reload()
    assert topic.settle().plotted()[1] == sizes


def test_ten_thousand_landscapes_level_off_at_k(visit):
    topic = visit("?topic=wolves&view=runs&seasons=40&runs=10000")
    assert topic.readout("mean_final_sim") == pytest.approx(64, abs=0.3)
    assert topic.plotted()[1][-1] == pytest.approx(topic.readout("mean_final_sim"))
    assert topic.plotted("Equation")[1][:3] == [1, 2.75, 7.5625]
