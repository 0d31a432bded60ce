"""Slow calls inside an ordinary, synchronous calculation.

A topic just calls `slow(function, ...)`. When the result is not at hand, that raises `Pending`;
the kit has a worker process find it, then runs the calculation again from the top.
"""

import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from types import MethodType
from typing import Any, TypeVar, cast

from modules.kit.work.pool import POOL, Job, JobResult

T = TypeVar("T")
_MOST_SLOW_CALLS, _MOST_REMEMBERED = 32, 256


class Pending(BaseException):
    """Not an error, so a topic's `except Exception` must not catch it."""

    def __init__(self, job: Job) -> None:
        self.job = job


class SlowCalls:
    """One visitor's results. It holds only those that the latest calculation used."""

    def __init__(self) -> None:
        self.private = False
        """Keeps results out of the cache that visitors share, while they come from an upload."""
        self._held: dict[Job, JobResult] = {}
        self._used: dict[Job, JobResult] = {}

    def attempt(self, calculation: Callable[[], T]) -> T:
        """Run the calculation now, or raise `Pending`."""
        token = _slow_calls.set(self)
        self._used = {}
        try:
            result = calculation()
        finally:
            _slow_calls.reset(token)
        self._held = self._used
        return result

    async def finish(self, calculation: Callable[[], T], report: Callable[[float], None]) -> T:
        """Run the calculation, waiting for each slow call in it. Cancelling drops the work."""
        asked = time.monotonic()
        for _ in range(_MOST_SLOW_CALLS):
            try:
                return self.attempt(calculation)
            except Pending as pending:
                job = pending.job
            self._held = (
                self._used | self._held if len(self._held) < _MOST_SLOW_CALLS else self._used
            )
            self._held[job] = await POOL.run(job, report, share=not self.private, asked=asked)
        raise RuntimeError(f"The arguments of {job.function} never compare equal to themselves")

    def outcome(self, job: Job, in_worker: bool) -> JobResult:
        found = self._used.get(job) or self._held.get(job)
        if found is None and in_worker:
            found = POOL.remembered(job)
            if found is None:
                raise Pending(job)
        self._used[job] = found = found or JobResult(job.function(*job.arguments))
        return found


class _CallsWithoutWorkers(SlowCalls):
    def __init__(self) -> None:
        self._result = lru_cache(_MOST_REMEMBERED)(lambda job: job.function(*job.arguments))

    def outcome(self, job: Job, in_worker: bool) -> JobResult:
        return JobResult(self._result(job))


_slow_calls: ContextVar[SlowCalls | None] = ContextVar("slow_calls", default=None)


@contextmanager
def remembering() -> Iterator[None]:
    """For a command, which has no workers: slow calls run at once, and recent ones not again."""
    token = _slow_calls.set(_CallsWithoutWorkers())
    try:
        yield
    finally:
        _slow_calls.reset(token)


def slow(function: Callable[..., T], *arguments: Hashable, when: bool = True) -> T:
    """`function(*arguments)`, in a worker process `when` it is heavy, and remembered either way.

    The function may be a model's method, but not a lambda. Its result must not be changed.
    """
    if isinstance(function, MethodType):  # methods of equal models are not themselves equal
        arguments = (function.__self__, *arguments)
        function = function.__func__
    calls = _slow_calls.get()
    if calls is None:
        return function(*arguments)
    outcome: Any = calls.outcome(Job(function, arguments), when)
    if outcome.error is not None:
        raise outcome.error.with_traceback(None)
    return cast(T, outcome.value)
