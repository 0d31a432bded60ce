"""Which data sets a link or a question opens."""

import re
from typing import Any
from urllib.parse import parse_qsl

from modules.kit.lab.topic import Topic
from popdyn.parameters import Choice

NAME = re.compile(r"[a-z0-9_-]{1,60}")
"""Of a file in a course's folder, as links write it."""


def data_sets_in(topic: Topic[Any], link: object, draw: object = None) -> list[str]:
    """The link and the draw are as an author wrote them, so they may be anything."""
    if not topic.with_data:
        return []
    menu, pairs = _menu(topic).name, parse_qsl(str(link).lstrip("?"))
    drawn = draw.get(menu) if isinstance(draw, dict) else None
    names = [dict(pairs).get(menu, ""), *(drawn if isinstance(drawn, list) else ())]
    kept = (each for name, run in pairs if name == "keep" for each in run.split(","))
    names += [each.removeprefix(f"{menu}:") for each in kept if each.startswith(f"{menu}:")]
    return [name for each in names if NAME.fullmatch(name := str(each).strip().lower())]


def missing_data(topic: Topic[Any], link: object, draw: object = None) -> list[str]:
    return [name for name in data_sets_in(topic, link, draw) if name not in _menu(topic).options]


def _menu(topic: Topic[Any]) -> Choice:
    menu = topic.by_name[topic.on_upload.partition("=")[0]]
    assert isinstance(menu, Choice)
    return menu
