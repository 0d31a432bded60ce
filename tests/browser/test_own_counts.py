"""Stops whose counts are the lecturer's, the student's own, or simulated, as people use them."""

import json
import math
import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import accessibility_faults
from tests.support.homework import Student, write_tour
from tests.support.servers import Server

PHONE = {"width": 390, "height": 664}
CURVE = [(day, 1 / (1 + 39 * math.exp(-0.6 * day))) for day in range(14)]
COUNTS = "day,count\n" + "".join(f"{day},{400 * share:.1f}\n" for day, share in CURVE)
GROUPS = "species,day,count\n" + "".join(
    f"{name},{day},{k * share:.1f}\n"
    for name, k in (("ash", 400), ("elm", 900))
    for day, share in CURVE
)
MANY = "day,count\n" + "".join(
    f"{t / 400},{400 / (1 + 39 * math.exp(-t / 666)):.4f}\n" for t in range(5000)
)
OWN = {
    "link": "topic=data&example=upload",
    "own_file": True,
    "text": "Open yours.",
    "readouts": ["k"],
}
SIMULATE = {"model": "topic=logistic&r=0.5&n0=10&years=24", "draw": {"k": [400, 600, 800]}}
SIMULATED = {"link": "topic=data", "text": "Yours alone.", "readouts": ["k"], "simulate": SIMULATE}
HALF = {"kind": "number", "ask": "Half of your K?", "answer": "k/2"}
LAB = {
    "title": "A lab",
    "homework": {},
    "stop": [
        OWN | {"id": "open", "link": OWN["link"] + "&chart=2"},
        {"id": "model", "link": "topic=logistic", "text": "A model."},
        OWN | {"id": "write", "question": {"kind": "open", "ask": "Does it level off?"}},
        SIMULATED | {"id": "look"},
        SIMULATED | {"id": "half", "show_chart": True, "question": HALF},
    ],
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    write_tour(course := tmp_path_factory.mktemp("course"), "lab", LAB)
    settings = {"course": course, "topics": "logistic,data", "instructor_key": "open sesame"}
    with Server(tmp_path_factory.mktemp("site"), **settings) as running:
        yield running


def as_file(text):
    return {"name": "mine.csv", "mimeType": "text/csv", "buffer": text.encode()}


def give(page, text):
    expect(page.locator("#upload-name")).not_to_be_empty()
    page.locator("#upload input").set_input_files(as_file(text))


def k_on(page):
    return page.locator("[data-readout=k]")


def test_a_students_file_and_choices_go_on_to_later_stops_and_another_device(
    site, new_page, tmp_path
):
    page = new_page()
    page.set_viewport_size(PHONE)
    page.goto(f"{site.url}?tour=lab&stop=2")
    student = Student(page).at(2)
    assert not page.evaluate(
        "performance.getEntries().some(({name}) => /own-file|picker/.test(name))"
    )
    student.to(1)
    give(page, GROUPS)
    student.press("elm")
    expect(k_on(page)).to_have_text("900")
    expect(page.locator("#figures")).to_contain_text("Residuals")
    student.press("See the sheet")
    expect(page.locator(".file-sheet")).to_contain_text("species")
    assert not accessibility_faults(page)
    student.to(2).to(3)
    expect(k_on(page)).to_have_text("900")
    page.evaluate("sessionStorage.clear()")
    page.reload()
    expect(k_on(page)).to_have_text("900")
    file = student.to_the_end().hand_in(tmp_path)

    other = new_page()
    other.goto(f"{site.url}?tour=lab&stop=3")
    Student(other).at(3).open_file(file)
    Student(other).at(5).to(3)
    expect(k_on(other)).to_have_text("900")


def test_a_large_file_outlasts_a_reload_and_is_asked_for_in_a_new_tab(site, new_page):
    page = new_page()
    page.goto(f"{site.url}?tour=lab&stop=3")
    give(page, MANY)
    expect(page.locator("#upload-note")).to_contain_text("until you close this tab")
    page.reload()
    expect(k_on(page)).to_have_text("400")
    page.evaluate("sessionStorage.clear()")
    page.reload()
    expect(page.locator("#upload-note")).to_contain_text("Open mine.csv again")


def test_simulated_counts_are_the_same_at_each_stop_and_mark_the_answer(site, new_page):
    page = new_page()
    page.goto(f"{site.url}?tour=lab&stop=4")
    expect(page.locator("#figures")).to_contain_text("(simulated)")
    k = k_on(page).inner_text()
    student = Student(page).to(5)
    student.answer(float(k) / 2)
    expect(page.locator(".verdict")).to_contain_text("Right")
    expect(k_on(page)).to_have_text(re.compile(f"^{k}$"))


def set_up_with(page, site, text):
    page.goto(f"{site.url}make")
    page.click("#add")
    page.get_by_label("Topic", exact=True).select_option("data")
    frame = page.frame_locator("dialog iframe")
    expect(frame.locator("#lab[data-settled=true] #upload")).to_be_visible()
    frame.locator("#upload input").set_input_files(as_file(text))
    return frame


def preview(page):
    page.fill("#text", "Look.")
    Student(page).press("Preview")
    return page.frame_locator("dialog iframe")


def test_a_stop_keeps_the_lecturers_counts_and_choices(site, new_page):
    frame = set_up_with(page := new_page(), site, GROUPS)
    frame.get_by_role("button", name="elm", exact=True).click()
    expect(k_on(frame)).to_have_text("900")
    Student(page).press("Use this screen")
    expect(page.locator("#counts")).to_have_value("")
    page.evaluate("sessionStorage.clear()")
    expect(k_on(preview(page))).to_have_text("900")


def test_counts_that_are_too_large_make_no_stop_until_they_are_in_the_course(site, new_page):
    page = new_page()
    page.goto(f"{site.url}?topic=data")
    page.wait_for_selector("#lab[data-settled=true]")
    page.locator("#upload input").set_input_files(as_file(MANY))
    expect(k_on(page)).to_have_text("400")
    page.wait_for_selector("#lab[data-settled=true]")
    page.locator("#add-stop").dispatch_event("click")
    expect(page.locator("dialog")).to_contain_text("too large for a link")
    assert page.evaluate("localStorage['popdyn.draft']") is None
    Student(page).press("Put them in my course")
    page.locator("[type=password]").fill("open sesame")
    page.keyboard.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Added as stop 1")
    page.goto(f"{site.url}make")
    expect(k_on(preview(page))).to_have_text("400")


def test_the_editor_simulates_counts_and_shares_them_between_stops(site, new_page):
    page = new_page()
    page.goto(f"{site.url}make")
    editor = Student(page)
    for number, choice in enumerate(("simulated", "#0"), 1):
        page.click("#add")
        page.get_by_label("Topic", exact=True).select_option("data")
        expect(page.frame_locator("dialog iframe").locator("#upload")).to_be_visible()
        editor.press("Use this screen")
        expect(page.locator("#stop h2")).to_have_text(f"Stop {number}")
        page.fill("#text", "Look.")
        page.select_option("#counts", choice)
        if number == 1:
            editor.press("Use this screen")
    page.get_by_label("Noise, in %").fill("0")
    first, second = json.loads(page.evaluate("localStorage['popdyn.draft']"))["stop"]
    assert first["simulate"] == second["simulate"] and first["simulate"]["noise"] == 0
    assert not accessibility_faults(page)
    expect(k_on(preview(page))).to_have_text("500")
