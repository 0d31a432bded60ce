"""Any model of one to four variables, continuous or in steps, with nothing known in advance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol, Self

import numpy as np

from popdyn.arrays import Floats

Formula = Callable[[Sequence[Any]], Any]
"""Takes each variable's size, and then the time."""


class System(Protocol):
    """A variable's formula gives its rate of change, or in steps its next size."""

    def __hash__(self) -> int: ...

    def with_value(self, parameter: str, value: Any) -> Self: ...

    @property
    def size(self) -> int:
        """The number of variables."""

    @property
    def in_steps(self) -> bool: ...

    @property
    def uses_time(self) -> bool: ...

    @property
    def periods(self) -> Sequence[float]:
        """Of each sine and cosine that turns steadily with the time."""

    @property
    def cost(self) -> int:
        """Operations in one evaluation. Limits on work are counted in these."""

    @property
    def scales(self) -> Sequence[float]:
        """The sizes of the numbers in it, which hint at where its equilibria lie."""

    @property
    def per_capita(self) -> tuple[bool, ...]:
        """Whether each formula is per individual, and so is yet to be multiplied by the size."""

    @property
    def on_floats(self) -> Sequence[Formula]:
        """These raise where they have no value."""

    @property
    def on_arrays(self) -> Sequence[Formula]: ...

    @property
    def gross(self) -> Sequence[Formula]:
        """Like `on_arrays`, with losses added to gains and not taken from them. For sizes ≥ 0."""


def rule(system: System, sizes: Sequence[Any] | Floats, time: Any = 0.0) -> Floats:
    """The right-hand sides, one row for each variable. NaN where one has no value."""
    state = [*sizes, time]
    found = np.empty((system.size, *np.broadcast(*state).shape))
    with np.errstate(all="ignore"):
        for i, formula in enumerate(system.on_arrays):
            found[i] = formula(state) * state[i] if system.per_capita[i] else formula(state)
    return found


def change(system: System, sizes: Floats, time: Any = 0.0) -> Floats:
    """The rates of change, or the changes over one step."""
    return rule(system, sizes, time) - sizes if system.in_steps else rule(system, sizes, time)


def net(system: System, index: int, state: Sequence[Any]) -> Any:
    """One variable's change, per individual if its formula is. Call it with warnings off."""
    value = system.on_arrays[index](state)
    return value - _replacement(system, index, state) if system.in_steps else value


def turnover(system: System, index: int, state: Sequence[Any]) -> Any:
    """The gains plus the losses of which `net` is the difference."""
    value = system.gross[index](state)
    return value + abs(_replacement(system, index, state)) if system.in_steps else value


def _replacement(system: System, index: int, state: Sequence[Any]) -> Any:
    return 1.0 if system.per_capita[index] else state[index]


@lru_cache(maxsize=4)
def _nudges(count: int) -> Floats:
    """Each variable moved by none, one and two steps."""
    return np.eye(count)[:, None, None, :] * np.arange(3.0)[:, None, None]


def jacobians(system: System, points: Floats, time: Any = 0.0) -> Floats:
    """The matrix of slopes of `change` at each row of `points`. Nudges go upwards only."""
    steps = np.where(points == 0, 1e-7, 1e-5 * points)
    sizes = points.T[:, None, :, None] + _nudges(system.size) * steps.T[:, None, :, None]
    with np.errstate(all="ignore"):
        values = change(system, sizes + 1e-150, time)  # N ln N and S/(S + I) have no value at 0
        slopes = (2 * values[:, 1] - 1.5 * values[:, 0] - 0.5 * values[:, 2]) / steps
    return np.asarray(slopes.transpose(1, 0, 2))


@dataclass(frozen=True)
class OneVariableFlow:
    """A continuous system of one variable, as the `Flow` that popdyn.analysis.flows works with."""

    system: System
    zeros: tuple[float, ...]

    def growth(self, n: Floats) -> Floats:
        return np.asarray(rule(self.system, [n])[0])
