"""Jobs for the worker processes, which must be able to import them."""

import importlib
import os
import signal
import sys
import time
from pathlib import Path

from popdyn.progress import checkpoint


def stamped(label):
    return label, os.getpid(), time.perf_counter_ns()


def endless(trace):
    try:
        while True:
            checkpoint(0.5)
    finally:
        Path(trace).touch()


def failing():
    raise ValueError("no good")


def stuck(trace):
    """Like compiled code, it cannot be interrupted."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Path(trace).write_text(str(os.getpid()))
    time.sleep(100)


def until(go, label):
    """Busy, with no checkpoints, until the file `go` exists. Each start adds a line beside it."""
    with Path(f"{go}-{label}").open("a") as starts:
        starts.write(f"{os.getpid()}\n")
    while not Path(go).exists():
        pass
    return label


def busy(seconds, label):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass
    return label


def asleep():
    time.sleep(100)


def as_on_windows():
    vars(signal).pop("pthread_kill", None)
    while True:
        pass


def swallowing():
    try:
        while True:
            pass
    except BaseException:
        return "half an answer"


def importing(folder):
    sys.path.append(folder)
    importlib.import_module("slow_to_import")
    while True:
        pass


def fatal():
    os._exit(1)
