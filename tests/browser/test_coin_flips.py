import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extra


def test_one_population_is_stepped_played_and_run_again(visit):
    topic = visit("?topic=coin-flips&n0=60&rounds=3&at=0")
    expect(topic.page.locator(".coins")).to_contain_text("Round 0: 60 standing")
    _, (_, after) = topic.press("Step").plotted()
    expect(topic.page.locator(".coins")).to_contain_text(f"Round 1: from 60 to {after}")
    topic.press("Play")
    expect(topic.page.locator(".coins")).to_contain_text("Round 3")
    rounds, sizes = topic.settle().plotted()
    assert (rounds, sizes[:2]) == ([0, 1, 2, 3], [60, after])
    assert topic.press("Run again").value("seed") != "1"
    assert topic.type("seed", 2).plotted()[1] != sizes
    assert topic.type("seed", 1).plotted()[1] == sizes


def test_ten_thousand_runs_die_out_as_often_as_theory_says(visit):
    topic = visit("?topic=coin-flips&view=extinction").type("runs", 10_000)
    (_, exact), (_, simulated) = topic.plotted("Exact"), topic.plotted("Simulated")
    assert exact[-1] == pytest.approx(0.7123504)
    assert simulated == pytest.approx(exact, abs=0.018)
    assert topic.readout("p_extinct_sim") == pytest.approx(simulated[-1])
    assert topic.view("runs").plotted()[1] == pytest.approx(
        [15 * 0.75**t for t in range(11)], abs=0.2
    )
