import numpy as np
import pytest

from modules.topics.competition import TOPIC
from tests.support.claims import check_claims, near
from tests.support.fates import MAPS, sizes
from tests.support.topics import Shown


def shown(settings):
    return Shown(f"?topic=competition&{settings}")


def rises(s):
    return (np.diff(s.series().y) > 0).all()


def miss(s):
    curve, counted = s.series(), s.series("Counted")
    return np.abs(np.interp(counted.x, curve.x, curve.y) - counted.y).mean()


FATES = MAPS | {
    "left only after generation #": lambda s, time: sizes(s, time)[-1] >= 1,
    "fewer than one is left in generation #": lambda s, time: (
        sizes(s, time)[-1] < 1 <= sizes(s, time)[-2] and (time <= s.values["steps"] or s.offer)
    ),
}
CLAIMS = dict.fromkeys(("recruitment", "regimes", "bifurcation"), FATES) | {
    "compensation": {
        "peaks at #, from # parents": lambda s, most, parents: (
            near(s.series().y.max(), most)
            and near(s.series().x[s.series().y.argmax()], parents)
            and s.series().y[-1] < s.series().y.max()
        ),
        "never pass λ/a = #": lambda s, most: (
            rises(s) and s.series().y.max() < most <= s.figures[0].ends()[1][1]
        ),
        "always leave more recruits": rises,
    },
    "sparrows": {
        "by # birds on average": lambda s, said: near(miss(s), said, 0.02),
        "runs off the top": lambda s: s.series().y.max() > s.figures[0].y.high,
        "Lower λ, or raise a": lambda s: (
            max(
                s.but(**change).series().y.max()
                for change in ({"lambda": s.values["lambda"] / 2}, {"a": 2 * s.values["a"]})
            )
            < s.series().y.max()
        ),
        "two crashes": lambda s: s.series().y.max() <= s.figures[0].y.high,
    },
}
RARE = [
    "n0=0", "lambda=0.9", "lambda=1.05", "lambda=1.001", "lambda=3&shape=1", "shape=0.5",
    "shape=1.05", "lambda=10&shape=4", "lambda=10&n0=1000", "lambda=2&shape=10&n0=5000",
    "lambda=3.4&shape=4", "lambda=2&shape=1&n0=100", "lambda=50&shape=5",
    "model=maynard-smith&lambda=5&shape=5", "model=maynard-smith&lambda=2&shape=6&n0=100",
    "model=maynard-smith&lambda=2&shape=4.1", "lambda=2&shape=4&n0=100",
    "model=maynard-smith&lambda=2&shape=4.01&steps=5",
    "model=maynard-smith&lambda=1",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    count = 4 if view.name in ("regimes", "bifurcation") else 80  # these two are slow to draw
    check_claims("competition", view, CLAIMS[view.name], RARE, count=count)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("view=compensation&shape=0.5", "Under-compensation"),
        ("view=compensation&shape=1&lambda=3&a=0.01", "never pass λ/a = 300"),
        ("view=compensation&model=beverton-holt&shape=5", "Exact compensation"),
        ("view=compensation&shape=2&lambda=8&a=0.01", "peaks at 200, from 100 parents"),
        ("model=maynard-smith&lambda=2&shape=3&n0=500", "crashes from 500 to 7.94"),
        ("lambda=1", "there is no K"),
        ("lambda=0", "dies out"),
    ],
)
def test_the_sentence_names_the_kind_of_competition(settings, words):
    assert words in shown(settings).sentence


@pytest.mark.parametrize(("model", "regime"), [("hassell", "monotone"), ("maynard-smith", "chaos")])
def test_whether_a_slow_breeder_settles_in_a_scramble_depends_on_the_model(model, regime):
    assert shown(f"model={model}&lambda=2&shape=10").readouts["regime"] == regime


def test_the_sparrows_open_with_the_curve_on_the_chart():
    page = shown(f"view=sparrows&{TOPIC.views[-1].opening}")
    assert page.series().y.max() < page.figures[0].y.high


def test_a_population_that_cannot_replace_itself_has_no_k_and_no_slope():
    found = shown("lambda=0.8").readouts
    assert (found["k"], found["slope"], found["regime"]) == (None, None, "extinct")


def test_parents_per_recruit_is_a_straight_line_that_gives_lambda_and_k_in_a_contest():
    _, ratio = shown("view=compensation&model=beverton-holt&lambda=4&a=0.01").figures
    line = next(series for series in ratio.series if series.main)
    assert line.y == pytest.approx(np.polyval([(1 - 1 / 4) / 300, 1 / 4], line.x))
