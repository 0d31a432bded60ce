import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn.analysis.outcomes import Outcome
from popdyn.models.harvest import (
    AlleeStock,
    EffortHarvest,
    QuotaHarvest,
    Stock,
    balances,
    matched_policies,
    sustained_yield,
)
from popdyn.models.harvest_runs import (
    compare_policies,
    continuous_ending,
    continuous_history,
    noisy_record,
    yearly_ending,
    yearly_history,
)

COD = Stock(r=0.5, k=1000, threshold=0)
SHOALING = Stock(r=0.5, k=1000, threshold=200)


def points(model, yearly=False):
    return [(round(point.n, 6), point.stability) for point in balances(model, yearly)[1:]]


def test_the_logistic_yields_rk_over_4_at_half_of_k():
    assert (COD.msy, COD.n_msy, COD.rate_msy, COD.rate_collapse) == (125, 500, 0.25, 0.5)


def test_a_modest_quota_has_a_safe_stock_and_a_point_of_no_return():
    model = QuotaHarvest(stock=COD, quota=80)
    assert points(model) == [(200, "unstable"), (800, "stable")]
    assert continuous_history(model, 201, 200).stock[-1] == pytest.approx(800)
    assert continuous_history(model, 199, 200).stock[-1] == 0


@pytest.mark.parametrize(
    ("r", "k", "quota"), [(0.5, 1000, 125), (0.3, 700, 52.5), (0.07, 900, 15.75)]
)
def test_a_quota_at_msy_is_only_half_stable(r, k, quota):
    model = QuotaHarvest(stock=Stock(r=r, k=k, threshold=0), quota=quota)
    assert points(model) == [(k / 2, "half-stable")]
    assert sustained_yield(model, yearly=False) == 0
    assert continuous_history(model, k / 2 + 1, 50).outcome is Outcome.PERSISTS
    assert continuous_history(model, k / 2 - 1, 50).outcome is Outcome.EXTINCT


def test_a_quota_above_msy_empties_the_stock_when_the_tangent_formula_says():
    history = continuous_history(QuotaHarvest(stock=COD, quota=130), 1000, 60)
    ends = 2 * math.atan(500 / 100) / 0.05  # dx/dt = −5 − x²/2000, from x = 500 to −500
    assert ((history.stock > 0) == (history.times < ends)).all()
    assert set(history.catch[history.stock == 0]) == {0}


def test_effort_settles_at_schaefers_stock_and_yield():
    model = EffortHarvest(stock=COD, effort=20, q=0.01)
    assert points(model) == [(600, "stable")]
    assert sustained_yield(model, yearly=False) == pytest.approx(120)
    _, rates, yields = COD.yield_curve(0, 1000)
    assert yields == pytest.approx(1000 * rates * (1 - rates / 0.5))


def test_with_depensation_yield_falls_off_a_cliff():
    assert points(EffortHarvest(stock=SHOALING, effort=30, q=0.01)) == [
        (400, "unstable"),
        (800, "stable"),
    ]
    assert SHOALING.rate_collapse == pytest.approx(0.4)
    before, after = (EffortHarvest(stock=SHOALING, effort=e, q=0.01) for e in (39.99, 40.01))
    assert sustained_yield(before, yearly=False) > 0.4 * 600
    assert sustained_yield(after, yearly=False) == 0


def test_a_quota_on_a_depensatory_stock_balances_at_the_roots_of_the_cubic():
    roots = np.sort(np.roots([-0.5 / 2e5, 0.5 * 1200 / 2e5, -0.5, -100]))
    assert QuotaHarvest(stock=SHOALING, quota=100).zeros[1:] == pytest.approx(roots[1:])


def test_yearly_steps_overshoot_a_stock_that_continuous_fishing_would_hold():
    model = EffortHarvest(stock=Stock(r=2.4, k=1000, threshold=0), effort=12, q=0.01)
    assert points(model) == [(950, "stable")]
    assert points(model, yearly=True) == [(950, "unstable")]
    assert np.ptp(yearly_history(model, 900, 200).stock[-2:]) > 100


def test_a_year_adds_recruits_and_takes_the_catch():
    history = yearly_history(QuotaHarvest(stock=COD, quota=80), 1000, 2)
    assert history.stock == pytest.approx([1000, 920, 920 + 36.8 - 80])


