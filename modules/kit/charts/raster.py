"""A grid of cells as a small PNG: far cheaper to send and repaint than a cloud of points."""

import base64
import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from modules.kit.charts.panel import ValueTable
from modules.kit.work.memory import Memory
from popdyn.arrays import Floats

# An image cannot follow the theme, so these mid-tones read on both light and dark paper. Each
# wash is stronger than the one before, which tells them apart in grey too.
_INK = "2f86d0"
_WASHES = ("2f86d01c", "0fa37a58", "c86a109e", "a850b0f5")
_ENCODED: Memory[str] = Memory(2_000_000)


@dataclass(frozen=True, eq=False)
class Raster:
    grid: NDArray[Any]
    """`grid[row, column]`, row 0 lowest. Zero is empty; other values are keys of `kinds`."""
    kinds: Mapping[int, str]
    """The name of each value, from the faintest wash to the strongest."""
    ink: bool = False
    """There is one kind, and a cell's value is its opacity."""

    @property
    def washes(self) -> dict[int, str]:
        """Each kind's colour, as hexadecimal red, green, blue and opacity."""
        return {} if self.ink else dict(zip(self.kinds, _WASHES, strict=False))

    @cached_property
    def key(self) -> str:
        cells = np.ascontiguousarray(self.grid, dtype=np.uint8)
        style = repr((cells.shape, self.kinds, self.ink)).encode()
        return f"{zlib.crc32(cells.data):x}-{zlib.crc32(style):x}"

    def data_url(self) -> str:
        """Remembered, since a drag moves a marker over the same image."""
        url = _ENCODED.get(self.key) or self._encoded()
        _ENCODED.put(self.key, url, len(url))
        return url

    def _encoded(self) -> str:
        height, width = self.grid.shape
        rows = np.zeros((height, width + 1), np.uint8)  # each row starts with "no filter"
        rows[:, 1:] = self.grid[::-1]
        if self.ink:
            colours = [f"{_INK}{opacity:02x}" for opacity in range(256)]
        else:
            colours = [self.washes.get(n, "00000000") for n in range(max(self.kinds) + 1)]
        chunks = [
            (b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0)),
            (b"PLTE", bytes.fromhex("".join(colour[:6] for colour in colours))),
            (b"tRNS", bytes.fromhex("".join(colour[6:] for colour in colours))),
            (b"IDAT", zlib.compress(rows.tobytes(), 3)),
            (b"IEND", b""),
        ]
        png = b"\x89PNG\r\n\x1a\n" + b"".join(
            struct.pack(">I", len(body)) + tag + body + struct.pack(">I", zlib.crc32(tag + body))
            for tag, body in chunks
        )
        return "data:image/png;base64," + base64.b64encode(png).decode()

    def table(self, x: tuple[str, Floats], y: tuple[str, Floats]) -> ValueTable:
        """One row for each unbroken vertical run of cells, given the axes' cell edges."""
        cells = self.grid > 0 if self.ink else self.grid
        padded = np.pad(cells.T.astype(np.int16), ((0, 0), (1, 1)))
        columns, edges = np.nonzero(np.diff(padded))
        starts = np.flatnonzero(padded[columns, edges + 1])
        kinds = padded[columns[starts], edges[starts] + 1].tolist()
        centres = (x[1][:-1] + x[1][1:]) / 2
        return ValueTable(
            [
                (x[0], centres[columns[starts]]),
                (f"{y[0]}, from", y[1][edges[starts]]),
                (f"{y[0]}, to", y[1][edges[starts + 1]]),
                ("What", [self.kinds[kind] for kind in kinds]),
            ]
        )
