"""One-dimensional maps against closed forms, published thresholds and long plain runs."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn.analysis import maps
from popdyn.analysis.bifurcations import Span, orbit_diagram, regime_map
from popdyn.analysis.outcomes import REGIMES
from popdyn.models import chaos, competition
from popdyn.models.chaos import DiscreteLogistic, Ricker
from popdyn.models.competition import BevertonHolt, Hassell, MaynardSmithSlatkin

quick = settings(derandomize=True, deadline=None, max_examples=60)


def anywhere(parameter):
    return st.floats(parameter.low, parameter.high) | st.floats(*parameter.slider[:2])


def fate(model, n0=10.0):
    found = maps.attractor(model, n0)
    return found.regime, found.period


@pytest.mark.parametrize(
    ("kind", "r", "regime", "period", "lyapunov"),
    [
        (Ricker, 0.5, "monotone", 1, -0.693),
        (Ricker, 1.5, "damped", 1, -0.693),
        (Ricker, 2.5, "cycle", 2, -0.0503),
        (Ricker, 2.6, "cycle", 4, -0.575),
        (Ricker, 2.67, "cycle", 8, -0.331),
        (Ricker, 3.0, "chaos", None, 0.385),
        (Ricker, 3.12, "cycle", 3, -0.738),
        (DiscreteLogistic, 2.5, "cycle", 4, -0.873),
        (DiscreteLogistic, 3.0, "chaos", None, math.log(2)),
    ],
)
def test_faster_growth_leads_through_cycles_to_chaos(kind, r, regime, period, lyapunov):
    model = kind(r=r, k=100)
    assert fate(model) == (regime, period)
    assert maps.attractor(model, 10.0).lyapunov == pytest.approx(lyapunov, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "r", "margin", "below", "above"),
    [
        (Ricker, 1, 1e-9, ("monotone", 1), ("damped", 1)),
        (Ricker, 2, 1e-9, ("damped", 1), ("cycle", 2)),
        (Ricker, 2.52647, 1e-5, ("cycle", 2), ("cycle", 4)),
        (Ricker, 2.65635, 1e-5, ("cycle", 4), ("cycle", 8)),
        (Ricker, 2.68462, 1e-5, ("cycle", 8), ("cycle", 16)),
        (Ricker, 2.69237, 1e-5, ("cycle", 256), ("chaos", None)),
        (Ricker, 3.10244, 1e-5, ("chaos", None), ("cycle", 3)),
        (DiscreteLogistic, math.sqrt(6), 1e-9, ("cycle", 2), ("cycle", 4)),
        (DiscreteLogistic, math.sqrt(8), 1e-9, ("chaos", None), ("cycle", 3)),
        (DiscreteLogistic, 3, 1e-9, ("chaos", None), ("extinct", None)),
    ],
)
def test_the_regime_is_right_on_either_side_of_each_threshold(kind, r, margin, below, above):
    assert fate(kind(r=r - margin, k=100)) == below
    assert fate(kind(r=r + margin, k=100)) == above


def test_the_logistic_two_cycle_has_its_closed_form():
    r = 2.3
    found = maps.attractor(DiscreteLogistic(r=r, k=1), 0.1)
    roots = [(r + 2 + sign * math.sqrt(r * r - 4)) / (2 * r) for sign in (-1, 1)]
    assert sorted(found.cycle) == pytest.approx(roots)
    assert found.lyapunov == pytest.approx(math.log(abs(5 - r * r)) / 2)


def test_a_superstable_population_forgets_a_nudge_at_once():
    assert maps.attractor(Ricker(r=1, k=70), 10.0) == maps.Attractor("monotone", -math.inf, (70,))
    found = maps.attractor(DiscreteLogistic(r=math.sqrt(5), k=100), 10.0)
    assert found.period == 2
    assert found.lyapunov < -10


def test_the_exponent_matches_a_long_plain_run_across_the_chaotic_range():
    r = np.linspace(2.7, 4, 27)
    n, total = np.full(r.size, 0.3), 0
    for _ in range(30_000):
        total += np.log(np.abs((1 - r * n) * np.exp(r * (1 - n))))
        n = n * np.exp(r * (1 - n))
    found = [maps.attractor(Ricker(r=each, k=1), 0.3).lyapunov for each in r.tolist()]
    assert found == pytest.approx(total / 30_000, abs=0.02)


def test_the_exponent_holds_beside_a_window_and_where_troughs_are_deep():
    r = np.array([[3.51], [7.829], [8.231], [9.236], [9.357]])
    log_n, total = np.log(np.linspace(0.2, 2, 24)) + 0 * r, 0
    for step in range(50_000):
        total += np.log(np.abs(1 - r * np.exp(log_n))) * (step >= 10_000)
        log_n += r * (1 - np.exp(log_n))
    found = [maps.attractor(Ricker(r=each, k=1), 0.3).lyapunov for each in r.ravel().tolist()]
    assert found == pytest.approx(total.mean(axis=1) / 40_000, abs=0.02)


def test_without_growth_or_founders_nothing_happens():
    assert maps.trajectory(Ricker(r=0, k=100), 7.0, 3) == pytest.approx([7] * 4)
    assert maps.attractor(Ricker(r=0, k=100), 7.0) == maps.Attractor("monotone", 0, (7,))
    assert not maps.trajectory(Ricker(r=3, k=100), 0.0, 3).any()
    assert fate(Ricker(r=3, k=100), 0.0) == ("extinct", None)


def test_a_population_exactly_on_an_unstable_k_stays_there():
    assert maps.trajectory(Ricker(r=3.5, k=70), 70.0, 500) == pytest.approx(70)
    assert maps.trajectory(DiscreteLogistic(r=2.5, k=100), 40.0, 500)[1:] == pytest.approx(100)
    assert fate(Ricker(r=3.5, k=70), 70.0) == ("chaos", None)


@pytest.mark.parametrize(("r", "n0"), [(2.5, 140.0), (0.5, 400.0), (3.0, 200 / 3), (3.2, 10.0)])
def test_the_discrete_logistic_can_overshoot_into_extinction(r, n0):
    model = DiscreteLogistic(r=r, k=100)
    assert maps.trajectory(model, n0, 200)[-1] == 0
    assert fate(model, n0) == ("extinct", None)


def test_a_ricker_population_recovers_from_a_trough_too_deep_for_a_float():
    path = maps.trajectory(Ricker(r=1, k=1), 1000.0, 1100)
    assert (path[1], path[-1]) == (0, pytest.approx(1))


def test_the_cobweb_alternates_between_the_curve_and_the_diagonal():
    x, y = maps.cobweb(np.array([1.0, 2.0, 5.0]))
    assert list(zip(x, y, strict=True)) == [(1, 0), (1, 2), (2, 2), (2, 5), (5, 5)]


@pytest.mark.parametrize(
    ("model", "k", "slope", "regime"),
    [
        (BevertonHolt(lam=10, a=0.01), 900, 0.1, "monotone"),
        (Hassell(lam=10, a=0.01, shape=5), 58.48932, -0.8452133, "damped"),
        (MaynardSmithSlatkin(lam=10, a=0.01, shape=3), 208.0084, -1.7, "cycle"),
        (MaynardSmithSlatkin(lam=3, a=0.01, shape=3), 100 * 2 ** (1 / 3), -1, "damped"),
        (MaynardSmithSlatkin(lam=3, a=0.01, shape=1.5), 100 * 2 ** (2 / 3), 0, "monotone"),
        (Hassell(lam=1, a=0.01, shape=5), None, None, "extinct"),
    ],
)
def test_the_slope_at_k_decides_how_competitors_settle(model, k, slope, regime):
    assert model.carrying_capacity == pytest.approx(k)
    assert maps.slope_at_k(model) == pytest.approx(slope)
    assert fate(model)[0] == regime


def test_a_contest_follows_the_logistic_curve_exactly():
    expected = 900 / (1 + (900 / 5 - 1) * 10.0 ** -np.arange(9))
    assert maps.trajectory(BevertonHolt(lam=10, a=0.01), 5.0, 8) == pytest.approx(expected)


@pytest.mark.parametrize(
    "model",
    [
        Ricker(r=2.2, k=80),
        DiscreteLogistic(r=2.2, k=80),
        Hassell(lam=20, a=0.02, shape=4),
        MaynardSmithSlatkin(lam=4, a=0.02, shape=3),
    ],
)
def test_the_stated_hump_and_elasticity_belong_to_the_rule(model):
    n = np.linspace(5, 100, 9501)
    following = maps.next_size(model, n)
    assert n[following.argmax()] == pytest.approx(model.hump, abs=0.01)
    measured = np.gradient(np.log(following), np.log(n))
    assert model.elasticity(n)[1:-1] == pytest.approx(measured[1:-1], abs=1e-4)


any_map = st.builds(
    lambda kind, r, k: kind(r=r, k=k),
    st.sampled_from([Ricker, DiscreteLogistic]),
    anywhere(chaos.R),
    anywhere(chaos.K),
) | st.builds(
    competition.recruitment,
    st.sampled_from(list(competition.MODEL.options)),
    anywhere(competition.LAMBDA),
    anywhere(competition.A),
    anywhere(competition.SHAPE),
)


@quick
@given(any_map, anywhere(chaos.N0))
def test_every_valid_map_has_finite_sizes_and_a_fate_that_fits_its_exponent(model, n0):
    assert np.isfinite(maps.trajectory(model, n0, 60)).all()
    found = maps.attractor(model, n0)
    if found.regime == "extinct":  # of these maps, only the logistic can leave nobody
        assert not (n0 and model.carrying_capacity) or isinstance(model, chaos.DiscreteLogistic)
    else:
        assert (found.lyapunov > 0) == (found.regime == "chaos")


def test_the_orbit_diagram_marks_just_the_sizes_of_each_cycle():
    across, up = Span(1.45, 2.65, 12), Span(0.005, 2.505, 250)
    diagram = orbit_diagram(Ricker(r=0, k=30), "r", across, up)
    lines = np.count_nonzero(diagram.shades, axis=0) / 3
    assert (lines[0], lines[8], lines[11]) == (1, 2, 4)
    low, high = up.centres[diagram.shades[:, 8] > 0][1::3]
    assert low + high == pytest.approx(2, abs=0.01)  # a Ricker cycle averages K
    assert diagram.lyapunov[0] == pytest.approx(math.log(0.5))


def test_the_orbit_diagram_is_blank_where_the_population_crashes():
    diagram = orbit_diagram(DiscreteLogistic(r=0, k=1), "r", Span(2.8, 3.2, 2), Span(0, 1.4, 100))
    assert diagram.shades.any(axis=0).tolist() == [True, False]
    assert np.isnan(diagram.lyapunov).tolist() == [False, True]


def test_the_regime_map_agrees_with_each_population_taken_alone():
    lams, shapes = Span(0.5, 100, 9, log=True), Span(0.5, 10, 8)
    grid = regime_map(Hassell(lam=2, a=1, shape=1), "lam", lams, "shape", shapes)
    alone = [
        [fate(Hassell(lam=lam, a=1, shape=shape))[0] for lam in lams.centres.tolist()]
        for shape in shapes.centres.tolist()
    ]
    assert [[REGIMES[cell] for cell in row] for row in grid] == alone
    assert set(grid.flat) == set(range(len(REGIMES)))
