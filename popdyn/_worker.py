"""What runs inside a worker process. It lives in the core so that workers never import Shiny."""

import _thread
import contextlib
import contextvars
import ctypes
import importlib
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from types import FrameType
from typing import Any

from popdyn import progress

INTERRUPTED = b""
"""The answer to a job that ran out of time."""
_SECONDS_BETWEEN_CHECKS = 0.005


class Status(ctypes.Structure):
    """Memory that a worker shares with the server. Seconds are of CPU, for the current job."""

    _fields_ = (
        ("seconds_allowed", ctypes.c_double),
        ("seconds_used", ctypes.c_double),
        ("fraction_done", ctypes.c_double),
        ("ready", ctypes.c_bool),
    )


class _Interrupted(BaseException):
    """A job's own `except Exception` must not catch it."""


class _Runner:
    """Runs jobs in the main thread, and interrupts them as Ctrl-C would, checkpoints or none."""

    def __init__(self, status: Status) -> None:
        self._status = status
        self._working = threading.Event()
        self._began, self._interrupted = 0.0, False
        signal.signal(signal.SIGINT, self._interrupt)
        threading.Thread(target=self._watch, daemon=True).start()

    def answer(self, job: bytes) -> bytes:
        progress.listen(lambda fraction: setattr(self._status, "fraction_done", fraction))
        try:
            function, arguments = pickle.loads(job)
            self._began, self._interrupted = time.process_time(), False
            self._working.set()
            # In a context of its own, since an interruption may skip the end of `np.errstate`.
            packed = pickle.dumps((contextvars.Context().run(_call, function, arguments), None))
        except _Interrupted:
            packed = INTERRUPTED
        except Exception as error:
            error.add_note(f"In a worker process:\n{traceback.format_exc()}")
            packed = pickle.dumps((None, error))
        self._working.clear()
        # Compiled code may have swallowed the interruption, or turned it into another error.
        interrupted, self._interrupted = self._interrupted, False
        return INTERRUPTED if interrupted else packed

    def _is_due(self) -> bool:
        used = self._status.seconds_used = time.process_time() - self._began
        return not self._interrupted and used >= self._status.seconds_allowed

    def _watch(self) -> None:
        while True:
            self._working.wait()
            if self._is_due():
                if hasattr(signal, "pthread_kill"):  # which also ends a sleep
                    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
                else:
                    _thread.interrupt_main()
            time.sleep(_SECONDS_BETWEEN_CHECKS)

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        """A real Ctrl-C is the server's to handle. An import cut short could never be repeated."""
        while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
            if frame.f_code is _call.__code__ and self._is_due():
                self._interrupted = True
                raise _Interrupted
            frame = frame.f_back


def _call(function: Any, arguments: tuple[Any, ...]) -> Any:
    """Only what runs inside this is ever interrupted."""
    return function(*arguments)


def serve(connection: Any, status: Status, niceness: int) -> None:
    """Answer each pickled job with its pickled value and error, until the server hangs up."""
    runner = _Runner(status)
    if hasattr(os, "nice"):
        os.nice(niceness)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for name in ("scipy.integrate", "scipy.optimize", "scipy.special"):
        importlib.import_module(name)
    status.ready = True
    with contextlib.suppress(EOFError, OSError):
        while True:
            connection.send_bytes(runner.answer(connection.recv_bytes()))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(0)
