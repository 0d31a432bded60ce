import math

import numpy as np
import pytest

from modules.topics.chaos import TOPIC
from tests.support.claims import check_claims, near
from tests.support.fates import MAPS, never_repeats, nudged, sizes
from tests.support.topics import Shown


def shown(settings):
    return Shown(f"?topic=chaos&{settings}")


def apart(s, until=None):
    """The generations in which the two plotted runs differ by a tenth of K."""
    longer = shown(f"{s.state.link}&steps={int(until)}") if until else s
    first, second = (series.y for series in longer.figures[0].series)
    return np.flatnonzero(np.abs(first - second) > s.values["k"] / 10).tolist()


def dies_in(s, generation):
    n = sizes(s, generation)
    return n[-1] == 0 < n[-2] and (generation <= s.values["steps"] or s.offer)


def off_the_curve(s, chart=2):
    v, pairs = s.values, s.figures[chart].series[-1]
    growth = v["r"] * (1 - pairs.x / v["k"])
    rule = pairs.x * (np.exp(growth) if v["map"] == "ricker" else np.maximum(1 + growth, 0))
    return np.abs(pairs.y - rule).mean()


def calm(s, until=2000):
    return shown(f"{s.state.link}&view=time&steps={until}")


def diamonds(s):
    return s.figures[0].series[-1].y


def next_start(s, n):
    """One more step sets out from the height at which this one ended."""
    step = min(s.values["step"], s.values["steps"]) + 1
    after = s.but(step=step, steps=max(step, s.values["steps"]))
    path = after.series("Path")
    return near(path.x[-2], n) and path.y[-2] == sizes(after)[-1]


def left_out(s, chart):
    diagram = s.figures[chart]
    heights = diagram.series[-1].y
    return (heights < diagram.y.low) | (heights > diagram.y.high)


def close_up(chart):
    return {
        "outside the diagram’s close-up, to the left": lambda s: (
            s.values["r"] < s.figures[chart].x.low
        ),
        "outside the diagram’s close-up, to the right": lambda s: (
            s.values["r"] > s.figures[chart].x.high
        ),
        "leaves out all": lambda s: left_out(s, chart).all(),
        "leaves out some": lambda s: 0 < left_out(s, chart).mean() < 1,
    }


FATES = MAPS | {
    "dies out in generation #": dies_in,
    "From # upwards, this rule leaves zero": lambda s, n: (
        calm(s.but(n0=1.01 * n), 1).readouts["n_next"]
        == 0
        < calm(s.but(n0=0.99 * n), 1).readouts["n_next"]
    ),
    "a nudge would end in a crash": lambda s: sizes(nudged(s), 2000)[-1] == 0,
}
CLAIMS = {
    "time": FATES | close_up(1),
    "cobweb": {
        "Start at #. Step up to the curve": next_start,
        "makes # the next starting point": next_start,
        "turns # into # in generation #": lambda s, before, after, step: (
            near(sizes(s)[int(step) - 1 :], [before, after]) and near(s.series("Path").y[-1], after)
        ),
        "dies out|stays at zero": lambda s: s.series("Path").y[-1] == 0,
    },
    "bifurcation": close_up(0)
    | {
        "dies out": lambda s: sizes(calm(s))[-1] == 0,
        "stays as it is": lambda s: near(np.ptp(sizes(calm(s))), 0),
        "one line": lambda s: near(diamonds(s), [1]),
        r"cycle of #(?: \(◆\))?, from # to #": lambda s, period, low, high: (
            len(set(diamonds(s))) == period
            and near([min(diamonds(s)), max(diamonds(s))], [low, high])
        ),
        "above zero: chaos": lambda s: s.figures[1].series[-1].y[0] > 0,
    },
    "twins": {
        "stays at zero": FATES["stays at zero"],
        "dies out in generation #": lambda s, time: sizes(s, time)[-1] == 0,
        "never differ": lambda s: not apart(s),
        "forecasts stay good": lambda s: not apart(s, 2000),
        "start far apart": lambda s: apart(s)[0] == 0,
        "part in generation #": lambda s, time: (
            apart(s, time) == [time] and (time <= s.values["steps"] or s.offer)
        ),
        "together for good from generation #": lambda s, time: apart(s, 2000)[-1] == time - 1,
        "out of step": lambda s: apart(s, 2000)[-1] > 1900,
        "sits exactly on an unstable K": lambda s: near(sizes(s)[-1], s.values["k"], 1e-9),
        "In this chaos": never_repeats,
    },
    "noise": {words: claim for words, claim in FATES.items() if words != "chaotic"}
    | {
        "falls on one curve": lambda s: off_the_curve(s) < 1e-6 < off_the_curve(s, 3),
        "curve by # on average": lambda s, miss: (
            s.values["sd"] and near(off_the_curve(s), miss, 0.051)
        ),
        "would settle at K": lambda s: (
            np.ptp(sizes(s)[-3:]) > 0 and calm(s).readouts["period"] == 1
        ),
        "blurs a cycle of #": lambda s, period: near(
            sizes(calm(s))[-1], sizes(calm(s))[-1 - int(period)], 0.02
        ),
        "still alive": lambda s: sizes(s)[-1] > 0 == sizes(calm(s))[-1],
    },
}
RARE = [
    "n0=0", "r=0", "r=0.5", "r=0.05", "r=0.001", "r=1.02", "r=1.9", "r=1.9&n0=300", "r=2.01",
    "r=2.3", "r=3", "r=4", "r=3.12", "r=3.12&gap=5&n0=250", "r=3&n0=100", "r=3&steps=10",
    "r=1.5&n0=300&gap=10", "step=0", "r_from=3", "r=1.5&sd=0.2", "r=2.3&sd=0.2",
    "map=logistic&r=0.9&n0=200", "map=logistic&r=3.01&steps=5",
    "map=logistic&r=3.01&steps=5&sd=0.01", "r=2.3&steps=5&n0=1", "map=logistic&r=3.1&n0=100",
]  # fmt: skip
CLOSE_UPS = ["r_from=3", "r_to=2", "n_to=1", "n_from=2"]


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    if view.name == "bifurcation":  # each close-up is slow to draw
        rare = ["n0=0", "r=0", "r=1.5", "r=3", *CLOSE_UPS]
        check_claims("chaos", view, CLAIMS[view.name], rare, count=4)
    else:
        check_claims(
            "chaos", view, CLAIMS[view.name], RARE + CLOSE_UPS * (view.name == "time"), count=40
        )


