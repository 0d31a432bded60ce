"""Each game follows the simulation's rules, however many students there are."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from modules.classroom import views
from modules.classroom.activities import ACTIVITIES, activity_of
from modules.classroom.activities.wolves import landscapes
from modules.classroom.page_view import projector_view
from modules.classroom.refusal import Refusal
from popdyn.games.coin_flips import CoinFlips
from popdyn.games.fishery import MSY_DAYS, Fishery
from popdyn.models.harvest import Stock
from tests.classroom.party import Party, Table, refusal


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    rng = np.random.default_rng(6)
    monkeypatch.setattr(np.random, "default_rng", lambda *seed: rng)


@pytest.mark.parametrize("order", ["deaths-first", "births-first"])
@pytest.mark.parametrize("students", [0, 40, 400])
def test_growth_and_extinction_match_theory_whoever_flips(order, students):
    finals = []
    for _ in range(6):
        table = Table("coin-flips", students, n0=2, populations=100, survive=0.7, order=order)
        for _ in range(3):
            for token in table.asked()[::2]:  # the others are absent
                table.act(token, "flip")
            table.act("host", "next")
        finals += table.room.history[-1]["sizes"]
    exact = CoinFlips(survive=0.7, breed=0.5, order=order).extinction(2, 3)[-1]
    assert np.mean(finals) == pytest.approx(2 * 1.05**3, abs=4 * np.std(finals) / 600**0.5)
    assert finals.count(0) / 600 == pytest.approx(exact, abs=4 * (exact / 600) ** 0.5)


def test_a_birth_calls_in_a_student_and_then_the_computer():
    table = Table("coin-flips", 5, n0=2, populations=1, survive=1, breed=1)
    playing = []
    for _ in range(3):
        playing.append(len(table.asked()))
        table.act("host", "next")
    assert playing == [2, 4, 5]
    assert [record["total"] for record in table.room.history] == [2, 4, 8, 16]


def test_while_students_are_out_every_animal_is_a_student():
    table = Table("coin-flips", 100, n0=10, populations=3, survive=0.6, breed=0.6)
    while table.room.phase == "playing":
        assert len(table.asked()) == table.room.history[-1]["total"]
        table.act("host", "next")


def test_a_large_class_gets_enough_populations_for_everyone_to_play():
    table = Table("coin-flips", 290)
    assert table.room.history[0]["sizes"] == [15] * 20
    assert len(table.asked()) == 290


@pytest.mark.parametrize(
    ("activity", "chosen", "words"),
    [
        ("coin-flips", {"survive": 0}, "extinct"),
        ("coin-flips", {"survive": 1, "breed": 1, "rounds": 100}, "passed 1,000,000,000"),
        ("wolves", {"death": 1, "pups_die": 1}, "died out"),
        ("wolves", {"death": 0, "litter": 12, "landscapes": 12, "seasons": 100}, "more than 5,000"),
    ],
)
def test_a_game_that_dies_out_or_explodes_ends_and_says_why(activity, chosen, words):
    table = Table(activity, 2, **chosen)
    while table.room.phase == "playing":
        table.act("host", "next")
    assert words in table.card("0")["text"]


@pytest.mark.parametrize(("choice", "packs"), [("stay", [1, 1, 1]), ("leave", [3, 8, 8])])
def test_wolves_spread_only_if_the_pups_choose_to_leave(choice, packs):
    table = Table("wolves", 40, death=0, landscapes=1)
    held = []
    for _ in range(3):
        for token in table.asked():
            table.act(token, "choose", choice=choice)
        table.act("host", "next")
        held.append(np.count_nonzero(table.room.history[-1]["packs"]))
    assert held == packs
    assert table.room.history[-1]["total"] == 1 + 2 * (1 + sum(packs[:2]))


@pytest.mark.parametrize(("pups_die", "k"), [(0, 64), (1, 48)])
def test_wolves_level_off_at_k_though_the_class_is_smaller(pups_die, k):
    table = Table("wolves", 30, landscapes=6, seasons=60, pups_die=pups_die)
    while table.room.phase == "playing":
        game = table.room.game
        own = [landscapes(game)[land][i] for land, i in game["cast"].values()]
        assert len({wolf.name for wolf in own}) == len(own)
        assert not any(wolf.dead for wolf in own)
        assert sorted([*map(int, game["cast"]), *game["bench"]]) == list(range(1, 31))
        table.act("host", "next")
    late = np.array([record["sizes"] for record in table.room.history[30:]])
    assert late[late > 0].mean() == pytest.approx(k, rel=0.07)


@pytest.mark.parametrize("boats", [1, 7, 300])
def test_any_fleet_takes_the_msy_at_the_same_days_a_boat(boats):
    fishery = Fishery(stock=Stock(r=0.4, k=2000, threshold=0), quota=None, most_days=20)
    left, catches = fishery.year(1000, [MSY_DAYS] * boats)
    assert (left, sum(catches)) == pytest.approx((1000, 0.4 * 2000 / 4))


def test_a_greedy_boat_gains_while_a_greedy_fleet_loses():
    fishery = Fishery(stock=Stock(r=0.5, k=1000, threshold=0), quota=None, most_days=20)
    _, (greedy, modest, *_) = fishery.year(500, [20] + [5] * 9)
    assert greedy == pytest.approx(4 * modest)
    assert sum(fishery.steady(16, 12)[1]) < sum(fishery.steady(MSY_DAYS, 12)[1])
    assert fishery.year(500, [0]) == (625, [0])


@pytest.mark.parametrize("policy", ["quota", "effort"])
def test_the_fleet_that_ruins_an_open_fishery_takes_the_msy_under_a_rule(policy):
    table = Table("fishery", 1, years=50)
    table.act("host", "stand-ins", count=30)
    for ruined in True, False:
        while table.room.phase == "playing":
            table.act("host", "next")
        assert ("collapsed" in table.card("0")["headline"]) == ruined
        last = table.room.history[-1]
        table.act("host", "replay", policy=policy)
    assert last["catch"] == pytest.approx(125, rel=0.001)
    assert activity_of(table.room).table(table.room)[0][4] == f"stock 2 ({policy})"


def test_each_boat_sees_its_own_catch_and_an_absent_one_does_as_before(client):
    party = Party(client, "fishery", students=2)
    keen, idle = party.students
    party.steer("start")
    assert refusal(party.send(keen, "fish", days=21)) == (400, "malformed")
    assert refusal(party.send(keen, "fish")) == (400, "malformed")
    party.act(keen, "fish", days=3)
    party.act(keen, "fish", days=15)
    party.steer("next")
    assert party.card(keen)["news"] == "You landed 375 t in 15 days at sea."
    assert party.card(idle)["news"] == "You landed 250 t in 10 days at sea."
    party.steer("next")
    assert party.csv() == [
        ["year", "stock", "catch", "effort"],
        ["0", "1000", "625", "12.5"],
        ["1", "375", "234.375", "12.5"],
        ["2", "257.8125", "", ""],
    ]
    party.steer("replay", policy="effort", limit=4)
    assert "0 to 4" in party.send(keen, "fish", days=5).json()["error"]


@pytest.mark.parametrize("activity", ["coin-flips", "wolves", "fishery"])
@settings(derandomize=True, deadline=None, max_examples=25, suppress_health_check=HealthCheck)
@given(st.data())
def test_any_run_of_actions_leaves_a_room_that_can_be_shown(activity, data):
    table = Table(activity, 3)
    kinds = ["next", "next", "start", "undo", "restart", "remove", "stand-ins", "count", "replay"]
    anything = st.sampled_from([None, 0, 2, -1, 0.5, 1e300, True, "", "quota", "leave", [0], {}])
    fields = st.dictionaries(
        st.sampled_from(["count", "counts", "policy", "limit", "days", "choice"]), anything
    )
    for _ in range(12):
        kind = data.draw(st.sampled_from([*kinds, ACTIVITIES[activity].move_type]))
        alias = next((player.alias for player in table.room.players.values()), None)
        with suppress(Refusal):
            table.act("host" if kind in kinds else "2", kind, alias=alias, **data.draw(fields))
        assert "problem" not in projector_view(table.room, "host", "")
        assert views.as_csv(table.room)
        for token in table.students:
            with suppress(Refusal):
                assert table.card(token)["headline"]


def test_counts_from_real_coins_make_the_history(client):
    coins, wolves = Party(client), Party(client, "wolves", territories=2)
    coins.steer("start")
    for bad in [], [1, 2], [-1], [1.5], ["3"], [True], 3:
        assert refusal(coins.send(coins.host, "count", counts=bad)) == (400, "malformed")
    coins.steer("count", counts=[11])
    assert coins.steer("count", counts=[0])["phase"] == "over"
    assert coins.csv() == [["round", "count"], ["0", "15"], ["1", "11"], ["2", "0"]]
    wolves.steer("start")
    wolves.steer("count", counts=[2, 1])
    assert wolves.csv()[::2] == [["season", "count", "pack 1", "pack 2"], ["1", "3", "2", "1"]]
