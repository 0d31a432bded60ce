"""A short run of every topic and of one live game in WebKit and Firefox, on bare devices."""

import json

import pytest

from tests.support import engines
from tests.support.fonts import BRACKET_HEIGHT, HAS_COLOUR, SHOW_TALL_BRACKET, without_special_fonts
from tests.support.topics import TESTED, Shown

pytestmark = pytest.mark.extra

PAGE_UP = "\ue00e"  # WebDriver's code for the key


@pytest.fixture(
    scope="module",
    params=[pytest.param(n, marks=pytest.mark.xdist_group(n)) for n in ("webkit", "firefox")],
)
def engine(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    with getattr(engines, request.param)(folder, without_special_fonts(folder)) as running:
        yield running


def readouts_agree_with_the_model(engine):
    engine.settle().wait("location.search.includes('view=')")
    shown = Shown(engine.value("location.search"))
    on_page = engine.value(
        """[...document.querySelectorAll('[data-readout]')].map(
            (each) => [each.dataset.readout, each.dataset.value])"""
    )
    expected = {each["name"]: each["value"] for each in shown.frame["readouts"]}
    assert {name: json.loads(value) for name, value in on_page} == {
        name: value if isinstance(value, dict | list) else pytest.approx(value)
        for name, value in expected.items()
    }
    return shown


@pytest.mark.parametrize("slug", TESTED)
def test_a_topic_draws_and_follows_its_slider(engine, server, slug):
    before = readouts_agree_with_the_model(engine.open(f"{server.url}?topic={slug}"))
    slider = engine.wait(
        "[...document.querySelectorAll('#main-controls [type=range]')].find((e) => e.offsetWidth)"
    )
    link = engine.value("location.search")
    slider.send_keys(PAGE_UP)
    engine.wait("location.search !== arguments[0]", link)
    assert readouts_agree_with_the_model(engine).state.texts != before.state.texts
    marks = engine.value(
        """[...document.querySelectorAll('#figures .js-plotly-plot')].map(
            (plot) => plot.querySelectorAll('.trace path, image, canvas').length)"""
    )
    assert all(marks) and engine.value("document.querySelectorAll('#figures .drawing > *').length")
    assert engine.text("#sentence").strip()
    assert engine.style("#old-browser", "display") == "none"
    assert engine.faults == []


def test_terms_are_underlined_and_territories_are_pale(engine, server):
    engine.open(server.url + "?topic=wolves").settle()
    line = [engine.style(".term", f"textDecoration{part}") for part in ("Line", "Style")]
    assert line == ["underline", "dotted"]
    assert engine.style(".territories .held", "fill") == "rgb(229, 237, 241)"


def test_brackets_stretch(engine, server, fetched):
    engine.open(server.url + "glossary").value(SHOW_TALL_BRACKET)
    engine.wait(
        "[...document.fonts].some((font) => /maths/.test(font.family) && font.status === 'loaded')"
    )
    assert engine.wait(f"{BRACKET_HEIGHT} > 90")


def test_animals_have_pictures(engine, server, fetched):
    animals = "🦦🦓⚓"
    engine.open(server.url).value("document.querySelector('h1').append(arguments[0])", animals)
    assert engine.wait(f"({HAS_COLOUR})(arguments[0]) === arguments[0]", animals, seconds=10)


def test_a_class_plays_coin_flips(engine, server):
    link = "?class=coin-flips&topic=coin-flips&n0=1&survive=1&breed=1&rounds=2&populations=1"
    engine.open(server.url + link).find("#room[data-phase=lobby]")
    screen, code = engine.driver.current_window_handle, engine.text("#code")
    phone = engine.new_window()
    engine.open(f"{server.url}join/{code}").wait("document.querySelector('#alias').textContent")
    engine.switch_to(screen).press("Start")
    for number in 1, 2:
        engine.switch_to(phone).find(f"#seat[data-round='{number}']")
        engine.press("Flip your coins")
        engine.wait("document.querySelector('#headline').textContent === 'You survived and bred'")
        assert engine.faults == []
        engine.switch_to(screen).press("Next round")
    engine.find("#room[data-phase=over] .js-plotly-plot")
    sizes = "document.querySelector('.js-plotly-plot').data.find((t) => t.name === 'The class').y"
    assert engine.wait(f"{sizes}.length === 3 && Array.from({sizes})") == [1, 2, 4]
    assert engine.faults == []
    engine.switch_to(phone).driver.close()
    engine.switch_to(screen)
