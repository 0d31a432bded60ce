import numpy as np
import pytest

from modules.kit.lessons.lesson import lesson_of
from modules.kit.views.state import read_link
from modules.topics.age_structure import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown, topic_of


def totals(s, steps=None):
    view = "classes" if s.state.view.name != "regulation" else "regulation"
    longer = Shown(f"?{s.state.link}&view={view}&steps={int(steps or s.values['steps'])}")
    return longer.series(chart=int(view == "regulation")).y


def offspring(s):
    """By the arrows in the table, through the next-generation matrix."""
    sheet = dict(Shown(f"?{s.state.link}&view=cycle").figures[0].table.columns)
    moves = np.diag(sheet["Survival"][:-1], -1) + np.diag(sheet["Staying"])
    return np.linalg.inv(np.eye(len(moves)) - moves)[:, 0] @ sheet["Fertility"]


def replaced_at(s, total):
    line = Shown(f"?{s.state.link}&view=regulation").series()
    return near(np.interp(total, line.x, line.y), 1, 0.02)


def settles_at(s, step):
    gaps = np.abs(totals(s, step + 20) / s.readouts["n_equilibrium"] - 1)
    return s.offer and gaps[int(step) :].max() <= 0.05 < gaps[int(step) - 1]


def shares(s, steps):
    lines = Shown(f"?{s.state.link}&steps={min(int(steps), 1000)}").figures[0].series
    return np.array([line.y for line in lines]).T


def within_a_point(s, step):
    gaps = np.abs(shares(s, step + 20) - s.series("Stable mix", 1).y).max(axis=1)
    in_sight = step <= s.values["steps"] or s.offer
    return in_sight and gaps[int(step) :].max() <= 0.01 and (not step or gaps[int(step) - 1] > 0.01)


FATES = {
    "stays at zero": lambda s: not totals(s).any(),
    "leaves # offspring": lambda s, young: near(offspring(s), young),
    "falling below # at step #": lambda s, n, step: totals(s, step)[-1] <= n < totals(s, step)[-2],
    "but very slowly": lambda s: 0 < totals(s, 1000)[-1] < totals(s, 1000)[500],
    "grows without limit": lambda s: (run := totals(s, 1000))[-1] > run[: len(run) // 2].max(),
    "neither grows nor shrinks": lambda s: near(*totals(s, 1000)[[600, 900]]),
    "to 1 at a total of #": replaced_at,
    "total of #, and it settles there": lambda s, n: near(totals(s)[-1], n, 0.056),
    "only at step #": settles_at,
    "never settles": lambda s: np.ptp(totals(s, 1000)[-20:]) > 1,
    "still unsettled": lambda s: not near(totals(s, 1000)[899:], s.readouts["n_equilibrium"], 0.05),
}
CLAIMS = {
    "classes": FATES,
    "regulation": FATES,
    "cycle": {
        "expect # offspring": lambda s, young: near(offspring(s), young),
        "to 1 at a total of #": replaced_at,
        "too few": lambda s: offspring(s) < 1,
        "more than enough": lambda s: offspring(s) > 1,
        "and # however crowded": lambda s, least: (
            Shown(f"?{s.state.link}&view=regulation").series().y.min() >= 0.999 * least
        ),
    },
    "mix": {
        "stays at zero|dies out": lambda s: not totals(s, 1000)[-1],
        "settles with #% in class 1": lambda s, share: (
            abs(100 * s.series("Stable mix", 1).y[0] - share) < 0.051
        ),
        "From step #, every class": within_a_point,
        "only every # steps": lambda s, _: np.ptp(shares(s, 200)[-8:, 0]) > 0.01,
        "never settles": lambda s: np.ptp(shares(s, 1000)[-20:, 0]) > 1e-4,
        "yet to settle": lambda s: np.ptp(shares(s, 1000)[-9:, 0]) > 0.01,
    },
}
GRASS = "fertility=0_0_12_18_6&survival=0.2_0.7_0.6_0.5&stay=0.2&crowded=p1"
RARE = [
    "n0=0", "n0=0&older=0_10", "fertility=0_0_0", "fertility=0_1_1", "fertility=0_1_1.33",
    "fertility=0_15_20", "fertility=0_3.5_0", "fertility=0_0_4&survival=0.5_0.5&crowding=0",
    "crowded=f3", "crowding=0", "steps=5", GRASS, "fertility=0_0.001_6&crowding=0",
    "fertility=0_1_1.335", "fertility=0_0.5_0&stay=0_0_0.9",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims("age-structure", view, CLAIMS[view.name], also=RARE, count=40)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("", "total of 742, and it settles there"),
        ("fertility=0_0_0", "No founder lives to breed"),
        ("fertility=0_1_1", "0.9 offspring: too few"),
        ("crowding=0&steps=1000", "not followed past step"),
        ("crowded=f3", "1.2 however crowded it is"),
        ("fertility=0_15_20", "never settles"),
        ("fertility=0_3.5_0", "never settles"),
        ("fertility=0_0_4&survival=0.5_0.5&crowding=0", "neither grows nor shrinks"),
        ("view=mix&fertility=0_0_6&crowding=0", "only every 3 steps"),
        ("crowded=survivals&n0=1e9", "crowding brings a crash"),
    ],
)
def test_the_sentence_names_what_happens(link, words):
    assert words in Shown(f"?topic=age-structure&{link}").sentence


def test_survivals_that_do_not_fit_the_classes_are_refused_by_name():
    state, problems = read_link(topic_of("age-structure"), "fertility=0_2_3&survival=0.5")
    assert "2 for 3 classes" in problems["survival"]
    assert state.values["survival"] == (0.6, 0.5)


@pytest.mark.parametrize("classes", [2, 8])
def test_every_view_draws_the_smallest_and_largest_matrix(classes):
    link = f"fertility={'_'.join(['1'] * classes)}&survival={'_'.join(['0.5'] * (classes - 1))}"
    for view in topic_of("age-structure").views:
        shown = Shown(f"?topic=age-structure&view={view.name}&{link}")
        assert {bool(figure["table"]["rows"]) for figure in shown.frame["figures"]} == {True}
        assert shown.readouts["net_reproduction"] == 2 - 0.5 ** (classes - 1)


def test_the_grass_scenario_counts_no_buried_seed_as_a_birth():
    link = next(each.link for each in lesson_of(TOPIC).scenarios if "Grass" in each.label)
    assert Shown(f"?topic=age-structure&{link}").readouts["net_reproduction"] == pytest.approx(
        4.305
    )


@pytest.mark.parametrize(
    ("link", "name", "words"),
    [
        ("stay=0.5", "stay", "more than 1 in class 1"),
        ("stay=0_0_0_0.5", "stay", "up to 3 entries"),
        ("older=1_1_1", "older", "up to 2 entries"),
    ],
)
def test_entries_that_do_not_fit_the_matrix_are_refused_by_name(link, name, words):
    assert words in read_link(TOPIC, link)[1][name]
