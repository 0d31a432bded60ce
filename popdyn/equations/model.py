"""A typed model with its numbers. Each formula becomes nested functions, for floats or arrays."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from popdyn.analysis.systems import Formula
from popdyn.equations.functions import FUNCTIONS
from popdyn.equations.tree import ONE, Node, gross, joined, names_in, per_capita, walk

_Operations = Mapping[str, Callable[..., Any]]
_ARITHMETIC: _Operations = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "neg": operator.neg,
}  # fmt: skip
_ON_FLOATS: _Operations = {
    **_ARITHMETIC, "^": math.pow, "expm1": math.expm1,
    **{name: each.on_floats for name, each in FUNCTIONS.items()},
}  # fmt: skip
_ON_ARRAYS: _Operations = {
    **_ARITHMETIC, "/": np.divide, "^": np.power, "expm1": np.expm1,
    **{name: each.on_arrays for name, each in FUNCTIONS.items() if each.on_arrays},
}  # fmt: skip


def _precise(node: Node) -> Node:
    """1 − exp(−aP) would round to zero for a rare parasitoid, which then could never recover."""
    parts = tuple(map(_precise, node.parts))
    if node.kind == "-" and ONE in parts:
        other = parts[parts[0] == ONE]
        if (other.kind, other.name) == ("call", "exp"):
            less_one = joined("call", *other.parts, name="expm1")
            return joined("neg", less_one) if parts[0] == ONE else less_one
    return node._replace(parts=parts)


def _built(node: Node, names: Mapping[str, Any], operations: _Operations) -> Any:
    """A function of the state, or the value itself where the state plays no part."""
    if not node.parts:
        return names[node.name] if node.name else node.value
    act = operations[node.name or node.kind]
    inner = _built(node.parts[0], names, operations)
    if len(node.parts) > 1:
        for part in node.parts[1:]:
            inner = _pair(act, inner, _built(part, names, operations))
        return inner
    return (lambda state: act(inner(state))) if callable(inner) else _folded(act, inner)


# A solver spends most of its time in these, and a written-out sign is quicker than a call.
# Each has a form for two functions, for a function and a number, and for a number and a function.
_WRITTEN_OUT: Mapping[Any, tuple[Callable[[Any, Any], Formula], ...]] = {
    operator.add: (
        lambda a, b: lambda s: a(s) + b(s), lambda a, b: lambda s: a(s) + b,
        lambda a, b: lambda s: a + b(s),
    ),
    operator.sub: (
        lambda a, b: lambda s: a(s) - b(s), lambda a, b: lambda s: a(s) - b,
        lambda a, b: lambda s: a - b(s),
    ),
    operator.mul: (
        lambda a, b: lambda s: a(s) * b(s), lambda a, b: lambda s: a(s) * b,
        lambda a, b: lambda s: a * b(s),
    ),
    operator.truediv: (
        lambda a, b: lambda s: a(s) / b(s), lambda a, b: lambda s: a(s) / b,
        lambda a, b: lambda s: a / b(s),
    ),
}  # fmt: skip


def _pair(act: Callable[..., Any], a: Any, b: Any) -> Any:
    if act in _WRITTEN_OUT and (callable(a) or callable(b)):
        return _WRITTEN_OUT[act][2 if not callable(a) else 0 if callable(b) else 1](a, b)
    if callable(a):
        return (lambda s: act(a(s), b(s))) if callable(b) else (lambda s: act(a(s), b))
    return (lambda s: act(a, b(s))) if callable(b) else _folded(act, a, b)


def _folded(act: Callable[..., Any], *values: Any) -> Any:
    try:
        return act(*values)
    except (ArithmeticError, ValueError):  # left for the solver to meet, and to explain
        return lambda state: act(*values)


def _function(node: Node, names: Mapping[str, Any], operations: _Operations) -> Formula:
    built = _built(node, names, operations)
    return built if callable(built) else lambda state: built


def value_of(node: Node, values: Mapping[str, float]) -> float:
    """NaN where it has none."""
    try:
        return (
            float(_function(node, values, _ON_FLOATS)(()))
            if node.parts or node.name
            else node.value
        )
    except (ArithmeticError, ValueError):
        return math.nan


@dataclass(frozen=True)
class Rules:
    """The equations, without their numbers."""

    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    formulas: tuple[Node, ...]
    in_steps: bool

    def __hash__(self) -> int:
        return hash((self.variables, self.parameters))  # the trees would cost twenty times more

    @cached_property
    def per_capita(self) -> list[Node | None]:
        return list(map(per_capita, self.formulas, self.variables))

    @cached_property
    def reduced(self) -> list[Node]:
        return [each or whole for each, whole in zip(self.per_capita, self.formulas, strict=True)]

    @cached_property
    def precise(self) -> list[Node]:
        return list(map(_precise, self.reduced))

    @cached_property
    def gross(self) -> list[Node]:
        return list(map(gross, self.precise))

    @cached_property
    def uses_time(self) -> bool:
        return any("t" in names_in(tree) for tree in self.formulas)

    @cached_property
    def angles(self) -> list[Node]:
        nodes = (node for tree in self.formulas for node in walk(tree) if node.kind == "call")
        return [node.parts[0] for node in nodes if node.name in ("sin", "cos")]

    @cached_property
    def numbers(self) -> list[float]:
        return [node.value for tree in self.formulas for node in walk(tree) if node.value]


@dataclass(frozen=True)
class Model:
    """A `System`, as popdyn.analysis.systems describes one."""

    rules: Rules
    values: tuple[float, ...]
    """Of each of the rules' parameters."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.rules, self.values)  # the functions cannot go to another process

    def with_value(self, parameter: str, value: Any) -> "Model":
        pairs = zip(self.rules.parameters, self.values, strict=True)
        return replace(self, values=tuple(value if k == parameter else v for k, v in pairs))

    @property
    def size(self) -> int:
        return len(self.rules.variables)

    @property
    def in_steps(self) -> bool:
        return self.rules.in_steps

    @property
    def uses_time(self) -> bool:
        return self.rules.uses_time

    @cached_property
    def periods(self) -> list[float]:
        values = dict(zip(self.rules.parameters, self.values, strict=True))
        values |= dict.fromkeys(self.rules.variables, math.nan)
        found = []
        for angle in self.rules.angles:
            first, second, third = (value_of(angle, values | {"t": t}) for t in (0.0, 1.0, 2.0))
            if second != first and math.isclose(second - first, third - second, rel_tol=1e-6):
                found.append(2 * math.pi / abs(second - first))
        return found

    @property
    def cost(self) -> int:
        return 20 + sum(tree.size for tree in self.rules.formulas)

    @cached_property
    def scales(self) -> list[float]:
        return [abs(value) for value in (1, *self.values, *self.rules.numbers) if value]

    @cached_property
    def per_capita(self) -> tuple[bool, ...]:
        return tuple(tree is not None for tree in self.rules.per_capita)

    @cached_property
    def on_floats(self) -> list[Formula]:
        return self._functions(self.rules.precise, _ON_FLOATS)

    @cached_property
    def on_arrays(self) -> list[Formula]:
        return self._functions(self.rules.precise, _ON_ARRAYS)

    @cached_property
    def gross(self) -> list[Formula]:
        return self._functions(self.rules.gross, _ON_ARRAYS)

    def _functions(self, trees: Sequence[Node], operations: _Operations) -> list[Formula]:
        places = enumerate((*self.rules.variables, "t"))
        names: dict[str, Any] = {name: operator.itemgetter(place) for place, name in places}
        names.update(zip(self.rules.parameters, self.values, strict=True))
        with np.errstate(all="ignore"):
            return [_function(tree, names, operations) for tree in trees]
