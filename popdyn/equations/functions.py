"""The functions and constants of a formula, in a typed model and in an author's text."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Function(NamedTuple):
    on_floats: Callable[..., Any]
    on_arrays: Callable[..., Any] | None = None
    """None if a model cannot use it: a model has no lists, and its solvers expect no jumps."""
    most: float = 1
    """How many values an author may give it."""


FUNCTIONS = {
    "exp": Function(math.exp, np.exp),
    "ln": Function(math.log, np.log, most=2),
    "log": Function(math.log, np.log, most=2),
    "sqrt": Function(math.sqrt, np.sqrt),
    "sin": Function(math.sin, np.sin),
    "cos": Function(math.cos, np.cos),
    "abs": Function(abs, abs),
    "min": Function(min, np.minimum, most=math.inf),
    "max": Function(max, np.maximum, most=math.inf),
    "round": Function(lambda value, digits=None: round(float(value), digits), most=2),
    "floor": Function(math.floor),
    "ceil": Function(math.ceil),
    "sum": Function(sum, most=2),
    "len": Function(len),
}
MODEL_FUNCTIONS = tuple(name for name, function in FUNCTIONS.items() if function.on_arrays)
CONSTANTS = {"π": math.pi, "ℯ": math.e}
"""By key. An e is read as ℯ only before a power."""
