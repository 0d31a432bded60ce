"""Shares the event loop among those who send tours, so that nobody need be refused.

Work comes in small pieces, each in a lane, such as one address's reviews. The lane that has had
the least time goes next, and all lanes together get at most half of the loop's time.
"""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from modules.kit.work.slow_calls import Pending, Workbench

T = TypeVar("T")
MOST_IN_WORKERS = 3
"""Slow calls at once, from one lane."""
_SHORTEST_REST = 0.002
"""Seconds. Timers are too coarse for less."""


class _Queue:
    """It lasts only while work is waiting."""

    def __init__(self) -> None:
        self.lanes: dict[Hashable, deque[tuple[Callable[[], Any], asyncio.Future[Any]]]] = {}
        self._serving = asyncio.create_task(self._serve())

    async def _serve(self) -> None:
        lead: dict[Hashable, float] = {}  # the seconds that a lane has had beyond the others
        owed = 0.0
        try:
            while self.lanes:
                lane = min(self.lanes, key=lambda each: lead.get(each, 0))
                least, spent = lead.get(lane, 0), self._run_next(lane)
                lead = {each: had - least for each, had in lead.items() if had > least}
                lead[lane] = spent
                owed += spent
                rest = owed if owed >= _SHORTEST_REST else 0
                owed -= rest
                await asyncio.sleep(rest)
        finally:
            del _queues[self._serving.get_loop()]

    def _run_next(self, lane: Hashable) -> float:
        work, answer = self.lanes[lane].popleft()
        if not self.lanes[lane]:
            del self.lanes[lane]
        begun = time.perf_counter()
        if not answer.cancelled():
            try:
                answer.set_result(work())
            except Exception as error:
                answer.set_exception(error)
        return time.perf_counter() - begun


_queues: dict[asyncio.AbstractEventLoop, _Queue] = {}
_in_workers: WeakValueDictionary[Hashable, asyncio.Semaphore] = WeakValueDictionary()


async def in_turn(lane: Hashable, work: Callable[[], T]) -> T:
    """Work that is cancelled before its turn is never done."""
    loop = asyncio.get_running_loop()
    answer: asyncio.Future[T] = loop.create_future()
    if loop not in _queues:
        _queues[loop] = _Queue()
    _queues[loop].lanes.setdefault(lane, deque()).append((work, answer))
    return await answer


async def on_workbench(lane: Hashable, calculation: Callable[[], T]) -> T:
    """For work that may call `slow`. Cancelling frees its worker."""
    bench = Workbench()

    def attempt() -> list[T]:
        try:
            return [bench.attempt(calculation)]
        except Pending:
            return []

    for result in await in_turn(lane, attempt):
        return result
    key = asyncio.get_running_loop(), lane
    async with _in_workers.setdefault(key, asyncio.Semaphore(MOST_IN_WORKERS)):
        return await bench.finish(calculation, lambda _: None)
