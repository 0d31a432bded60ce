"""Files as students hand them in, and zips of them. The tests use these too."""

import io
import json
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from modules.kit.charts.figure import Json

STORED = Path(__file__).parents[1] / "tests/browser/stored/hand-in-1.html"
PICTURE = re.findall(r'src="(data:image/png[^"]+)"', STORED.read_text("utf-8"))[0]
MARCH = 1_803_900_000_000


def tried(seed: int, *answers: tuple[object, bool], at: int = MARCH) -> Json:
    """A record. Each answer is a pair of what was given, and whether the file calls it right."""
    tries = [
        {"answer": answer, "given": str(answer), "right": right, "seed": seed, "at": at + number}
        for number, (answer, right) in enumerate(answers)
    ]
    return {"tries": tries}


def wrote(text: str, at: int = MARCH) -> Json:
    return {"last": {"ask": "Why?", "given": text, "written": True}, "at": {"last": at}}


def hand_in(
    tour: Json,
    seed: int,
    records: Json,
    student: str = "",
    saved: str = "2027-03-01T12:00:00Z",
    charts: Sequence[str] = (),
) -> str:
    """`tour` is as the server gives it. A record is named by its stop's key, or by its whole id."""
    ids = {stop["key"]: f"{stop['key']}:{stop['asks']}" for stop in tour["stops"]}
    chart = {"link": "topic=logistic", "title": "Growth", "sentence": "It levels off."}
    added = {
        f"{key}:{n}": {"chart": chart | {"stop": key, "added": n}} for n, key in enumerate(charts)
    }
    block = {
        "format": "popdyn-hand-in", "version": 1, "saved": saved, "student": student, "seed": seed,
        "tour": {name: tour[name] for name in ("name", "key", "title")},
        "work": {"version": 2, "answers": {ids.get(key, key): records[key] for key in records}},
        "charts": {"version": 2, "answers": added},
    }  # fmt: skip
    text = json.dumps(block).replace("<", "\\u003c")
    pictures = "".join(f'<img data-chart="{name}" src="{PICTURE}">' for name in added)
    return f'<script type="application/json" id="popdyn-hand-in">{text}</script>{pictures}'


def zipped(files: Mapping[str, str | bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()
