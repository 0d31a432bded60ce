import numpy as np
import pytest

from modules.kit.views.state import read_link
from modules.topics.harvest import TOPIC
from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def stock(s, years=None):
    return (Shown(f"?{s.state.link}&years={min(int(years), 500)}") if years else s).series(chart=1)


def gone_by(s, year):
    if year > 500:
        return stock(s, 500).y[-1] > 0
    gone = 0 if s.values["policy"] == "quota" and s.values["quota"] else min(1, s.values["n0"] / 20)
    in_sight = year <= s.values["years"] or s.offer.label == f"Show year {year:.0f}"
    return in_sight and stock(s, year).y[-1] - 0.002 <= gone < (
        stock(s, year - 1).y[-1] if year > 1 else 9e9
    )


def nears(s, n, year):
    there = year > 495 or near(stock(s, 1.005 * year + 1).y[-1], n, 0.056)
    return there and not near(stock(s, max(0.995 * year - 1, 1)).y[-1], n, 0.044)


def heads_down(s, start):
    sizes = stock(s.but(n0=start), 500).y
    return sizes[-1] < start and sizes[1:].max() < start


def lasts(s):
    return s.but(view="stock", sd=0, form="continuous").readouts["yield"] > 0


def curve(s, name, x):
    line = s.series(name)
    return np.interp(x, line.x, line.y)


def surplus(s, low=0, high=np.inf):
    line = s.series("Recruitment")
    return (line.y - curve(s, None, line.x))[(line.x > low) & (line.x < high)]


def marker(s, chart=0):
    return s.figures[chart].series[-1].x[0], s.figures[chart].series[-1].y[0]


def lands(s, times, more=0):
    return s.but(effort=times * s.values["effort"] + more).readouts["yield"]


def peaks(s, height, effort):
    line = s.series()
    return near(line.y.max(), height) and near(line.x[line.y.argmax()], effort, 0.03)


def runs_below(s, name):
    return 100 * s.series(name).y[-1]


def uncapped(s, before, after):
    if s.state.view.name == "noise":
        return near(s.readouts["msy"], after)
    drawn = s.series(None if s.state.view.name == "yield" else "Recruitment")
    return near(s.series("No Allee effect").y.max(), before) and near(drawn.y.max(), after)


