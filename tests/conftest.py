import os

import pytest
from playwright.sync_api import expect, sync_playwright

from modules.kit.site.assets import FETCHED
from tests.support import installed, servers
from tests.support.browser import LAPTOP, TopicPage, launch

expect.set_options(timeout=15_000)


def pytest_collection_modifyitems(items):
    # Playwright keeps an event loop running, so tests that start their own must come first.
    items.sort(key=lambda item: "browser" in getattr(item, "fixturenames", ()))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skipped test is a failure: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def postgres_url():
    with servers.postgres() as url:
        yield url


@pytest.fixture(scope="session")
def installation():
    with installed.installation() as folder:
        yield folder


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One app for all the tests that leave it running."""
    with servers.Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log.read_text(), running.log.read_text()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Opens pages that share nothing. A script error or a blocked request fails the test."""
    contexts, faults = [], []

    def note(message):
        if "Content Security Policy" in message.text or "[shiny]" in message.text:
            faults.append(message.text)

    def open_page(device=LAPTOP, **options):
        contexts.append(browser.new_context(**device, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.stack or error.message))
        page.on("console", note)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def visit(server, new_page):
    """Opens a topic's link, such as `?topic=logistic&r=1`, and waits for its charts."""

    def open_link(link, device=LAPTOP, **options):
        page = new_page(device, **options)
        page.goto(server.url + link)
        return TopicPage(page).settle()

    return open_link


@pytest.fixture(scope="session")
def fetched():
    """The folder of the slim Plotly bundle and the fonts."""
    if not (FETCHED / "stamp").exists():
        pytest.skip("nothing is fetched yet: run tools/fetch.py")
    return FETCHED
