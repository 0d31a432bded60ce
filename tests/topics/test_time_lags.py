import numpy as np
import pytest

from modules.topics.time_lags import TOPIC
from tests.support.claims import check_claims, near
from tests.support.fates import STEADY, nudged, sizes
from tests.support.topics import Shown


def shown(settings):
    return Shown(f"?topic=time-lags&{settings}")


def has_period(curve, k, period):
    """Judged by its last rises through K, if it shows enough of them."""
    rises = curve.x[1:][(curve.y[:-1] < k) & (curve.y[1:] >= k)][1:][-8:]
    step = curve.x[1] - curve.x[0]
    return rises.size < 3 or abs(np.diff(rises).mean() - period) < 0.12 * period + step / 2


def peaks_at(n, peak):
    tops = n[1:-1][(n[:-2] < n[1:-1]) & (n[1:-1] >= n[2:])]
    return ((tops > 0.85 * peak) & (tops < 1.06 * peak)).any()


def painted(s):
    """The name of the region under the map's marker."""
    chart = s.figures[0]
    (rows, columns), marker = chart.image.grid.shape, chart.series[-1]
    row = int((marker.y[0] - chart.y.low) / (chart.y.high - chart.y.low) * rows)
    column = int(marker.x[0] / chart.x.high * columns)
    around = chart.image.grid[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
    return {chart.image.kinds[kind] for kind in around.ravel()}


FATES = STEADY | {
    "cycles every # years": lambda s, period: (
        period < s.values["years"] and has_period(s.series(), s.values["k"], period)
    ),
    r"peaking at #\.(?!\d)": lambda s, peak: (
        peaks_at(sizes(s), peak) and sizes(s).max() < 1.03 * peak
    ),
    "peaking at # after (?:an early high of|starting at) #": lambda s, peak, high: (
        peaks_at(sizes(s), peak) and near(sizes(s).max(), high)
    ),
    "highest here is #": lambda s, high: near(sizes(s).max(), high),
    "peaking at #, seen in full in year #": lambda s, peak, year: (
        s.offer and peaks_at(sizes(s, year + 1), peak)
    ),
    "seen in full only after year #": lambda s, year: not s.offer and year == 500,
    "nudge would start a cycle": lambda s: np.ptp(sizes(nudged(s), 500)) > 1e-4 * s.values["k"],
    "fewer than one is left in year #": lambda s, year: (
        sizes(s, year)[-1] < 1 <= sizes(s, year)[-2]
    ),
}
WITHOUT_A_TROUGH = (
    "stays at zero",
    "stays at #",
    "settles smoothly at K = #",
    "highest here is #",
    "nudge would start a cycle",
    "peaking at #, seen in full in year #",
)
CLAIMS = {
    "time": FATES,
    "troughs": {words: FATES[words] for words in WITHOUT_A_TROUGH}
    | {
        "settles (?:near|at) K|swings (?:die|above)|climbs|dies out|With r|With 1": lambda s: (
            sizes(s).min() >= 1 or s.readouts["regime"] == "extinct"
        ),
        "shaded zone in year #": lambda s, year: near(s.series().x[sizes(s) < 1][0], year),
        "deepest trough here is #": lambda s, low: (
            sizes(s).min() >= 1 and any(near(n, low) for n in sizes(s)[1:-1])
        ),
    },
    "regimes": {
        "dies out": lambda s: s.values["lambda"] < 1,
        "smooth approach": lambda s: "Smooth" in painted(s),
        "damped swings": lambda s: "Damped" in painted(s),
        ": cycles|irregular": lambda s: "Cycles" in painted(s),
        "no λ gives cycles": lambda s: not s.figures[1].series,
    },
    "lynx": {
        "lynx boom about every #": lambda s, period: has_period(s.series("Trapped"), 1, period),
        "cycle of # years": lambda s, period: has_period(s.series(), 1, period),
        "dies out": lambda s: (np.diff(s.series().y) < 0).all(),
        "no lasting cycle": lambda s: (
            np.abs(s.series().y[-15:] - 1).min() <= np.abs(s.series().y[:15] - 1).max()
        ),
        "runs off the top": lambda s: s.series().y.max() > s.figures[0].y.high,
    },
}
RARE = [
    "n0=0", "r=0", "r=0.3&lag=1", "r=0.4&lag=1", "r=0.6&lag=2", "r=0.05", "r=0.001", "r=0.79&lag=2",
    "r=0.7&lag=2", "r=0.9", "r=0.9&n0=90", "r=0.6&lag=2&n0=300", "r=3&lag=1", "r=3&lag=1&years=1",
    "model=ricker&r=0.9&lag=0&n0=300", "model=beverton-holt&lambda=0.9",
    "model=beverton-holt&lag=1", "n0=100", "r=0.7856&n0=99",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    if view.name == "regimes":  # its map is slow to draw
        rare = ["r=0.1", "r=0.5", "model=beverton-holt&lambda=0.9&lag=1"]
        check_claims("time-lags", view, CLAIMS[view.name], rare, count=5)
    else:
        check_claims("time-lags", view, CLAIMS[view.name], RARE, count=40)


@pytest.mark.parametrize(
    ("settings", "regime", "words"),
    [
        ("r=3&lag=0", "monotone", "settles smoothly"),
        ("r=0&n0=7", "monotone", "stays at 7"),
        ("n0=0", "extinct", "stays at zero"),
        ("n0=100", "cycle", "K is unstable"),
        ("r=0.79&lag=2", "cycle", "highest here is 200. It heads for a cycle"),
        ("r=10&lag=1", "cycle", "dips to 10^(−4,7"),
        ("model=ricker&r=0.5&lag=1.6", "damped", "the swings die away"),
        ("model=ricker&r=3&lag=0", "cycle", "swings chaotically"),
        ("model=beverton-holt&lambda=0.5", "extinct", "dies out"),
        ("model=beverton-holt&lambda=1", "monotone", "stays at 10"),
    ],
)
def test_the_sentence_explains_each_fate(settings, regime, words):
    page = shown(settings)
    assert page.readouts["regime"] == regime
    assert words in page.sentence


def test_a_large_enough_habitat_keeps_the_trough_above_one_individual():
    assert "below one" not in shown("r=3&lag=1&k=1e6&n0=1e5").sentence


def test_half_the_rate_and_twice_the_lag_give_the_same_cycle_at_half_the_speed():
    fast, slow = shown("r=2&lag=1").readouts, shown("r=1&lag=2").readouts
    assert (slow["period"], slow["peak"]) == pytest.approx((2 * fast["period"], fast["peak"]))


@pytest.mark.parametrize(("model", "onset"), [("continuous", 4), ("beverton-holt", 10)])
def test_the_period_starts_at_four_lags_and_then_lengthens(model, onset):
    _, chart = shown(f"view=regimes&model={model}&lag=2").figures
    period = next(series.y for series in chart.series if series.name == "Period")
    assert period[0] == pytest.approx(onset, rel=0.001)
    assert period[0] < period[15] < period[30]