UNCAPPED = {"turns an MSY of # into #": uncapped}
CLAIMS = {
    "stock": UNCAPPED
    | {
        "no stock": lambda s: not stock(s).y.any(),
        "stays at #": lambda s, n: near(stock(s).y, n),
        "poised on the unstable balance at #": lambda s, n: near(stock(s).y[:2], n),
        "gone by year #": gone_by,
        "dwindles for ages": lambda s: 0 < stock(s, 500).y[-1] < stock(s).y[0],
        "outruns recruitment at every size": lambda s: (surplus(s) < 0).all(),
        "Below # it (?:loses|would collapse)": lambda s, n: (surplus(s, high=0.99 * n) < 0).all(),
        "Below # it would collapse": lambda s, n: heads_down(s, 0.99 * n),
        "recovers from any low": lambda s: not heads_down(s, s.readouts["n_stable"] / 1e4),
        "edge at #.* One dip below that, and it never recovers": lambda s, n: heads_down(
            s, 0.99 * n
        ),
        "Any nudge tips it": lambda s: (
            not near(stock(s.but(n0=0.999 * s.values["n0"]), 500).y, s.values["n0"], 0.01)
        ),
        "overshoots so far": lambda s: stock(s, 500).y[-1] < 1,
        "yields # a year, but nears a knife edge": lambda s, catch: (
            surplus(s).max() < 1e-6 and near(s.series(chart=2).y[-1], catch, 0.5)
        ),
        "(?:nears|edge at) # in year #": nears,
        "settles at #, where it yields #": lambda s, n, catch: (
            near(stock(s).y[-1], n, 0.056) and near(s.series(chart=2).y[-1], catch, 0.056)
        ),
        "never settles": lambda s: np.ptp(stock(s, 500).y[-20:]) > 1e-3,
        "takes ages": lambda s: not near(stock(s, 500).y[-60:], s.readouts["n_stable"], 0.05),
    },
    "yield": UNCAPPED
    | {
        "no harvest can last": lambda s: not s.series().y.any(),
        "no lasting yield": lambda s: (
            s.values["quota"] > s.series().y.max()
            if s.values["policy"] == "quota"
            else not marker(s)[1]
        ),
        "peaks at # with # boats?": peaks,
        "catch of # .◆. holds the stock on a knife edge at #": lambda s, catch, n: (
            near(marker(s)[1], catch) and near(marker(s, 1)[1], n) and "yield" not in s.in_sight
        ),
        "yield never settles": lambda s: "yield" not in s.in_sight,
        "quota of # is the work of # boats?": lambda s, quota, boats: near(
            marker(s), (boats, quota)
        ),
        "# boats? .◆. lands #": lambda s, boats, catch: (
            near(marker(s), (boats, catch))
            and abs(curve(s, None, boats) - catch) < s.readouts["msy"] / 50
        ),
        "cliff at #": lambda s, boats: (
            curve(s, None, 0.99 * boats) > 0 == curve(s, None, 1.01 * boats)
        ),
        "more would land more": lambda s: lands(s, 1.001, 1e-3) > s.readouts["yield"],
        "fewer would land more": lambda s: lands(s, 0.999) > s.readouts["yield"],
        "More boats or fewer would land less": lambda s: (
            max(lands(s, 0.99), lands(s, 1.01)) < s.readouts["yield"]
        ),
        "knife edge at #: one bad year ends it": lambda s, n: heads_down(
            s.but(view="stock"), 0.99 * n
        ),
        "the maximum sustainable": lambda s: near(marker(s)[1], s.series().y.max()),
    },
    "noise": UNCAPPED
    | {
        "the quota leaves # and the effort #": lambda s, *left: near(
            tuple(s.series("Stock", chart).y[-1] for chart in (2, 3)), left
        ),
        "quota of # cannot last.* the best effort, #": lambda s, quota, boats: (
            not lasts(s)
            and near((s.values["quota"], s.readouts["effort_msy"]), (quota, boats))
            and s.figures[2].title == f"Quota of {quota:g}"
        ),
        "Your effort of # boats? cannot last": lambda s, boats: (
            not lasts(s) and near(s.values["effort"], boats)
        ),
        "quota of # has the same lasting yield as an effort of #": lambda s, quota, boats: near(
            marker(s.but(view="yield")), (boats, quota)
        ),
        "stocks? below #, the effort": lambda s, n: near(s.figures[2].guides[0].start, n),
        "quota leaves #% of": lambda s, share: abs(runs_below(s, "Quota") - share) < 0.051,
        "effort #% of": lambda s, share: abs(runs_below(s, "Effort") - share) < 0.051,
        "quota leaves none": lambda s: runs_below(s, "Quota") == 0,
        "effort none": lambda s: runs_below(s, "Effort") == 0,
        "quota leaves all": lambda s: runs_below(s, "Quota") == 100,
        "elow #, a tenth of K": lambda s, n: near(s.figures[2].guides[0].start, n),
    },
    "rule": UNCAPPED
    | {
        "allows # a year. The MSY is #": lambda s, rule, msy: (
            near(s.series().y, rule) and near(s.series("Recruitment").y.max(), msy)
        ),
        "more than the stock": lambda s: surplus(s).max() < 0,
        "within what": lambda s: surplus(s).max() >= -1e-9,
    },
    "shrimp": {
        "At # thousand days .◆. the curve gives #": lambda s, days, catch: (
            near(marker(s), (days, catch)) and abs(curve(s, "Schaefer's curve", days) - catch) < 50
        ),
        "peaks at # thousand days, which the fleet passed in #": lambda s, days, year: (
            near(curve(s, "Schaefer's curve", days), s.series("Schaefer's curve").y.max())
            and 1969 + np.argmax(s.series("1969–78").x > days) == year
        ),
    },
}
RARE = [
    "n0=0", "r=0&quota=0", "n0=200", "quota=125", "quota=126", "threshold=200", "sd=0", "quota=200",
    "form=yearly&r=2.6&quota=10", "form=yearly&n0=5000", "form=yearly&quota=125.01", "lifespan=20",
    "form=yearly&r=0.01&quota=0&n0=5", "policy=effort&effort=25", "policy=effort&effort=10",
    "policy=effort&effort=10&allee=100", "policy=effort&effort=40", "r=0&n0=880",
    "policy=effort&effort=60",
]  # fmt: skip


