"""Rooms as a real hall has them: on a laptop, on bad Wi-Fi, in a course's page, in translation."""

import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from benchmarks.link import fast_link
from tests.support import laptop
from tests.support.browser import TopicPage, accessibility_faults
from tests.support.hall import Hall
from tests.support.servers import ROOT, Server

pytestmark = pytest.mark.extra


def open_room(new_page, url, activity="fishery"):
    screen = new_page()
    screen.goto(f"{url}?class={activity}")
    return Hall(new_page, url, screen)


def test_one_flag_puts_the_laptops_address_in_both_codes(new_page, tmp_path):
    listed = tmp_path / "interfaces.json"

    def join_networks(**interfaces):
        (tmp_path / "next").write_text(json.dumps({"lo": "127.0.0.1", **interfaces}))
        (tmp_path / "next").replace(listed)

    join_networks(docker0="172.17.0.1", eth0="192.0.2.7", wlan0="198.51.100.4")
    with Server(tmp_path, "--class", command=laptop.command(listed), topics="logistic") as server:
        assert f"Phones open http://198.51.100.4:{server.port}/ (Wi-Fi" in server.log.read_text()
        assert "Asked to listen on 0.0.0.0" in server.log.read_text()
        room = open_room(new_page, server.url)
        screen, address = room.screen, room.screen.locator(".lobby .address")
        expect(address).to_have_text(f"http://198.51.100.4:{server.port}/join")
        first_code = screen.inner_html(".lobby .qr-code")
        room.expect_accessible()
        screen.select_option(".lobby select", "192.0.2.7")
        expect(address).to_contain_text("192.0.2.7")
        assert first_code != screen.inner_html(".lobby .qr-code")

        screen.goto(server.url + "?topic=logistic&present=1")
        TopicPage(screen).settle()
        screen.keyboard.press("q")
        dialog = screen.locator("dialog.qr")
        expect(dialog).to_contain_text(f"http://192.0.2.7:{server.port}/?topic=logistic")
        join_networks()
        expect(dialog).to_contain_text("Phones cannot reach")
        join_networks(wlan0="203.0.113.9")
        expect(dialog).to_contain_text("http://203.0.113.9:")
        expect(dialog.locator("svg")).to_be_visible()


def test_a_phone_notices_silence_and_catches_up(server, new_page):
    room = open_room(new_page, server.url)
    room.join()
    with fast_link(server.port) as wifi:
        room.url = wifi.url
        phone = room.join(prepare=lambda page: page.clock.install())
        room.press("Start")
        room.expect_round(1)
        wifi.fail()
        room.press("End the year")
        phone.clock.run_for(5000)
        assert phone.inner_text("#trouble") == "Reconnecting…"
        room.expect_turnout("0 of 1 answered 1 away")
        wifi.renew()
        room.expect_round(2)
        expect(phone.locator("#trouble")).to_be_hidden()
        room.expect_turnout("0 of 2 answered")


def test_a_move_that_hangs_is_sent_again_and_counts_once(server, new_page):
    room = open_room(new_page, server.url)
    phone, sent = room.join(prepare=lambda page: page.clock.install()), []
    room.press("Start")
    room.expect_round(1)

    def hang_the_first(route):
        sent.append(route.request.post_data_json["id"])
        if len(sent) > 1:
            route.continue_()

    phone.route("**/actions*", hang_the_first)
    with phone.expect_request("**/actions*"):
        phone.tap("text=Set sail")
    phone.clock.run_for(2100)
    expect(phone.locator("#headline")).to_have_text("Your boat is at sea")
    room.expect_turnout("1 of 1 answered")
    assert len(sent) > 1 and len(set(sent)) == 1


def test_a_command_gets_past_all_the_dead_connections_at_its_second_try(server, new_page):
    with fast_link(server.port) as wifi:
        screen, tries = open_room(new_page, wifi.url).screen, []
        screen.on("request", lambda request: "/actions" in request.url and tries.append(request))
        screen.evaluate(
            "() => Promise.all([...'123456789'].map((n) => fetch('healthz?' + n).then(String)))"
        )
        wifi.renew()
        with screen.expect_response("**/actions*"):
            screen.click("#forward")
        assert len(tries) == 2


def test_the_instructors_page_notices_silence_and_catches_up(server, new_page):
    with fast_link(server.port) as wifi:
        room = open_room(new_page, wifi.url)
        room.url = server.url
        wifi.fail()
        room.join()
        expect(room.screen.locator("#trouble")).to_be_visible()
        wifi.renew()
        expect(room.screen.locator("#turnout")).to_contain_text("1 in the room", timeout=30_000)
        expect(room.screen.locator("#trouble")).to_be_hidden()


