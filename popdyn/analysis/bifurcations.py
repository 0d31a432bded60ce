"""How a map's long-run behaviour changes along one parameter, or across two."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popdyn.analysis.maps import Map, ln, slope_at_k, start_on_attractor
from popdyn.arrays import Floats
from popdyn.progress import checkpoint

_BLOCK = 100


@dataclass(frozen=True)
class Span:
    """A range cut into equal cells, or into equal ratios when `log`."""

    low: float
    high: float
    cells: int
    log: bool = False

    @property
    def centres(self) -> Floats:
        space = np.geomspace if self.log else np.linspace
        return np.asarray(space(self.low, self.high, 2 * self.cells + 1)[1::2], dtype=float)


@dataclass(frozen=True)
class OrbitDiagram:
    shades: NDArray[np.uint8]
    """Rows of N/K, lowest first, by columns of the parameter: 0 never visited, 255 most often."""
    lyapunov: Floats
    """Λ for each column; NaN where the population dies out."""


@lru_cache(maxsize=8)
def orbit_diagram(model: Map, field: str, across: Span, up: Span) -> OrbitDiagram:
    """The sizes, as N/K, that the population keeps visiting at each value of a model's field."""
    models, together = _varied(model, {field: across.centres})
    k = np.array([each.carrying_capacity or np.nan for each in models])
    # A close-up needs longer to settle, and catches fewer of the points.
    settle = int(np.clip(1000 / (across.high - across.low), 1000, 8000))
    blocks = int(np.clip(40 / (up.high - up.low), 20, 120))
    visits, stretch = np.zeros((up.cells, across.cells)), np.zeros(across.cells)
    settled = islice(_generations(models, together, settle + blocks * _BLOCK), settle, None)
    for _ in range(blocks):
        n = np.array(list(islice(settled, _BLOCK)))
        visits += visits_of(n / k, up)
        stretch += ln(np.abs(together.elasticity(n))).mean(axis=0) / blocks
    alive = np.isfinite(k) & (n[-1] > 0)
    return OrbitDiagram(shades_of(visits * alive), np.where(alive, stretch, np.nan))


def visits_of(sizes: Floats, up: Span) -> NDArray[np.intp]:
    """How often each column of `sizes` falls in each cell of `up`, lowest first."""
    columns = sizes.shape[-1]
    # Two more rows catch what lies outside the window.
    row = np.fmin(np.fmax((sizes - up.low) / (up.high - up.low) * up.cells + 1, 0), up.cells + 1)
    cell = row.astype(int) * columns + np.arange(columns)
    return np.bincount(cell.ravel(), minlength=(up.cells + 2) * columns).reshape(-1, columns)[1:-1]


def shades_of(visits: Floats) -> NDArray[np.uint8]:
    """Chaotic bands in three shades, which compress well, and cycles as lines three cells thick."""
    visited = visits > 0
    count = visited.sum(axis=0)
    level = np.ceil(np.minimum(1.1 * visits * count / np.maximum(visits.sum(axis=0), 1), 3))
    shades: NDArray[np.uint8] = np.array([0, 120, 190, 255], dtype=np.uint8)[level.astype(int)]
    lines = np.pad(visited & (count <= 16), ((1, 1), (0, 0)))
    shades[lines[:-2] | lines[1:-1] | lines[2:]] = 255
    return shades


@lru_cache(maxsize=8)
def regime_map(model: Map, x_field: str, x: Span, y_field: str, y: Span) -> NDArray[np.uint8]:
    """The index in REGIMES of each cell, in rows of `y`, lowest first."""
    xs, ys = (grid.ravel() for grid in np.meshgrid(x.centres, y.centres))
    slope = np.array([slope_at_k(each) for each in _varied(model, {x_field: xs, y_field: ys})[0]])
    slope = slope.astype(float)
    found = np.select([slope >= 0, slope >= -1, slope < -1], [1, 2, 3]).astype(np.uint8)
    unstable = slope < -1
    if unstable.any():
        models, together = _varied(model, {x_field: xs[unstable], y_field: ys[unstable]})
        settled = islice(_generations(models, together, 450), 150, None)
        lyapunov = sum(ln(np.abs(together.elasticity(n))) for n in settled) / 300
        found[unstable] += lyapunov > 0.005  # a cycle about to double has Λ = 0, give or take
    return found.reshape(y.cells, x.cells)


def _varied(model: Any, values: dict[str, Floats]) -> tuple[list[Map], Map]:
    """A model for each entry of `values`, and one whose rule steps them all at once."""
    rows = zip(*(column.tolist() for column in values.values()), strict=True)
    models = [replace(model, **dict(zip(values, row, strict=True))) for row in rows]
    return models, replace(model, **values)


def _generations(models: Sequence[Map], together: Map, steps: int) -> Iterator[Floats]:
    x = np.log([start_on_attractor(each) for each in models])
    for step in range(steps):
        if step % 50 == 0:
            checkpoint(step / steps)
        n = np.exp(x)
        yield n
        x += together.growth(n)
