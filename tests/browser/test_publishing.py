"""A lecturer publishes from the editor, and looks after the course on its page."""

import json
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

from tests.support.browser import accessibility_faults
from tests.support.homework import HALF, stop, write_tour
from tests.support.publishing import COUNTS
from tests.support.servers import Server


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("course")


@pytest.fixture(scope="module")
def site(folder, tmp_path_factory):
    settings = {"course": folder, "topics": "logistic data", "instructor_key": "sesame"}
    with Server(tmp_path_factory.mktemp("site"), **settings) as running:
        yield running


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).click()


def give_key(page):
    page.get_by_label("Instructor key", exact=True).fill("sesame")
    press(page, "Go on")


def publish(page, *choices):
    """Gives the name in the link."""
    press(page, "Publish to my course", *choices)
    name = page.inner_text("#published-link").partition("?tour=")[2]
    press(page, "Close")
    return name


def test_a_draft_only_ever_updates_its_own_tour(site, folder, new_page):
    def titles():
        files = folder.glob("tours/deer*")
        return {path.stem: tomllib.loads(path.read_text())["title"] for path in files}

    page = new_page()
    draft = {"title": "Deer", "homework": {}, "stop": [stop("half", question=HALF)]}
    page.goto(site.url + "glossary")
    page.evaluate("(text) => localStorage.setItem('popdyn.draft', text)", json.dumps(draft))
    page.goto(site.url + "make")
    page.route("**/course/publish", lambda route: (route.fetch(), route.abort()), times=1)
    press(page, "Publish to my course")
    give_key(page)
    expect(page.locator("#failure")).to_contain_text("cannot be reached")
    page.reload()
    page.fill("#title", "Deer herd")
    assert publish(page) == "deer"
    expect(page.locator("#published")).to_have_text("Published as “Deer herd”.")

    press(page, "Undo")
    expect(page.locator("#published")).to_contain_text("Changed since “Deer herd”")
    assert publish(page, "Publish as a new tour") == "deer-2"
    page.goto(site.url + "make?edit=deer")
    expect(page.locator("#title")).to_have_value("Deer herd")
    press(page, "Undo")
    page.fill("#title", "Second")
    assert publish(page, "Update it") == "deer-2"
    assert titles() == {"deer": "Deer herd", "deer-2": "Second"}

    write_tour(folder, "deer-2", draft | {"title": "Theirs"})
    page.reload()
    expect(page.locator("#published")).to_contain_text("has changed on the server")
    page.fill("#title", "Mine")
    press(page, "Publish to my course", "Update it", "Open their version")
    expect(page.locator("#published")).to_have_text("Published as “Theirs”.")
    page.click(".editor-head summary")
    press(page, "Earlier drafts")
    page.get_by_role("button", name="Mine").click()
    page.uncheck("#is-homework")
    assert publish(page, "Update it", "Replace it with mine", "Publish it anyway") == "deer-2"
    assert titles() == {"deer": "Deer herd", "deer-2": "Mine"}
    press(page, "Link for students")
    expect(page.locator("#published-link")).to_have_text(site.url + "?tour=deer-2")


def test_the_course_page_orders_withdraws_restores_and_downloads(site, folder, new_page):
    for name in "Week 1", "Week 2":
        write_tour(folder, name, {"title": name, "stop": [stop("a")]})
    page = new_page()
    page.goto(site.url + "course")
    give_key(page)
    weeks = page.locator("ol.listing h3", has_text="Week")
    press(page, "Move “Week 2” up")
    expect(weeks).to_have_text(["Week 2", "Week 1"])
    expect(page.get_by_label("Move “Week 2” up")).to_be_focused()
    page.get_by_label("More for “Week 2”").click()
    press(page, "Withdraw", "Withdraw")
    expect(weeks).to_have_text(["Week 1"])
    assert not accessibility_faults(page)
    press(page, "Restore")
    expect(weeks).to_have_text(["Week 1", "Week 2"])
    page.set_input_files("#file", {"name": "Yeast 1.csv", "mimeType": "", "buffer": COUNTS})
    expect(page.get_by_role("link", name="yeast-1.csv")).to_be_visible()
    with page.expect_download() as saving:
        press(page, "Download the whole course")
    assert zipfile.ZipFile(saving.value.path()).read("course/data/yeast-1.csv") == COUNTS


def test_both_pages_say_what_to_ask_for_where_it_is_off(server, new_page):
    page = new_page()
    page.goto(server.url + "make")
    press(page, "Publish to my course")
    expect(page.locator("dialog")).to_contain_text("set POPDYN_COURSE")
    page.get_by_role("button", name="Close").click()
    page.get_by_role("link", name="My course").first.click()
    expect(page.get_by_role("alert")).to_contain_text("set POPDYN_INSTRUCTOR_KEY")
