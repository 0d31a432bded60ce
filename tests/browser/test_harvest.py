import pytest

pytestmark = pytest.mark.extra


def test_raising_the_quota_past_msy_collapses_the_plotted_stock(visit):
    topic = visit("?topic=harvest&quota=80")
    sizes, recruits = topic.plotted("Recruitment")
    assert recruits == pytest.approx([0.5 * n * (1 - n / 1000) for n in sizes], abs=1e-3)
    assert topic.plotted(chart=1)[1][-1] == pytest.approx(800, rel=1e-4)

    topic.type("quota", 140)
    assert (topic.readout("n_stable"), topic.readout("yield")) == (None, 0)
    assert (topic.plotted(chart=1)[1][-1], set(topic.plotted(chart=2)[1])) == (0, {0, 140})

    topic.choose("policy", "effort").view("yield")
    assert not topic.control("quota").is_visible()
    topic.page.mouse.click(*topic.point(40, 60))
    assert topic.settle().readout("yield") == pytest.approx(80, abs=4)

    topic.view("rule").press("Try it as the quota")
    assert (topic.value("view"), topic.value("policy"), topic.value("quota")) == (
        "stock",
        "quota",
        "129.7",
    )


def test_the_same_years_ruin_a_quota_and_spare_an_effort(visit):
    topic = visit("?topic=harvest&view=noise&quota=115&runs=2000")
    quota, effort = (topic.plotted(name)[1][-1] for name in ("Quota", "Effort"))
    assert quota == pytest.approx(topic.readout("risk_quota"))
    assert quota > 0.5 > 0.01 > effort


def test_a_link_with_an_uncapped_threshold_offers_the_capped_form(visit):
    topic = visit("?topic=harvest&threshold=50")
    assert topic.readout("msy") == pytest.approx(1371, abs=1)
    assert topic.press("Cap the factor").value("allee") == "50"
    assert max(topic.plotted("Recruitment")[1]) < 125
