"""The marking page, from a class's files to marks in a CSV or in Moodle's worksheet."""

import json
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect

from benchmarks.hand_ins import MARCH, STORED, hand_in, tried, wrote, zipped
from modules.kit.lessons.faults import Source
from modules.kit.lessons.tours import packed, read_tour
from tests.support.browser import accessibility_faults
from tests.support.homework import HOMEWORK, write_tour
from tests.support.marker import Marker, payloads
from tests.support.servers import Server
from tests.support.work import COURSE

ESSAY = "SAID: <img src=x onerror=alert(1)> they compete."
LATER = "2027-03-02T12:00:00Z"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    course = tmp_path_factory.mktemp("course")
    write_tour(course, "week")
    write_tour(course, "open", {name: HOMEWORK[name] for name in ("title", "stop")})
    settings = {"course": course, "topics": "logistic", "instructor_key": "open sesame"}
    with Server(tmp_path_factory.mktemp("site"), **settings) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


def fetched_tour(site, name):
    body = json.dumps({"tour": name, "query": "homework=1"}).encode()
    with urlopen(Request(f"{site.url}_kit/tours/fetch", body)) as reply:
        return json.load(reply)


@pytest.fixture(scope="module")
def tour(site):
    return fetched_tour(site, "open")


@pytest.fixture
def arrive(site, new_page):
    def open_page(link="mark", page=None):
        page = page or new_page()
        page.goto(site.url + link)
        return Marker(page)

    return open_page


def work(tour, number, pick=(0, True), essay="", **more):
    """Worth 1 point if `pick` is right, and up to 3 more for an essay."""
    at = MARCH + 1000 * number
    records = {"pick": tried(number, pick, at=at), "why": wrote(essay, at + 500)}
    return hand_in(tour, number, records, **more)


def moodle(name, number, file="Week-3.html"):
    return f"{name}_{number}_assignsubmission_file/{file}"


def test_a_file_of_version_1_opens_and_its_homework_asks_for_the_key(arrive):
    marker = arrive().add({"old.html": STORED.read_bytes()}, "Checking")
    marker.page.get_by_label("Instructor key", exact=True).fill("open sesame")
    marker.press("Go on")
    marker.says("names competition", "#scheme").says("Each gets less.", "#writing")
    expect(marker.page.locator("#writing img")).to_have_js_property("naturalWidth", 900)
    marker.page.fill("#points", "3")
    assert marker.points() == {"Student 1": "7"}
    expect(marker.page.locator("#notices details")).to_have_count(0)


