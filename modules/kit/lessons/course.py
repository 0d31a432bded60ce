"""What is on offer: the topics in order, and the tours."""

import asyncio
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from modules.kit.lab.topic import Topic
from modules.kit.lessons.faults import Fault, LessonError
from modules.kit.lessons.files import Found
from modules.kit.lessons.losses import read_packed, unless_spoilt
from modules.kit.lessons.tours import PACKED, Tour
from modules.kit.work.memory import Memory

Parts = Sequence[tuple[str, Sequence[Topic[Any]]]]


@dataclass(frozen=True, eq=False)
class Edition:
    """A course as its files stood when they were read."""

    parts: Parts
    """The topics, under the home page's headings."""
    title: str = "How populations change"
    tours: Mapping[str, Tour] = field(default_factory=dict)
    own: Sequence[str] = ()
    """The names of the tours that the course's folder adds, in its order."""
    faults: Sequence[Fault] = ()
    existing: Mapping[str, Topic[Any]] = field(default_factory=dict)
    """The topics, with those that course.toml leaves out. A running lecture may still need them."""
    found: Found = field(default_factory=dict)
    """What the next reading of the folder can reuse."""

    @cached_property
    def topics(self) -> dict[str, Topic[Any]]:
        return {topic.slug: topic for _, topics in self.parts for topic in topics}


class Course(Mapping[str, Topic[Any]]):
    """Topics by slug. The edition is replaced when the course's folder changes."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self._unpacked: Memory[asyncio.Task[Tour]] = Memory(40)

    async def tour(self, name: object, before_reading: Callable[[], None] = lambda: None) -> Tour:
        """A tour by its name, or one that is written out, which a class then shares."""
        if not isinstance(name, str) or not name.startswith(PACKED):
            if str(name) not in self.edition.tours:
                raise LessonError(f"There is no tour “{str(name)[:40]}”.")
            return self.edition.tours[str(name)]
        if (reading := self._unpacked.get((self.edition, name))) is None:
            before_reading()
            reading = asyncio.create_task(_opened(name, self.edition))
            self._unpacked.put((self.edition, name), reading, 1)
        try:
            return reading.result() if reading.done() else await asyncio.shield(reading)
        except LessonError as fault:
            raise LessonError(str(fault.with_traceback(None))) from None

    def __getitem__(self, slug: str) -> Topic[Any]:
        return self.edition.topics[slug]

    def __iter__(self) -> Iterator[str]:
        return iter(self.edition.topics)

    def __len__(self) -> int:
        return len(self.edition.topics)


async def _opened(text: str, edition: Edition) -> Tour:
    tour = await asyncio.to_thread(read_packed, text, edition.existing, edition.topics)
    return replace(tour, stops=tuple([await unless_spoilt(stop) for stop in tour.stops]))
