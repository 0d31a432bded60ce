"""The fits against published values, closed forms and other software."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from popdyn.examples import EXAMPLES
from popdyn.fitting import METHODS, fit
from popdyn.fitting.fisheries import stock_history
from popdyn.fitting.growth import compare_curves
from popdyn.models.harvest import Stock
from popdyn.models.logistic import ThetaLogistic
from popdyn.tables import DataError, ReadOptions, read_table


def example(method, slug):
    return fit(method, read_table(EXAMPLES[slug].content))


def table(**columns):
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return read_table("\n".join([",".join(columns), *rows]).encode())


def logistic(t, r, k, n0):
    return k / (1 + (k / n0 - 1) * np.exp(-r * t))


def noise(size, sd, seed=1):
    return np.exp(np.random.default_rng(seed).normal(0, sd, size))


@pytest.mark.parametrize("slug", EXAMPLES)
def test_every_shipped_series_reads_whole_and_fits(slug):
    series = example(EXAMPLES[slug].method, slug).series
    assert series.values["time"].tolist() == EXAMPLES[slug].times.tolist()
    assert series.time_unit == EXAMPLES[slug].time_unit
    assert "as reproduced from" in EXAMPLES[slug].citation


def test_the_cranes_growth_rate_is_the_slope_of_their_logarithms():
    cranes = EXAMPLES["whooping_crane_aransas"]
    line = stats.linregress(cranes.times, np.log(cranes.counts))
    reach = stats.t.ppf(0.975, 16) * line.stderr
    expected = {
        "r": line.slope,
        "r_se": line.stderr,
        "intercept": line.intercept,
        "lambda": math.exp(line.slope),
        "lambda_low": math.exp(line.slope - reach),
        "lambda_high": math.exp(line.slope + reach),
    }
    values = example("exponential", cranes.slug).values
    assert {name: values[name] for name in expected} == pytest.approx(expected)


def test_yeast_levels_off_at_663():
    yeast = EXAMPLES["yeast_carlson"]
    result = example("logistic", yeast.slug)
    values = result.values
    assert (values["k"], values["r"]) == pytest.approx((663.022, 0.546995), rel=1e-6)
    best, covariance = optimize.curve_fit(logistic, yeast.times, yeast.counts, (0.5, 600, 10))
    assert [values["r_se"], values["k_se"]] == pytest.approx(np.diag(covariance)[:2] ** 0.5, 1e-4)
    assert values["n0"] == pytest.approx(best[2], 1e-5)
    assert not result.warnings
    # At the last time the curve is all but K, so the band there is about as wide as K's interval.
    k = result.estimates["k"]
    assert result.plot.high[-1] - result.plot.low[-1] == pytest.approx(k.high - k.low, rel=0.15)


def test_an_interval_ends_where_the_fit_becomes_significantly_worse():
    census = EXAMPLES["us_census"]
    result = example("logistic", census.slug)
    limit = result.values["rss"] * (1 + stats.f.ppf(0.95, 1, 19) / 19)
    for k in (result.estimates["k"].low, result.estimates["k"].high):
        refit = optimize.least_squares(
            lambda p, k=k: logistic(census.times - 1790, p[0], k, p[1]) - census.counts, (0.02, 7)
        )
        assert 2 * refit.cost == pytest.approx(limit, rel=2e-3)


@pytest.mark.parametrize("sd", [0, 0.03])
def test_a_population_still_growing_exponentially_has_no_known_k(sd):
    t = np.arange(15)
    result = fit("logistic", table(year=t, count=20 * np.exp(0.2 * t) * noise(15, sd)))
    assert not result.estimates["k"].pinned
    assert result.estimates["k"].high == math.inf
    assert result.values["r"] == pytest.approx(0.2, abs=0.03)
    assert "K is poorly determined" in result.warnings[0]


def test_a_population_with_no_trend_says_nothing_of_r_or_k():
    estimates = example("logistic", "lynx_mackenzie").estimates
    assert not estimates["r"].pinned
    assert (estimates["k"].low, estimates["k"].high) == (0, math.inf)


@pytest.mark.parametrize(("r", "k", "n0", "theta"), [(0.3, 900, 12, 3), (0.8, 5e6, 2e7, 0.4)])
def test_exact_theta_logistic_counts_give_their_parameters_back(r, k, n0, theta):
    t = np.arange(30)
    counts = k / (1 + ((k / n0) ** theta - 1) * np.exp(-r * theta * t)) ** (1 / theta)
    values = fit("theta-logistic", table(year=t + 1990, count=counts)).values
    assert [values[name] for name in ("r", "k", "n0", "theta")] == pytest.approx(
        [r, k, n0, theta], rel=1e-4
    )


def test_theta_is_called_poorly_determined_only_when_it_is():
    assert not example("theta-logistic", "yeast_carlson").warnings
    cranes = example("theta-logistic", "whooping_crane_aransas")
    assert any("θ is poorly determined" in warning for warning in cranes.warnings)


@pytest.mark.parametrize("method", ["logistic", "theta-logistic"])
def test_a_fitted_curve_is_that_of_the_model(method):
    found = example(method, "yeast_carlson")
    r, k, n0, theta = [*found.extras["best"], 1][:4]
    sizes = ThetaLogistic(r=r, k=k, theta=theta).sizes(n0, found.plot.x - found.plot.x[0])
    assert found.plot.fitted == pytest.approx(sizes, rel=1e-12)


@pytest.mark.parametrize("flasks", [1, 2])
def test_a_logistic_fit_at_hand_changes_no_score(flasks):
    days = np.tile(np.arange(12), flasks)
    counts = logistic(days, 0.8, 300, 5) * np.random.default_rng(1).lognormal(0, 0.1, days.size)
    found = fit("logistic", table(day=days, count=counts, flask=np.arange(days.size) // 12))
    afresh, spared = (compare_curves(found.series, at) for at in ((), found.settled_at))
    assert found.settled_at and [c.aicc for c in afresh] == [c.aicc for c in spared]


def test_aicc_judges_all_three_curves_on_the_counts_themselves():
    yeast = EXAMPLES["yeast_carlson"]
    best, second, last = compare_curves(example("exponential", yeast.slug).series)
    assert [c.method for c in (best, second, last)] == ["logistic", "theta-logistic", "exponential"]
    refit = optimize.least_squares(
        lambda p: p[0] * np.exp(p[1] * yeast.times) - yeast.counts, (99, 0)
    )
    assert last.rss == pytest.approx(2 * refit.cost)
    assert best.aicc == pytest.approx(19 * math.log(best.rss / 19) + 8 + 40 / 14)
    assert second.weight / best.weight == pytest.approx(math.exp(-second.behind / 2))


def test_song_sparrows_are_density_dependent_and_grizzlies_are_not_shown_to_be():
    sparrows = example("density", "song_sparrow_mandarte").values
    assert [sparrows[name] for name in "abt"] == pytest.approx([1.11217, -0.027429, -3.596], 2e-4)
    assert sparrows["k"] == pytest.approx(1.11217 / 0.027429, 1e-4)
    assert sparrows["p_bootstrap"] == pytest.approx(0.011, abs=0.003)
    assert sparrows["p_naive"] == pytest.approx(0.0008, abs=5e-5)
    bears = example("density", "grizzly_yellowstone").values
    assert bears["t"] == pytest.approx(0.247, abs=1e-3)
    assert bears["p_bootstrap"] == pytest.approx(0.93, abs=0.015)
    assert bears["k"] is None


def test_the_ordinary_p_finds_regulation_in_random_walks_and_the_bootstrap_seldom_does():
    walks = (100 * np.cumprod(noise(15, 0.2, seed)) for seed in range(60))
    results = [fit("density", table(year=range(15), count=walk)).values for walk in walks]
    assert sum(each["p_naive"] < 0.05 for each in results) > 12
    assert sum(each["p_bootstrap"] < 0.05 for each in results) < 8


def test_counts_are_not_paired_across_gaps():
    years, counts = [1, 5, 6, 7, 8, 10, 11], [3, 10, 14, 15, 13, 20, 17]
    result = fit("density", table(year=years, count=counts))
    line = stats.linregress([10, 14, 15, 20], np.log([14 / 10, 15 / 14, 13 / 15, 17 / 20]))
    assert (result.values["b"], result.values["pairs"]) == (pytest.approx(line.slope), 4)
    assert result.series.left_out[0].reason == "no other count is one time step (1) away"
    assert example("density", "us_census").values["step"] == 10


def test_logistic_growth_seen_once_a_year_is_beverton_holt():
    t = np.arange(12)
    values = fit("beverton-holt", table(year=t, count=logistic(t, 0.6, 400, 5))).values
    assert (values["lambda"], values["k"]) == pytest.approx((math.exp(0.6), 400))


def test_the_interval_of_k_is_where_the_band_crosses_zero_growth():
    result = example("density", "song_sparrow_mandarte")
    plot, k = result.plot, result.estimates["k"]
    assert np.interp(k.low, plot.curve_x, plot.low) == pytest.approx(0, abs=1e-3)
    assert np.interp(k.high, plot.curve_x, plot.high) == pytest.approx(0, abs=1e-3)


def test_the_shrimp_fishery_matches_sparre_and_venema():
    result = example("schaefer", "shrimp_arabian_sea")
    expected = {"a": 444.454, "b": -8.055, "msy": 444.454**2 / 32.22, "effort_msy": 444.454 / 16.11}
    assert result.values == pytest.approx(expected, rel=1e-4)
    assert "equilibrium" in result.warnings[0]


def test_a_catch_rate_that_rises_with_effort_has_no_msy():
    result = fit("schaefer", table(catch=[10, 22, 36, 50], effort=[1, 2, 3, 4]))
    assert result.values["msy"] is None
    assert "MSY is poorly determined" in result.warnings[1]


CATCHES = np.array([50, 120, 200, 300, 380, 400, 350, 300, 150, 80, 60, 60, 90, 120, 150, 180.0])


def fished_stock():
    stock, sizes = Stock(r=0.4, k=2000, threshold=0), [2000.0]
    for catch in CATCHES[:-1]:
        sizes.append(float(stock.year(sizes[-1], catch)[0]))
    return np.array(sizes)


def test_the_biomass_fit_recovers_the_harvest_topics_stock():
    assert stock_history(0.4, 2000, CATCHES) == pytest.approx(fished_stock())
    index = [*(0.001 * fished_stock())]
    index[5] = "NA"  # its catch must still be taken
    values = fit("biomass", table(year=range(16), catch=CATCHES, cpue=index)).values
    expected = {"r": 0.4, "k": 2000, "q": 0.001, "msy": 200, "sigma": 0}
    assert values == pytest.approx(expected, rel=1e-5, abs=1e-8)


def test_noisy_effort_records_bracket_the_true_msy():
    effort = CATCHES / (0.001 * fished_stock() * noise(16, 0.1))
    result = fit("biomass", table(year=range(16), catch=CATCHES, effort=effort))
    assert 150 < result.estimates["msy"].low < 200 < result.estimates["msy"].high < 250
    assert result.values["sigma"] == pytest.approx(np.sqrt(np.mean(result.plot.residuals**2)))


@pytest.mark.parametrize(
    ("method", "columns", "cause"),
    [
        ("exponential", {"t": [1, 2, 3, 4], "n": [5, 0, 2, 1]}, "zero on line 3.*logarithms"),
        ("density", {"t": range(5), "n": [5, 4, 2, 1, 0]}, "zero on line 6"),
        ("logistic", {"t": [1, 2, 3, 4], "n": [5, 6, 7, "x"]}, "at least 4 and has 3.*line 5"),
        ("logistic", {"t": range(6), "n": [5] * 6}, "5 throughout"),
        ("density", {"t": [1, 2, 4, 8, 16], "n": [5, 4, 2, 1, 3]}, "Too few pairs"),
        ("density", {"t": range(5), "n": [1, 2, 4, 8, 16]}, "same factor"),
        ("schaefer", {"catch": [5, 0, 7], "effort": [1, 0, 2]}, "“effort” is zero"),
        ("biomass", {"t": [1, 2, 3, 5, 6], "catch": [5] * 5, "cpue": [5, 4, 3, 2, 1]}, "gap"),
    ],
)
def test_data_that_do_not_suit_a_fit_are_explained(method, columns, cause):
    with pytest.raises(DataError, match=cause):
        fit(method, table(**columns))


def test_zeros_are_left_out_only_on_request():
    result = fit("exponential", table(t=range(4), n=[8, 4, 2, 0]), ReadOptions(drop_zeros=True))
    assert result.values["lambda"] == pytest.approx(0.5)
    assert result.series.left_out[0].reason == "n is zero"


SIZES = st.sampled_from([0, 1e-29, 1e-3, 1, 2, 3, 50, 51, 1e4, 1e29])


@settings(derandomize=True, deadline=None, max_examples=35, database=None)
@given(
    st.sampled_from(list(METHODS)),
    st.lists(st.tuples(SIZES, SIZES), min_size=5, max_size=9),
    st.sampled_from([1e-20, 1, 1e20]),
)
def test_any_numbers_give_a_drawable_fit_or_a_message(method, rows, step):
    first, second = zip(*rows, strict=True)
    data = table(t=np.arange(len(rows)) * step, count=first, catch=first, effort=second)
    try:
        result = fit(method, data, ReadOptions(drop_zeros=True))
    except DataError as error:
        assert str(error).endswith(".")
        return
    assert all(np.isfinite(array).all() for array in vars(result.plot).values())
    assert (result.plot.low <= result.plot.curve).all()
    assert (result.plot.curve <= result.plot.high).all()
    assert result.estimates
    for estimate in result.estimates.values():
        assert estimate.value is None or estimate.low <= estimate.value <= estimate.high
