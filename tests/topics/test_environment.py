import math
from statistics import NormalDist

import numpy as np
import pytest

from modules.topics.environment import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def test_the_bears_button_and_scenario_use_what_the_counts_give():
    (action,) = Shown("?topic=environment&view=bears").figures[0].actions
    assert action.values == {"n0": 99, "r": 0.021, "sd": 0.114}


def test_runs_with_and_without_regulation_share_one_scale():
    free, held = Shown("?topic=environment&view=regulation").figures
    assert free.ends() == held.ends()


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("", "the mean rise, yet 68.1% of populations end smaller"),
        ("r=-0.02&sd=0.2", "median declines"),
        ("view=bears", "not the bears"),
        ("sd=0", "every run is the same"),
        ("r=5&years=500", "explodes"),
        ("view=luck&n0=10&sd=0.1", "luck matters more"),
        ("view=luck&n0=1000&sd=0.1", "the weather matters more"),
        ("view=conditions&temperature=12", "halves"),
    ],
)
def test_each_fate_is_put_into_words(link, words):
    assert words in Shown(f"?topic=environment&{link}").sentence


def rate(series):
    return math.log(series.y[1] / series.y[0])


def smaller(s, share):
    """The gap between the mean and the median is σ²/2 a year."""
    r, years = rate(s.series()), s.series().x[-1]
    sd = math.sqrt(2 * (rate(s.series("Mean")) - r))
    return (
        0 < share < 100
        and abs(100 * NormalDist(r * years, sd * math.sqrt(years)).cdf(0) - share) < 0.051
    )


def risk(s):
    return Shown(f"?{s.state.link}&view=futures").series("Simulated", 1).y[-1]


def falls_late(s, threshold, year):
    if year > 500:
        return s.series().y[-1] > threshold
    sizes = Shown(f"?{s.state.link}&years={year:.0f}&runs=1").series().y
    return s.offer and sizes[-1] < threshold * (1 + 1e-9) and threshold <= sizes[-2] * (1 + 1e-9)


def swing(s, name):
    line = s.series(name)
    return 100 * math.exp(np.interp(math.log(s.values["n0"]), np.log(line.x), np.log(line.y)))


def equal_at(s, n):
    luck = s.series("Individual luck")
    return near(luck.y[0] / math.sqrt(n), s.series("Weather").y[0], 0.03)


def noise(s, name):
    return np.diff(np.log(s.series(name).y)).std(ddof=1)


def runs(s, chart):
    return s.series("Run", chart).y


def end_between(sizes, low, high):
    return near(sizes[:, -1].min(), low, 0.05) and near(sizes[:, -1].max(), high, 0.05)


def pulled_back(s, low, high):
    free, held = np.log(runs(s, 0)), np.log(runs(s, 1))
    pull, drift = np.diff(held) - np.diff(free), (held - held[0, 0])[:, :-1]
    return ((pull * drift)[:, 1:] < 0).all() and end_between(runs(s, 1), low, high)


def held_near(s, level, year):
    if year > 500:
        return not near(runs(s, 1)[0, -1], level, 0.04)
    later = runs(Shown(f"?{s.state.link}&years={year:.0f}"), 1)[0]
    return len(later) <= year or near(later[-1], level, 0.08)


def lines(s):
    return [
        each
        for chart in s.figures
        for each in chart.series
        if each.name in ("Run", "Future", "True size")
    ]


