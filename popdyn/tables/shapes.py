"""What a row or a column looks like, before anything is read exactly."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from popdyn.progress import checkpoint
from popdyn.tables import words
from popdyn.tables.dates import ODD_YEAR, calendar_year, month_and_day, respelt
from popdyn.tables.durations import SECONDS, clock_hours, duration
from popdyn.tables.numbers import PLAIN, is_missing, readings, rough_number
from popdyn.tables.table import Row, Table

_DIGIT = re.compile(r"\d")
_LIKE_A_NAME = re.compile(r"[^\W\d_]\d{1,3}|(sun )?\d\d?[/-]\d\d?|\d[a-z]")  # T1, 1/2, Sun 1-2


def rough_time(cell: str) -> float | None:
    """One reading of a label, good enough to judge what its row or column is."""
    if not cell:
        return None
    if (hours := clock_hours(cell)) is not None:
        return hours
    if found := duration(cell):
        small = found[1] in ("second", "minute", "day", "week")
        return found[0] * SECONDS[found[1]] / 3_600 if small else found[0]
    date = month_and_day(cell)
    ends = re.fullmatch(r"(\d\d) ?[/–-] ?(\d\d)", cell)  # a season, or a range of counts
    year = (int(ends[1]) + 1) % 100 == int(ends[2]) if ends else ODD_YEAR.fullmatch(cell)
    return 31.0 * date[0] + date[1] if date else 0.0 if year else None


def is_value(cell: str) -> bool:
    if PLAIN.fullmatch(cell):
        return True
    return bool(_DIGIT.search(cell)) and bool(readings(cell) or calendar_year(cell))


def count_values(row: Row, enough: int = 2) -> int:
    """How many of a row's cells are numbers or dates, counting no further than `enough`.

    Beside a number, one label such as "Day 5" counts too. A row of labels alone is a header.
    """
    found = 0
    for cell in row.cells:
        found += is_value(cell)
        if found == enough:
            return found
    return found + bool(found and any(map(is_time_label, row.cells[:8])))


def is_time_label(cell: str) -> bool:
    return not is_value(cell) and rough_time(cell) is not None


def is_time(cell: str) -> bool:
    return is_value(cell) or rough_time(cell) is not None


def time_cells(cells: Sequence[str]) -> list[int]:
    """Which cells of a row would be the times, if it were a row of times."""
    cells = respelt(cells)
    values = [i for i, cell in enumerate(cells) if is_value(cell)]
    labels = [i for i, cell in enumerate(cells) if is_time_label(cell)]
    return sorted(values + labels) if len(labels) > len(values) else values


def names_in(row: Row) -> int:
    return 0 if count_values(row, 1) else sum(not is_missing(cell) for cell in row.cells)


def width(row: Row) -> int:
    size = len(row.cells)
    while not row.cells[size - 1]:
        size -= 1
    return size


class Shape:
    """What some cells look like together."""

    def __init__(self, cells: Sequence[str]) -> None:
        cells = respelt(cells)
        numbers = [rough_number(cell) for cell in cells]
        dates = [n is None and calendar_year(c) for c, n in zip(cells, numbers, strict=True)]
        values = [v for n, d in zip(numbers, dates, strict=True) if (v := d or n) is not None]
        self.dates, labels = sum(map(bool, dates)), []
        self.numbers = len(values) - self.dates
        if len(values) < len(cells) / 2 or (self.dates and len(values) < len(cells)):
            rough = [rough_time(c) if n is None else n for c, n in zip(cells, numbers, strict=True)]
            if sum(v is not None for v in rough) > max(len(values), 1):
                values = [v for v in rough if v is not None]
                labels = [c for c, n, v in zip(cells, numbers, rough, strict=True) if v != n]
        self.values, self.labels = values, len(labels)
        """`labels` counts times such as "Day 5", if they are most of the values."""
        named = (_LIKE_A_NAME.fullmatch(words.fold(label)) for label in labels)
        self.sure_labels = len(set(labels)) > 2 and not all(named)
        steps = [later - earlier for earlier, later in pairwise(values)]
        gaps = Counter(f"{b - a:.4g}" for a, b in pairwise(sorted(values)) if b > a)
        commonest = max(gaps.values(), default=0)
        self.evenness = commonest / max(len(steps), 1)
        """The share of the gaps between the sorted values that are the commonest gap, 0 aside."""
        self.ordered = bool(steps) and (min(steps) > 0 or max(steps) < 0)
        self.steady = self.ordered and self.evenness >= 0.5
        self.constant = len(values) > 3 and not gaps
        self.years = sum(value % 1 == 0 and 1500 <= value <= 2200 for value in values)
        yearly = self.years > 0.8 * len(values) and commonest >= max(0.4 * gaps.total(), 1)
        self.like_years = yearly or self.dates > len(values) / 2
        self.counts_rows = bool(steps) and min(values) in (0, 1) and gaps["1"] >= len(steps) - 1 > 0
        """They run 1, 2, 3… or 0, 1, 2…, in any order."""


class Column(Shape):
    """A table's column, judged by its name and a sample of its cells."""

    def __init__(self, table: Table, at: int, barred: bool = False) -> None:
        checkpoint(0)
        self.table, self.at, self.name, self.cells = table, at, table.names[at], table.sample(at)
        super().__init__([] if barred else self.cells)
        self.words, self.role = words.words(self.name), words.role_named(self.name)
        """`role` is the part that its name gives it, unless its numbers say otherwise."""
        if self.role == "count" and words.mentions_time(self.name):
            years = self.ordered and self.years == len(self.values)
            self.role = "time" if years or self.like_years or self.steady else "count"
        elif self.role == "time" and self.words[0] in ("winter", "season") and self.numbers > 3:
            self.role = "time" if self.like_years or self.evenness >= 0.5 else ""
        self.names_flasks = words.names_label(self.name, words.REPLICATES)
        self.names_labels = words.names_label(self.name, words.LABELS)

    def first_numbers(self, most: int = 200) -> list[float]:
        return [math.nan if n is None else n for n in map(rough_number, self.cells[:most])]

    def labels_rows(self) -> bool:
        """Whether its numbers name flasks or treatments: few, and in blocks or in turn."""
        cells = self.table.cells(self.at)
        tally = Counter(cells)
        if self.names_labels and not self.role:
            return len(tally) <= len(cells) / 2 or Shape(cells[:200]).counts_rows
        in_blocks = sum(a != b for a, b in pairwise(cells)) < len(cells) / 3
        in_turn = min(tally.values(), default=0) > 0.7 * max(tally.values(), default=0)
        return len(tally) <= len(cells) / 3 and (in_blocks or in_turn)

    def describes_sampling(self) -> bool:
        """Whether it is a dilution, a dose or the like. A volume that grows is a population."""
        grows = len(set(self.values)) > 3 and max(self.values) > 2 * self.values[0]
        population = grows and words.names_only(self.name, words.AMOUNTS)
        return words.names_only(self.name, words.CONDITIONS | words.AMOUNTS) and not population