@pytest.mark.parametrize("view", TOPIC.views, ids=lambda view: view.name)
def test_the_sentence_describes_what_is_plotted(view):
    check_claims(
        "harvest", view, CLAIMS[view.name], also=RARE, count=25 if view.name == "noise" else 60
    )


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("quota=80", "settles at 800, where it yields 80 a year. Below 200"),
        ("quota=80&n0=200", "poised on the unstable balance at 200"),
        ("quota=80&n0=199", "Below 200 it loses more"),
        ("quota=125", "knife edge at 500"),
        ("quota=125&n0=499", "gone by year 1,996"),
        ("quota=130", "gone by year 55"),
        ("n0=0", "no stock"),
        ("r=0&quota=0", "stays at 1,000"),
        ("policy=effort&effort=20", "It recovers from any low"),
        ("policy=effort&effort=50", "gone by year 1,99"),
        ("form=yearly&r=2.6&quota=10", "never settles"),
        ("form=yearly&n0=5000", "overshoots so far that the stock is gone by year 1"),
        ("view=yield&policy=effort&effort=25", "the maximum sustainable yield"),
        ("view=yield&policy=effort&effort=40", "fewer would land more"),
        ("view=yield&policy=effort&threshold=200", "falls off a cliff at 40"),
        ("view=yield&quota=80", "the work of 10 boats"),
        (
            "view=noise&quota=130",
            "Your quota of 130 cannot last. It is compared with the best effort, 25",
        ),
        ("view=rule&lifespan=20", "allows 64.9 a year"),
    ],
)
def test_the_sentence_names_what_happens(link, words):
    assert words in Shown(f"?topic=harvest&{link}").sentence


def test_at_the_msy_the_catch_that_holds_is_in_sight_and_the_released_yield_is_not():
    shown = Shown("?topic=harvest&quota=125")
    found = shown.readouts
    assert (found["yield"], found["n_stable"], found["n_unstable"]) == (0, None, 500)
    assert shown.in_sight["catch_final"].value == 125
    assert "yield" not in shown.in_sight | Shown("?topic=harvest&quota=125&view=yield").in_sight


def test_a_collapse_beyond_the_chart_is_dated_and_offered():
    shown = Shown("?topic=harvest&quota=126")
    assert "gone by year 133" in shown.sentence  # 132.5, by the tangent formula
    assert shown.offer.values == {"years": 150}


def test_a_steady_stock_under_the_cut_off_is_called_that():
    shown = Shown("?topic=harvest&view=noise&policy=effort&effort=46&sd=0&years=300")
    assert "the effort 80. Below 100, a tenth of K, counts as collapsed" in shown.sentence
    assert shown.in_sight["risk_effort"].text == "yes"


def test_an_allee_effect_lowers_the_msy_and_an_uncapped_one_is_explained():
    old = Shown("?topic=harvest&threshold=50")
    assert "turns an MSY of 125 into 1,371" in old.sentence
    assert old.offer.values == {"allee": 50, "effect": "strong", "threshold": 0}
    links = ("allee=50", "allee=50&threshold=50", "allee=50&effect=weak")
    strong, both, weak = (Shown(f"?topic=harvest&{link}").readouts["msy"] for link in links)
    assert strong == both < weak < 125


def test_a_strong_threshold_above_k_is_refused_by_name():
    assert "carrying capacity, 1,000" in read_link(TOPIC, "allee=2000")[1]["allee"]


def test_the_shrimp_peak_follows_from_the_published_line():
    found = Shown("?topic=harvest&view=shrimp").readouts["msy_shrimp"]
    assert found == pytest.approx(444.454**2 / (4 * 8.055), rel=1e-3)
