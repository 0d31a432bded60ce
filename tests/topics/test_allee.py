import numpy as np
import pytest

from modules.topics.allee import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def course(s):
    return s.series("Without noise", 1) if s.state.view.name == "chance" else s.series()


def passes(s, size, year):
    """On the longest chart, or one that just holds that year."""
    line = course(Shown(f"?{s.state.link}&years={min(int(year * 1.01) + 1, 200)}"))
    past = line.x[(line.y - size) * (line.y[0] - size) <= 0]
    return abs(past[0] - year) <= 0.006 * year + line.x[1] if past.size else year > 198


def nears(s, top, year):
    mark = top * (0.95 if s.values["n0"] < top else 1.05)
    return not near(course(s).y[-1], top, 0.049) and passes(s, mark, year)


def rates(s, low=0, high=np.inf, name=None):
    line = s.series(name)
    return line.y[(line.x > low) & (line.x < high)]


def chance_at(s, start):
    return np.interp(start, s.series().x, s.series().y)


FATES = {
    "stays at #": lambda s, n: near(course(s).y, n),
    "poised on the threshold of #": lambda s, n: near(course(s).y, n),
    "One fewer would doom it": lambda s: (
        s.but(n0=s.values["n0"] - 1, years=200).readouts["n_final"] < 1
    ),
    "settles at #": lambda s, n: near(course(s).y[-1], n, 0.051),
    "nears # in year #": nears,
    "dies out, falling below # in year #": passes,
    "starts below the threshold of #": lambda s, n: n > course(s).y[0] > course(s).y[-1],
    "starts above the threshold of #": lambda s, n: course(s).y.min() >= n,
}
CLAIMS = {
    "starts": FATES,
    "rates": {
        "births equal deaths": lambda s: not rates(s).any(),
        "does best at #": lambda s, n: (
            abs(s.series().x[s.series().y.argmax()] - n) <= s.series().x[1]
        ),
        "Above # it even beats": lambda s, n: (
            rates(s, n + 1, s.values["k"] - 1) > rates(s, n + 1, s.values["k"] - 1, "Logistic")
        ).all(),
        "fewer lack partners": lambda s: (
            rates(s, 0, s.values["k"]) <= rates(s, 0, s.values["k"], "Logistic") + 1e-12
        ).all(),
        "Below #, deaths outnumber": lambda s, n: (rates(s, high=n - 1) < 0).all(),
        "stays above zero": lambda s: (rates(s, high=s.values["k"] - 1) > 0).all(),
    },
    "chance": FATES
    | {
        "every run is the same": lambda s: all(each.kind != "runs" for each in s.figures[1].series),
        "From # .◆., at least one individual is left in #% of": lambda s, n0, share: (
            abs(100 * s.figures[0].series[-1].y[0] - share) < 0.051 and n0 <= s.figures[0].x.high
        ),
        "in all # runs": lambda s, _: s.series("With noise", 1).y.min() >= 1,
        "in none of # runs?": lambda s, _: not s.series("With noise", 1).y[:, -1].any(),
        "start of about #": lambda s, n: chance_at(s, 0.94 * n) < 0.95 <= chance_at(s, 1.06 * n),
        "start of more than #": lambda s, n: (
            s.series().y.max() < 0.95 and near(s.series().x[-1], n)
        ),
    },
}
RARE = [
    "r=0", "n0=200&sd=0", "n0=190&sd=0", "r=0.02&sd=0", "sd=0", "r=0&sd=0", "n0=20", "n0=900",
    "sd=0.6", "effect=weak",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims(
        "allee", view, CLAIMS[view.name], also=RARE, count=15 if view.name == "chance" else 60
    )


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("n0=199", "dies out, falling below 1 in year"),
        ("n0=200", "poised on the threshold"),
        ("n0=201", "so it settles at 1,000"),
        ("n0=1&effect=weak", "From 1 it nears 1,000 in year"),
        ("n0=1100&threshold=2000", "settles at 2,000. With A above K"),
        ("n0=50&r=0", "stays at 50"),
        ("n0=0", "stays at 0"),
    ],
)
def test_the_sentence_names_what_happens(link, words):
    assert words in Shown(f"?topic=allee&{link}").sentence


def test_a_release_at_the_threshold_has_about_an_even_chance():
    found = Shown("?topic=allee&view=chance&n0=200&years=40&runs=1000").readouts
    assert found["p_persist"] == pytest.approx(0.5, abs=0.1)


def test_growth_that_beats_the_logistic_is_explained_and_can_be_capped():
    uncapped = Shown("?topic=allee&view=rates")
    assert "Above 400 it even beats the logistic" in uncapped.sentence
    assert uncapped.offer.values == {"effect": "capped"}
    line = Shown("?topic=allee&view=rates&effect=capped").series()
    assert line.y == pytest.approx(0.5 * (1 - line.x / 1000) * (line.x - 200) / (line.x + 200))


def test_the_minimum_viable_population_lies_above_the_threshold_and_rises_with_noise():
    calm, rough = (Shown(f"?topic=allee&view=chance&sd={sd}").readouts for sd in (0.1, 0.2))
    assert 200 < calm["n_mvp"] < rough["n_mvp"]
