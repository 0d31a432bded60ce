import math

import numpy as np
import pytest

from modules.topics.logistic import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def size_in(s, year):
    """On the same chart, made long enough to hold that year."""
    if year > 1000:
        return None
    return Shown(f"?{s.state.link}&years={max(year, 0.01)}").series().y[-1]


def nears(s, k, year):
    size = size_in(s, year * 1.01)
    return size is None or near(size, k, 0.056)


def ends_at_k(s, k):
    return near(s.series().y[-1], k, 0.056)


def last_swing(s):
    last = s.series().x >= s.values["years"] - s.values["period"]
    return np.ptp(s.series().y[last]) / np.ptp(s.series("K").y[last])


def flat(s):
    return np.ptp(s.series().y) == 0


FATES = {
    "stays at zero": lambda s: not s.series().y.any(),
    "stays at #": lambda s, n: flat(s) and near(s.series().y[0], n),
    "has only (?:risen|fallen) to #. It nears K = # in year #": lambda s, n, k, year: (
        near(s.series().y[-1], n) and not near(n, k, 0.044) and nears(s, k, year)
    ),
}
CLAIMS = {
    "growth": FATES
    | {
        "stays there": flat,
        "levels off at K = #": ends_at_k,
        "falls to #": lambda s, k: ends_at_k(s, k) and s.series().y[0] > k,
        "it has # and is gaining #": lambda s, n, gain: (
            near(s.figures[0].series[-1].y[0], n) and near(s.figures[2].series[-1].y[0], gain)
        ),
        "is losing #": lambda s, loss: near(s.figures[2].series[-1].y[0], -loss),
    },
    "starts": {
        "every start stays": lambda s: flat(s) and not np.ptp(s.series("Other starts").y, 1).any(),
        "heads for K = # and never crosses": lambda s, k: (
            np.diff(np.abs(s.series("Other starts").y - k)).max() < 1e-9
        ),
        "makes K a stable": lambda s: not s.values["n0"] or ends_at_k(s, s.values["k"]),
        "nears it in year #": lambda s, year: nears(s, s.values["k"], year),
    },
    "food": FATES
    | {
        "maintains K = #": ends_at_k,
        "could maintain #": lambda s, k: near(
            s.but(n0=s.readouts["k_from_food"], r=1).series().y, k
        ),
    },
    "changing": {
        "takes no notice": flat,
        "K (?:becomes|stays at) #.* nears it in year #": nears,
        "too soon": lambda s: s.offer,
        "follows K, a little late": lambda s: last_swing(s) > 0.85,
        "not as far": lambda s: 0.37 < last_swing(s) <= 0.85,
        "smooths the swings": lambda s: last_swing(s) <= 0.37,
        "is #% as wide": lambda s, share: abs(100 * last_swing(s) - share) < 3,
    },
    "yeast": {
        "by # on average": lambda s, miss: near(
            np.abs(
                np.interp(s.series("Measured").x, s.series().x, s.series().y)
                - s.series("Measured").y
            ).mean(),
            miss,
            0.06,
        )
    },
}


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims("logistic", view, CLAIMS[view.name], also=["n0=0", "r=0", "n0=500", "r=0.05"])


def test_a_slow_population_says_when_it_nears_k_and_offers_to_show_it():
    slow = Shown("?topic=logistic&r=0.05")
    year = math.log(49 * 19) / 0.05  # from 2% of K to 95%
    assert f"only risen to 41.9. It nears K = 500 in year {year:.0f}" in slow.sentence
    assert (slow.offer.label, slow.offer.values) == ("Show year 137", {"years": 160})


@pytest.mark.parametrize(("crowding", "at_k"), [("births", 0.2), ("both", 0.45), ("deaths", 0.7)])
def test_births_and_deaths_are_straight_lines_that_cross_at_k(crowding, at_k):
    shown = Shown(f"?topic=logistic&crowding={crowding}")
    births, deaths = shown.series("Births", 1), shown.series("Deaths", 1)
    assert births.y == pytest.approx(0.7 + (at_k - 0.7) * births.x / 500)
    assert deaths.y == pytest.approx(0.2 + (at_k - 0.2) * deaths.x / 500)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("n0=0", "stays at zero"),
        ("r=0", "stays at 10"),
        ("n0=500", "stays there"),
        ("n0=900", "falls to 500"),
        ("view=changing&r=2&period=20", "follows K"),
        ("view=changing", "later than K, and not as far"),
        ("view=changing&swing=0", "nears it in year 13.7"),
        ("view=changing&r=0.1&period=2&n0=500", "smooths the swings"),
    ],
)
def test_the_sentence_says_what_is_happening(link, words):
    assert words in Shown(f"?topic=logistic&{link}").sentence


def test_with_food_to_spare_the_readouts_follow_unchecked_growth():
    link = "?topic=logistic&view=food&production=1200&maintenance=2&intake=3&n0=10&r=0.5&years=4"
    assert Shown(link).readouts == pytest.approx(
        {"n_final": 10 * math.exp(2), "n_fastest": 400, "max_growth": 200, "k_from_food": 600}
    )


def test_animals_that_are_hungry_early_grow_fastest_at_half_of_k():
    readouts = Shown("?topic=logistic&view=food&production=1200&maintenance=2&intake=20").readouts
    assert (readouts["n_fastest"], readouts["max_growth"]) == (300, 0.5 * 600 / 4)


def test_after_k_steps_the_final_size_is_the_new_k():
    link = "?topic=logistic&view=changing&change=steps&k_after=120&years=90"
    assert Shown(link).readouts["n_final"] == pytest.approx(120)
