"""How often a 95% interval holds the truth, in simulated experiments with replicates.

    python -m benchmarks.coverage [TRIALS]

Each flask is read 8 times with 5% error. Where flasks differ, each has its own r and K, with a
standard deviation of 10%, and its own starting size, with one of 10%. The truth is their mean.
"""

import sys
from dataclasses import replace

import numpy as np

from popdyn.arrays import Floats
from popdyn.fitting import METHODS
from popdyn.tables import ReadOptions, Table, read_series, read_table

TIMES = np.arange(8.0) * 2
TRUTH = {"r": 0.5, "k": 200.0}


def sheet(times: Floats, counts: Floats) -> Table:
    """A lab sheet of `counts`, which has a row for each flask."""
    rows = (
        f"{flask},{time},{count:.10f}"
        for flask, each in enumerate(counts)
        for time, count in zip(times, each, strict=True)
    )
    return read_table("\n".join(["flask,day,count", *rows]).encode())


def coverage(
    method: str, flasks: int, variation: float, trials: int, allow: bool = True
) -> dict[str, float]:
    """Without `allow`, the fit is not told which readings share a flask."""
    generator = np.random.default_rng(1)
    held = dict.fromkeys(("r", "k") if method == "logistic" else ("r",), 0)
    for _ in range(trials):
        own = generator.normal(1, 0.1 * variation, (3, flasks, 1))
        r, k, n0 = own * np.reshape([TRUTH["r"], TRUTH["k"], 8], (3, 1, 1))
        free = n0 * np.exp(r * TIMES)
        sizes = free / (1 + (free - n0) / k) if method == "logistic" else free
        counts = sizes * generator.normal(1, 0.05, sizes.shape)
        series = read_series(sheet(TIMES, counts), ("time", "count"))
        if not allow:
            series = replace(series, replicate=0 * series.replicate)
        estimates = METHODS[method].fit(series, ReadOptions()).estimates
        for name in held:
            held[name] += estimates[name].low <= TRUTH[name] <= estimates[name].high
    return {name: times / trials for name, times in held.items()}


def main(trials: int) -> None:
    print("| Flasks | They differ | Exponential r | Logistic r | Logistic K |\n" + "|---" * 5 + "|")
    for flasks, variation in ((2, 1), (3, 1), (6, 1), (12, 1), (3, 0)):
        cells = []
        for method in ("exponential", "logistic"):
            fair, naive = (coverage(method, flasks, variation, trials, a) for a in (True, False))
            cells += [f"{fair[name]:.1%} ({naive[name]:.0%})" for name in fair]
        print(f"| {flasks} | {'yes' if variation else 'no'} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
