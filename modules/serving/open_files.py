"""The limit on open files. Every connection is one, and macOS starts a program with 256."""

import asyncio
import errno
import logging
import math
import os
import sys
from time import monotonic

HALL = 300
FILES_A_PHONE = 7
"""A browser's six HTTP connections, and its socket."""
_OWN_FILES = 100
_WINDOWS_SELECT = 512
"""The sockets that Python's select() takes there. One more raises in the event loop itself."""
# macOS may report no hard limit, and still refuse more than 10,240.
_WORTH_ASKING = (65_536, 24_576, 10_240, 4096, 2048, 1024)
_NEARLY_OUT = 8
_RECOUNT_SECONDS = 0.1
_REMIND_SECONDS = 60
_REMEDY = "Raise the hard limit (ulimit -Hn) to 4096 or more, and start popdyn again."

_log = logging.getLogger("popdyn.serving")


def raise_limit() -> float:
    """Takes what the system allows, and gives the limit that then holds."""
    if sys.platform == "win32":  # where sockets do not count as files
        return math.inf
    import resource

    soft, hard = (
        math.inf if limit == resource.RLIM_INFINITY else limit
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    for wanted in (int(min(each, hard)) for each in _WORTH_ASKING):
        if wanted <= soft:
            break
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))
        except (ValueError, OSError):
            continue
        return wanted
    return soft


def warn_of_windows_selector() -> None:
    """uvicorn takes this loop whenever processes share a port, since the other one fails then."""
    loop = asyncio.get_running_loop()
    if sys.platform == "win32" and isinstance(loop, asyncio.SelectorEventLoop):
        _log.warning(
            "popdyn: on Windows, a process started with --workers above 1 or with --reload fails "
            "past %d connections, which about %d phones open as they arrive. "
            "For a class, start it without them: one process has no such limit.",
            *(_WINDOWS_SELECT, _WINDOWS_SELECT // FILES_A_PHONE),
        )


class OpenFiles:
    """Watches how near the process is to its limit, since the event loop fails without a word."""

    def __init__(self) -> None:
        self._limit = math.inf
        self._in_use = 0.0
        self._counted_at = self._warned_at = -math.inf

    def start(self) -> asyncio.Task[None]:
        warn_of_windows_selector()
        self._limit = raise_limit()
        if self._limit < HALL * FILES_A_PHONE + _OWN_FILES:
            sure = max(self._limit - _OWN_FILES, 0) // FILES_A_PHONE
            _log.warning(
                "popdyn: the limit of %d open files may not hold a hall: "
                "only about %d phones can arrive at once. %s",
                *(self._limit, sure, _REMEDY),
            )
        return asyncio.create_task(self._watch())

    @property
    def scarce(self) -> bool:
        """Whether what is left should go to sockets, and not to idle connections."""
        if self._limit == math.inf:
            return False
        # Counting takes longer the more there are, and matters less the higher the limit.
        if monotonic() - self._counted_at > _RECOUNT_SECONDS * max(self._limit / 4096, 1):
            self._count()
        return self._in_use > self._limit / 3

    async def _watch(self) -> None:
        while self._limit < math.inf:
            await asyncio.sleep(_RECOUNT_SECONDS if self.scarce else 1)

    def _count(self) -> None:
        self._counted_at = now = monotonic()
        try:
            self._in_use = len(os.listdir("/dev/fd"))  # noqa: PTH208 (paths would be slow)
        except OSError as error:
            self._in_use = self._limit if error.errno in (errno.EMFILE, errno.ENFILE) else 0
        if self._in_use > self._limit - _NEARLY_OUT and now - self._warned_at > _REMIND_SECONDS:
            self._warned_at = now
            _log.error(
                "popdyn: out of open files (the limit is %d), so visitors are turned away. %s",
                *(self._limit, _REMEDY),
            )
