"""A short homework with a question of each kind, and a student who works through it."""

import re

import tomli_w
from playwright.sync_api import expect

from tests.support.tours import Walk

HALF = {
    "kind": "number", "ask": "K is {{k}} deer. At what size is growth fastest?", "answer": "k/2",
    "unit": "deer", "draw": {"k": list(range(210, 700, 10))}, "hint": "Think of the parabola.",
    "worked": "SECRET: half of K is {{answer}}.",
}  # fmt: skip
PICK = {
    "kind": "choice", "ask": "What limits growth?", "worked": "SECRET: crowding.",
    "option": [{"text": "Crowding", "right": True}, {"text": "Time"}, {"text": "Luck"}],
}  # fmt: skip
GUESS = {
    "kind": "prediction", "ask": "Will it level off?", "worked": "It levels off.",
    "option": [{"text": "Yes", "right": True}, {"text": "No"}],
}  # fmt: skip
WHY = {"kind": "open", "ask": "Why does growth slow?", "worked": "SECRET: names competition."}
REACH = {
    "kind": "challenge", "ask": "Make r at least 1.", "goal": "r >= 1", "solution": {"r": 1.2},
    "draw": {"k": [300, 400]},
}  # fmt: skip


def stop(name, **more):
    return {"id": name, "title": name.title(), "link": "topic=logistic&r=0.5", "text": "Go."} | more


HOMEWORK = {
    "title": "Week 3",
    "homework": {"tries": 2},
    "stop": [
        stop("look"),
        stop("half", question=HALF, points=2),
        stop("pick", question=PICK, tries=1),
        stop("guess", question=GUESS),
        stop("why", question=WHY, points=3),
        stop("reach", question=REACH),
    ],
}


def write_tour(course, name, tour=HOMEWORK):
    (course / "tours").mkdir(parents=True, exist_ok=True)
    (course / "tours" / f"{name}.toml").write_text(tomli_w.dumps(tour), "utf-8")


class Student(Walk):
    def to(self, number):
        self.page.locator("#dots button").nth(number - 1).dispatch_event("click")
        return self.at(number)

    def to_the_end(self):
        self.to(self.page.locator("#dots button").count())
        self.page.click("[data-tour-next]")
        expect(self.page.locator("#sheet .total")).to_be_visible()
        return self

    @property
    def half(self):
        """The right answer to this student's variant of `HALF`."""
        return int(re.search(r"K is (\d+)", self.page.inner_text("#asking .ask"))[1]) // 2

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def check(self, name="Check"):
        with self.page.expect_response("**/_kit/questions/**"):
            self.press(name)

    def answer(self, text):
        self.page.get_by_label("Your answer").fill(str(text))
        self.check()

    def pick(self, option, name="Check"):
        self.page.get_by_label(option, exact=True).check()
        self.check(name)

    def hand_in(self, folder, name=""):
        self.page.locator("#hand-in input").fill(name)
        with self.page.expect_download() as saving:
            self.press("Save a file to hand in")
        saving.value.save_as(file := folder / saving.value.suggested_filename)
        return file

    def open_file(self, file):
        self.press("My work")
        self.page.locator("dialog.my-work [type=file]").set_input_files(file)
        expect(self.page.locator("dialog.my-work")).to_contain_text("Opened")
        said = self.page.inner_text("dialog.my-work")
        self.press("Close")
        return said
