import numpy as np
import pytest
from scipy.integrate import quad

from modules.topics.birth_death import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def course(s):
    return s.series(chart=1)


def passes(s, size, year):
    """On the same chart, made to end a little before that year and a little after."""
    if not 0.02 < year < 990:
        return year < 1 or not near(course(s).y[-1], size, 1e-3)
    early, late = (course(Shown(f"?{s.state.link}&years={year * f}")) for f in (0.99, 1.01))
    return late.x[-1] < year or (early.y[-1] - size) * (late.y[-1] - size) <= 0


def nears(s, k, year):
    gap = abs(course(s).y[-1] / k - 1)
    mark = s.readouts["k"] * (0.95 if s.values["n0"] < k else 1.05)
    return gap > 0.044 and passes(s, mark, year) and (s.offer or year > 1000)


def blows_up(s, year):
    if not 0.01 < year < 900:
        return year < 1 or course(s).x[-1] == s.values["years"]
    return near(course(Shown(f"?{s.state.link}&years={year * 1.1}")).x[-1], year, 0.012)


def gap(s, low=0, high=np.inf):
    """Births less deaths, as drawn between two sizes."""
    births, deaths = s.series("Births"), s.series("Deaths")
    return (births.y - deaths.y)[(births.x > low) & (births.x < high)]


def trend(s, name):
    return s.series(name).y[-1] - s.series(name).y[0]


def crosses_at(s, n, way):
    line = s.series()
    clear = (line.x > 0) & (np.abs(line.x / n - 1) > 0.01)
    return (np.sign(line.y[clear]) == way * np.sign(line.x[clear] - n)).all()


def grows_when_rare(s):
    return s.but(n0=1e-3, years=0.1).readouts["n_final"] > 1e-3


def gap_shrinks(s, years):
    k = s.readouts["k"]
    later = s.but(n0=1.002 * k, years=min(max(years, 0.1), 1000)).readouts["n_final"]
    return not 0.1 <= years <= 1000 or near((later - k) / (0.002 * k), 0.37, 0.03)


FATES = {
    "stays at zero": lambda s: not course(s).y.any(),
    "stays at #": lambda s, n: near(course(s).y, n),
    "settles at #": lambda s, k: near(course(s).y[-1], k, 0.056),
    "nears K = # in year #": nears,
    "dies out, falling below # in year #": passes,
    "without limit, passing # in year #": passes,
    "reaches infinity in year #": blows_up,
}
CLAIMS = {
    "rates": FATES
    | {
        "lowers births": lambda s: trend(s, "Births") < 0,
        "raises births": lambda s: trend(s, "Births") > 0,
        "lowers deaths": lambda s: trend(s, "Deaths") < 0,
        "raises deaths": lambda s: trend(s, "Deaths") > 0,
        "the two rates meet": lambda s: gap(s)[0] > 0 > gap(s)[-1],
        "outnumber births at every size": lambda s: (gap(s) < 0).all(),
        "outnumber births below #": lambda s, n: (gap(s, high=0.99 * n) < 0).all(),
        "stay ahead at every size": lambda s: (gap(s) > 0).all(),
        "stay ahead above #": lambda s, n: (gap(s, low=1.01 * n) > 0).all(),
    },
    "phase": {
        "fall from # to 1 at K = #": lambda s, r0, k: (
            near(s.series(chart=1).y[0], r0) and crosses_at(s, k, -1)
        ),
        "match deaths at #, but both arrows point away": lambda s, n: crosses_at(s, n, 1),
        "a small gap shrinks to 37% in # years?": gap_shrinks,
        "points right": lambda s: (s.series().y[1:] > 0).all(),
        "points left": lambda s: (s.series().y[1:] < 0).all(),
        "no arrow": lambda s: not s.series().y.any(),
    },
    "invasion": FATES
    | {
        "= # offspring": lambda s, r0: near(s.figures[0].series[-1].x[0], r0),
        "can invade": lambda s: s.figures[0].series[-1].x[0] > 1 and grows_when_rare(s),
        "cannot invade": lambda s: s.figures[0].series[-1].x[0] < 1 and not grows_when_rare(s),
        "has no value": lambda s: s.figures[0].series[-1].role != "accent",
    },
}
RARE = [
    "n0=0", "nb=off&d0=1", "nb=-150", "nb=off", "d0=0", "nb=50&nd=-55&years=40", "d0=1.2",
    "nb=-100&d0=1.5&n0=30", "nb=-100&d0=1.5&n0=50", "nb=-150&nd=50", "nb=-150&b0=0",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims("birth-death", view, CLAIMS[view.name], also=RARE, count=60)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("nb=50&nd=-100", "lowers births and lowers deaths until the two rates meet"),
        ("nb=-150&nd=50", "settles at 52"),
        ("d0=1.2", "dies out"),
        ("nb=off", "grows without limit, passing 10 in year 4.61"),
        ("nb=-150", "reaches infinity in year"),
        ("nb=-100&d0=1.5&n0=30", "outnumber births below 40.5"),
        ("nb=-100&d0=1.5&n0=50", "stay ahead above 40.5"),
        ("nb=off&d0=1", "stays at 1"),
        ("view=invasion&n0=0", "can invade. Nobody has arrived, so it stays at zero"),
        ("view=invasion&d0=1", "exactly on the threshold"),
        ("view=invasion&d0=0", "has no value"),
    ],
)
def test_the_sentence_names_what_happens(link, words):
    assert words in Shown(f"?topic=birth-death&{link}").sentence


def test_a_population_that_has_blown_up_has_no_final_size():
    found = Shown("?topic=birth-death&nb=-150").readouts
    assert (found["k"], found["return_time"], found["n_final"]) == (None, None, None)


def test_a_k_beyond_the_chart_is_dated_and_offered():
    slow = Shown("?topic=birth-death&nb=50&nd=-55&years=40")
    year = quad(lambda n: 1 / (n * (np.exp(-n / 50) - np.exp(-n / 55) / 2)), 1, 0.95 * 381.23)[0]
    assert f"nears K = 381 in year {year:,.0f}" in slow.sentence
    assert bool(slow.offer) == (year <= 1000)
    assert Shown("?topic=birth-death&years=5").offer.values["years"] > 5
