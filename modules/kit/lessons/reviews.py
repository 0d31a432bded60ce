"""Finding the faults in an editor's draft. A stop that has not changed is not looked at again."""

import asyncio
from collections.abc import Hashable
from functools import partial
from weakref import WeakValueDictionary

import orjson

from modules.kit.charts.figure import Json
from modules.kit.lessons.check import open_stop
from modules.kit.lessons.course import Edition
from modules.kit.lessons.faults import Source, or_cause
from modules.kit.lessons.tours import Stop, Tour, read_stop, read_stop_by_stop
from modules.kit.work.fair_queue import queued, queued_with_workers
from modules.kit.work.memory import Memory

_PROSE = ("title", "text", "done", "notes")
"""Opening a stop does not depend on these."""
_BYTES_A_STOP = 4000
"""Roughly, besides its texts."""


class Reviewer:
    """For one edition of the course. All editors share what it has found."""

    def __init__(self, edition: Edition) -> None:
        self._topics = edition.topics
        self._read: Memory[Stop | str] = Memory(30_000_000)
        self._opened: Memory[str] = Memory(5_000_000)
        self._opening: WeakValueDictionary[Hashable, asyncio.Lock] = WeakValueDictionary()

    async def review(self, draft: object, source: Source, sender: Hashable) -> Tour | None:
        """The tour, if it is sound. Otherwise its faults are noted in `source`."""
        tour = await read_stop_by_stop(draft, source, partial(self._stop, sender))
        if tour is None:
            return None
        for number, (stop, entry) in enumerate(
            zip(tour.stops, tour.written["stop"], strict=True), 1
        ):
            if cause := await self._fault_in_opening(sender, stop, entry):
                source.note(cause, "", "stop", number)
        return None if source.faults else tour

    async def _fault_in_opening(self, sender: Hashable, stop: Stop, entry: Json) -> str:
        key = orjson.dumps({name: entry[name] for name in entry if name not in _PROSE})
        # A lab that copies one tour opens each of its stops once.
        async with self._opening.setdefault((sender, key), asyncio.Lock()):
            if (cause := self._opened.get(key)) is None:
                cause = (
                    await queued_with_workers(sender, partial(or_cause, open_stop, stop, 1)) or ""
                )
                self._opened.put(key, cause, len(key) + len(cause) + 300)
        return cause

    async def _stop(self, sender: Hashable, entry: object, number: int) -> Stop | str:
        written = orjson.dumps(entry)
        if (stop := self._read.get((number, written))) is None:
            stop = await queued(sender, partial(or_cause, read_stop, entry, number, self._topics))
            texts = stop if isinstance(stop, str) else stop.text + stop.done + stop.notes
            self._read.put((number, written), stop, 3 * len(written) + len(texts) + _BYTES_A_STOP)
        return stop
