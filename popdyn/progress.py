"""How a long calculation reports its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listener: Callable[[float], None] | None = None


def listen(listener: Callable[[float], None] | None) -> None:
    """Send this process's checkpoints to `listener`."""
    global _listener
    _listener = listener


def checkpoint(fraction_done: float) -> None:
    """Call from a loop that can run long, to move the progress bar."""
    if _listener is not None:
        _listener(fraction_done)


@contextmanager
def part(number: int, of: int) -> Iterator[None]:
    """Make the checkpoints inside count as one of several equal parts, numbered from 0."""
    whole = _listener
    listen(whole and (lambda fraction_done: whole((number + fraction_done) / of)))
    try:
        checkpoint(0)
        yield
    finally:
        listen(whole)