def test_from_moodles_zip_to_its_worksheet(arrive, tour, fetched):
    own_zip = zipped({"__MACOSX/._a.html": "x", "a.html": work(tour, 2, (1, True), "Food.")})
    files = {
        moodle("Zoë Núñez", 11): work(tour, 1, essay=ESSAY, student="NAMED", charts=["why"]),
        moodle("=Bo", 12, "mine.zip"): own_zip,
        "Cy_13_assignsubmission_file_Week-3.html": work(tour, 3, (1, False)),
        moodle("Di", 14): work(tour, 4)[:200],
        moodle("Di", 14, "notes.pdf"): "%PDF",
        moodle("Ed", 15): work(tour | {"name": "week", "title": "Week 4"}, 5),
        moodle("Flo", 16): work(tour, 3, (1, False)),
        ".DS_Store": "x",
    }
    marker, sent = arrive(), []
    page = marker.page
    page.on("request", lambda request: sent.append(f"{request.url} {request.post_data}"))
    marker.add({"all.zip": zipped(files)}, "4 students, from 7 files.")
    for kind, text in {
        "cannot be marked": "Week-3.html is damaged or cut short. This student has no mark.",
        "another homework": "is of “Week 4”, and is not marked",
        "same work": "Cy (13) and Flo (16)",
        "different mark": "=Bo (12), Stop 3: Pick: the file says right, but the answer is not",
    }.items():
        expect(marker.notice(kind)).to_contain_text(text)
    marker.says("Commonest wrong: 1 (3 times).", "#missed").says("2 answers left")
    page.fill("#points", "3,5")
    page.keyboard.press("Enter")
    marker.says("“3,5” is not a mark. Type a number from 0 to 3.", "#points-problem")
    assert not accessibility_faults(page)
    page.reload()
    expect(page.locator("#points")).to_have_value("3,5")
    page.fill("#points", "2,5")
    page.keyboard.press("Tab")
    page.keyboard.type('Say "why" <b>\n')
    marker.says(ESSAY, "#writing").says("1 answer left")
    assert marker.points() == {"'=Bo": "2.5", "Cy": "0", "Flo": "0", "Zoë Núñez": ""}

    head = '\ufeffID,"Vollständiger Name",Matrikel,Bewertung,Bestwertung,Geändert,Rückmeldung\n'
    row = 'Teilnehmer/in{},"{}",70{},{},"20,00",-,{}\n'.format
    others = row(11, "Zoë Núñez", 1, "", "") + row(14, "Di", 4, '"1,00"', '"Late,\nagain"')
    page.set_input_files(
        "#worksheet", payloads({"w.csv": head + row(12, "=Bo", 2, "", "") + others})
    )
    marker.says("Choose above", "dialog")
    page.get_by_label("Column for feedback").select_option(label="Rückmeldung")
    for text in "1 of the worksheet’s 3", "Zoë Núñez (11): Stop 5: Why", "Cy (13)", "in14, Di":
        marker.says(text, "dialog")
    assert not accessibility_faults(page)
    comment = (
        '"2.5 of 8 points.<br>Stop 2: Half. 0 of 2.<br>Stop 3: Pick. 0 of 1.<br>Stop 4: Guess. '
        '0 of 1.<br>Stop 5: Why. 2.5 of 3. Say ""why"" &lt;b&gt;<br>Stop 6: Reach. 0 of 1."'
    )
    filled = marker.saved("Save the filled worksheet").decode()
    assert filled == head + row(12, "=Bo", 2, '"6,25"', comment) + others
    marker.press("Close")

    marker.press("Void Stop 5: Why")
    marker.says("out of 5 points, not 8", "#total")
    assert marker.points() == {"'=Bo": "0", "Cy": "0", "Flo": "0", "Zoë Núñez": "1"}
    marker.press("Restore Stop 5: Why")
    assert marker.rows()["'=Bo"]["Comments"] == 'Stop 5: Why. Say "why" <b>'
    assert any("tours/mark" in each for each in sent)
    assert not [each for each in sent for word in ("Zo", "NAMED", "SAID", ".html") if word in each]


def test_a_bad_zip_is_named_and_spoils_no_other_file(arrive, tour, fetched):
    good = zipped({"one.html": work(tour, 1, charts=["why"]), "two.html": work(tour, 2)})
    files = {
        "holed.zip": good[:60] + b"\xff" * 300 + good[360:],
        "cut.zip": good[:-30],
        "big.zip": zipped({"big.html": "0" * 11_000_000}),
        # UTF-8, without the flag that says so
        "old.zip": zipped({moodle("ZoXX", 9): work(tour, 3)}).replace(b"ZoXX", "Zoé".encode()),
    }
    marker = arrive().add(files, "2 students, from 5 files.")
    named = ["big.html is over 10 MB", "cut.zip is damaged", "one.html is damaged"]
    expect(marker.notice("cannot be marked").locator("li")).to_contain_text(named)
    marker.add({"many.zip": zipped({f"{n}.txt": "" for n in range(3001)})}, "over 3,000 files")
    assert marker.points() == {"two.html": "1", "Zoé": "1"}


