"""A real package in scorm-again, on another origin than the app."""

import urllib.request

import pytest
from playwright.sync_api import expect

from tests.support.browser import accessibility_faults
from tests.support.course_site import CourseSite
from tests.support.homework import write_tour
from tests.support.servers import Server

MARK, STATUS, SAVED = "cmi.core.score.raw", "cmi.core.lesson_status", "cmi.suspend_data"
NO_STORAGE = """for (const area of ["localStorage", "sessionStorage"]) Object.defineProperty(
    window, area, {get() { throw new DOMException("Blocked", "SecurityError"); }})"""


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    write_tour(course := tmp_path_factory.mktemp("course"), "week")
    with Server(tmp_path_factory.mktemp("app"), course=course, topics="logistic") as running:
        yield running


@pytest.fixture
def site(app):
    with urllib.request.urlopen(f"{app.url}scorm/week.zip") as reply:
        running = CourseSite(reply.read())
    yield running
    running.close()


@pytest.fixture
def device(browser):
    contexts, errors = [], []

    def new(script=""):
        contexts.append(context := browser.new_context(viewport={"width": 900, "height": 600}))
        context.add_init_script(script)
        context.on("weberror", lambda error: errors.append(error.error))
        return context

    yield new
    for context in contexts:
        context.close()
    assert not errors


def says(who, text, where="#asking"):
    expect(who.page.locator(where)).to_contain_text(text)


def notice(page):
    return page.frame_locator("iframe").locator("#notice")


def test_a_student_goes_on_with_their_marks_and_tries_on_another_device(site, device, tmp_path):
    ann = site.launch(device().new_page())
    site.has("cmi.core.lesson_location", "look")
    assert (site.kept[STATUS], site.kept["cmi.core.exit"]) == ("incomplete", "suspend")
    assert site.kept[SAVED].startswith("popdyn1|") and MARK not in site.kept
    half = ann.to(2).half
    ann.answer(5)
    ann.to(5).page.get_by_label("Your answer").fill("Crowding.")
    says(ann, "Writing does not go to your course site")
    ann.to(3).pick("Crowding")
    site.has(MARK, "20")
    ann.keeps_the_rules()
    ann.tab.evaluate("document.querySelector('iframe').remove()")
    assert len(ann.calls("Finish")) == 1

    later = site.launch(device(NO_STORAGE).new_page(), 3)
    says(later, "You answered Crowding: right.")
    says(later.to(5), "What you wrote before is not in this browser")
    says(later.to(2), "1 try left")
    later.answer(half)
    site.has(MARK, "60")
    expect(later.page.locator("#toast")).to_be_empty()
    later.to(5).page.get_by_label("Your answer").fill("Food.")
    says(later, "Marks and tries go to your course site, but writing", "#toast")
    with later.page.expect_navigation():
        later.page.evaluate("location.reload()")
    expect(later.at(5).page.get_by_label("Your answer")).to_have_value("Food.")
    says(later.to(2), "You earned 2 points")
    later.to(4).pick("No", "Reveal")
    site.has(MARK, "80")
    assert site.kept[STATUS] == "incomplete"
    later.to(6).check()
    says(later, "1 try left")
    later.to(1)
    site.has("cmi.core.lesson_location", "look")
    assert site.kept[STATUS] == "incomplete"
    assert site.listed("id") == ["half", "pick", "half", "guess", "reach"]
    assert site.listed("result") == ["wrong", "correct", "correct", "wrong", "wrong"]
    assert site.listed("student_response") == ["5", "a", str(half), "b", "r=0.5"]
    says(later.to_the_end(), "What limits growth? Try 1: Crowding (right)", "#sheet")
    assert not accessibility_faults(later.page)
    with later.tab.expect_download() as saving:
        later.press("Save a file to hand in")
    saving.value.save_as(file := tmp_path / "work.html")
    assert '"answer":5' in file.read_text("utf-8")
    later.press("Send my mark and stop")
    says(later, "You have stopped", "#site-note")
    later.to(2)
    assert later.tab.evaluate("calls.at(-1)[0]") == "Finish"
    assert (site.kept[STATUS], site.kept[MARK]) == ("completed", "80")
    later.keeps_the_rules()

    ann = site.launch(ann.tab, 6)
    ann.open_file(file)
    says(ann.to_the_end(), f"Try 1: 5 deer (not right)Try 2: {half} deer (right)", "#sheet")
    says(ann, "Food.", "#sheet")
    assert (site.kept[MARK], len(site.listed("id"))) == ("80", 5)


def test_an_attempt_is_complete_once_no_try_is_left(site, device):
    ann = site.launch(device().new_page()).to(2)
    ann.answer(ann.half)
    ann.to(3).pick("Luck")
    ann.to(4).pick("Yes", "Reveal")
    ann.to(5).page.get_by_label("Your answer").fill("Food.")
    ann.to(6).type("r", "1.1")
    ann.check()
    site.has(STATUS, "completed")
    site.has(MARK, "80")


def test_what_a_failed_commit_lost_is_sent_again_and_never_doubled(site, device):
    ann = site.launch(device().new_page()).to(3)
    ann.tab.evaluate("isDown = true")
    ann.pick("Crowding")
    says(ann, "did not take your latest work", "#site-note")
    ann.tab.evaluate("isDown = false")
    ann.press("Send again")
    site.has(MARK, "20")
    expect(ann.page.locator("#site-note")).to_be_empty()
    ann.to(2)
    site.has("cmi.core.lesson_location", "half")
    ann.tab.evaluate("isDown = true")
    ann.answer(5)
    says(ann, "did not take your latest work", "#site-note")
    before = site.kept[SAVED]
    ann = site.launch(ann.tab, 2)
    says(ann, "1 try left")
    ann.to_the_end().press("Clear this browser")
    assert site.kept[SAVED] != before
    says(ann, "It gives you no more tries", "dialog")
    with ann.page.expect_navigation():
        ann.press("Clear them all")
    says(ann, "Try 1: 5 (not right)", "#sheet")
    expect(ann.page.locator("#sheet")).not_to_contain_text("Try 2")

    site.kept = {STATUS: "not attempted"}  # the next student at this computer
    says(site.launch(ann.tab), "0 of 5 points", "#room-note")


