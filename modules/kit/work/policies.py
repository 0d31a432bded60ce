"""Which job each worker takes next, and for how long. Seconds are of CPU.

Nobody knows a job's length beforehand. So some workers take jobs in order and finish them, while
others try the jobs that are waiting for a moment each. An interrupted job starts again later.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

SECONDS_FIRST_TRY = 0.06
SECONDS_SHORT = 0.5
SECONDS_AT_MOST = 60.0


@dataclass(eq=False)
class Entry:
    asked: float
    """When the calculation that needs this job was asked for."""
    tried: float = 0.0
    """The longest that it has run before being interrupted."""


Some = TypeVar("Some", bound=Entry)


class Policy:
    """Takes the oldest job and finishes it, so that every job is finished in the end."""

    niceness = 15

    def choose(self, waiting: Sequence[Some]) -> Some | None:
        """The jobs that are `waiting` come oldest first."""
        return waiting[0] if waiting else None

    def seconds_allowed(self, waiting: Sequence[Entry]) -> float:
        return SECONDS_AT_MOST

    def would_help(self, entry: Entry) -> bool:
        """Whether a job that is held up is a reason to start a worker for this policy."""
        return entry.tried >= SECONDS_SHORT


class SecondTry(Policy):
    """Gives jobs all the time that a short one needs, so a stream of shorter ones starves none."""

    niceness = 5

    def choose(self, waiting: Sequence[Some]) -> Some | None:
        short = [each for each in waiting if each.tried < SECONDS_SHORT]
        return max(short, key=lambda each: (each.tried > 0, each.asked), default=None)

    def seconds_allowed(self, waiting: Sequence[Entry]) -> float:
        return SECONDS_SHORT

    def would_help(self, entry: Entry) -> bool:
        return entry.tried < SECONDS_SHORT


class FirstTry(SecondTry):
    """Gives second tries too, but cuts any try short while an untried job is waiting."""

    _newest = False

    def choose(self, waiting: Sequence[Some]) -> Some | None:
        if not (untried := [each for each in waiting if not each.tried]):
            return super().choose(waiting)
        # The newest must not wait behind a crowd, nor the oldest under a stream.
        self._newest = not self._newest
        return untried[-1 if self._newest else 0]

    def seconds_allowed(self, waiting: Sequence[Entry]) -> float:
        if all(each.tried for each in waiting):
            return super().seconds_allowed(waiting)
        return SECONDS_FIRST_TRY
