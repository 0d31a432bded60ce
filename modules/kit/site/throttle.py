"""Counting how often an address does something."""

import time
from collections import Counter

from starlette.requests import HTTPConnection

_WINDOW_SECONDS = 60


def address_of(connection: HTTPConnection) -> str:
    return connection.client.host if connection.client else ""


class Throttle:
    """Allows each address so many events a minute, in this process."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._counts: Counter[str] = Counter()
        self._since = time.monotonic()

    def allows(self, connection: HTTPConnection) -> bool:
        if time.monotonic() - self._since > _WINDOW_SECONDS:
            self._counts, self._since = Counter(), time.monotonic()
        address = address_of(connection)
        self._counts[address] += 1
        return self._counts[address] <= self._most
