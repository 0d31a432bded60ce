"""The chance of extinction, and crowding that acts late."""

import numpy as np
import pytest
from scipy import stats

from popdyn.examples import EXAMPLES
from popdyn.fitting import fit
from popdyn.fitting.delayed import period_in_steps
from popdyn.fitting.viability import first_passage
from popdyn.tables import DataError, ReadOptions, read_table


def table(times, counts):
    rows = (f"{t},{n:.10f}" for t, n in zip(times, counts, strict=True))
    return read_table("\n".join(["year,count", *rows]).encode())


def test_the_grizzlies_risk_is_popbios():
    bears = read_table(EXAMPLES["grizzly_yellowstone"].content)
    result = fit("viability", bears, ReadOptions(threshold=20, horizon=50))
    found = [result.values[name] for name in ("mu", "sigma2", "risk")]
    assert found == pytest.approx([0.02134, 0.013051, 0.001846], rel=2e-4)
    assert result.estimates["risk"].low < 1e-4 and result.estimates["risk"].high > 0.1
    with pytest.raises(DataError, match="last count, 99, is not above"):
        fit("viability", bears, ReadOptions(threshold=99))


def test_first_passage_is_inverse_gaussian_and_has_its_known_limit():
    falling = stats.invgauss(2 / 0.05 / (4 / 0.04), scale=4 / 0.04)
    assert first_passage(2, -0.05, 0.04, [10, 40, 90]) == pytest.approx(falling.cdf([10, 40, 90]))
    assert first_passage(2, 0.05, 0.04, 1e9) == pytest.approx(np.exp(-2 * 0.05 * 2 / 0.04))
    assert first_passage(50, -5, 1e-6, [0, 9, 11]).tolist() == [0, 0, 1]


def test_with_uneven_gaps_the_variance_is_unbiased_and_the_band_holds_the_risk():
    generator, gaps = np.random.default_rng(1), np.array([0, 1, 1, 4, 1, 2, 7, 1, 1, 3, 1, 2])
    variances, held = [], 0
    for _ in range(150):
        counts = 500 * np.exp(generator.normal(-0.01 * gaps, 0.2 * np.sqrt(gaps)).cumsum())
        choices = ReadOptions(threshold=counts[-1] / 4, horizon=30)
        found = fit("viability", table(1990 + gaps.cumsum(), counts), choices).estimates
        variances.append(found["sigma2"].value)
        held += found["risk"].low <= first_passage(np.log(4), -0.01, 0.04, 30) <= found["risk"].high
    assert np.mean(variances) == pytest.approx(0.04, rel=0.1)
    assert 0.9 <= held / 150 < 1


def test_the_lynx_match_rs_regression():
    result = fit("delayed", read_table(EXAMPLES["lynx_mackenzie"].content))
    found = [result.values[name] for name in ("a", "b", "c", "period")]
    assert found == pytest.approx([2.43522, 0.384238, -0.747776, 9.774], rel=5e-5)
    assert result.estimates["c"].high < 0


def test_a_sine_wave_gives_back_its_period_across_a_gap_and_in_its_own_unit():
    years = np.delete(np.arange(30), 11) * 2
    values = fit("delayed", table(years, np.exp(5 + np.sin(2 * np.pi * years / 17)))).values
    assert [values[name] for name in ("c", "period", "triples")] == pytest.approx([-1, 17, 25])


def test_a_smooth_return_has_no_period():
    assert period_in_steps([-0.2, -0.2], [-0.05, 0.1]).tolist() == [np.inf, np.inf]
    assert (
        fit("delayed", read_table(EXAMPLES["grizzly_yellowstone"].content)).values["period"] is None
    )