def test_tries_count_by_the_present_rules(arrive, tour):
    late = tried(1, (1, False), (0, True))
    seen = {"tries": [{"seen": True, "seed": 2, "at": 1}, *tried(2, (0, True))["tries"]]}

    def picked(seed, place, words):
        return {
            "pick:older": {"tries": [tried(seed, (place, False))["tries"][0] | {"given": words}]}
        }

    files = {
        "late": hand_in(tour, 1, {"pick": late, "guess": tried(1, (1, False))}),
        "seen": hand_in(tour, 2, {"pick": seen}),
        "moved": hand_in(tour, 3, {"pick": tried(3, (None, True))}),
        "before": hand_in(tour, 4, {"pick:older": tried(4, (2, True))}),
        "mended": hand_in(tour, 5, picked(5, 2, "Crowding")),
        "shifted": hand_in(tour, 6, picked(6, 0, "A removed option")),
        "same seed": hand_in(tour, 5, {"reach": tried(5, ("r=1.5", True), at=MARCH + 9)}),
    }
    marker = arrive().add(files, "7 students, from 7 files.")
    earned = {
        "shifted": "0",
        "late": "1",
        "seen": "0",
        "moved": "0",
        "before": "1",
        "mended": "1",
        "same seed": "1",
    }
    assert marker.points() == earned
    expect(marker.page.locator("#notices details")).to_have_count(2)
    moved = marker.notice("was changed").locator("li").filter(has_text="shifted")
    moved.get_by_role("button").click()
    expect(marker.page.locator("dialog")).to_contain_text("A removed option (not right)")
    marker.press("Close")
    marker.notice("cannot be checked").get_by_role("button", name="Give the points").click()
    line = marker.notice("was changed").locator("li").filter(has_text="points stand, unchecked")
    line.get_by_role("button").click()
    marker.page.get_by_role("region", name="Pick").get_by_label("Mark, of 1").fill("0")
    assert not accessibility_faults(marker.page)
    marker.press("Close")
    assert marker.points() == earned | {"moved": "1", "before": "0"}


def test_marks_outlast_a_later_file_another_tab_and_the_browsers_store(arrive, tour):
    files = {f"{n}.html": work(tour, ord(n), essay=f"By {n}.", student=n) for n in "AB"}
    one = arrive().add(files, "2 students").add(files, "2 files that you chose had been added")
    two = arrive("mark?tour=open", one.page.context.new_page())
    two.press("Next")
    two.page.fill("#points", "2")
    one.page.fill("#points", "1")
    assert two.says("Every written answer is marked").points() == {"A": "2", "B": "3"}
    again = {
        "A2.html": work(tour, ord("A"), essay="Better.", student="a", saved=LATER),
        "B2.html": work(tour, ord("B"), (1, False), "By B.", student="B", saved=LATER),
    }
    one.add(again, "Answers that changed after you marked them (1)")
    assert one.says("changed since you gave it 1", "#writing").points() == {"A": "", "B": "2"}
    one.page.press("#points", "Enter")
    one.notice("Doubled").get_by_role("button", name="Use that one").last.click()
    assert one.points() == {"A": "2", "B": "3"}

    saved = one.saved("Save my marking")
    for _ in "asked", "confirmed":
        one.press("Forget it all")
    two.page.wait_for_url("**/mark")
    one.page.wait_for_url("**/mark")
    two.page.close()
    one = arrive("mark?tour=open", one.page).says("Week 3", "h1")
    expect(one.page.locator("#progress")).to_be_empty()
    one.add({"cut.json": saved[:-9]}, "damaged or cut short")
    one.add({"new.json": saved.replace(b'"version":1', b'"version":2', 1)}, "newer popdyn")
    assert one.add({"kept.json": saved}, "2 students, from 4").points() == {"A": "2", "B": "3"}


def test_a_packed_homework_is_not_swapped_unnoticed(arrive, site):
    ours, easier = (
        fetched_tour(site, packed(read_tour(HOMEWORK | more, Source(""), COURSE)))
        for more in ({}, {"homework": {"tries": 9}})
    )
    files = {"a": work(ours, 1), "b": work(ours, 2), "c": work(easier | {"key": ours["key"]}, 3)}
    marker = arrive().add(files, "2 students, from 3 files.")
    marker.page.reload()
    marker.says("Check that it is the one that you set")
    expect(marker.notice("another homework")).to_contain_text("c is of another version of “Week 3”")
    marker.press("Mark it as this homework")
    assert marker.says("3 students, from").points() == {"a": "1", "b": "1", "c": "1"}


def test_marking_goes_on_without_storage_and_after_an_outage(arrive, new_page, tour):
    page = new_page()
    page.add_init_script("indexedDB.open = () => { throw new DOMException('', 'SecurityError') }")
    page.route("**/tours/mark", lambda route: route.abort())
    marker = arrive(page=page).add({"a.txt": "Hello"}, "None of these is a file that a student")
    marker.add({"a": work(tour, 1)}, "cannot be reached").says("storage is off")
    expect(page.locator("#results")).to_be_hidden()
    page.unroute("**/tours/mark")
    marker.press("Try again")
    assert marker.points() == {"a": "1"}
