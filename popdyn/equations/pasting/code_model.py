"""Writes the equations that were found in pasted code, and then whatever they use."""

import ast
import re
from collections.abc import Iterator

from popdyn.equations.names import GREEK, NAME, key_of
from popdyn.equations.pasting.code_values import CodeValues
from popdyn.equations.pasting.traced import Traced
from popdyn.equations.tree import Mistake

_RATE = re.compile(r"d_?(\w+?)(?:_?dt)?|(\w+?)_?(?:dot|prime)")
_NEEDS_NO_VALUE = re.compile(rf"[^e][1-9]?|pi|{'|'.join(GREEK)}")
"""To be read as one parameter. But ab would be a × b, and e might be Euler's number."""


def rate_of(node: ast.AST) -> str:
    """N, for dN, dNdt or dN.dt."""
    found = _RATE.fullmatch(node.id) if isinstance(node, ast.Name) else None
    return (found[1] or found[2]) if found else ""


class CodeModel:
    values: CodeValues

    def __init__(self, code: str) -> None:
        self.code = code
        self.equations: list[tuple[str, str, ast.expr]] = []
        """The variable, its left side with {} for the name, and the formula."""
        self.starts: dict[str, ast.expr | None] = {}
        self.helpers: dict[str, ast.expr] = {}
        self._parameters: dict[str, tuple[ast.expr | None, int]] = {}
        self._meanings: dict[str, object] = {"t": ("time",)}
        self._used_helpers: dict[str, ast.expr] = {}

    def symbol(self, node: ast.expr) -> ast.expr:
        """What stands in our text for a name, or for an entry of a vector."""
        raise NotImplementedError

    def variable(self, name: str, at: int) -> ast.Name:
        return self._named(name, ("variable", name), at)

    def helper(self, name: str, at: int) -> ast.expr:
        formula = self.helpers[name]
        if any(formula is rate for _, _, rate in self.equations):
            return self.values.arithmetic(formula, self.symbol)
        ours = self._named(name, ("helper", name), at)
        self._used_helpers.setdefault(ours.id, formula)
        return ours

    def parameter(self, name: str, meaning: object, value: ast.expr | None, at: int) -> ast.Name:
        ours = self._named(name, meaning, at)
        self._parameters.setdefault(ours.id, (value, at))
        return ours

    def _named(self, name: str, meaning: object, at: int) -> ast.Name:
        """Code can keep apart names that we cannot, such as a1 and a_1, or p$r and r."""
        ours = re.sub("_+", "_", name).strip("_")
        is_own = self._meanings.setdefault(key_of(ours), meaning) == meaning
        if not is_own or not re.fullmatch(NAME, ours):
            raise Mistake(f"{name} would have two meanings in a model. Give it another name.", at)
        return ast.Name(ours)

    def text(self) -> Traced:
        lines = [(f"{line}\n", at) for line, at in self._lines()]
        whole = Traced("".join(line for line, _ in lines), [at for line, at in lines for _ in line])
        return whole[:-1]

    def _lines(self) -> Iterator[tuple[str, int]]:
        for name, left, formula in self.equations:
            left = left.format(self.variable(name, formula.col_offset).id)
            yield f"{left} = {self.values.formula(formula, self.symbol)}", formula.col_offset
        done = 0
        while done < len(self._used_helpers):  # a helper may use others
            name, formula = list(self._used_helpers.items())[done]
            yield f"{name} = {self.values.formula(formula, self.symbol)}", formula.col_offset
            done += 1
        for name, (value, at) in self._parameters.items():
            if value and (number := self.values.number(value)):
                yield f"{name} = {number}{self._label(value)}", value.col_offset
            elif not _NEEDS_NO_VALUE.fullmatch(name):
                yield f"{name} = 1  # No value was given", at
        for name, _, formula in self.equations:
            ours, value = self.variable(name, 0).id, self.starts.get(name)
            if value and (number := self.values.number(value)):
                yield f"{ours}(0) = {number}", value.col_offset
            elif key_of(f"{ours}0") in self._meanings:  # or N0 would be the start
                yield f"{ours}(0) = 10  # No start was given", formula.col_offset

    def _label(self, value: ast.expr) -> str:
        """A value's comment, if its line gives no other value."""
        start = self.code.rfind("\n", 0, value.col_offset) + 1
        line, _, comment = self.code[start:].partition("\n")[0].partition("#")
        signs = re.findall("=|<-|,", line.rpartition("(")[2].rstrip(", "))
        label = comment.strip("# ")[:40].rstrip()
        return f"  # {label}" if label and len(signs) == 1 else ""
