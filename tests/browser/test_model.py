"""Typing a model, in real Chromium."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.support.browser import LAPTOP, PHONE, accessibility_faults
from tests.support.tours import Walk

TEXT = "dN/dt = rN(1 - N/K) + max(m, 0)  # a&b: <b>, 5%\nr = 0.5; K = 200; m = 0\nN(0) = 20"


def write(topic, text):
    topic.page.fill("#param-equations", text)
    topic.page.locator("#param-equations").blur()
    return topic.settle()


def in_box(topic):
    return topic.page.input_value("#param-equations")


def test_text_makes_sliders_which_rewrite_it_and_outlast_their_own_drag(visit):
    topic = write(visit("?topic=model"), TEXT)
    page = topic.page
    names = page.eval_on_selector_all(
        "#main-controls > *", "(all) => all.map((e) => e.dataset.param)"
    )
    assert names == ["equations", "r", "K", "m", "N_0", "time"]
    topic.press("Keep this run")
    slider = topic.control("K").locator("[type=range]").element_handle()
    topic.drag("K", 1.1, release=False)
    assert slider.evaluate("(e) => [e.isConnected, e.max, e.value]") == [True, "500", "500"]
    page.mouse.up()
    assert in_box(topic) == topic.value("equations") == TEXT.replace("200", "500")
    assert topic.readout("equilibria")[1] == {"at": {"N": 500}, "stability": "stable"}
    topic.type("K", 4000)
    assert slider.evaluate("(e) => [e.max, e.value]") == ["10000", "4000"]

    page.reload()
    assert in_box(topic.settle()) == TEXT.replace("200", "4000")
    assert "K = 200" in page.inner_text("#kept")
    assert topic.plotted("A")[1][-1] == pytest.approx(200, rel=1e-3)
    assert topic.save("CSV").decode("utf-8-sig").startswith('"Time, t"')
    page.click("#share > summary")
    page.click("#show-qr")
    expect(page.locator("dialog.qr > div").last).not_to_be_empty()


def test_a_mistake_is_marked_and_no_text_is_lost(visit):
    topic = write(visit("?topic=model"), TEXT)
    page, sentence, broken = topic.page, topic.sentence, TEXT + "\n\ndP/dt = 2 tan(P)"
    write(topic, broken)
    assert (page.inner_text(".typing mark"), topic.sentence) == ("tan", sentence)
    assert accessibility_faults(page, within="#controls") == []
    topic.type("r", 1)
    broken = re.sub(r"r = [\d.]+", "r = 1", broken)
    assert in_box(topic) == broken and "no function tan" in topic.alerts[0]
    topic.press("Epidemic")
    assert in_box(topic).startswith("dS/dt") and topic.alerts == []
    assert in_box(topic.press("Bring back my text")) == broken
    assert list(write(topic, broken.replace("tan", "sin")).readout("final")) == ["N", "P"]

    linked = visit(f"?topic=model&equations={quote(broken)}")
    assert in_box(linked) == broken and "line 5" in linked.alerts[0]


def test_a_slip_waits_for_an_answer_but_a_link_with_one_runs(visit):
    topic, slip = write(visit("?topic=model"), TEXT), TEXT.replace("N/K", "N/k")
    write(topic, slip)
    assert (topic.page.inner_text(".typing mark"), topic.value("equations")) == ("k", TEXT)
    assert accessibility_faults(topic.page, within="#controls") == []
    assert in_box(topic.press("Use K")) == TEXT and topic.alerts == []

    linked = visit(f"?topic=model&equations={quote(slip)}")
    assert linked.readout("final") == {"N": pytest.approx(1, rel=1e-3)}
    expect(linked.page.locator(".advice")).to_contain_text("Did you mean K?")
    assert linked.press("Keep k as a parameter").value("equations") == slip + "\nk = 1"
    expect(linked.page.locator(".advice")).to_be_empty()


def test_a_pasted_script_is_offered_as_equations_with_sliders(visit):
    script = "# A long preamble\n" * 80 + "def f(t, N, r=0.25):\n    return r * N"
    topic = visit("?topic=model")
    topic.page.fill("#param-equations", script)
    expect(topic.page.get_by_role("button", name="Use these equations")).to_be_in_viewport()
    expect(topic.page.locator(".advice pre")).to_have_text("dN/dt = r*N\nr = 0.25")
    topic.press("Use these equations").type("r", 0.1)
    assert in_box(topic) == topic.value("equations") == "dN/dt = r*N\nr = 0.1"


def test_a_phones_first_screen_has_the_equations_and_a_way_to_their_syntax(visit):
    page = visit("?topic=model", PHONE | {"viewport": {"width": 390, "height": 664}}).page
    for part in "#param-equations", ".understood math":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    page.get_by_role("link", name="What can I type?").click()
    expect(page.locator("#what-you-can-type h2")).to_be_in_viewport()


def test_a_click_sets_the_start_or_the_varied_parameter(visit):
    topic = visit("?topic=model").press("Predator and prey")
    topic.page.mouse.click(*topic.point(30, 12))
    assert [each[0] for each in topic.settle().plotted()] == pytest.approx([30, 12], rel=0.03)
    topic.press("Outbreak and hysteresis").choose("sweep", "r")
    topic.page.mouse.click(*topic.point(0.9, 400))
    assert float(topic.settle().control("r").locator("[type=text]").input_value()) == pytest.approx(
        0.9, abs=0.01
    )
    assert (topic.value("sweep_from"), topic.value("sweep_to")) == ("0", "1")


def test_another_topic_opens_here_and_loads_none_of_this(visit):
    topic = visit("?topic=logistic").type("k", 640)
    page, size = topic.page, topic.readout("n_final")
    loaded = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    assert not [name for name in loaded if "/model/" in name]
    page.get_by_role("link", name="Edit this model").click()
    page.wait_for_url("**/?topic=model*")
    assert topic.settle().readout("final") == {"N": pytest.approx(size, rel=1e-5)}


def test_a_tour_takes_typing_and_shows_single_sliders(server, new_page):
    page = new_page()
    page.goto(server.url + "?tour=model")
    tour = Walk(page).at(1)
    expect(page.locator(".behind")).not_to_be_empty()
    write(tour, in_box(tour).replace("\n", " - 0.2N\n"))
    expect(page.locator("#done")).to_contain_text("600")
    tour.next().drag("h", 0.7)
    expect(page.locator("#done")).to_contain_text("keep up")
    page.click("#back")
    expect(page.locator("#param-equations")).to_have_value(
        "dN/dt = 0.5N(1 − N/1000) - 0.2N\nN(0) = 20"
    )


def test_a_scenarios_note_outlasts_its_numbers_but_not_its_equations(visit):
    topic = visit("?topic=model").press("Outbreak and hysteresis").type("h", 80)
    note = topic.press("Start from where this run ends").page.locator("#scenario-note")
    expect(note).to_contain_text("then put h back to 110")
    assert topic.type("h", 110).readout("final")["N"] > 500
    write(topic, TEXT)
    expect(note).to_be_empty()


def test_a_lecturer_ticks_single_sliders_for_a_stop(server, new_page):
    page = new_page()
    page.goto(server.url + "make?from=model")
    page.locator("#stops .pick").nth(1).click()
    expect(page.get_by_role("checkbox", name="Birds’ catch h")).to_be_checked()
    page.get_by_role("checkbox", name="K", exact=True).check()
    page.get_by_role("button", name="Preview").click()
    shown = page.frame_locator("dialog iframe").locator("#main-controls > *")
    expect(shown).to_have_count(2)
    assert [each.get_attribute("data-param") for each in shown.all()] == ["h", "K"]


@pytest.mark.parametrize("screen", [LAPTOP, pytest.param(PHONE, marks=pytest.mark.extra)])
def test_the_longest_scenario_has_its_note_in_sight_and_its_other_sliders_under_more(visit, screen):
    topic = visit("?topic=model", screen)
    topic.press("Enrichment")
    expect(topic.page.locator("#scenario-note")).to_be_in_viewport(ratio=1)
    assert topic.page.locator("#main-controls [type=range]").count() == 4
    assert "m = 0.4 " in in_box(topic.type("m", 0.4))
