import numpy as np
import pytest

from modules.topics.wolves import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def test_births_and_deaths_per_wolf_cross_at_k():
    *_, crossing = Shown("?topic=wolves&view=rates").figures[0].series
    assert (crossing.x[0], crossing.y[0]) == (64, 0.25)


def test_the_packs_stack_up_to_the_whole_population():
    *packs, _, total = Shown("?topic=wolves&at=20").figures[1].series
    assert len(packs) == 8
    assert packs[-1].y[1].tolist() == total.y.tolist()


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("at=20", "The map is full"),
        ("at=20&players=10", "Players ran out"),
        ("at=20&death=1&pups_die=1", "died in season 1"),
        ("at=300&seasons=300&death=0&runs=1", "too many wolves"),
        ("view=runs&players=25", "levels off at 20"),
        ("view=runs&death=0", "grows without end"),
        ("view=runs&disperse=0", "only one territory"),
        ("view=rates&litter=4&death=0.8&pups_die=1", "never grows"),
        ("view=rates&death=0.8&pups_die=1", "only falls"),
    ],
)
def test_each_fate_is_put_into_words(link, words):
    assert words in Shown(f"?topic=wolves&{link}").sentence


def equation(s, seasons=None):
    link = f"?{s.state.link}&view=logistic&runs=1&seasons={seasons or s.values['seasons']:.0f}"
    return (
        Shown(link).series().y if seasons or s.state.view.name != "runs" else s.series("Equation").y
    )


def settles(s, level, season):
    gaps = abs(equation(s, season + 1 if season < 300 else 300) / level - 1)
    return s.offer and gaps[int(season) - 1] > 0.044 and gaps[int(season) :].max() < 0.056


def cross(s, level):
    births, deaths = s.series("Births, B", 1), s.series("Deaths, D", 1)
    gain = births.y - deaths.y
    return (gain[births.x < 0.99 * level] > 0).all() and (gain[births.x > 1.01 * level] <= 0).all()


def flat_until(s, n):
    rates = s.series(chart=1)
    return (
        np.ptp(rates.y[rates.x < 0.994 * n]) < 1e-9
        and (rates.y[rates.x > 1.01 * n] < rates.y[0]).any()
    )


def totals(s):
    return s.series(chart=1).y


def packs(s):
    return np.count_nonzero(s.figures[0].table.columns[1][1])


def later(s, seasons):
    season = len(totals(s)) - 1 + seasons
    return s.but(at=season, seasons=season, runs=1)


def born(s):
    return sum(wolf.pup for wolf in s.result.one[1])


def most_born_later(s):
    return max(born(later(s, seasons)) for seasons in (1, 2, 3))


NO_LEVEL = {
    "only falls": lambda s: (np.diff(equation(s)) <= 0).all() and equation(s)[1] < 1,
    "never grows": lambda s: equation(s).max() < 1 + 1e-9,
    "without end": lambda s: (np.diff(equation(s)) >= 1).all(),
}
LEVELS = NO_LEVEL | {
    "levels off at (?:K = )?#": lambda s, level: near(equation(s)[-1], level, 0.056),
    "settles near (?:K = )?# in season #": settles,
    "not settled at (?:K = )?# even": lambda s, level: (
        not near(equation(s, 300)[-2:], level, 0.044)
    ),
}
CLAIMS = {
    "map": {
        "One wolf": lambda s: totals(s).tolist() == [1],
        "died in season #": lambda s, t: totals(s)[int(t) - 1] > 0 == totals(s)[int(t)],
        "too many wolves": lambda s: totals(s)[-1] > 1800,
        "Season #: # born and # dead, which leaves #": lambda s, t, born, dead, n: (
            totals(s)[int(t) - 1] + born - dead == totals(s)[-1] == n
        ),
        "map is full": lambda s: packs(s) == s.values["territories"],
        "births can rise no further": lambda s: most_born_later(s) <= born(s),
        "just filled, so births rise to # next season, and no further": lambda s, pups: (
            born(s) < born(later(s, 1)) == pups == most_born_later(s)
        ),
        "too few players are left": lambda s: (
            born(later(s, 1)) < s.values["litter"] * s.values["territories"]
        ),
        "has # territor(?:y|ies) free": lambda s, free: packs(s) + free == s.values["territories"],
        "Players ran out": lambda s: (
            totals(s)[-2] + s.values["litter"] * s.values["territories"] > s.values["players"]
        ),
    },
    "runs": LEVELS
    | {
        "end at # on average": lambda s, mean: near(s.series().y[-1], mean),
        "All # died out": lambda s, runs: s.series().y[-1] == 0,
        "#% of # died out": lambda s, share, runs: (
            s.series().y[-1] > 0 and (share < 9 or s.series("90% of runs").y[0, -1] < 1)
        ),
        "only one territory": lambda s: np.diff(s.series("Run").y).max() <= s.values["litter"],
        "start more slowly": lambda s: (s.series().y < 0.9 * equation(s))[:5].any(),
    },
    "rates": NO_LEVEL
    | {
        "(?:meet deaths at|catch up at K =) #": cross,
        "at most # pups?": lambda s, pups: s.series("Births, B", 1).y.max() == pups,
    },
    "logistic": LEVELS
    | {
        "falls in a line": lambda s: near(
            np.polyfit(s.series("Logistic", 1).x, s.series("Logistic", 1).y, 2)[0], 0
        ),
        "flat up to N = #": flat_until,
        "falls in a curve": lambda s: not s.series(chart=1).y[1] >= s.series(chart=1).y[0],
    },
}
RARE = [
    "at=0", "death=0", "death=0.001", "death=0.05", "disperse=0", "at=20&players=10",
    "at=20&death=1&pups_die=1", "litter=4&death=0.8&pups_die=1", "territories=1",
    "at=4", "at=4&players=20",
    "at=50&seasons=50&death=0&litter=12&runs=1",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims("wolves", view, CLAIMS[view.name], also=RARE, count=60, fixed="runs=30")


def test_the_map_shows_k_and_says_when_it_leaves_wolves_out():
    few, many = (Shown(f"?topic=wolves&at=20&{link}") for link in ("", "death=0&litter=6"))
    assert few.in_sight["k"].value == 64
    assert ["not all are drawn" in each.figures[0].html for each in (few, many)] == [False, True]
