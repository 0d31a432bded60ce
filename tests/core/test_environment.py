import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import gmean

from popdyn.analysis.ensembles import standard_error
from popdyn.analysis.thresholds import ESCAPED
from popdyn.models import conditions, environment
from popdyn.models.environment import RandomGrowth, many_runs

STORMY = RandomGrowth(r=-0.02, sd=0.3)


def test_the_mean_rises_while_the_typical_population_falls():
    assert STORMY.median.size(100, 50) == pytest.approx(36.78794, rel=1e-6)
    assert STORMY.mean.size(100, 50) == pytest.approx(349.0343, rel=1e-6)
    sizes = many_runs(STORMY, 100, 20, 10, 10_000, seed=1).sizes
    assert sizes.median[-1] == pytest.approx(STORMY.median.size(100, 20), rel=0.05)
    assert sizes.mean[-1] == pytest.approx(STORMY.mean.size(100, 20), rel=0.08)
    smaller = (STORMY.growth_rates(20, 10_000, np.random.default_rng(1)).sum(axis=0) < 0).mean()
    assert smaller == pytest.approx(STORMY.chance_smaller(20), abs=0.02)


def test_a_trendless_population_dips_below_its_start_as_sparre_andersen_says():
    below = many_runs(RandomGrowth(r=0, sd=0.4), 50, 12, 50, 10_000, seed=1).below
    assert len(below) == 13
    for t, found in enumerate(below):
        exact = 1 - math.comb(2 * t, t) / 4**t
        assert abs(found - exact) <= 4 * standard_error(exact, 10_000)


@pytest.mark.parametrize(
    ("r", "sd", "within"), [(-0.02, 0.3, 0.02), (0.05, 0.5, 0.02), (-0.1, 0.05, 0.05), (-0.1, 0, 0)]
)
def test_the_formula_for_the_risk_is_close_to_simulation(r, sd, within):
    model = RandomGrowth(r=r, sd=sd)
    simulated = many_runs(model, 100, 50, 10, 10_000, seed=1).below
    assert model.chance_below(100, 10, 50) == pytest.approx(simulated, abs=within)


def test_individual_luck_fades_in_large_populations_and_the_weather_does_not():
    model = RandomGrowth(r=0, sd=0.2)
    for n0 in (10, 10_000):
        luck, weather = environment.luck_or_weather(model, n0, 1, 10_000, seed=1)
        assert luck[1].std() / n0 == pytest.approx(model.demographic_spread(n0), rel=0.03)
        spread = weather[1].std() / weather[1].mean()
        assert spread == pytest.approx(model.environmental_spread, rel=0.03)
    assert model.demographic_spread(model.crossover) == pytest.approx(model.environmental_spread)


def test_counting_errors_make_a_population_look_more_variable_than_it_is():
    model = RandomGrowth(r=0, sd=0.1)
    truth, counts = environment.counted(model, 100, 5000, 0.3, seed=1)
    assert np.diff(np.log(truth)).std() == pytest.approx(0.1, rel=0.05)
    assert np.diff(np.log(counts)).std() == pytest.approx(model.apparent_sd(0.3), rel=0.05)


def test_only_density_dependence_stops_the_same_weather_scattering_populations():
    model = RandomGrowth(r=0, sd=0.2)
    held, free = environment.with_and_without_feedback(model, 100, 100, 0.3, 3000, seed=1)
    assert held[1] == pytest.approx(free[1])
    assert np.log(held[-1]).var() == pytest.approx(0.2**2 / (1 - 0.7**2), rel=0.1)
    assert np.log(free[-1]).var() == pytest.approx(0.2**2 * 100, rel=0.1)


def test_an_explosion_ends_the_sizes_early_but_not_the_risk():
    sizes, below = many_runs(RandomGrowth(r=5, sd=0), 100, 500, 10, 5, seed=1)
    assert sizes.mean[-1] <= ESCAPED < sizes.mean[-1] * math.exp(5)
    assert below.tolist() == [0] * 501


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(-5, 5), st.floats(0, 5), st.floats(0, 1e9), st.floats(0, 1e9), st.integers(1, 500))
def test_no_weather_gives_an_impossible_size_or_risk(r, sd, n0, threshold, years):
    model = RandomGrowth(r=r, sd=sd)
    sizes, below = many_runs(model, n0, years, threshold, 3, seed=1)
    for risk in (below, model.chance_below(n0, threshold, years)):
        assert np.all((risk >= 0) & (risk <= 1))
    for paths in (
        sizes.samples,
        *environment.luck_or_weather(model, n0, years, 3, seed=1),
        *environment.with_and_without_feedback(model, n0, years, 0.3, 3, seed=1),
        *environment.counted(model, n0, years, 2, seed=1),
    ):
        assert np.all((paths >= 0) & np.isfinite(paths))


def test_the_same_seed_gives_the_same_weather():
    first, again, other = (many_runs(STORMY, 100, 9, 10, 5, s).sizes.samples for s in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_beetles_thrive_when_warm_and_damp_and_decline_at_every_extreme():
    rate = conditions.weekly_growth_rate
    assert rate(29, 75) > rate(25, 75) > rate(33, 75) > 0
    assert max(rate(10, 75), rate(40, 75), rate(29, 20)) < 0


@pytest.mark.parametrize("r", [0, 0.3, 0.6])
def test_a_contour_joins_conditions_that_give_one_growth_rate(r):
    temperatures, *humidities = conditions.contour(r)
    assert conditions.weekly_growth_rate(temperatures, np.array(humidities)) == pytest.approx(r)


def test_yearly_multipliers_have_the_mean_asked_for_and_a_lower_geometric_mean():
    model = RandomGrowth.with_mean(1.03, 0.3)
    multipliers = np.exp(model.growth_rates(100, 4000, np.random.default_rng(1)))
    assert multipliers.mean() == pytest.approx(1.03, abs=0.002)
    assert gmean(multipliers.ravel()) == pytest.approx(model.median.multiplier, abs=0.002)
    assert model.median.multiplier < 1
