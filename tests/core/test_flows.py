"""The analyses of dN/dt = f(N), on equations whose answers are known."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from popdyn.analysis import flows
from popdyn.analysis.outcomes import Outcome, Stability


@dataclass(frozen=True)
class Equation:
    growth: Callable
    zeros: tuple = (0.0,)


TIMES = np.linspace(0, 10, 101)


def test_stability_is_read_from_the_direction_of_change_on_each_side():
    flow = Equation(lambda n: n * (n - 1) * (n - 2) ** 2 * (3 - n), (0, 1, 2, 3))
    kinds = [point.stability for point in flows.equilibria(flow)]
    assert kinds == ["stable", "unstable", "half-stable", "stable"]
    assert flows.positive_equilibrium(flow, Stability.UNSTABLE) == 1


def test_a_population_with_no_births_or_deaths_stays_where_it_is():
    flow = Equation(lambda n: 0 * n)
    assert flows.equilibria(flow)[0].stability is Stability.NEUTRAL
    path = flows.trajectory(flow, 7, TIMES)
    assert (set(path.sizes), path.outcome) == ({7}, Outcome.PERSISTS)
    assert flows.fastest_growth(flow) is None


def test_gompertz_growth_peaks_at_k_over_e_and_returns_at_rate_r():
    flow = Equation(lambda n: -0.4 * n * np.log(np.maximum(n, 1e-300) / 50), (0, 50))
    peak = flows.fastest_growth(flow)
    assert (peak.n, peak.growth) == pytest.approx((50 / math.e, 20 / math.e))
    assert flows.return_time(flow, 50) == pytest.approx(2.5)
    exact = 50 * (2 / 50) ** np.exp(-0.4 * TIMES)
    assert flows.trajectory(flow, 2, TIMES).sizes == pytest.approx(exact, rel=1e-6)


def test_growth_that_speeds_up_with_size_reaches_infinity_in_finite_time():
    path = flows.trajectory(Equation(lambda n: n**2), 1 / 4.05, TIMES)
    assert path.outcome is Outcome.ESCAPES
    assert path.times[-1] == 4
    assert path.sizes == pytest.approx(1 / (4.05 - path.times), rel=1e-5)


def test_a_steady_loss_reaches_zero_in_finite_time_and_stays_there():
    path = flows.trajectory(Equation(lambda n: -2.0 * (n > 0)), 8.1, TIMES)
    assert path.outcome is Outcome.EXTINCT
    assert path.sizes == pytest.approx(np.maximum(8.1 - 2 * TIMES, 0), rel=1e-5)


def test_a_proportional_loss_stays_exponential_however_far_it_falls():
    path = flows.trajectory(Equation(lambda n: -20 * n), 5, TIMES)
    assert np.log(path.sizes) == pytest.approx(math.log(5) - 20 * TIMES)


def test_a_slow_passage_past_a_vanished_equilibrium_takes_the_right_time():
    flow = Equation(lambda n: -1e-6 - (n - 5) ** 2)
    times = np.linspace(0, 3000, 31)
    exact = 5 + 1e-3 * np.tan(math.atan(4e3) - 1e-3 * times)
    assert flows.trajectory(flow, 9, times).sizes == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize("n0", [0.5, 0.999, 1.001, 2.9, 40])
def test_a_trajectory_agrees_with_stepping_through_time(n0):
    flow = Equation(lambda n: n * (n - 1) * (3 - n), (0, 1, 3))
    stepped = solve_ivp(
        lambda _, n: flow.growth(n), (0, 10), [n0], "LSODA", TIMES, rtol=1e-11, atol=1e-25
    )
    assert flows.trajectory(flow, n0, TIMES).sizes == pytest.approx(stepped.y[0], rel=1e-5)


def test_a_rate_that_cannot_be_computed_is_a_failure_and_not_an_extinction():
    path = flows.trajectory(Equation(lambda n: np.where(n > 5, np.nan, n)), 1, TIMES)
    assert (path.outcome, path.sizes.tolist()) == (Outcome.FAILED, [1])
