import math

import numpy as np
import pytest
from scipy.special import expi

from popdyn.analysis import flows
from popdyn.analysis.outcomes import Outcome
from popdyn.models.birth_death import ExponentialRates


def rates(nb, nd, b0=1, d0=0.5):
    return ExponentialRates(b0=b0, d0=d0, nb=nb, nd=nd)


@pytest.mark.parametrize(
    ("nb", "nd", "k", "return_time"),
    [(70, None, 48.5203, 2.88539), (70, 100, 28.54135, 2.168957), (50, -100, 69.31472, 5.77078)],
)
def test_births_balance_deaths_at_k(nb, nd, k, return_time):
    model = rates(nb, nd)
    assert (model.r0, model.k, model.return_time) == pytest.approx((2, k, return_time))
    assert flows.return_time(model, model.k) == pytest.approx(return_time)
    assert model.reproductive_number(np.array([0, model.k])) == pytest.approx([2, 1])


@pytest.mark.parametrize(
    ("model", "outcome"),
    [
        (rates(70, None, d0=1.2), Outcome.EXTINCT),
        (rates(70, None, d0=1), Outcome.EXTINCT),
        (rates(70, None, b0=0), Outcome.EXTINCT),
        (rates(None, None, d0=1), Outcome.PERSISTS),
        (rates(70, None, d0=0), Outcome.ESCAPES),
        (rates(None, None), Outcome.ESCAPES),
        (rates(50, -50), Outcome.ESCAPES),
        (rates(-50, 100), Outcome.ESCAPES),
    ],
)
def test_some_rates_give_no_carrying_capacity(model, outcome):
    assert (model.k, model.return_time, flows.outcome_of(model, 10)) == (None, None, outcome)


def test_births_that_rise_from_below_deaths_make_a_threshold_and_not_a_k():
    model = rates(-50, None, d0=2)
    assert (model.k, model.crossing) == (None, pytest.approx(50 * math.log(2)))
    assert [flows.outcome_of(model, n0) for n0 in (34, 35)] == [Outcome.EXTINCT, Outcome.ESCAPES]


def test_rising_births_blow_up_when_the_exponential_integral_says():
    path = flows.trajectory(rates(-50, 50), 1, np.linspace(0, 10, 10_001))
    assert path.outcome is Outcome.ESCAPES
    assert path.times[-1] == pytest.approx(-expi(-1 / 50) / 0.5, abs=1e-3)


def test_a_k_where_both_rates_have_all_but_stopped_is_still_stable():
    model = rates(50, -50.001)
    assert flows.positive_equilibrium(model, flows.Stability.STABLE) == model.k
    assert flows.fastest_growth(model).n == pytest.approx(50, rel=1e-3)
