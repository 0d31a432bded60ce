"""What pasted code assigns to its names, as far as that can be told without running it."""

import ast
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from popdyn.equations.functions import MODEL_FUNCTIONS
from popdyn.equations.pasting.code_lines import CodeLine
from popdyn.equations.tree import Mistake

Entries = list[tuple[str, ast.expr]]
"""Of a vector, with "" for no name."""
_VECTORS = ("c", "list", "dict", "array", "asarray", "tuple", "unlist", "as_list", "as_numeric")
_SAME = {
    "log": "ln",
    "pmax": "max",
    "pmin": "min",
    "maximum": "max",
    "minimum": "min",
    "fabs": "abs",
}
_PACKAGES = ("np", "numpy", "math", "sp", "scipy", "jnp")
_SIGNS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_CHANGED = re.compile(r"\b(\w+) in\b|(?:^|[:)] *|else )(\w+)(?:\[[^=]*\]|\.\w+)? *[-+*/]?=(?!=)")
_MOST_STEPS = 5000


def called(node: ast.AST) -> str:
    """The name of the function, without its package."""
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name)):
            return name
    return ""


def arguments(call: ast.Call) -> Entries:
    listed = [
        (a.target.id, a.value) if isinstance(a, ast.NamedExpr) else ("", a) for a in call.args
    ]
    return listed + [(each.arg or "", each.value) for each in call.keywords]


def assignments(tree: ast.AST | None) -> Iterator[tuple[ast.expr, ast.expr]]:
    """Each target and its value. a, b = p gives p[0] and p[1]."""
    match tree:
        case ast.Assign([ast.Tuple(targets) | ast.List(targets)], value):
            if isinstance(value, ast.Tuple | ast.List) and len(value.elts) == len(targets):
                yield from zip(targets, value.elts, strict=True)
                return
            for index, target in enumerate(targets):
                entry = ast.Subscript(value, ast.Constant(index), ast.Load())
                yield target, ast.copy_location(entry, value)
        case ast.Assign(targets, value):
            yield from ((target, value) for target in targets)
        case ast.AnnAssign(target, _, ast.expr() as value):
            yield target, value


def pick(node: ast.AST) -> tuple[str, str | int] | None:
    """The vector and the entry, of p[0], p['r'] or p$r."""
    match node:
        case ast.Subscript(ast.Name(vector), ast.Constant(str() | int() as entry)):
            return vector, entry.replace(".", "_") if isinstance(entry, str) else entry
        case ast.Attribute(ast.Name(vector), entry) if vector not in _PACKAGES:
            return vector, entry
    return None


def names_in_code(*trees: ast.AST | None) -> set[str]:
    nodes = (node for tree in trees if tree for node in ast.walk(tree))
    return {node.id for node in nodes if isinstance(node, ast.Name)}


class CodeValues:
    """The names that are set outside the function."""

    def __init__(self, lines: Sequence[CodeLine], first_index: int) -> None:
        self.first_index, self._steps = first_index, 0
        self.given: dict[str, list[tuple[ast.expr | None, int]]] = defaultdict(list)
        """Each value and its place. None if it is set in a loop, under a condition or in part."""
        for tree, source in lines:
            whole = [
                (t.id, v, t.col_offset) for t, v in assignments(tree) if isinstance(t, ast.Name)
            ]
            for name, value, at in whole:
                self.given[name].append((value, at))
            for found in _CHANGED.finditer(source.text) if not whole else ():
                self.given[found[1] or found[2]].append((None, source.place(found.start())))

    def of(self, name: str) -> ast.expr | None:
        first = None
        for value, at in self.given.get(name, []):
            if value is None:
                raise Mistake(f"The value of {name} cannot be told here. Give it one number.", at)
            if first and ast.dump(value) != ast.dump(first):
                raise Mistake(f"{name} is set more than once. Keep the one that you want.", at)
            first = value
        return first

    def entries(self, node: ast.expr | None) -> Entries:
        """A lone number is a vector of one."""
        self._count(node)
        match node:
            case None:
                return []
            case ast.Name(name):
                return self.entries(self.of(name))
            case ast.List(items) | ast.Tuple(items):
                return [("", item) for item in items]
            case ast.Dict(keys, values):
                return [
                    (str(k.value) if isinstance(k, ast.Constant) else "", v)
                    for k, v in zip(keys, values, strict=True)
                ]
            case ast.Call() if called(node) in _VECTORS:
                flat = Entries()
                for name, value in arguments(node):
                    flat += [(name, value)] if name else self.entries(value) or [("", value)]
                return [each for each in flat if each[0] != "dtype"]
        return [("", node)]

    def entry(self, vector: ast.expr | None, which: str | int) -> tuple[str, ast.expr] | None:
        for index, (name, value) in enumerate(self.entries(vector), self.first_index):
            if which in (name, index):
                return name, value
        return None

    def number(self, node: ast.expr) -> str | None:
        """A value as a formula in numbers alone, or None if the code does not give it."""
        try:
            return self.formula(node, self._written_out)
        except KeyError:
            return None

    def _written_out(self, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.Name) and node.id == "pi" and "pi" not in self.given:
            return node
        if picked := pick(node):
            found = self.entry(self.of(picked[0]), picked[1])
            value = found[1] if found else None
        else:
            value = self.of(node.id) if isinstance(node, ast.Name) else self.arithmetic(node, None)
        if value is None:
            raise KeyError
        return self.arithmetic(value, self._written_out)

    def formula(self, node: ast.expr, symbol: Callable[[ast.expr], ast.expr]) -> str:
        written = ast.unparse(self.arithmetic(node, symbol)).replace("**", "^")
        return re.sub(r" ([*/^]) |(?<=\d)\.0\b(?!\d)", r"\1", written)

    def arithmetic(self, node: ast.expr, symbol: Callable[[ast.expr], ast.expr] | None) -> ast.expr:
        """With what `symbol` gives for each name or entry. Anything but arithmetic is refused."""
        self._count(node)
        name = _SAME.get(called(node), called(node))
        match node:
            case ast.Constant(int() | float() as value) if (
                not isinstance(value, bool) and value < 1e100
            ):
                return node
            case ast.BinOp(left, sign, right) if isinstance(sign, _SIGNS):
                return ast.BinOp(
                    self.arithmetic(left, symbol), sign, self.arithmetic(right, symbol)
                )
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, inner):
                return ast.UnaryOp(sign, self.arithmetic(inner, symbol))
            case ast.Attribute(ast.Name(package), "pi" | "e" as constant) if package in _PACKAGES:
                return ast.Name("π" if constant == "pi" else "exp(1)")
            case ast.Name() | ast.Subscript() | ast.Attribute() if symbol:
                return symbol(node)
            case ast.Call(args=[base, power], keywords=[]) if name in ("pow", "power"):
                return self.arithmetic(ast.BinOp(base, ast.Pow(), power), symbol)
            case ast.Call(args=[inner], keywords=[]) if name in ("float", "as_numeric", "unname"):
                return self.arithmetic(inner, symbol)
            case ast.Call(args=given, keywords=[]) if name in MODEL_FUNCTIONS:
                return ast.Call(ast.Name(name), [self.arithmetic(a, symbol) for a in given], [])
        what = f"{name}()" if name else "This"
        offered = ", ".join(MODEL_FUNCTIONS)
        raise Mistake(
            f"{what} cannot be used. A model has only + − * / ^ and {offered}.", node.col_offset
        )

    def _count(self, node: ast.expr | None) -> None:
        """Names can be defined in terms of each other, without end or doubling each time."""
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise RecursionError
