"""The small formulas in activities.toml, over a topic's parameters and readouts.

A tour's author may be anyone, so a formula is short arithmetic that cannot take long.
"""

import ast
import math
import operator
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from simpleeval import NameNotDefined, SimpleEval

from modules.kit.charts.text import shown
from modules.kit.lessons.faults import LessonError

_FUNCTIONS = {
    "abs": abs, "min": min, "max": max, "sum": sum, "len": len,
    "round": lambda value, digits=None: round(float(value), digits),
    "exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "floor": math.floor, "ceil": math.ceil,
}  # fmt: skip
_PYTHON_KEYWORDS = re.compile(r"\b(lambda|yield)\b")
_PLACEHOLDER = re.compile(r"\{\{([^{}]+)\}\}")


LONGEST_FORMULA, LONGEST_FILLED = 300, 10_000
_OPERATORS: dict[Any, Any] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Div: operator.truediv, ast.Pow: math.pow,
    ast.Mult: lambda a, b: float(a) * float(b), ast.Mod: lambda a, b: _remainder_or_text(a, b),
    ast.FloorDiv: operator.floordiv, ast.USub: operator.neg, ast.UAdd: operator.pos,
    ast.Not: operator.not_, ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt,
    ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
    ast.In: lambda a, b: a in b, ast.NotIn: lambda a, b: a not in b,
}  # fmt: skip
_NODES = (
    *_OPERATORS, ast.Expr, ast.Constant, ast.Name, ast.Load, ast.UnaryOp, ast.BinOp, ast.BoolOp,
    ast.And, ast.Or, ast.Compare, ast.IfExp, ast.Call, ast.Subscript, ast.Slice,
)  # fmt: skip


def _remainder_or_text(left: Any, right: Any) -> Any:
    """A list's text is built as in `'%s_0.5' % x`. A width could make it any length."""
    if isinstance(left, str) and re.search(r"%(?!s|\.\d[fg])", left):
        raise ValueError(left)
    return left % right


def _is_allowed(node: ast.AST) -> bool:
    if isinstance(node, ast.Constant):
        if isinstance(node.value, str):  # half of a surrogate pair cannot be sent to a page
            return not re.search("[\ud800-\udfff]", node.value)
        return isinstance(node.value, int | float | None)
    return isinstance(node, _NODES)


@lru_cache(maxsize=2048)
def check_formula(expression: str) -> ast.stmt:
    if len(expression) > LONGEST_FORMULA:
        raise LessonError(f"a formula may have up to {LONGEST_FORMULA} characters", expression)
    try:
        (parsed,) = ast.parse(_PYTHON_KEYWORDS.sub(r"\1_", expression.strip())).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        parsed = ast.Pass()
    if not all(_is_allowed(node) for node in ast.walk(parsed)):
        allowed = "numbers, names, + - * / **, comparisons and functions"
        if re.search(r"(?<![<>=!])=(?!=)", expression):
            allowed = "== for “equals”, and >= or <= for “at least” or “at most”"
        raise LessonError(f"cannot read {expression!r}: a formula has {allowed}", expression)
    return parsed


def names_in(formula: str) -> set[str]:
    found = {node.id for node in ast.walk(check_formula(formula)) if isinstance(node, ast.Name)}
    return found - {"none", *_FUNCTIONS}


def formulas_in(text: str) -> list[str]:
    return [each.partition(":")[0] for each in _PLACEHOLDER.findall(text)]


def evaluate(expression: str, names: Mapping[str, Any]) -> Any:
    known = {_PYTHON_KEYWORDS.sub(r"\1_", name): value for name, value in names.items()}
    evaluator = SimpleEval(_OPERATORS, names=known | {"none": None}, functions=dict(_FUNCTIONS))
    parsed = check_formula(expression)
    try:
        return evaluator.eval(expression, previously_parsed=parsed)
    except (TypeError, ArithmeticError, ValueError):
        raise
    except NameNotDefined as fault:
        cause = f"there is no {fault.name}. The names are {', '.join(names)}"
        raise LessonError(f"cannot work out {expression!r}: {cause}", expression) from None
    except Exception as fault:
        raise LessonError(f"cannot work out {expression!r}: {fault}", expression) from None


def names_of(values: Mapping[str, Any], frame: Mapping[str, Any]) -> dict[str, Any]:
    """What the goal of a tour's stop may use: the parameters, and the readouts in the page."""
    return {**values, **{each["name"]: each["value"] for each in frame["readouts"]}}


def holds(condition: str, names: Mapping[str, Any]) -> bool:
    """A condition on a value that does not exist, such as a collapsed stock's size, is false."""
    try:
        return bool(evaluate(condition, names))
    except (TypeError, ArithmeticError, ValueError):
        return False


def fill(text: str, names: Mapping[str, Any]) -> str:
    """Replace each `{{formula}}` by its value to four figures, or to `{{formula:2}}` figures."""

    def value_of(match: re.Match[str]) -> str:
        expression, _, digits = match[1].partition(":")
        try:
            value = evaluate(expression, names)
        except (TypeError, ArithmeticError, ValueError):
            value = None
        if not re.fullmatch(r"[1-9]?|1[0-5]", digits.strip()):
            raise LessonError(f"{match[0]} must round to 1 to 15 figures", match[0])
        entries = value if isinstance(value, tuple | list) else (value,)
        return ", ".join(_text_of(each, int(digits.strip() or 4), match[0]) for each in entries)

    filled = _PLACEHOLDER.sub(value_of, text)
    if len(filled) > LONGEST_FILLED:
        limit = f"with its values put in, a text may have up to {LONGEST_FILLED:,} characters"
        raise LessonError(limit, "{{")
    return filled


def _text_of(value: object, digits: int, placeholder: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping) and value:
        example = f"{placeholder.strip('{} ').partition(':')[0]}[{next(iter(value))!r}]"
        cause = f"{placeholder} has several values. Name one, as in {{{{{example}}}}}"
        raise LessonError(cause, placeholder)
    try:
        return shown(None if value is None else float(value), digits)  # type: ignore[arg-type]
    except OverflowError:
        raise LessonError(f"{placeholder} gives too large a number", placeholder) from None
    except TypeError:
        raise LessonError(f"{placeholder} must give a number or a word", placeholder) from None
