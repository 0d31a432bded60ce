import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import odeint
from scipy.special import lambertw

from popdyn.models.exponential import CrowdedMigration, Exponential, OpenPopulation


def test_sea_otters_grow_by_7_29_percent_a_year():
    otters = Exponential.through(60, 1000, 40)
    assert otters.multiplier == pytest.approx(1.072868, rel=1e-6)
    assert otters.size(60, 40) == pytest.approx(1000)


def test_rounding_r_to_two_places_loses_thirteen_otters():
    rounded = Exponential(r=0.07)
    assert rounded.multiplier == pytest.approx(1.072508, rel=1e-6)
    assert rounded.doubling_time == pytest.approx(9.902103, rel=1e-6)
    assert rounded.size(60, 40) == pytest.approx(986.6788, rel=1e-6)


def test_larger_animals_increase_more_slowly():
    assert Exponential.for_body_mass(1).r == 1.5
    assert Exponential.for_body_mass(50).r == pytest.approx(0.3668276, rel=1e-6)


def test_hatchery_steelhead_lose_31_percent_a_generation():
    fitness = Exponential(r=-0.37)
    assert 1 - fitness.multiplier == pytest.approx(0.31, abs=0.001)
    assert fitness.size(1, fitness.halving_time) == pytest.approx(0.5)
    assert fitness.doubling_time is None


@pytest.mark.parametrize("r", [0, 5e-324])
def test_a_steady_population_neither_doubles_nor_halves_nor_starves(r):
    steady = Exponential(r=r)
    assert steady.doubling_time is steady.halving_time is steady.outgrows_food(0.05) is None


def test_an_explosion_has_no_size_but_nobody_stays_nobody():
    assert Exponential(r=20).size(1, 10_000) is None
    assert Exponential(r=20).size(0, 10_000) == 0
    assert Exponential(r=20).sizes(0, np.array([10_000.0])) == 0


def test_a_decline_steeper_than_the_death_rate_raises_it():
    assert Exponential(r=0.1).rates(0.2) == pytest.approx((0.3, 0.2))
    assert Exponential(r=-0.5).rates(0.2) == (0, 0.5)


@pytest.mark.parametrize(("r", "gain"), [(0.0231, 0.05), (0.3, 0.01), (0.001, 100)])
def test_geometric_need_overtakes_arithmetic_food_when_lambert_w_says(r, gain):
    exact = -2 / gain - lambertw(-r / gain * math.exp(-2 * r / gain), -1).real / r
    assert Exponential(r=r).outgrows_food(gain) == pytest.approx(exact)


@pytest.mark.parametrize("b", [0.1, 0.2, 0.3])
def test_emigration_empties_a_population_when_its_equation_says(b):
    population = OpenPopulation(b=b, d=0.2, immigrants=1, emigrants=9)
    times = np.linspace(0, population.empty_at(60), 9)
    solved = odeint(lambda n, _: (b - 0.2) * n - 8, 60, times)[:, 0]
    assert population.sizes(60, times) == pytest.approx(solved, abs=1e-4)
    assert solved[-1] == pytest.approx(0, abs=1e-4)


@settings(derandomize=True, deadline=None)
@given(st.floats(0, 20), st.floats(0, 20), *[st.floats(0, 1000)] * 3)
def test_births_deaths_and_movements_account_for_every_individual(b, d, arriving, leaving, n0):
    population = OpenPopulation(b=b, d=d, immigrants=arriving, emigrants=leaving)
    born, died, arrived, left = population.first_year(n0)
    after = population.sizes(n0, np.array([1.0]))[0]
    assert n0 + born + arrived == pytest.approx(after + died + left, rel=1e-6, abs=1e-6)


@settings(derandomize=True, deadline=None)
@given(
    st.integers(-20, 30),
    st.integers(0, 20),
    st.integers(0, 20),
    st.integers(20, 1000),
    st.integers(0, 1000),
)
def test_crowded_migration_follows_its_equation(percent, arriving, leaving, crowded, n0):
    r, times = percent / 100, np.linspace(0, 40, 21)
    model = CrowdedMigration(r=r, immigrants=arriving, emigrants=leaving, crowded=crowded)

    def growth(n, _=None):
        return r * n + arriving * np.maximum(1 - n / crowded, 0) - leaving * (n / crowded) ** 2

    solved = odeint(growth, n0, times, rtol=1e-10)[:, 0]
    assert model.sizes(n0, times) == pytest.approx(solved, rel=1e-5, abs=1e-5)
    unlimited = not leaving and (r > 0 or (r == 0 and not arriving))
    assert (model.balance is None) == unlimited
    if not unlimited:
        assert growth(model.balance) == pytest.approx(0, abs=1e-8)
    if abs(solved[1] - solved[2]) > 0.01:
        assert model.time_to_reach(n0, solved[1]) == pytest.approx(2, rel=1e-3)


def test_emigration_alone_that_rises_with_crowding_gives_the_logistic():
    times, k = np.linspace(0, 100, 11), 0.07 * 100**2 / 4
    model = CrowdedMigration(r=0.07, immigrants=0, emigrants=4, crowded=100)
    assert model.sizes(10, times) == pytest.approx(k / (1 + (k / 10 - 1) * np.exp(-0.07 * times)))
