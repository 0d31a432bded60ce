"""Who is here. Only time in which the server could have heard a page counts against it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from modules.classroom.room import HOST, Json

AWAY_SECONDS = 8
"""A player whose page has been silent for this long is not waited for."""
_OUTAGE_SECONDS = 4
"""When much of a room goes unheard for this long, the fault is not the players'."""
LONGEST_HALL_OUTAGE_SECONDS = 120
"""After this, phones that fell silent together are taken to have left."""


@dataclass(frozen=True)
class Presence:
    heard: Mapping[int, float] = field(default_factory=dict)
    """When each seat's page last gave a sign of life."""
    listened: float = 0
    """The last moment at which the server is known to have been within reach."""
    awaited: frozenset[int] = frozenset()
    """Those who were here before an outage, and have not been heard since."""
    silent_since: float = 0
    """When many phones fell silent together, if they still are."""

    @classmethod
    def read(cls, stored: Json) -> "Presence":
        heard = {int(seat): at for seat, at in stored.items() if seat.isdigit()}
        listened = stored.get("listened", max(heard.values(), default=0))
        awaited = frozenset(stored.get("awaited", ()))
        return cls(heard, listened, awaited, stored.get("silent_since", 0))

    def stored(self) -> Json:
        heard = {str(seat): round(at, 1) for seat, at in self.heard.items()}
        times = {"listened": self.listened, "silent_since": self.silent_since}
        return heard | times | {"awaited": sorted(self.awaited)}

    def away(self, now: float) -> frozenset[int]:
        return frozenset(seat for seat, at in self.heard.items() if at < now - AWAY_SECONDS)

    def after_any_outage(self, now: float, well_since: float) -> "Presence":
        """`well_since` is when this process started, or last failed to use the database."""
        if self.listened >= max(well_since, now - _OUTAGE_SECONDS):
            return self
        here = frozenset(self.heard.keys() - self.away(self.listened))
        return Presence({**self.heard, **dict.fromkeys(here, now)}, now, here)

    def hearing(self, news: Mapping[int, float], now: float, well_since: float) -> "Presence":
        # With no word even from the lecturer's page, it is the network or a proxy that is down.
        if not news and HOST in self.heard:
            return self
        old = self.after_any_outage(now, well_since)
        heard = {
            **old.heard,
            **{seat: max(at, old.heard.get(seat, 0)) for seat, at in news.items()},
        }
        back = {seat for seat, at in news.items() if at >= well_since}
        return Presence(heard, now, old.awaited - back, old.silent_since)._after_hall_outage(now)

    def _after_hall_outage(self, now: float) -> "Presence":
        """The hall's Wi-Fi can fail while the lecturer's own connection holds."""
        here = self.heard.keys() - self.away(now) - {HOST}
        silent = {s for s in here if s in self.awaited or self.heard[s] < now - _OUTAGE_SECONDS}
        if len(silent) < max(2, len(here) / 3):
            return replace(self, silent_since=0)
        since = self.silent_since or now
        if now - since > LONGEST_HALL_OUTAGE_SECONDS:
            return self
        heard = {**self.heard, **dict.fromkeys(silent, now)}
        return Presence(heard, now, self.awaited | silent, since)