def test_two_tabs_with_no_storage_keep_each_others_tries(site, device):
    safari = device(NO_STORAGE)
    first = site.launch(safari.new_page()).to(3)
    site.has("cmi.core.lesson_location", "pick")
    second = site.launch(safari.new_page(), 3).to(4)
    first.pick("Crowding")
    says(second, "1 of 5 points", "#room-note")
    second.pick("Yes", "Reveal")
    site.has(MARK, "40")
    second.to(5).page.get_by_label("Your answer").fill("Private.")
    second.to_the_end().press("Clear this browser")
    with second.page.expect_navigation():
        second.press("Clear them all")
    says(second, "2 of 5 points", "#sheet")
    expect(second.page.locator("#sheet")).not_to_contain_text("Private.")


@pytest.mark.parametrize(
    ("kept", "said"),
    [
        ({"cmi.core.lesson_mode": "review", STATUS: "completed"}, "for review"),
        ({"cmi.core.lesson_mode": "browse"}, "This is a preview"),
        ({SAVED: "popdyn2|anything", STATUS: "incomplete"}, "newer popdyn"),
    ],
)
def test_an_attempt_that_must_stay_as_it_is_gets_no_write(site, device, kept, said):
    site.kept |= kept
    ann = site.launch(device().new_page())
    ann.to(3).pick("Crowding")
    says(ann, "1 of 5 points", "#room-note")
    says(ann, said, "#site-note")
    ann.tab.evaluate("document.querySelector('iframe').remove()")
    written = {given[0] for _, given, _ in ann.calls("SetValue")}
    assert written == ({"cmi.core.exit", "cmi.core.session_time"} if SAVED in kept else set())
    assert bool(ann.calls("Finish")) == (STATUS in kept)


def test_only_the_app_in_its_frame_is_heard_and_a_link_leaves_it_there(site, device):
    ann = site.launch(device().new_page())
    write = {"popdyn": 1, "type": "write", "values": {MARK: "100"}}
    ann.tab.evaluate("(message) => frames[0].postMessage(message, '*')", write)
    state = {"popdyn": 1, "type": "state", "mode": "review", "isCommitted": False}
    ann.tab.evaluate("(message) => frames[0].frames[0].postMessage(message, '*')", state)
    ann.page.evaluate("telling.insertAdjacentHTML('afterbegin', '<a href=healthz>Away</a>')")
    with ann.tab.context.expect_page():
        ann.page.click("text=Away")
    ann.to(3).pick("Crowding")
    site.has(MARK, "20")
    assert [MARK, "100"] not in [given for _, given, _ in ann.calls("SetValue")]
    expect(ann.page.locator("#site-note")).to_be_empty()


def test_a_package_in_a_window_of_its_own_finds_the_course_site(site, device):
    page = device().new_page()
    page.route("**/package/index.html", lambda route: route.fulfill(body=""), times=1)
    page.goto(site.url)
    page.evaluate("void open('package/index.html')")
    page.wait_for_function("calls.some(([, given]) => given[1]?.startsWith('popdyn1|'))")


def test_the_launcher_says_why_it_shows_no_homework(site, app, device):
    page = device().new_page()
    page.clock.install()
    page.goto(f"{site.url}package/index.html")
    expect(page.locator("#notice")).to_contain_text("not open in a course site")
    expect(page.get_by_role("link")).to_have_attribute("href", f"{app.url}?tour=week&homework=1")
    assert not accessibility_faults(page)

    def shows(text):
        page.goto(site.url)
        page.clock.run_for(3000)
        expect(notice(page)).to_contain_text(text)

    def refuse_frames(route):
        reply = route.fetch()
        policy = {"content-security-policy": "frame-ancestors 'self' https://other.example"}
        route.fulfill(response=reply, headers=reply.headers | policy)

    index = site.files["/package/index.html"]
    site.files["/package/index.html"] = index.replace(b'"week"', b'"gone"')
    shows("no longer has the homework “gone”")
    site.files["/package/index.html"] = index
    page.route(f"{app.url}**", refuse_frames)
    shows(f"must add {site.url[:-1]} to POPDYN_EMBED_ORIGINS")
    page.unroute_all()
    page.route(f"{app.url}**", lambda route: route.abort())
    shows("cannot be reached")
    assert site.kept[STATUS] == "incomplete"
    page.unroute_all()
    notice(page).get_by_role("button", name="Try again").click()
    expect(notice(page)).to_be_hidden()


def test_an_http_app_inside_an_https_site_is_explained(site, app, device):
    """Both addresses are answered inside the browser."""
    page, index = device().new_page(), site.files["/package/index.html"]
    site.files["/package/index.html"] = index.replace(app.url.encode(), b"http://app.test/")

    def answer(route):
        path = route.request.url.partition(".test/")[2]
        route.fulfill(response=route.fetch(url=site.url + path))

    page.route("**/*", answer)
    page.goto("https://course.test/")
    expect(notice(page)).to_contain_text("popdyn needs an https address")
