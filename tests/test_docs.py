"""The docs' links lead somewhere."""

import re
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlencode

import pytest

from modules import kit
from modules.kit.lessons.lesson import lesson_of
from modules.kit.views.frame import build_frame
from modules.kit.views.state import exact_state
from popdyn.models import logistic
from tests.support.servers import ROOT
from tests.support.topics import topic_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_files_and_topic_links_in_the_docs_exist(page):
    text = re.sub(r"```.*?```|`\[.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|\?)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for link in re.findall(r"`/?\?(topic=[^`]+)`", text):
        query = dict(parse_qsl(link))
        topic, prediction = topic_of(query["topic"]), query.pop("predict", "1")
        assert prediction in ("1", *lesson_of(topic).questions)
        exact_state(topic, urlencode({k: v for k, v in query.items() if k != "present"}))


def test_the_topic_in_the_code_tour_loads_and_shows_its_readouts():
    tour = (ROOT / "docs/code-tour.md").read_text(encoding="utf-8")
    names = vars(kit) | {
        "Path": Path,
        "Result": object,
        "__file__": "modules/topics/my_topic/__init__.py",
        "my_model": logistic,
        "calculate": lambda v: SimpleNamespace(times=[0, 30], sizes=[v.n0, 2 * v.n0]),
        "sentence": lambda result: "It doubles.",
    }
    exec(re.search(r"```python(.*?)```", tour, re.DOTALL)[1], names)
    frame = build_frame(exact_state(names["TOPIC"], "n0=4"))
    assert [(each["label"], each["value"]) for each in frame["readouts"]] == [("Final size", 8)]