CUT_SHORT = {
    "stays at zero": lambda s: not any(each.y.any() for each in lines(s)),
    "explodes past 10¹⁰⁰ in year #": lambda s, year: min(each.x.size for each in lines(s)) == year,
}
RISKS = CUT_SHORT | {
    "starts below the threshold of #": lambda s, n: s.series().y[0] < n,
    "falls below the threshold of # in year #": falls_late,
    "of # in none of": lambda s, n: not risk(s) and lines(s)[0].y.min() > n * (1 - 1e-9),
    "of # in all": lambda s, n: risk(s) == 1 and (lines(s)[0].y.min(axis=1) < n).all(),
    "in #% of # runs": lambda s, share, count: (
        0 < share < 100 and abs(100 * risk(s) - share) < 0.051
    ),
}
CLAIMS = {
    "futures": RISKS
    | {
        "every run is the same": lambda s: not np.ptp(s.series("Run").y, axis=0).any(),
        "the mean rise": lambda s: rate(s.series("Mean")) > 0 >= rate(s.series()),
        "median grows": lambda s: rate(s.series()) > 0,
        "median declines": lambda s: rate(s.series()) < 0,
        "(?:yet|and) #% of populations end smaller": smaller,
    },
    "same-mean": CUT_SHORT
    | {
        "mean λ is #": lambda s, mean: near(math.exp(rate(s.series("Mean"))), mean, 1e-3),
        "median is the mean": lambda s: near(s.series().y, s.series("Mean").y),
        "lowers the geometric mean to #": lambda s, geometric: (
            near(math.exp(rate(s.series())), geometric, 1e-3)
            and rate(s.series()) < rate(s.series("Mean"))
        ),
        "it falls": lambda s: rate(s.series()) < 0,
        "grows more slowly": lambda s: 0 < rate(s.series()) < rate(s.series("Mean")),
    },
    "luck": {
        "neither luck nor weather": CUT_SHORT["stays at zero"],
        "only individual luck is left: swings of #": lambda s, luck: (
            not s.series("Weather").y.any() and near(swing(s, "Individual luck"), luck, 0.05)
        ),
        "by #% a year and weather by #%": lambda s, luck, weather: (
            near(swing(s, "Individual luck"), luck, 0.05)
            and near(swing(s, "Weather"), weather, 0.05)
        ),
        "luck matters more": lambda s: swing(s, "Individual luck") > swing(s, "Weather"),
        "weather matters more": lambda s: swing(s, "Individual luck") <= swing(s, "Weather"),
        "equal at N = #": equal_at,
    },
    "error": CUT_SHORT
    | {
        "on the true line": lambda s: near(s.series("Counted").y, s.series().y),
        "too few counts": lambda s: s.series().y.size < 3,
        "is no weather": lambda s: near(noise(s, "True size"), 0),
        "true sizes give σ = #": lambda s, sd: near(noise(s, "True size"), sd, 0.05),
        "counts suggest σ = #": lambda s, sd: near(noise(s, "Counted"), sd, 0.05),
    },
    "conditions": {
        "r = # a week": lambda s, r: near(rate(s.series(chart=1)), r, 0.05),
        "doubles every #": lambda s, weeks: near(
            math.log(2) / rate(s.series(chart=1)), weeks, 0.05
        ),
        "halves every #": lambda s, weeks: near(
            math.log(0.5) / rate(s.series(chart=1)), weeks, 0.05
        ),
    },
    "regulation": CUT_SHORT
    | {
        "both stay at #": lambda s, n: near(runs(s, 0), n) and near(runs(s, 1), n),
        "the charts match": lambda s: np.allclose(runs(s, 0), runs(s, 1)),
        "grows steadily": lambda s: (np.diff(runs(s, 0)) > 0).all(),
        "shrinks steadily": lambda s: (np.diff(runs(s, 0)) < 0).all(),
        "holds it near # from year #": held_near,
        "drift: they end from # to #": lambda s, low, high: (
            np.ptp(runs(s, 0)[:, -1]) > 0 and end_between(runs(s, 0), low, high)
        ),
        "pulls them back, to end from # to #": pulled_back,
    },
    "bears": {words: holds for words, holds in RISKS.items() if holds is not falls_late}
    | {
        "falls below the threshold of # in #": lambda s, threshold, year: falls_late(
            s, threshold, year - s.series("Counted").x[-1]
        ),
        "counts give: r = # and σ = #": lambda s, r, sd: (
            near(rate(s.series()), r)
            and near(noise(s, "Counted"), sd)
            and s.series().y[0] == pytest.approx(s.series("Counted").y[-1])
        ),
        "not the bears": lambda s: s.figures[0].actions,
    },
}
RARE = [
    "n0=0",
    "n0=5",
    "sd=0",
    "sd=0&r=0",
    "sd=0&r=0.1",
    "sd=0&r=-0.1",
    "r=5&mean_lambda=100&years=60",
    "years=1",
    "error=0",
    "feedback=0",
]


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims("environment", view, CLAIMS[view.name], also=RARE, count=60, fixed="runs=100")


def test_more_noise_about_the_same_mean_lowers_the_median_on_an_axis_that_holds_still():
    calm, stormy = (Shown(f"?topic=environment&view=same-mean&sd={sd}") for sd in (0.1, 0.5))
    assert calm.series("Mean").y == pytest.approx(100 * 1.03 ** np.arange(51))
    assert stormy.series("Mean").y == pytest.approx(calm.series("Mean").y)
    assert stormy.series().y[-1] == pytest.approx(100 * 1.03**50 * math.exp(-0.125 * 50))
    assert calm.figures[0].ends() == stormy.figures[0].ends()


def test_without_noise_there_is_no_talk_of_drift():
    sentence = Shown("?topic=environment&view=regulation&sd=0&r=0").sentence
    assert "no weather" in sentence and "drift" not in sentence


def test_the_bears_tab_opens_on_the_bears_and_the_beetles_have_their_own_readouts():
    bears = Shown(f"?topic=environment&view=bears&{TOPIC.views[-1].opening}")
    assert "what the counts give" in bears.sentence
    beetles = Shown("?topic=environment&view=conditions&temperature=29&humidity=75").in_sight
    assert [each.value for each in beetles.values()] == pytest.approx(
        np.array([0.7, math.exp(0.7), 100 * math.exp(8.4)])
    )


def test_counts_that_sink_below_any_float_still_give_their_noise():
    found = Shown("?topic=environment&view=error&n0=1e9&r=-2&sd=5&years=500")
    assert found.series().y[-1] == 0
    assert found.readouts["sd_truth"] == pytest.approx(5, rel=0.15)
