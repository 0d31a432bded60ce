"""Seconds from choosing Moodle's zip of 300 files to having their marks, in Chromium.

python -m benchmarks.marking [TOUR ...]
"""

import json
import os
import random
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import tomli_w
from playwright.sync_api import Browser

from benchmarks.browser import chromium
from benchmarks.hand_ins import MARCH, hand_in, tried, wrote, zipped
from benchmarks.harness import Running, serving
from modules.kit.charts.figure import Json

STUDENTS, CHARTS = 300, 2
TOURS = ("variants", "simulated", "logistic", "lab-fishery", "lab-growth")
_HALF = {"kind": "number", "ask": "At what size is growth fastest?", "answer": "k / 2"}
_REACH = {"kind": "challenge", "ask": "Make r 1 or more.", "goal": "r >= 1", "solution": {"r": 1.2}}
_WHY = {"kind": "open", "ask": "Why does growth slow?", "worked": "It names competition."}
_DRAW = {"k": list(range(210, 700, 10))}
_OWN_FIT = {
    "link": "topic=data&method=logistic",
    "simulate": {"model": "topic=logistic&r=0.5&k=500&n0=10&years=24", "draw": _DRAW},
}
_STOPS: dict[str, list[Json]] = {
    "variants": [
        {"question": each} for each in [*[_HALF | {"draw": _DRAW}] * 5, _REACH, _WHY, _WHY]
    ],
    "simulated": [_OWN_FIT | {"question": each} for each in (_HALF, _HALF, _HALF, _WHY)],
}
_SENTENCE = "the herd grows fast while food is plentiful and then slows as each deer gets less"
_KEYSTROKE = """() => {
  const [box, start] = [document.getElementById("points"), performance.now()];
  for (let count = 0; count < 20; count++) {
    box.value = "1";
    box.dispatchEvent(new Event("input"));
    box.form.requestSubmit();
  }
  return `${Math.round((performance.now() - start) / 20)} ms`;
}"""


def _answer(stop: Json, chance: random.Random) -> object:
    """No two numbers or settings are alike, so no work is saved on them."""
    if stop["question"] == "number":
        return round(chance.uniform(1, 500), 2)
    if stop["question"] != "challenge":
        return chance.randrange(2)
    start = {name: text for name, text in parse_qsl(stop["link"]) if name in stop["controls"]}
    numbers = {name: text for name, text in start.items() if text.replace(".", "").isdigit()}
    return urlencode({n: f"{float(t) * chance.uniform(0.5, 1.5):.3g}" for n, t in numbers.items()})


def class_zip(tour: Json) -> bytes:
    """Every student uses two tries at every question, writes 150 words at each, and adds charts."""
    chance, files = random.Random(1), {}
    asked = [stop for stop in tour["stops"] if stop["question"]]
    charts = [next((s for s in asked if s["question"] == "open"), asked[0])["key"]] * CHARTS
    for number in range(1, STUDENTS + 1):
        seed, records = chance.randrange(1_000_000), {}
        for stop in asked:
            at = MARCH + chance.randrange(10**8)
            if stop["question"] == "open":
                records[stop["key"]] = wrote(" ".join(chance.choices(_SENTENCE.split(), k=150)), at)
            else:
                answers = [(_answer(stop, chance), False) for _ in range(2)]
                records[stop["key"]] = tried(seed, *answers, at=at)
        path = f"Student {number}_{5000 + number}_assignsubmission_file/homework.html"
        files[path] = hand_in(tour, seed, records, charts=charts)
    return zipped(files)


def measure(browser: Browser, server: Running, name: str, folder: Path) -> str:
    page = browser.new_page()
    body = json.dumps({"tour": name, "query": "homework=1"})
    tour = page.request.post(f"{server.url}_kit/tours/fetch", data=body).json()
    (file := folder / "submissions.zip").write_bytes(class_zip(tour))
    page.goto(f"{server.url}mark")
    cpu, start = server.cpu_seconds(), time.perf_counter()
    page.set_input_files("#chosen-files", file)
    page.wait_for_selector("#results", timeout=300_000)
    seconds, cpu = time.perf_counter() - start, server.cpu_seconds() - cpu
    assert page.inner_text("#progress").startswith(f"{STUDENTS} students, from {STUDENTS} files")
    keys = page.evaluate(_KEYSTROKE) if page.is_visible("#points") else "no written answer"
    page.close()
    questions = sum(bool(stop["question"]) for stop in tour["stops"])
    size, load = file.stat().st_size / 1e6, os.getloadavg()[0]
    times = f"{seconds:.1f} s | {cpu:.1f} s | {keys}"
    return f"| {name} | {questions} | {size:.0f} MB | {times} | {load:.1f} |"


def main(names: list[str]) -> None:
    print("| Homework | Questions | Zip | Read and marked | Server CPU | Mark and Enter | Load |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        folder = Path(scratch)
        (tours := folder / "course/tours").mkdir(parents=True)
        for name, stops in _STOPS.items():
            plain = {"link": "topic=logistic", "text": "Go on."}
            written = [plain | {"id": f"q{n}"} | stop for n, stop in enumerate(stops)]
            (tours / f"{name}.toml").write_text(tomli_w.dumps({"title": name, "stop": written}))
        with serving(course=folder / "course") as server:
            for name in names or TOURS:
                print(measure(browser, server, name, folder), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
