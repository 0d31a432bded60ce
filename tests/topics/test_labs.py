"""The labs' answers and marking schemes, against closed forms and a fit made without the app."""

import math
import re
from functools import cache

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

from modules.kit.lessons.goals import meets
from modules.kit.lessons.questions import Posed, drawn_values
from modules.kit.views.state import edit
from modules.topics import load_course
from tests.support.topics import Shown

EDITION = load_course(["logistic", "harvest", "data"]).edition
FISHERY, GROWTH = ({s.id: s for s in EDITION.tours[name].stops} for name in EDITION.labs)


def variants(name):
    stop = FISHERY[name]
    return [Posed(stop.state.topic, stop.question, n) for n in range(stop.question.variants)]


def of_kind(stops, kind):
    return {name for name, stop in stops.items() if stop.question and stop.question.kind == kind}


@pytest.mark.parametrize(
    ("topics", "labs"),
    [
        (["harvest", "data"], ["lab-fishery"]),
        (["logistic", "data"], ["lab-growth"]),
        (["allee"], []),
    ],
)
def test_a_lab_is_offered_whole_or_not_at_all(topics, labs):
    assert load_course(topics).edition.labs == labs


@pytest.mark.parametrize("stops", [FISHERY, GROWTH])
def test_a_lab_has_40_points_and_120_minutes_and_each_scheme_adds_up(stops):
    assert sum(stop.points for stop in stops.values() if stop.question) == 40
    minutes = re.findall(r"About (\d+) minutes", " ".join(stop.text for stop in stops.values()))
    assert sum(map(int, minutes)) == 120
    for name in of_kind(stops, "open"):
        listed = re.findall(r"^- (\d) point", stops[name].question.worked, re.MULTILINE)
        assert sum(map(int, listed)) == stops[name].points, name
        assert "Add this chart" in stops[name].text


def lakes(r, k, sd, quota=0, share=0):
    """The share of 200 lakes that collapse in 60 years, and their mean total catch."""
    chance, n, total = np.random.default_rng(1), np.full(200, 1000.0), 0
    for _ in range(60):
        grown = np.maximum(n + r * n * (1 - n / k), 0) * chance.lognormal(-(sd**2) / 2, sd, 200)
        catch = np.minimum(quota + share * n, grown)
        n, total = grown - catch, total + catch.mean()
    return np.mean(n < k / 10), total


@cache
def largest_safe(r, k, sd):
    return next(q for q in range(int(r * k / 4), 0, -1) if lakes(r, k, sd, q)[0] <= 0.05)


def shortfall(quota, sd):
    share = 0.25 * (1 - math.sqrt(1 - quota / 125))
    return 100 * (1 - lakes(0.5, 1000, sd, quota)[1] / lakes(0.5, 1000, sd, share=share)[1])


FISHERY_NUMBERS = {
    "surplus": lambda r, k, n0: r * n0 - r * n0**2 / k,
    "msy": lambda r, k: r * k / 4,
    "next-year": lambda n0, quota: 1.5 * n0 - n0**2 / 2000 - quota,
    "catch-of-a-fleet": lambda effort, n0: effort * n0 / 100,
    "where-it-settles": lambda effort, k: k * (1 - effort / 50),
    "best-fleet": lambda r, q: r / (2 * q),
    "cost-of-collapse": shortfall,
    "hopeful-survey": lambda r, k: 40_000 / (r * k),
    "fleet-with-wrong-r": lambda r, k: k / 4 - k / (16 * r),
    "real-shrimp": lambda days: 100 * (444.45 - 8.055 * days) / 444,
}


@pytest.mark.parametrize("name", sorted(of_kind(FISHERY, "number")))
def test_a_fishery_number_is_its_closed_form_in_every_variant(name):
    for posed in variants(name):
        expected = FISHERY_NUMBERS[name](**drawn_values(posed.question, posed.draw))
        assert posed.solution()["answer"] == pytest.approx(expected, rel=1e-3), posed.state.link


def unstable(quota):
    return 500 - math.sqrt(250_000 - 2000 * quota)


# The control, a value that does what is asked, and the nearest on each side that do not.
FISHERY_CHALLENGES = {
    "keep-a-margin": lambda r: ("quota", int(210 * r) - 3, int(210 * r) - 4, 210 * r + 0.5),
    "point-of-no-return": lambda quota: ("n0", *(unstable(quota) + d for d in (19, -1, 21))),
    "too-many-boats": lambda r: ("effort", 100 * r - 40, 100 * r - 42, 100 * r - 37),
    "safe-quota": lambda r, k: ("quota", *(largest_safe(r, k, 0.15) + d for d in (-5, -8, 1))),
    "how-wrong": lambda quota: ("r", *(quota / 250 + d for d in (0.019, -0.001, 0.021))),
    "nearly-the-most": lambda r: ("effort", 40 * r, 34 * r, 40.5 * r),
}


