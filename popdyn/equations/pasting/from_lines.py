"""Finds the equations in code with no function: dN <- r * N, or the N[t + 1] <- … of a loop."""

import ast
import re

from popdyn.equations.pasting.code_lines import CodeLine, is_r
from popdyn.equations.pasting.code_model import CodeModel, rate_of
from popdyn.equations.pasting.code_values import CodeValues, assignments, names_in_code, pick
from popdyn.equations.tree import Mistake

# Any other line that sets no name, such as one that plots, is passed over.
_MAY_CHANGE_A_RATE = re.compile(r"(?:if|else|elif|while)\b|[-+*/]|[\w.]+(?:\[[^=]*\])? *[-+*/]?=")


class FromLines(CodeModel):
    def __init__(self, code: str, lines: list[CodeLine]) -> None:
        super().__init__(code)
        for line in lines:
            if _MAY_CHANGE_A_RATE.match(line.source.text) and not any(assignments(line.tree)):
                raise line.unread()
        pairs = [pair for line in lines for pair in assignments(line.tree)]
        used = names_in_code(*(value for _, value in pairs))
        self.counter, self.now = "", ""
        """Of a loop: its name, and the index of the sizes that a step begins with."""
        for target, value in pairs:
            name = rate_of(target)
            if names_in_code(value) and (name in used or re.fullmatch(r"[A-Z]\d?", name)):
                self.equations.append((name, "d{}/dt", value))
            elif isinstance(target, ast.Subscript) and not pick(target):
                self._read_step(target, value)
        if not self.equations:
            raise Mistake("No rate was found here. Name one dN or dNdt, or type dN/dt = rN.")
        self.values = CodeValues(lines, int(is_r(code)))
        self.variables = [name for name, _, _ in self.equations]
        for target, value in pairs:
            if isinstance(target, ast.Name) and target.id in self.variables and not self.counter:
                if target.id in map(rate_of, ast.walk(value)):
                    message = "Is this a flow or a step? Type dN/dt = … or N[t+1] = … to say."
                    raise Mistake(message, target.col_offset)
                self.starts[target.id] = self.values.of(target.id)
            elif (picked := pick(target)) and picked[1] == self.values.first_index:
                self.starts[picked[0]] = value
            elif isinstance(target, ast.Name):
                self.helpers[target.id] = value
        for name in self.variables:
            self.starts.setdefault(name, self.values.of(f"{name}0"))

    def _read_step(self, target: ast.Subscript, value: ast.expr) -> None:
        index = ast.unparse(target.slice)
        counter = index.removesuffix(" + 1")
        now = f"{counter} - 1" if index == counter else counter
        if not (
            counter.isidentifier() and isinstance(target.value, ast.Name) and self.now in ("", now)
        ):
            raise Mistake("Write each step in the same way, as in N[t + 1].", target.col_offset)
        self.counter, self.now = counter, now
        self.equations.append((target.value.id, "{}[t+1]", value))

    def symbol(self, node: ast.expr) -> ast.expr:
        at = node.col_offset
        match node:
            case ast.Subscript(ast.Name(name), index) if name in self.variables:
                if ast.unparse(index) == self.now:
                    return ast.Name(f"{self.variable(name, at).id}[t]")
            case ast.Name(name) if name in self.variables and not self.counter:
                return self.variable(name, at)
            case ast.Name("t") if not self.counter:
                return node
            case ast.Name("dt"):
                raise Mistake("Leave out dt, and type the rate itself, as in dN/dt = rN.", at)
            case ast.Name(name) if name not in (*self.variables, self.counter):
                value = self.values.of(name)
                if names_in_code(value):
                    return self.helper(name, at)
                return self.parameter(name, name, value, at)
            case _ if picked := pick(node):
                if found := self.values.entry(self.values.of(picked[0]), picked[1]):
                    return self.parameter(found[0] or "{}{}".format(*picked), picked, found[1], at)
        raise Mistake("A formula can use only parameters, and the sizes as they are now.", at)