@pytest.mark.parametrize(
    ("settings", "regime", "words"),
    [
        ("r=2", "damped", "settles near K = 100 in generation"),
        ("r=2.6924", "chaos", "chaotic"),
        ("r=0&n0=7", "monotone", "stays at 7"),
        ("n0=0", "extinct", "stays at zero"),
        ("r=3&n0=100", "chaos", "exactly on K = 100, which is unstable"),
        ("r=4", "chaos", "below one individual"),
        ("r=2&k=1&n0=1e6", "damped", "dips to 10^(−868,582)"),
        ("map=logistic&r=2.5&n0=150", "extinct", "dies out in generation 1. From 140 upwards"),
        ("map=logistic&r=3.0001&steps=5", "extinct", "dies out in generation"),
        ("map=logistic&r=0.9&n0=200", "monotone", "crashes from 200 to 20. Then it climbs"),
        ("view=twins&r=3.12", "cycle", "not chaos, yet the runs part in generation 16"),
    ],
)
def test_the_sentence_explains_each_fate(settings, regime, words):
    page = shown(settings)
    assert page.readouts["regime"] == regime
    assert words in page.sentence


def test_a_superstable_exponent_is_shown_as_minus_infinity():
    exponent = next(
        r for r in shown("r=1&view=cobweb").frame["readouts"] if r["name"] == "lyapunov"
    )
    assert (exponent["value"], exponent["text"]) == (None, "−∞")


def test_a_miscount_grows_at_the_lyapunov_rate_only_in_chaos():
    page = shown("view=twins&r=3&gap=1e-9&steps=200")
    expected = math.log(10 / 1e-10) / page.readouts["lyapunov"]
    assert page.result.parting == pytest.approx(expected, rel=0.25)
    assert shown("view=twins&r=2.6&steps=200").result.parting is None


def test_noise_has_the_same_counts_as_chaos_but_not_its_rule():
    *_, model, noise = (chart.series[-1] for chart in shown("view=noise&r=3").figures)
    assert set(noise.x) | set(noise.y) == set(model.x) | set(model.y)
    assert model.y == pytest.approx(model.x * np.exp(3 * (1 - model.x / 100)))
    assert np.abs(noise.y - noise.x * np.exp(3 * (1 - noise.x / 100))).mean() > 50


def test_weather_keeps_a_stable_population_swinging_as_widely_as_theory_says():
    # Near K, ln N is an autoregression with coefficient 1 − r.
    log_n = np.log(sizes(shown("view=noise&r=1.7&sd=0.02&n0=100&steps=2000")))
    assert log_n.std() == pytest.approx(0.02 / math.sqrt(1 - 0.7**2), rel=0.08)
    assert np.corrcoef(log_n[:-1], log_n[1:])[0, 1] == pytest.approx(-0.7, abs=0.05)


def test_weather_leaves_the_other_views_alone():
    assert sizes(shown("sd=0.3")).tolist() == sizes(shown("")).tolist()


def test_a_zoom_window_may_be_given_in_either_order():
    diagram, exponent = shown("view=bifurcation&r_from=3&r_to=2").figures
    assert diagram.ends()[0] == exponent.ends()[0] == (2, 3)
