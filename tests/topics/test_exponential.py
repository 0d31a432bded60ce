import math

import numpy as np
import pytest

from modules.topics.exponential import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def test_an_explosion_has_no_final_size_and_its_chart_stops_where_it_says():
    shown = Shown("?topic=exponential&n0=1&r=10&years=1000")
    assert shown.readouts["n_final"] is None
    assert "passing 10¹⁰⁰ in year 23" in shown.sentence
    assert shown.figures[0].series[0].y[-1] == pytest.approx(1e100)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("r=0", "stays at 60"),
        ("r=-0.2", "extinct, in practice"),
        ("view=rates&r=-0.2&d=0.1", "death rate of at least 0.2"),
        ("view=migration&r=0&immigrants=0&emigrants=6", "empties the place by year 10"),
        ("view=counts", "λ = 1.0729"),
        ("view=malthus&r=0", "never outruns"),
        ("view=decay", "loses 30.9%"),
    ],
)
def test_each_fate_is_put_into_words(link, words):
    assert words in Shown(f"?topic=exponential&{link}").sentence


def slope(series):
    return np.polyfit(series.x, np.log(series.y), 1)[0]


def until(s, year):
    return Shown(f"?{s.state.link}&years={min(max(year, 0.1), 10_000)}")


def empties(s, year):
    sizes = until(s, 1.01 * year).series()
    return sizes.y[-1] == 0 and (sizes.y[sizes.x < 0.99 * year] > 0).all()


def nears(s, year):
    later, balance = until(s, 1.01 * year), s.series("Stable", 1).x[0]
    arrived = later.result.explodes_at or year > 9000 or near(later.series().y[-1], balance, 0.051)
    return arrived and (s.offer or not 1.01 * s.values["years"] < year < 9000)


def balances(s, size):
    growth = s.series(chart=1)
    return (growth.y[growth.x < 0.99 * size][1:] > 0).all() and (
        growth.y[growth.x > 1.01 * size] < 0
    ).all()


def overtakes(s, year):
    later = until(s, 1.1 * year)
    people, food = later.series(), later.series("Food")
    return near(people.x[(people.y > food.y).argmax()], year, 0.02)


def ledger(s, *said):
    born, died, came, left, change = (abs(bar.y[0]) for bar in s.figures[1].series)
    return all(map(near, (born, died, came, left, change), np.abs(said)))


def ends(s):
    counted = s.series("Counted")
    return (counted.y[-1] / counted.y[0]) ** (1 / np.ptp(counted.x))


CLAIMS = {
    "growth": {
        "stays at zero": lambda s: not s.series().y.any(),
        "stays at #": lambda s, n: near(s.series().y, n),
        "gains #% a year and doubles every #": lambda s, gain, time: (
            near(100 * math.expm1(slope(s.series())), gain)
            and near(math.log(2) / slope(s.series()), time)
        ),
        "loses #% a year and halves every #": lambda s, loss, time: (
            near(-100 * math.expm1(slope(s.series())), loss)
            and near(math.log(0.5) / slope(s.series()), time)
        ),
        "By year # it is #": lambda s, year, n: (
            s.series().x[-1] == year and near(s.series().y[-1], n)
        ),
        "less than one": lambda s: s.series().y[-1] < 1,
        "explodes, passing 10¹⁰⁰ in year #": lambda s, year: (
            near(s.series().x[-1], year) and near(s.series().y[-1], 1e100)
        ),
    },
    "rates": {
        "at least #": lambda s, d: (
            near(s.series("Deaths, d").y, d) and not s.series("Births, b").y.any()
        ),
        "r = # − # = # a year": lambda s, *rates: all(
            near(line.y, rate) for line, rate in zip(s.figures[0].series, rates, strict=True)
        ),
        "in proportion to N": lambda s: near(s.series(chart=1).y, s.series().y * s.series().x),
    },
    "migration": {
        r"ΔN = # − # \+ # − # ≈ #": ledger,
        "empties the place by year #": empties,
        "N is # by year #": lambda s, n, year: (
            near(s.series().y[-1], n) and near(s.series().x[-1], year)
        ),
        "fewer arrive": lambda s: s.series("Arriving", 1).y[0] > s.series("Arriving", 1).y[-1],
        "more leave": lambda s: (np.diff(s.series("Leaving", 1).y) >= 0).all(),
        "rises, [a-z][a-z ]+, which sets a balance at #": balances,
        "nears it in year #": nears,
        "starts near it": lambda s: near(s.series().y, s.series("Stable", 1).x[0], 0.051),
        "no balance": lambda s: len(set(np.sign(s.series(chart=1).y[1:]))) == 1,
    },
    "counts": {
        "λ = #": lambda s, multiplier: near(
            ends(s), multiplier, 1e-4 if multiplier < 1e7 else 0.006
        ),
        "Any two counts fit perfectly": lambda s: near(
            s.series().y[[0, -1]], s.series("Counted").y
        ),
        "all # give #": lambda s, count, multiplier: (
            len(s.series("Counted").x) == count
            and near(math.exp(slope(s.series("Counted"))), multiplier, 1e-4)
        ),
    },
    "mass": {
        "of # kg .* about # a year at best, and could double in #": lambda s, kg, r, time: (
            near(
                math.exp(np.interp(math.log(kg), np.log(s.series().x), np.log(s.series().y))),
                r,
                0.05,
            )
            and near(math.log(2) / s.figures[0].series[-1].y[0], time, 0.05)
        )
    },
    "malthus": {
        "never outruns": lambda s: (np.diff(s.series().y) <= 0).all(),
        "stays the same": lambda s: not np.ptp(s.series("Food").y),
        "gains the same": lambda s: np.ptp(s.series("Food").y) > 0,
        "double every #": lambda s, time: near(math.log(2) / slope(s.series()), time),
        "overtakes food in year #": overtakes,
    },
    "decay": {
        "lose nothing": lambda s: near(s.series().y, 1),
        "loses #% .* gone after #": lambda s, loss, half: (
            abs(100 * (1 - np.interp(1, s.series().x, s.series().y)) - loss) < 0.06
            and near(math.log(0.5) / slope(s.series()), half, 0.05)
        ),
    },
}
RARE = [
    "n0=0",
    "r=0",
    "r=10",
    "r=-0.2",
    "decay=0",
    "food_gain=0",
    "crowded=100&n0=175",
    "crowded=100&emigrants=0",
]


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims("exponential", view, CLAIMS[view.name], also=RARE, count=60)


def test_the_census_and_the_steelhead_have_readouts_of_their_own():
    census = Shown("?topic=exponential&view=counts&series=us_census").in_sight
    assert census["pace"].value == pytest.approx(34, abs=1)
    assert "doubling_time" not in census
    steelhead = Shown("?topic=exponential&view=decay").in_sight
    assert [each.value for each in steelhead.values()] == pytest.approx(
        [0.3093, 1.873, 0.1086], rel=1e-3
    )


def test_the_malthus_tab_opens_on_people_who_double_in_25_years():
    opening = next(view.opening for view in TOPIC.views if view.name == "malthus")
    shown = Shown(f"?topic=exponential&view=malthus&{opening}")
    assert "double every 25 years" in shown.sentence
    assert shown.readouts["famine"] < shown.series().x[-1]


@pytest.mark.parametrize(
    ("link", "label"),
    [
        ("view=malthus&r=0.01", "Show year 276"),
        ("view=migration&r=0&immigrants=0&emigrants=1", "Show year 60"),
    ],
)
def test_a_fate_beyond_the_chart_is_offered(link, label):
    assert Shown(f"?topic=exponential&{link}").offer.label == label
