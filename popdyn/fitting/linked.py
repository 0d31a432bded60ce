"""A small file of counts, written out as one value of a link."""

import base64
import csv
import io
import zlib
from dataclasses import dataclass
from typing import NamedTuple

from popdyn.parameters import Text
from popdyn.tables import DataError, open_sheets

LONGEST_PACKED, LARGEST_FILE = 3000, 40_000
_REAL, _SIMULATED = "c.", "s."
_MOST_SHEETS, _MOST_LINES = 20, 5000


class LinkedFile(NamedTuple):
    content: bytes
    simulated: bool = False

    @property
    def packed(self) -> str:
        text = base64.urlsafe_b64encode(zlib.compress(self.content, 9)).decode().rstrip("=")
        return (_SIMULATED if self.simulated else _REAL) + text

    @property
    def fits(self) -> bool:
        return len(self.content) <= LARGEST_FILE and len(self.packed) <= LONGEST_PACKED


def unpack(text: str) -> LinkedFile:
    """Raises `ValueError` if the text is damaged or cut short.

    >>> unpack(LinkedFile(b"day,count").packed)
    LinkedFile(content=b'day,count', simulated=False)
    """
    reader = zlib.decompressobj()
    try:
        content = reader.decompress(base64.urlsafe_b64decode(text[2:] + "=="), LARGEST_FILE + 1)
    except zlib.error as error:
        raise ValueError(error) from None
    if not reader.eof or text[:2] not in (_REAL, _SIMULATED):
        raise ValueError("not a whole file")
    return LinkedFile(content, text[:2] == _SIMULATED)


@dataclass(frozen=True, kw_only=True)
class FileText(Text):
    """A packed `LinkedFile`, or nothing. A link names it only when it holds one."""

    def parse(self, raw: object) -> str:
        if not isinstance(raw, str) or len(raw) > LONGEST_PACKED:
            raise self.refusal(f"may have up to {LONGEST_PACKED:,} characters")
        try:
            return raw if raw and unpack(raw) else ""
        except ValueError:
            raise self.refusal("are damaged or cut short") from None


def sheets_as_text(content: bytes) -> tuple[bytes, ...]:
    """Each sheet with its cells in their places. Even a tiny workbook is too large for a link."""
    texts = []
    try:
        for sheet in open_sheets(content)[:_MOST_SHEETS]:
            cells = {row.line: row.cells for row in sheet.grid.rows}
            if 0 < (last := max(cells, default=0)) <= _MOST_LINES:
                text, width = io.StringIO(), max(map(len, cells.values()))
                rows = (cells.get(line, []) for line in range(1, last + 1))
                writer = csv.writer(text, delimiter="\t", lineterminator="\n")
                writer.writerows(row + [""] * (width - len(row)) for row in rows)
                texts.append(text.getvalue().encode())
    except DataError:
        pass  # the sheets before it may hold the counts
    return tuple(texts)
