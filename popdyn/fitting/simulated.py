"""Counts made from a known curve, with errors of measurement.

A student keeps only a seed, so any change to these recipes changes the counts that they have used.
Chance comes from SHA-256, which no release of a library can alter.
"""

import hashlib
import math
from statistics import NormalDist

import numpy as np

from popdyn.arrays import Floats

_FIGURES = 4
"""Far coarser than the last digits, in which processors differ."""


def uniform(*key: object) -> float:
    """Between 0 and 1, and never either."""
    digest = hashlib.sha256(" ".join(map(str, key)).encode()).digest()
    return (int.from_bytes(digest[:6], "big") + 0.5) / 2**48


def with_noise(truth: Floats, noise: float, key: str) -> list[float]:
    """Each value times a lognormal error of mean 1, whose standard deviation is `noise`."""
    sigma = math.sqrt(math.log1p(noise**2))
    normals = (NormalDist().inv_cdf(uniform(key, "count", i)) for i in range(len(truth)))
    errors = (math.exp(sigma * z - sigma**2 / 2) for z in normals)
    return [value * error for value, error in zip(truth.tolist(), errors, strict=True)]


def even_times(start: float, end: float, count: int) -> Floats:
    steps = (float(_rounded((end - start) * i / (count - 1))) for i in range(count))
    return np.array([min(round(start + step, 9), end) for step in steps])


def between(x: Floats, y: Floats, times: Floats) -> Floats:
    """A smooth curve's values, so that they hardly depend on how finely it was drawn."""
    from scipy.interpolate import PchipInterpolator  # slow to import, and seldom needed

    x, first = np.unique(x, return_index=True)
    y = y[first]
    if (y > 0).all():
        return np.asarray(np.exp(PchipInterpolator(x, np.log(y))(times)))
    return np.asarray(PchipInterpolator(x, y)(times))


def as_csv(time_unit: str, times: Floats, counts: list[float]) -> bytes:
    rows = (f"{t:.12g},{_rounded(n)}\n" for t, n in zip(times.tolist(), counts, strict=True))
    return f"{time_unit or 'time'},simulated count\n{''.join(rows)}".encode()


def _rounded(value: float) -> str:
    # In two steps, so that a value such as 12.345 is not left to its last bit.
    steadied = float(f"{value:.9g}")
    return format(float(f"{steadied:.{_FIGURES}g}"), ".12g")
