"""A picture or a sheet of text that stands among the charts, and the parts both share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from modules.kit.charts.text import plain

Cell = float | str | None


@dataclass(frozen=True)
class Action:
    """A button under a figure that sets parameters."""

    label: str
    values: Mapping[str, float | str]


@dataclass(frozen=True)
class ValueTable:
    """Headed columns of equal length, for the table of values and its CSV."""

    columns: Sequence[tuple[str, Sequence[Cell] | NDArray[Any]]]

    def as_json(self) -> dict[str, Any]:
        cells = [c.tolist() if isinstance(c, np.ndarray) else c for _, c in self.columns]
        return {
            "headings": [plain(heading) for heading, _ in self.columns],
            "rows": [[json_cell(cell) for cell in row] for row in zip(*cells, strict=True)],
        }


def json_cell(cell: Cell) -> Cell:
    if isinstance(cell, np.generic):
        cell = cell.item()
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


@dataclass(frozen=True)
class Panel:
    """Markup drawn by the server. Escape any text in it that a user supplied."""

    title: str
    html: str
    """One `<svg>` with a viewBox makes a picture, which fills its space and can be saved."""
    description: str = ""
    """What a picture shows now, for those who cannot see it."""
    table: ValueTable | None = None
    actions: Sequence[Action] = ()
    below: bool = False
    """Give it the full width under the charts, and as much height as it needs."""
