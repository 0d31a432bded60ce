"""CPU time and peak memory to read a table and fit it, against the number of rows.

    python -m benchmarks.fitting [ROWS ...]
    python -m benchmarks.fitting groups [ROWS ...]

The counts are simulated. Time is the least of three runs; memory is what Python and numpy
allocate at their peak in one more. With `groups`, the rows fall in 250 groups of 2 flasks, each
step runs once in a process of its own, and memory is how far that process's peak rises.
"""

import io
import multiprocessing
import sys
import threading
import time
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import psutil
from openpyxl import Workbook

from popdyn.fitting import METHODS, fit
from popdyn.fitting.fisheries import stock_history
from popdyn.fitting.grouped import fit_groups
from popdyn.fitting.growth import compare_curves
from popdyn.models.logistic import ThetaLogistic
from popdyn.tables import DataError, ReadOptions, read_series, read_table

NAMES = ("year", "count", "catch", "effort", "cpue")
GROUPS = 250
Rows = Sequence[Sequence[float | str]]


def simulated_rows(rows: int) -> list[list[float]]:
    generator = np.random.default_rng(1)
    years = np.arange(rows, dtype=float)
    counts = ThetaLogistic(r=12 / rows, k=1000, theta=1).sizes(20, years)
    catch = 150 + 140 * np.sin(years / 6)
    cpue = 0.001 * stock_history(0.5, 2000, catch) * generator.lognormal(0, 0.1, rows)
    columns = [years, counts * generator.lognormal(0, 0.05, rows), catch, catch / cpue, cpue]
    return [[round(value, 2) for value in row] for row in np.transpose(columns).tolist()]


def as_csv(rows: Rows, names: Sequence[str] = NAMES) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in [names, *rows]).encode()


def as_xlsx(rows: Rows, names: Sequence[str] = NAMES) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [names, *rows]:
        sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def measure(work: Callable[[], object]) -> str:
    seconds = []
    for _ in range(3):
        start = time.process_time()
        try:
            work()
        except DataError:
            return "refused"
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{min(seconds) * 1000:,.0f} ms, {peak / 1e6:.1f} MB"


def costs(size: int) -> dict[str, str]:
    rows = simulated_rows(size)
    table = read_table(as_csv(rows))
    work: dict[str, Callable[[], object]] = {
        "read CSV": partial(read_table, as_csv(rows)),
        "read xlsx": partial(read_table, as_xlsx(rows)),
        **{method: partial(fit, method, table) for method in METHODS},
        "compare by AICc": partial(compare_curves, read_series(table, ("time", "count"))),
    }
    return {name: measure(each) for name, each in work.items()}


def grouped_rows(rows: int) -> Rows:
    generator, days = np.random.default_rng(1), np.arange(rows // GROUPS // 2, dtype=float)
    curve = ThetaLogistic(r=10 / len(days), k=1000, theta=1).sizes(20, days)
    return [
        (f"Lake {group}", flask, day, round(count))
        for group in range(GROUPS)
        for flask in "AB"
        for day, count in enumerate((curve * generator.lognormal(0, 0.05, len(days))).tolist())
    ]


def _once(content: bytes, method: str, reading: ReadOptions) -> str:
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.02):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch).start()
    start = time.thread_time()
    table = read_table(content)
    if method:
        (fit_groups if reading.by else fit)(method, table, reading)
    seconds = time.thread_time() - start
    done.set()
    return f"{seconds:.2f} s, {(max(*sizes, process.memory_info().rss) - sizes[0]) / 1e6:.0f} MB"


def grouped_costs(size: int) -> dict[str, str]:
    rows, names = grouped_rows(size), ("site", "flask", "day", "count")
    csv, each = as_csv(rows, names), ReadOptions(by=("site",))
    work = {
        "read CSV": (csv, "", each),
        "read xlsx": (as_xlsx(rows, names), "", each),
        "read CSV, `logistic --where`": (csv, "logistic", ReadOptions(where=("site=Lake 7",))),
        "read CSV, `exponential --by`": (csv, "exponential", each),
        "read CSV, `logistic --by`": (csv, "logistic", each),
    }
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return {name: pool.apply(_once, job) for name, job in work.items()}


def main(sizes: list[int], costs: Callable[[int], dict[str, str]]) -> None:
    results = [costs(size) for size in sizes]
    print("| |", " | ".join(f"{size:,} rows" for size in sizes), "|")
    print("|---" * (len(sizes) + 1) + "|")
    for name in results[0]:
        print(f"| {name} |", " | ".join(result[name] for result in results), "|")


if __name__ == "__main__":
    if sys.argv[1:2] == ["groups"]:
        main([int(size) for size in sys.argv[2:]] or [5000, 50_000], grouped_costs)
    else:
        main([int(size) for size in sys.argv[1:]] or [50, 500, 5000], costs)
