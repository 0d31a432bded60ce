"""Delay models against exact solutions, asymptotic results and plain step-by-step runs."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn.analysis import delays, maps
from popdyn.models import delays as declared
from popdyn.models.chaos import Ricker
from popdyn.models.delays import DelayedLogistic, delayed


def anywhere(parameter):
    return st.floats(parameter.low, parameter.high) | st.floats(*parameter.slider[:2])


@pytest.mark.parametrize(
    ("feedback", "below", "above"),
    [(1 / math.e, "monotone", "damped"), (math.pi / 2, "damped", "cycle")],
)
def test_overshoot_and_cycles_begin_at_exact_values_of_r_tau(feedback, below, above):
    assert DelayedLogistic(r=feedback / 2 - 1e-9, k=100, lag=2).regime(10) == below
    assert DelayedLogistic(r=feedback / 2 + 1e-9, k=100, lag=2).regime(10) == above


@pytest.mark.parametrize("lag", [1, 2, 3, 7])
def test_yearly_thresholds_are_where_the_characteristic_roots_change(lag):
    def leading_root(feedback):
        return max(np.roots(np.polyadd([1, -1] + [0] * lag, [feedback])), key=abs)

    overshoot, cycles = delays.thresholds(lag)
    assert leading_root(overshoot * 0.999).imag == 0 != leading_root(overshoot * 1.001).imag
    assert abs(leading_root(cycles)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "r", "lam", "lag", "regime"),
    [
        ("beverton-holt", 0, 2.5, 2, "damped"),
        ("beverton-holt", 0, 2.8, 2, "cycle"),
        ("beverton-holt", 0, 10_000, 1, "damped"),
        ("beverton-holt", 0, 1, 3, "monotone"),
        ("beverton-holt", 0, 0.9, 3, "extinct"),
        ("ricker", 1, 0, 1, "damped"),
        ("ricker", 1.1, 0, 1, "cycle"),
        ("continuous", 10, 0, 0, "monotone"),
    ],
)
def test_a_lag_unsettles_only_strong_feedback(name, r, lam, lag, regime):
    model = delayed(name, r, lam, 100, lag)
    assert model.regime(10) == regime
    assert (model.cycle() is not None) == (regime == "cycle")


@pytest.mark.parametrize(
    ("feedback", "period", "peak"),
    [
        (math.pi / 2 + 1e-9, 4, 1),
        # Hopf's small wave, then independent numerical results, then the limit for large rτ.
        (math.pi / 2 + 1e-4, 4, 1 + math.sqrt(40e-4 / (3 * math.pi - 2))),
        (2, 4.40, 2.90),
        (3, 7.07, 7.58),
        (8, (1 + math.exp(8)) / 8, math.exp(7)),
        (500, math.exp(500) / 500, math.exp(499)),
    ],
)
def test_the_period_is_four_lags_only_at_onset(feedback, period, peak):
    cycle = DelayedLogistic(r=feedback / 50, k=100, lag=50).cycle()
    assert (cycle.period, cycle.peak) == pytest.approx((50 * period, 100 * peak), rel=0.003)


@pytest.mark.parametrize("n0", [10, 300])
def test_the_first_two_lags_follow_the_exact_solution(n0):
    r, k, lag = 0.9, 100, 2
    times, log_n = DelayedLogistic(r=r, k=k, lag=lag).log_trajectory(n0, 4)
    rate, late = r * (1 - n0 / k), np.maximum(times - lag, 0)
    exact = math.log(n0) + rate * (times - late) + r * late
    exact -= r * n0 / k * np.expm1(rate * late) / rate
    assert log_n == pytest.approx(exact, abs=0.002)


@pytest.mark.parametrize("lag", [0, 1e-9, 1e-3])
def test_with_no_lag_to_speak_of_growth_is_logistic(lag):
    times, log_n = DelayedLogistic(r=0.5, k=500, lag=lag).log_trajectory(10, 20)
    assert np.exp(log_n) == pytest.approx(500 / (1 + 49 * np.exp(-0.5 * times)), rel=0.002)


def test_the_longest_and_steepest_run_still_feels_its_lag():
    times, log_n = DelayedLogistic(r=10, k=100, lag=2).log_trajectory(800, 500)
    assert np.interp(1, times, log_n) == pytest.approx(math.log(800) + 10 * (1 - 800 / 100))


def test_the_largest_yearly_cycle_is_measured_without_overflow():
    cycle = delayed("ricker", 10, 0, 1e9, 50).cycle()
    assert math.log(cycle.peak / 1e9) == pytest.approx(10 * 50, rel=0.02)
    assert cycle.period < math.inf


def test_a_yearly_model_with_no_lag_is_the_plain_map():
    model, plain = delayed("ricker", 2.3, 0, 100, 0), Ricker(r=2.3, k=100)
    assert model.log_trajectory(10, 30)[1] == pytest.approx(maps.log_trajectory(plain, 10, 30))
    cycle = model.cycle()
    assert cycle.period == 2
    assert cycle.peak + math.exp(cycle.log_trough) == pytest.approx(200)


@pytest.mark.parametrize(
    ("name", "rate", "lag"),
    [("ricker", 1.01, 1), ("ricker", 1.1, 1), ("ricker", 1, 5), ("beverton-holt", 2.8, 2)],
)
def test_a_yearly_cycle_matches_a_long_plain_run(name, rate, lag):
    n = [10.0] * (lag + 1)
    for _ in range(20_000):
        felt = n[-1 - lag] / 100
        ricker, contest = math.exp(rate * (1 - felt)), rate / (1 + (rate - 1) * felt)
        n.append(n[-1] * (ricker if name == "ricker" else contest))
    late = np.array(n[10_000:])
    rises = np.flatnonzero((late[:-1] < 100) & (late[1:] >= 100))
    cycle = delayed(name, rate, rate, 100, lag).cycle()
    assert cycle.period == pytest.approx(np.diff(rises).mean(), rel=0.005)
    assert cycle.peak == pytest.approx(late.max(), rel=0.005)
    assert cycle.log_trough == pytest.approx(math.log(late.min()), rel=0.005)


@pytest.mark.parametrize("name", declared.MODEL.options)
def test_a_population_at_k_or_at_zero_stays_there(name):
    model = delayed(name, 2, 9, 70, 3)
    assert np.exp(model.log_trajectory(70, 200)[1]) == pytest.approx(70)
    assert not np.exp(model.log_trajectory(0, 200)[1]).any()
    assert model.regime(0) == "extinct"


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.sampled_from(list(declared.MODEL.options)),
    *map(anywhere, (declared.R, declared.LAMBDA, declared.K, declared.LAG, declared.N0)),
)
def test_every_valid_delay_model_has_finite_sizes_and_cycles_round_k(name, r, lam, k, lag, n0):
    model = delayed(name, r, lam, k, lag)
    assert np.isfinite(np.exp(model.log_trajectory(n0, 60)[1])).all()
    cycle = model.cycle()
    assert (cycle is not None) == (model.regime(k) == "cycle")
    if cycle:
        assert cycle.log_trough < math.log(k) < math.log(cycle.peak) < math.inf