@settings(derandomize=True, deadline=None, max_examples=50)
@given(n=st.floats(0, 1e4), wanted=st.floats(0, 1e4))
def test_a_catch_never_exceeds_the_stock(n, wanted):
    left, catch = COD.year(n, wanted)
    assert left >= 0
    assert catch == wanted or (left == 0 and catch < wanted)
    assert left + catch == pytest.approx(max(n + 0.5 * n * (1 - n / 1000), 0), abs=1e-9)


@pytest.mark.parametrize(("lifespan", "a"), [(4.9, 0.6), (5, 0.4), (10, 0.4), (10.1, 0.2)])
def test_robinson_and_redford_take_less_from_long_lived_species(lifespan, a):
    stock = Stock(r=math.log(1.2), k=1000, threshold=0)
    assert stock.robinson_redford(lifespan) == pytest.approx(a * 100)


@pytest.mark.parametrize("stock", [COD, SHOALING])
def test_matched_policies_yield_the_same(stock):
    for model in (
        QuotaHarvest(stock=stock, quota=110),
        EffortHarvest(stock=stock, effort=15, q=0.01),
    ):
        quota, effort = matched_policies(model, 0.01)
        assert sustained_yield(quota, False) == pytest.approx(sustained_yield(effort, False))


def test_in_the_same_uneven_years_a_quota_collapses_the_stock_and_effort_does_not():
    policies = matched_policies(QuotaHarvest(stock=COD, quota=120), 0.01)
    quota, effort = compare_policies(policies, 1000, 0.15, 60, 500, seed=1)
    assert quota.collapsed[-1] > 0.6
    assert effort.collapsed[-1] == 0
    assert effort.total_catch[-1] > 1.3 * quota.total_catch[-1]


def test_both_policies_meet_the_same_years():
    idle = matched_policies(QuotaHarvest(stock=COD, quota=0), 0.01)
    quota, effort = compare_policies(idle, 1000, 0.2, 10, 5, seed=3)
    assert (quota.stock.samples == effort.stock.samples).all()
    assert np.ptp(quota.stock.samples[:, -1]) > 0


def test_luck_leaves_average_recruitment_unchanged():
    model = QuotaHarvest(stock=COD, quota=80)
    record = noisy_record(model, 500, 0.3, 1, 10_000, np.random.default_rng(1))
    assert record.stock.mean[1] == pytest.approx(545, abs=4 * 625 * 0.31 / 100)


@pytest.mark.parametrize("quota", [125.0001, 126, 200])
def test_the_year_of_collapse_is_that_of_the_tangent_formula(quota):
    width = math.sqrt(2000 * (quota - 125))
    found = continuous_ending(QuotaHarvest(stock=COD, quota=quota), 1000)
    assert found.time == pytest.approx(4000 * math.atan(500 / width) / width, rel=1e-5)


def test_a_stock_settles_when_the_logistic_formula_says():
    model = EffortHarvest(stock=COD, effort=20, q=0.01)  # a logistic, with r = 0.3 and K = 600
    assert continuous_ending(model, 6).time == pytest.approx(math.log(99 * 19) / 0.3, rel=1e-5)
    stock = yearly_history(model, 6, 100).stock
    assert yearly_ending(model, 6).time == np.argmax(stock >= 570)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.floats(0.1, 900), st.floats(1.01, 1.1), st.sampled_from(["strong", "weak"]))
def test_a_stronger_allee_effect_never_helps_a_fishery(allee, more, effect):
    mild, harsh = (
        AlleeStock(r=0.5, k=1000, threshold=a, effect=effect) for a in (allee, allee * more)
    )
    assert harsh.msy < mild.msy < COD.msy
    assert harsh.rate_collapse < mild.rate_collapse < COD.rate_collapse
    n = np.linspace(0, 1000, 20_001)
    factor = (n - allee * (effect == "strong")) / (n + allee)
    assert mild.msy == pytest.approx((0.5 * n * (1 - n / 1000) * factor).max(), rel=1e-5)


def test_fishing_gives_a_weak_effect_a_threshold():
    stock = AlleeStock(r=0.5, k=1000, threshold=100, effect="weak")
    roots = np.sort(np.roots([-0.5 / 1000, 0.5 - 0.2, -0.2 * 100]))
    found = points(EffortHarvest(stock=stock, effort=20, q=0.01))
    assert found == [(round(roots[0], 6), "unstable"), (round(roots[1], 6), "stable")]
