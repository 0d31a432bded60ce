"""A visitor's file, which arrives in pieces so that it never blocks the socket for long."""

import base64
from collections.abc import Collection

from modules.kit.views.topic import Upload
from popdyn.tables import MAX_BYTES

MOST_HELD_BYTES = 75_000_000
"""Across all visitors."""


class ChunkedUpload:
    held_by_all = 0

    def __init__(self) -> None:
        self.upload: Upload | None = None
        self.earlier: list[Upload] = []
        """Files that another has replaced, but that kept runs were made from."""
        self.problem = ""
        self._wanted: Collection[str] = ()
        self._arrived = bytearray()
        self._held = 0

    def take(self, piece: object) -> None:
        """A piece is `{name, at, content, last}`, in base64. One at 0 begins a new file."""
        fields = piece if isinstance(piece, dict) else {}
        if fields.get("at") == 0:
            self.empty()
        if self.problem:
            return
        try:
            content = base64.b64decode(fields["content"], validate=True)
        except (KeyError, TypeError, ValueError):
            content = None
        if content is None or fields.get("at") != len(self._arrived):
            self.empty("The file did not arrive whole. Choose it again.")
        elif self._held + len(content) > MAX_BYTES:
            self.empty("The file is too large: the limit is 5 MB.")
        elif ChunkedUpload.held_by_all + len(content) > MOST_HELD_BYTES:
            self.empty("The server has no room for this file just now. Try again in a minute.")
        else:
            self._arrived += content
            self._held += len(content)
            ChunkedUpload.held_by_all += len(content)
            if fields.get("last"):
                self.upload = Upload(str(fields.get("name", "data"))[:200], bytes(self._arrived))
                self._arrived = bytearray()

    def hold_only(self, digests: Collection[str]) -> None:
        """Names the files to hold on to when others are opened."""
        self._wanted = digests
        self._set_earlier(self.earlier)

    def _set_earlier(self, files: list[Upload]) -> None:
        wanted = list({each.digest: each for each in files if each.digest in self._wanted}.values())
        ChunkedUpload.held_by_all += sum(len(each.content) for each in wanted)
        ChunkedUpload.held_by_all -= sum(len(each.content) for each in self.earlier)
        self.earlier = wanted

    def empty(self, problem: str = "") -> None:
        if self.upload:
            self._set_earlier([*self.earlier, self.upload])
        ChunkedUpload.held_by_all -= self._held
        self.upload, self.problem, self._arrived, self._held = None, problem, bytearray(), 0