@pytest.mark.parametrize("name", sorted(of_kind(FISHERY, "challenge")))
def test_a_fishery_challenge_takes_what_it_asks_for_and_no_more(name):
    for posed in variants(name):
        control, *values = FISHERY_CHALLENGES[name](**drawn_values(posed.question, posed.draw))
        marks = [posed.mark(f"{control}={value:.6g}")["right"] for value in values]
        assert marks == [True, False, False], posed.state.link


def test_the_fate_of_a_stock_follows_from_its_two_balances():
    for posed in variants("fate"):
        n0, low = posed.names["n0"], unstable(posed.names["quota"])
        assert posed.solution()["answer"] == (2 if n0 < low else 0 if n0 < 1000 - low else 1)


def test_the_fishery_schemes_hold_in_every_lake():
    for posed in variants("after-a-crash"):
        shown = Shown(posed.state.link)
        ends = [shown.but(policy=each).readouts["n_final"] for each in ("quota", "effort")]
        assert ends == pytest.approx([0, 800], abs=1)
    for posed in variants("noise-and-quota"):
        r, k = posed.names["r"], posed.names["k"]
        shares = [largest_safe(r, k, sd) / (r * k / 4) for sd in (0.1, 0.2, 0.3)]
        assert shares == pytest.approx([0.81, 0.52, 0.25], abs=0.025)
    for posed in variants("report"):
        r, k = posed.names["r"], posed.names["k"]
        quota, (risk, catch) = largest_safe(r, k, 0.15), lakes(r, k, 0.15, share=r / 2)
        assert quota == pytest.approx(0.65 * r * k / 4, abs=3)
        assert risk <= 0.05 and catch > 4 / 3 * lakes(r, k, 0.15, quota)[1]


def logistic(t, r, k, n0):
    return k / (1 + (k / n0 - 1) * np.exp(-r * t))


@pytest.mark.parametrize("seed", range(0, 1_000_000, 83_333))
def test_a_student_has_one_colony_and_is_marked_against_its_fit(seed, remembered):
    posed = {
        name: Posed(stop.state.topic, stop.question, 0, seed)
        for name, stop in GROWTH.items()
        if stop.question and stop.simulation
    }
    assert len({each.state.texts["counts"] for each in posed.values()}) == 1
    plot = posed["read-k"].state.run()[0].fit.plot
    (r, k, n0), _ = curve_fit(logistic, plot.x, plot.y, (0.36, 900, 8))
    early, times = linregress(plot.x[:6], np.log(plot.y[:6])), np.linspace(0, 30, 30_001)
    curve = logistic(times, r, k, n0)
    expected = {
        "read-k": k,
        "r-by-hand": math.log(logistic(8, r, k, n0) / n0) / 8,
        "doubling-time": math.log(2) / r,
        "yearly-percentage": 100 * math.expm1(r),
        "fastest-growth": np.gradient(curve, times).max(),
        "half-full": np.interp(k / 2, curve, times),
        "forecast": math.exp(early.intercept + 30 * early.slope),
    }
    found = {name: posed[name].solution()["answer"] for name in of_kind(GROWTH, "number")}
    assert found == pytest.approx(expected, rel=1e-3)
    assert found["forecast"] > 2 * k and posed["which-model"].solution()["answer"] == 0
    for name in of_kind(GROWTH, "challenge"):
        assert posed[name].mark(posed[name].solution()["answer"])["right"]
        assert not posed[name].mark(posed[name].state.link)["right"]

    for stop in (stop for stop in GROWTH.values() if stop.goal):
        start = stop.simulation.onto(stop.state, seed)
        end = edit(start, {"method": "logistic", "held_back": 0})[0]
        assert [meets(stop.goal, each) for each in (start, end)] == [False, True], stop.id

    # A student works from the three figures that the screen shows.
    r, k, n0, later, start, pace = (
        float(f"{each:.3g}")
        for each in (r, k, n0, logistic(8, r, k, n0), math.exp(early.intercept), early.slope)
    )
    by_hand = [k, math.log(later / n0) / 8, 0.693 / r, 100 * math.expm1(r), r * k / 4]
    by_hand += [math.log(k / n0 - 1) / r, start * math.exp(30 * pace)]
    for name, value in zip(expected, by_hand, strict=True):
        assert posed[name].mark(f"{value:.3g}")["right"], name
    assert not posed["r-by-hand"].mark(r)["right"]


def test_every_simulated_stop_has_the_same_table():
    written = EDITION.tours["lab-growth"].written["stop"]
    assert len({str(stop["simulate"]) for stop in written if "simulate" in stop}) == 1
