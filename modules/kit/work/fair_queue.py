"""Shares the event loop among those who send tours, so that nobody need be refused.

Work comes in small pieces, each from a sender, such as the reviews of one address. The sender that
has had the least time goes next. All together get at most half of the time while the loop or a
worker has anything else to do.
"""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from modules.kit.work.pool import POOL
from modules.kit.work.slow_calls import Pending, SlowCalls

T = TypeVar("T")
MOST_IN_WORKERS = 3
"""Slow calls at once, from one sender."""
_TURN, _PAUSE = 0.005, 0.001
"""Seconds of work between rests, and of the shortest rest. Timers are too coarse for less."""


async def _rest(seconds: float) -> None:
    """It ends early if nothing else is going on."""
    before = time.thread_time()
    await asyncio.sleep(_PAUSE)
    if POOL.is_busy or time.thread_time() - before > _PAUSE / 4:
        await asyncio.sleep(seconds - _PAUSE)


class _Queue:
    """It lasts only while work is waiting."""

    def __init__(self) -> None:
        self.senders: dict[Hashable, deque[tuple[Callable[[], Any], asyncio.Future[Any]]]] = {}
        self._serving = asyncio.create_task(self._serve())

    async def _serve(self) -> None:
        lead: dict[Hashable, float] = {}  # the seconds that a sender has had beyond the others
        owed = 0.0
        try:
            while self.senders:
                sender = min(self.senders, key=lambda each: lead.get(each, 0))
                least, spent = lead.get(sender, 0), self._run_next(sender)
                lead = {each: had - least for each, had in lead.items() if had > least}
                lead[sender] = spent
                owed += spent
                rest = owed if owed >= _TURN else 0
                owed -= rest
                await (_rest(rest) if rest else asyncio.sleep(0))
        finally:
            del _queues[self._serving.get_loop()]

    def _run_next(self, sender: Hashable) -> float:
        work, answer = self.senders[sender].popleft()
        if not self.senders[sender]:
            del self.senders[sender]
        begun = time.perf_counter()
        if not answer.cancelled():
            try:
                answer.set_result(work())
            except Exception as error:
                answer.set_exception(error)
        return time.perf_counter() - begun


_queues: dict[asyncio.AbstractEventLoop, _Queue] = {}
_in_workers: WeakValueDictionary[Hashable, asyncio.Semaphore] = WeakValueDictionary()


async def queued(sender: Hashable, work: Callable[[], T]) -> T:
    """Work that is cancelled before its turn is never done."""
    loop = asyncio.get_running_loop()
    answer: asyncio.Future[T] = loop.create_future()
    if loop not in _queues:
        _queues[loop] = _Queue()
    _queues[loop].senders.setdefault(sender, deque()).append((work, answer))
    return await answer


async def queued_with_workers(sender: Hashable, calculation: Callable[[], T]) -> T:
    """For work that may call `slow`. Cancelling frees its worker."""
    calls = SlowCalls()

    def attempt() -> list[T]:
        try:
            return [calls.attempt(calculation)]
        except Pending:
            return []

    for result in await queued(sender, attempt):
        return result
    key = asyncio.get_running_loop(), sender
    async with _in_workers.setdefault(key, asyncio.Semaphore(MOST_IN_WORKERS)):
        return await calls.finish(calculation, lambda _: None)
