import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn.analysis.outcomes import Outcome
from popdyn.models.age_structure import Leslie


def leslie(
    fertility=(0, 2, 3), survival=(0.6, 0.5), crowding=0.001, crowded="fertilities", stay=()
):
    table = {"fertility": fertility, "survival": survival, "stay": stay or (0,) * len(fertility)}
    return Leslie(**table, crowding=crowding, crowded=crowded)


def test_a_three_class_life_table():
    model = leslie()
    found = (model.multiplier, model.net_reproduction, model.n_equilibrium)
    assert found == pytest.approx((1.363791, 2.1, 741.9373))
    assert model.stable_shares == pytest.approx(np.array([1, 0.6, 0.3]) / 1.9)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(st.floats(0.01, 50), st.floats(0.01, 1)), min_size=2, max_size=8))
def test_lambda_solves_euler_and_lotkas_equation_and_keeps_the_stable_ages(table):
    fertility, survival = zip(*table, strict=True)
    matrix = np.diag(survival[:-1], -1)
    matrix[0] = fertility
    model = leslie(fertility, survival[:-1], crowding=0)
    births = np.cumprod([1, *survival[:-1]]) * fertility
    assert births @ model.multiplier ** -np.arange(1, len(births) + 1) == pytest.approx(1)
    assert matrix @ model.stable_shares == pytest.approx(model.multiplier * model.stable_shares)


@pytest.mark.parametrize(
    ("crowded", "factor"),
    [("survivals", (math.sqrt(1.44 + 3.6) - 1.2) / 1.8), ("p1", 1 / 2.1), ("f2", 0.1 / 1.2)],
)
def test_crowding_of_survivals_or_of_one_entry_regulates_the_whole(crowded, factor):
    model = leslie(crowded=crowded)
    assert model.n_equilibrium == pytest.approx(-1000 * math.log(factor))
    run = model.project((20, 0, 0), 1000)
    assert model.settles
    assert run.totals[-1] == pytest.approx(model.n_equilibrium, rel=1e-4)
    assert run.shares[-1] == pytest.approx(model.stable_shares, rel=1e-4)


@pytest.mark.parametrize("crowded", ["f3", "p2", "f8"])
def test_one_entry_cannot_regulate_if_the_others_replace_a_parent(crowded):
    model = leslie(crowded=crowded)
    run = model.project((20, 0, 0), 3000)
    assert (model.n_equilibrium, run.outcome) == (None, Outcome.ESCAPES)
    assert 1e99 < run.totals[-1] <= 1e100


def test_with_no_fertility_the_last_cohort_ages_and_dies():
    model = leslie(fertility=(0, 0, 0))
    assert (model.multiplier, model.net_reproduction, model.stable_shares) == (0, 0, None)
    run = model.project((100, 0, 0), 4)
    assert (run.totals.tolist(), run.outcome) == ([100, 60, 30, 0, 0], Outcome.EXTINCT)


def test_bernardellis_beetles_come_in_waves_for_ever():
    model = leslie((0, 0, 6), (1 / 2, 1 / 3), crowding=0)
    assert (model.multiplier, model.breeding_interval) == (pytest.approx(1), 3)
    run = model.project((600, 0, 0), 300)
    assert run.totals[-3:] == pytest.approx([300, 100, 600])
    assert run.outcome is Outcome.PERSISTS


def test_high_fertility_overshoots_the_equilibrium_for_ever():
    model = leslie((0, 40, 60))
    assert not model.settles
    assert np.ptp(model.project((20, 0, 0), 1000).totals[-50:]) > 0.5 * model.n_equilibrium


def test_seed_that_stays_buried_is_not_a_birth():
    survival = (0.2, 0.7, 0.6, 0.5)
    grass = leslie((0, 0, 12, 18, 6), survival, crowded="p1", stay=(0.2, 0, 0, 0, 0))
    as_births = leslie((0.2, 0, 12, 18, 6), survival, crowded="p1")
    assert (grass.net_reproduction, as_births.net_reproduction) == pytest.approx((4.305, 3.644))
    assert grass.multiplier == pytest.approx(as_births.multiplier)
    assert grass.n_equilibrium == pytest.approx(as_births.n_equilibrium)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(*[st.floats(0.01, 0.49)] * 3), min_size=2, max_size=8))
def test_with_staying_r0_is_that_of_the_next_generation_matrix(table):
    fertility, survival, stay = zip(*table, strict=True)
    moves = np.diag(survival[:-1], -1) + np.diag(stay)
    model = leslie(fertility, survival[:-1], crowding=0, stay=stay)
    visits = np.linalg.inv(np.eye(len(stay)) - moves)[:, 0]
    assert model.net_reproduction == pytest.approx(visits @ fertility)
    shares = model.stable_shares
    assert model.step(shares) == pytest.approx(model.multiplier * shares, abs=1e-7)


def test_a_long_lived_class_past_breeding_outlasts_a_dwindling_population():
    model = leslie((0, 0.5, 0), crowding=0, stay=(0, 0, 0.9))
    assert (model.multiplier, model.stable_shares.tolist()) == (0.9, [0, 0, 1])
    assert model.project((20, 0, 0), 100).shares[-1] == pytest.approx([0, 0, 1], abs=1e-9)


def test_any_mix_can_start_but_founders_past_breeding_leave_nobody():
    assert leslie(crowding=0).project((10, 10, 10), 1).classes[1].tolist() == [50, 6, 5]
    assert leslie((0, 4, 0), stay=(0, 0, 0.9)).project((0, 0, 9), 5).outcome is Outcome.EXTINCT