@pytest.fixture
def framed(server, new_page, tmp_path):
    """Opens a link in a frame on another site, where storage is blocked."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()

        def open_frame(link, **options):
            # A course site builds its frames by script, so a reload restores nothing of them.
            (tmp_path / "course.html").write_text(
                f"""<body><script>document.body.append(Object.assign(
                document.createElement("iframe"),
                {{src: "{server.url}{link}", name: Math.random(), width: 1300, height: 720}}
                ))</script>"""
            )
            page = new_page(**options)
            page.add_init_script(
                """if (top !== window) for (const name of ["localStorage", "sessionStorage"])
                    Object.defineProperty(window, name, {get() { throw Error("blocked") }})"""
            )
            page.goto(f"http://localhost:{site.server_port}/course.html")
            return page, page.frame_locator("iframe")

        yield open_frame
        site.shutdown()


def test_a_student_in_a_forgetful_frame_has_a_way_back(server, new_page, framed):
    room = open_room(new_page, server.url)
    page, frame = framed(f"join/{room.code}")
    frame.get_by_text("Join as a new player").click()
    expect(frame.locator("#headline")).to_have_text("You are in")
    alias, key = (frame.locator(part).inner_text() for part in ("#alias", "#own-key"))
    page.reload()
    for typed, problem in ("BCD", "eight letters"), ("BBBB BBBB", "No player"):
        frame.locator("#key").fill(typed)
        frame.locator("#key").press("Enter")
        expect(frame.locator("#wrong-key")).to_contain_text(problem)
    frame.locator("#key").fill(key.lower())
    frame.locator("#key").press("Enter")
    expect(frame.locator("#alias")).to_have_text(alias)
    with page.context.expect_page() as opened:
        frame.locator("#own-tab").click()
    expect(opened.value.locator("#alias")).to_have_text(alias)
    opened.value.reload()
    expect(opened.value.locator("#alias")).to_have_text(alias)
    assert "#" not in opened.value.url
    expect(room.screen.locator("#arrivals li")).to_have_count(1)


def test_a_lecturer_in_a_forgetful_frame_has_a_way_back(framed):
    page, frame = framed("?class=wolves")
    frame.get_by_text("Open a room here").click()
    expect(frame.locator("#room")).to_have_attribute("data-phase", "lobby")
    code = frame.locator("#code").inner_text()
    frame.locator("#forgetful [data-copy]").click()
    page.reload()
    box = frame.locator("#way-back")
    box.fill(code)
    box.press("Enter")
    expect(frame.locator("#problems")).to_contain_text("not a way back")
    box.fill("")
    box.press("ControlOrMeta+v")
    link = box.input_value()
    box.fill(link[:-3])
    box.press("Enter")
    expect(frame.locator("#problems")).to_contain_text("damaged")
    box.fill(link)
    box.press("Enter")
    expect(frame.locator("#code")).to_have_text(code)
    with page.context.expect_page() as opened:
        frame.get_by_text("Move to a new tab").click()
    tab = opened.value
    expect(tab.locator("#code")).to_have_text(code)
    tab.reload()
    tab.click("#forward")
    expect(frame.locator("#room")).to_have_attribute("data-phase", "playing")
    assert link.split("#host=")[1] not in tab.url + tab.content() + page.frames[1].content()


# As Chrome does it: each text is replaced, inside new elements, as soon as it appears.
TRANSLATOR = """
const translate = () => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), found = [];
  while (walker.nextNode()) found.push(walker.currentNode);
  for (const text of found) {
    const parent = text.parentElement;
    if (!/[a-z]/i.test(text.data) || text.data.includes("¿")) continue;
    if (parent.closest("script, style, svg, math, textarea")) continue;
    if (parent.matches("option")) text.data = `¿${text.data}`;  // even where it is asked not to
    else if (parent.translate) {
      const font = document.createElement("font");
      font.textContent = `¿${text.data}`;
      text.replaceWith(font);
    }
  }
};
new MutationObserver(translate).observe(document.body, { childList: true, subtree: true });
translate();
"""


def test_translated_pages_still_work_and_keep_their_codes(server, new_page):
    room = open_room(new_page, server.url, "question&topic=logistic&question=fastest")
    screen, phone = room.screen, room.join()
    alias = phone.inner_text("#alias")
    for page in screen, phone:
        page.evaluate(f"() => {{ {TRANSLATOR} }}")
    assert "¿" in screen.inner_text("h2")
    kept = screen.locator(".code, .address, code, #arrivals").all_text_contents()
    assert "¿" not in "".join(kept + phone.locator(".code, #alias").all_text_contents())
    for dialog, headline in ("remove", "You are not in the room"), ("readmit", "You are in"):
        screen.click(".toolbar summary")
        screen.click(f"#{dialog}")
        screen.click("dialog .primary")
        expect(phone.locator("#headline")).to_contain_text(headline)
    expect(phone.locator("#alias")).to_have_text(alias)
    screen.click("#forward")
    expect(phone.locator("#ask b").first).to_have_text("A")
    screen.click("#forward")
    screen.click("#tabs button >> nth=1")
    expect(screen.locator("#tabs [aria-pressed=true]")).to_have_text("¿Explanation")
    assert accessibility_faults(phone) == []


def test_a_scroll_that_starts_on_the_fishery_slider_leaves_it_alone(server, new_page):
    room = open_room(new_page, server.url)
    phone = room.join(prepare=lambda page: page.set_viewport_size({"width": 360, "height": 420}))
    room.press("Start")
    slider, touch = phone.locator("#slider"), phone.context.new_cdp_session(phone)

    def swipe(across, down):
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        x, y = box["x"] + box["width"] * 0.9, box["y"] + box["height"] / 2
        for step in range(9):
            point = {"x": x + across * step / 8, "y": y + down * step / 8}
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe(-8, -120)
    assert slider.input_value() == phone.inner_text(".slider b") == "10"
    swipe(-240, 0)
    assert int(slider.input_value()) < 6


def test_the_classrooms_styles_need_nothing_newer_than_ios_15_4():
    too_new = r"color-mix|light-dark|oklch|container|\dcq[iwhb]|subgrid|text-wrap|&|\(width *[<>]"
    sheets = list((ROOT / "www/classroom").glob("*.css"))
    assert sheets
    assert not [found for s in sheets for found in re.findall(too_new, s.read_text("utf-8"))]
