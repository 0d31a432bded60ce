"""Which data sets a link or a question opens."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl

from modules.kit.lessons.faults import LessonError
from modules.kit.views.topic import Topic
from popdyn.parameters import Choice

NAME = re.compile(r"[a-z0-9_-]{1,60}")
"""Of a file in a course's folder, as links write it."""


class NoData(LessonError):
    """A data set is missing or unusable. That costs only the stops and questions that open it."""


@dataclass(frozen=True, kw_only=True)
class _AnyName(Choice):
    def parse(self, raw: object) -> str:
        return self.default if NAME.fullmatch(self._as_text(raw).lower()) else super().parse(raw)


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
    names = data_sets_in(topic, link, draw)
    if not names or isinstance(menu := _menu(topic), _AnyName):
        return []
    return [name for name in names if name not in menu.options]


def require_data(topic: Topic[Any], link: object, draw: object = None) -> None:
    for name in missing_data(topic, link, draw):
        there = ", ".join(_menu(topic).options)
        raise NoData(f"there is no usable data set “{name}”. There are: {there}", name)


@lru_cache(maxsize=16)
def taking_any_data(topic: Topic[Any]) -> Topic[Any]:
    """For finding a stop's other mistakes while its data set is missing. Nothing is drawn of it."""
    if not topic.with_data:
        return topic
    menu = _menu(topic)
    lenient = _AnyName(**vars(menu))
    return replace(topic, parameters=[lenient if p is menu else p for p in topic.parameters])


def _menu(topic: Topic[Any]) -> Choice:
    menu = topic.by_name[topic.upload_setting[0]]
    assert isinstance(menu, Choice)
    return menu
