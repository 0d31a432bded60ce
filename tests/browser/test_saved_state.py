"""The text that a course site keeps: its size, its stored form, and edits to the tour."""

import json
import random
from pathlib import Path

import pytest

from modules.kit.site.assets import asset_url

STORED = json.loads((Path(__file__).parent / "stored/saved-state-1.json").read_text("utf-8"))
SEED, START, DAY = 999_999, 1_800_000_000_000, 86_400_000
# One visit: the browser's records meet the course site's text, and give the next text.
VISIT = """async ([folder, text, stops, mine, seed]) => {
    const { readSaved, savedText } = await import(`./${folder}saved-state.js`);
    const { toSave, withSaved } = await import(`./${folder}resume.js`);
    const { questions = [], fault } = readSaved(text) ?? {};
    const answers = withSaved(mine, questions, { stops });
    const next = savedText({ seed, questions: toSave(answers, questions, { stops }) });
    return JSON.stringify({ fault, answers, text: next });
}"""


@pytest.fixture(scope="module")
def visit(browser, server):
    page = browser.new_page()
    page.goto(f"{server.url}glossary")
    folder = asset_url("homework/page.js").removesuffix("page.js")
    yield lambda text, stops, mine=None: json.loads(
        page.evaluate(VISIT, [folder, text, stops, mine or {}, SEED])
    )
    page.close()


def stop(key, asks="first"):
    return {"key": key, "asks": asks, "question": "number", "tries": 10, "points": 1}


def tried(at, answer, right=False):
    return {"at": START + at, "answer": answer, "right": right, "seed": SEED}


def without_answers(record):
    return [{name: each[name] for name in each if name != "answer"} for each in record["tries"]]


def test_version_1_is_still_read_and_written(visit):
    found = visit(STORED["text"], STORED["stops"])
    assert (found["answers"], found["text"]) == (STORED["answers"], STORED["text"])


@pytest.mark.parametrize(("span", "fewest_answers"), [(DAY // 24, 60), (365 * DAY, 0)])
def test_sixty_stops_of_ten_tries_fit_with_right_answers_first(visit, span, fewest_answers):
    stops, chance = [stop(f"{number:040}") for number in range(60)], random.Random(1)
    mine = {}
    for each in stops:
        times = [*sorted(chance.sample(range(span // 100), 9)), span]
        tries = [tried(at, round(chance.uniform(0, 999), 2), at == span) for at in times]
        mine[f"{each['key']}:first"] = {"tries": tries}
    text = visit("", stops, mine)["text"]
    assert len(text) < 4096
    theirs = visit(text, stops[::-1])["answers"]
    assert {id: without_answers(theirs[id]) for id in theirs} == {
        id: without_answers(mine[id]) for id in mine
    }
    kept = [each for record in theirs.values() for each in record["tries"] if "answer" in each]
    assert len(kept) >= fewest_answers
    assert sum(each["right"] for each in kept) == min(60, len(kept))
    assert visit(text, stops, mine)["answers"] == mine


def test_tries_outlast_edits_that_other_devices_meet(visit):
    won, lost = {"tries": [tried(1, 7, right=True)]}, {"tries": [tried(2, 8), tried(3, 9)]}
    stops = [stop("changed"), stop("removed", "second"), stop("s-1234", "third")]
    mine = {"changed:first": won, "removed:second": lost, "s-1234:third": won}
    edited = [stop("named", "third"), stop("changed", "fourth")]
    second = visit(visit("", stops, mine)["text"], edited)
    third = visit(second["text"], edited)["answers"]
    assert third == second["answers"] and third.pop("named:third") == won
    assert [(id.partition("_")[0], record) for id, record in third.items()] == [("changed:", won)]
    assert visit(second["text"], stops, second["answers"])["answers"].items() >= mine.items()


def test_tries_from_a_file_cost_no_point_that_the_course_site_has(visit):
    stops, right = [stop("half") | {"tries": 2}], tried(9, 7, right=True)
    text = visit("", stops, {"half:first": {"tries": [right]}})["text"]
    for before, after in (1, 2), (2, 1):
        tries = [*(tried(at, at) for at in range(before)), right]
        found = visit(text, stops, {"half:first": {"tries": tries}})
        assert found["answers"]["half:first"]["tries"] == tries[-after:]


def test_a_text_that_is_cut_short_is_known_as_damaged(visit):
    cuts = range(len("popdyn1"), len(STORED["text"]), 7)
    assert {visit(STORED["text"][:cut], [])["fault"] for cut in cuts} == {"damaged"}
