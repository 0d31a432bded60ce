"""Unpack a zipped workbook within bounds, whatever sizes it claims for its parts."""

import io
import re
import zipfile
from xml.parsers import expat

from popdyn.progress import checkpoint
from popdyn.tables.table import DataError, too_many_cells

MAX_UNPACKED = 40_000_000
_CHUNK = 131_072  # more than any one cell can take
_MOST_PARTS = 2_000
_MOST_ELEMENTS = 2_000_000
# A reader drops each row once it is read, and holds everything else in memory.
_MOST_HELD = 100_000
_RECORDS = {"worksheet": "row", "sst": "si", "document-content": "table-row"}
_UNREAD = re.compile(r"calcChain|pivotCache/|externalLinks/|[cC]omments|printerSettings")


def unpack(content: bytes) -> dict[str, bytes]:
    """The XML parts that cells are read from."""
    parts, census = {}, _ElementCounter()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [
            each
            for each in archive.infolist()
            if each.filename.endswith((".xml", ".rels")) and not _UNREAD.search(each.filename)
        ]
        if sum(each.file_size for each in members) > MAX_UNPACKED or len(members) > _MOST_PARTS:
            raise DataError(
                f"Once unpacked, the workbook is over the limit of {MAX_UNPACKED // 10**6} MB. "
                "Save the sheet that you need as CSV."
            )
        for member in members:
            # Only these two are inflated no further than each read asks.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(member) as file:
                chunks = list(iter(lambda: file.read(_CHUNK), b""))
            census.count(chunks)
            parts[member.filename] = b"".join(chunks)
    return parts


class _ElementCounter:
    """Counts XML elements as they stream past, before any library builds them in memory."""

    def __init__(self) -> None:
        self._all = self._held = 0

    def count(self, chunks: list[bytes]) -> None:
        self._record: str | None = None
        self._depth = self._in_record = self._record_depth = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._refuse
        for chunk in chunks:
            checkpoint(0)
            if len(chunk) == _CHUNK and b"<" not in chunk:
                self._refuse()
            parser.Parse(chunk)
            if self._all > _MOST_ELEMENTS or max(self._held, self._in_record) > _MOST_HELD:
                raise too_many_cells()

    def _refuse(self, *_: object) -> None:
        raise zipfile.BadZipFile

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._all += 1 + len(attributes) // 4
        self._depth += 1
        if self._record_depth:
            self._in_record += 1
        elif self._record is None:
            self._record = _RECORDS.get(name.rpartition(":")[2], "")
        elif name.rpartition(":")[2] == self._record:
            self._record_depth, self._in_record = self._depth, 0
        else:
            self._held += 1

    def _end(self, name: str) -> None:
        if self._depth == self._record_depth:
            self._record_depth = 0
        self._depth -= 1


class Repacked(io.BytesIO):
    """The parts as an honest archive, which can be read through only a few times over."""

    def __init__(self, parts: dict[str, bytes]) -> None:
        super().__init__()
        with zipfile.ZipFile(self, "w") as archive:
            for name in list(parts):
                archive.writestr(name, parts.pop(name))
        # Many sheets can name the same part.
        self._left = 3 * self.tell() + 1_000_000

    def read(self, size: int | None = -1, /) -> bytes:
        checkpoint(0)
        found = super().read(size)
        self._left -= len(found)
        if self._left < 0:
            raise too_many_cells()
        return found
