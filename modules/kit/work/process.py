"""One worker process, which can be ended without touching any other."""

import asyncio
import math
import multiprocessing
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

from popdyn import _worker

_SECONDS_TO_START = 30.0
_SECONDS_TO_STOP = 1.0
"""A job that takes longer to be interrupted is stuck in compiled code, and its process is ended."""
_LEAST_SHARE = 0.2
"""Of the time that passes, this much counts against a job even if it reports no use of the CPU."""


class Worker:
    def __init__(self, niceness: int) -> None:
        context = multiprocessing.get_context("spawn")
        self._status = context.RawValue(_worker.Status)
        self._connection, theirs = context.Pipe()
        self._process = context.Process(
            target=_worker.serve, args=(theirs, self._status, niceness), daemon=True
        )
        # A spawned process would run the main module again, and a host's may start a server.
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            self._process.start()
        finally:
            sys.modules["__main__"] = main
        theirs.close()  # so that the process's death ends any wait for it
        self._thread = ThreadPoolExecutor(1)
        self._started = self._began = self._in_time = time.monotonic()
        self.ended = False

    @property
    def is_alive(self) -> bool:
        return not self.ended and self._process.is_alive()

    @property
    def is_starting(self) -> bool:
        return not self._status.ready and time.monotonic() - self._started < _SECONDS_TO_START

    @property
    def fraction_done(self) -> float:
        return float(self._status.fraction_done)

    @property
    def seconds_used(self) -> float:
        passed = time.monotonic() - self._began
        return max(float(self._status.seconds_used), _LEAST_SHARE * passed)

    def begin(self, job: bytes) -> "asyncio.Future[bytes | None]":
        """The answer to come, which is None if the process dies first."""
        self._status.seconds_allowed = math.inf
        self._status.seconds_used = self._status.fraction_done = 0.0
        self._began = self._in_time = time.monotonic()
        return asyncio.wrap_future(self._thread.submit(self._exchange, job))

    def _exchange(self, job: bytes) -> bytes | None:
        try:
            self._connection.send_bytes(job)
            return self._connection.recv_bytes()
        except (EOFError, OSError):
            return None

    def allow(self, seconds: float) -> None:
        """Have the job interrupted once it has used this much in all. Call it again and again."""
        now = time.monotonic()
        if self.is_starting:
            self._began = self._in_time = now
        if self.seconds_used < seconds:
            self._status.seconds_allowed, self._in_time = seconds, now
        else:
            self._status.seconds_allowed = 0.0
            if now - self._in_time > _SECONDS_TO_STOP:
                self.end()

    def end(self) -> None:
        if not self.ended:
            self.ended = True
            self._process.kill()
            self._thread.submit(self._connection.close)
            self._thread.submit(self._process.join)
            self._thread.shutdown(wait=False)
