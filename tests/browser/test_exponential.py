import math

import pytest

pytestmark = pytest.mark.extra


def test_both_axes_plot_the_same_exponential_curve(visit):
    topic = visit("?topic=exponential&n0=60&years=40").type("r", "0,1")
    times, sizes = topic.plotted()
    assert sizes == pytest.approx([60 * math.exp(0.1 * t) for t in times], rel=1e-5)
    assert topic.plotted(chart=1) == [times, sizes]


def test_published_counts_replace_the_two_typed_ones(visit):
    topic = visit("?topic=exponential&view=counts").choose("series", "whooping_crane_aransas")
    years, cranes = topic.plotted("Counted")
    assert (years[0], cranes[0], years[-1], cranes[-1]) == (1976, 69, 1993, 143)
    assert not topic.control("n_start").is_visible()
