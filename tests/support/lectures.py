"""A short live lecture, opened from the editor."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, PROJECTOR
from tests.support.tours import Walk

TOPICS = "logistic coin-flips"
_TOUR = b"""
title = "Week 3"
[[stop]]
link = "topic=logistic&k=700"
text = "Deer level off."
[[stop]]
link = "topic=logistic"
text = "Think."
[stop.question]
kind = "choice"
ask = "Does r move K?"
option = [{ text = "Yes" }, { text = "No", right = true }]
"""


class Lecture:
    def __init__(self, new_page, url):
        self._new_page, self._url = new_page, url
        page = self.page = new_page(PROJECTOR)
        page.goto(url + "make")
        page.set_input_files("#file", {"name": "a.toml", "mimeType": "text/plain", "buffer": _TOUR})
        expect(page.locator("#stops li")).to_have_count(2)
        page.get_by_role("button", name="Run it live").click()
        self.code = page.inner_text("dialog .code")
        page.keyboard.press("q")
        Walk(page).at(1)

    def join(self):
        phone = Walk(self._new_page(PHONE))
        phone.page.goto(f"{self._url}join/{self.code}/")
        expect(phone.page.locator("#room-note")).to_contain_text("Following")
        return phone
