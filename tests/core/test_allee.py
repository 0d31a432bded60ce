import numpy as np
import pytest
from scipy.special import ndtr

from popdyn.analysis import flows
from popdyn.models.allee import CappedAllee, StrongAllee, WeakAllee, fan, persistence

STRONG = StrongAllee(r=0.5, k=1000, threshold=200)
CAPPED = CappedAllee(r=0.5, k=1000, threshold=200)
WEAK = WeakAllee(r=0.5, k=1000, threshold=200)


def test_fates_part_at_the_threshold():
    fates = [flows.outcome_of(STRONG, n0) for n0 in (0, 199, 200, 201, 5000)]
    assert fates == ["extinct", "extinct", "persists", "persists", "persists"]
    assert STRONG.n_fastest == pytest.approx(705.505)


def test_a_weak_effect_slows_a_small_population_but_never_dooms_it():
    assert flows.outcome_of(WEAK, 0.01) == "persists"
    assert WEAK.per_capita(np.array([200.0])) == pytest.approx(0.5 * 0.8 / 2)


@pytest.mark.parametrize("model", [STRONG, CAPPED, WEAK, WeakAllee(r=1, k=10, threshold=1e9)])
def test_each_individual_does_best_at_a_middling_size(model):
    sizes = np.linspace(0, model.k, 100_001)
    best = sizes[model.per_capita(sizes).argmax()]
    assert model.n_fastest_per_capita == pytest.approx(best, rel=1e-4)


def test_a_threshold_at_k_leaves_one_half_stable_size():
    points = flows.equilibria(StrongAllee(r=0.5, k=300, threshold=300))
    assert [(p.n, p.stability) for p in points] == [(0, "stable"), (300, "half-stable")]


def test_without_noise_the_chance_of_persisting_is_a_step_at_the_threshold():
    result = persistence(STRONG, 250, 0, 60, 3, seed=1)
    clear = result.starts != 200
    assert (result.chance[clear] == (result.starts[clear] > 200)).all()
    exact = flows.trajectory(STRONG, 250, np.arange(61.0)).sizes
    assert result.from_n0.mean == pytest.approx(exact, rel=0.01)


def test_noise_lets_some_below_the_threshold_live_and_some_above_it_die():
    result = persistence(STRONG, 250, 0.2, 50, 500, seed=1)
    below, above = np.interp([175, 225], result.starts, result.chance)
    assert 0.1 < below < 0.5 < above < 0.9
    assert (np.diff(result.chance) >= 0).all()


def test_with_no_growth_one_years_risk_is_the_normal_tail():
    result = persistence(StrongAllee(r=0, k=10, threshold=2), 3, 1, 1, 10_000, seed=1)
    alive = result.starts >= 1
    assert result.chance[alive] == pytest.approx(ndtr(np.log(result.starts[alive])), abs=0.02)


def test_each_line_of_a_fan_is_the_path_from_its_own_start():
    times, rows = fan(STRONG, (196, 204), 30)
    assert len({row[0] for row in rows}) == 8
    for row in rows:
        assert row == pytest.approx(flows.trajectory(STRONG, row[0], times).sizes, rel=1e-4)


def test_the_minimum_viable_size_of_a_stock_that_cannot_grow_is_a_normal_quantile():
    result = persistence(StrongAllee(r=0, k=10, threshold=2), 3, 1, 1, 10_000, seed=1)
    assert result.start_for(0.95) == pytest.approx(np.exp(1.645), rel=0.05)
