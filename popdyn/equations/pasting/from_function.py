"""Finds the rates in a function of the time and the sizes, as deSolve and scipy ask for."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress

from popdyn.equations.pasting.code_lines import CodeLine, is_r
from popdyn.equations.pasting.code_model import CodeModel, rate_of
from popdyn.equations.pasting.code_values import (
    CodeValues,
    Entries,
    arguments,
    assignments,
    called,
    names_in_code,
    pick,
)
from popdyn.equations.tree import Mistake

_TIME = re.compile(r"_?t|_|times?", re.IGNORECASE)
_STARTS = re.compile(r"(?i)(?:[xyzun]|state)_?(?:0|ini\w*|start)|(?:init|start)\w*|state")
_NO_RATE = re.compile("step|next|map|update|solution|exact|curve", re.IGNORECASE)
_DESOLVE = ("y", "times", "func", "parms")
_SOLVERS = {
    "odeint": ("func", "y0", "t", "args"), "solve_ivp": ("fun", "t_span", "y0"),
    **dict.fromkeys(("ode", "lsoda", "lsode", "vode", "radau", "rk", "rk4", "euler"), _DESOLVE),
}  # fmt: skip
_WHICH = "Does this give a rate, or a size? Type dN/dt = … or N[t+1] = … to say."


class FromFunction(CodeModel):
    def __init__(self, code: str, lines: list[CodeLine], header: int) -> None:
        super().__init__(code)
        self.first_index, function = int(is_r(code)), lines[header].tree
        if not isinstance(function, ast.FunctionDef):
            raise lines[header].unread()
        names = [each.arg for each in function.args.args]
        times = [name for name in names[:2] if _TIME.fullmatch(name)]
        times = ["t"] if "t" in times else times
        if len(times) != 1 or len(names) < 2 or function.args.kwonlyargs or function.args.kwarg:
            raise lines[header].source.mistake(_WHICH)
        self.time, self.state = times[0], names[1 - names.index(times[0])]
        self.passed: dict[str, ast.expr | None] = dict.fromkeys(names[2:])
        """The value of each further argument, where a call or a default gives one."""
        self.passed |= zip(names[:1:-1], function.args.defaults[::-1], strict=False)
        self.aliases: dict[str, tuple[str, str | int]] = {}
        """For each name that is only an entry of a vector, which one."""
        self.opened: set[str] = set()
        """The vectors whose entries R's with() makes into names."""
        end, returned = self._read_body(lines, header, set(names))
        self.words = {
            w for _, source in lines[header : end + 1] for w in re.findall(r"\w+", source.text)
        }
        outside = lines[:header] + lines[end + 1 :]
        self.values = CodeValues(outside, self.first_index)
        self.start: ast.expr | None = None
        is_called = self._read_calls(function, outside)
        rates, used = self._rates(returned), names_in_code(*(t for t, _ in lines[header : end + 1]))
        is_for_a_solver = self.start or called(returned) == "list" or all(map(rate_of, rates))
        may_be_a_size = (
            is_called or _NO_RATE.search(function.name) or (self.time in used and not rates[1:])
        )
        if may_be_a_size and not is_for_a_solver:
            raise lines[header].source.mistake(_WHICH)
        self._name_variables(rates, self._start_entries(rates, used), used)

    def _read_body(self, lines: list[CodeLine], header: int, own: set[str]) -> tuple[int, ast.expr]:
        """The line that returns the rates, and what it returns."""
        used: set[str] = set()
        for index, line in enumerate(lines[header + 1 :], header + 1):
            match line.tree:
                case ast.Expr(value) if called(value) == "opened_with":
                    self.opened |= names_in_code(value)
                    continue
                case ast.Return(ast.expr() as value):
                    return index, value
                case ast.Expr(value) if called(value) == "list":
                    return index, value
                case ast.Global() | ast.Import() | ast.Expr(ast.Constant() | ast.Name("r")):
                    continue  # r is what is left of a raw docstring
            if not (pairs := list(assignments(line.tree))):
                raise line.unread()
            used |= names_in_code(*(value for _, value in pairs))
            for target, value in pairs:
                if isinstance(target, ast.Name):
                    name, source = target.id, pick(value)
                elif (entry := pick(target)) and entry[0] not in own:
                    name, source = "{}[{}]".format(*entry), None
                else:
                    raise line.unread()
                if name != "_" and name in (*self.helpers, *self.aliases, *own, *used):
                    message = f"{name} is changed here. In a model, a name has one formula."
                    raise Mistake(message, target.col_offset)
                if source and source[0] not in self.helpers:
                    self.aliases[name] = source
                else:
                    self.helpers[name] = value
        message = "This function never returns its rates. Paste all of it."
        raise lines[header].source.mistake(message)

    def _read_calls(self, function: ast.FunctionDef, lines: list[CodeLine]) -> bool:
        """Notes the start and the values that the function is passed. Gives whether it is used."""
        extra, seen = list(self.passed), ""
        nodes = (node for tree, _ in lines if tree for node in ast.walk(tree))
        for call in (node for node in nodes if isinstance(node, ast.Call)):
            given, at = arguments(call), call.col_offset
            is_handed = any(isinstance(v, ast.Name) and v.id == function.name for _, v in given)
            if called(call) in _SOLVERS:
                passed = self._read_solver(call, extra)
                if not is_handed:
                    continue  # through a lambda, whose own call comes next
            elif called(call) == function.name:
                passed = given[2:]
            elif is_handed:
                raise Mistake(f"{called(call)}() cannot be followed. Delete this line.", at)
            else:
                continue
            run = str([ast.dump(each) for each in (self.start, *(v for _, v in passed)) if each])
            if seen not in ("", run):
                raise Mistake("The model is run again here with other values. Keep one run.", at)
            seen, listed = run, [value for name, value in passed if not name]
            self.passed |= zip(extra, listed, strict=False)
            self.passed |= {name: value for name, value in passed if name}
            if function.args.vararg:
                self.passed[function.args.vararg.arg] = ast.List(listed[len(extra) :], ast.Load())
        return bool(seen)

    def _read_solver(self, call: ast.Call, extra: list[str]) -> Entries:
        given = arguments(call)
        by_name = {name: value for name, value in given if name}
        places = [name for name in _SOLVERS[called(call)] if name not in by_name]
        by_name |= zip(places, (value for name, value in given if not name), strict=False)
        if "iteration" in ast.dump(call) or "events" in by_name:
            message = "Only a plain run of rates can be read, with no steps or events."
            raise Mistake(message, call.col_offset)
        self.start = by_name.get("y0") or by_name.get("y")
        if "parms" not in by_name:
            return self.values.entries(by_name.get("args"))
        return [("", by_name["parms"]), *((n, by_name[n]) for n in extra[1:] if n in by_name)]

    def _rates(self, node: ast.expr) -> list[ast.expr]:
        match node:
            case ast.Call() if called(node) in ("list", "array", "asarray") and node.args:
                return self._rates(arguments(node)[0][1])  # the rest of R's list is only output
            case ast.Call() if called(node) == "c" and node.args:
                return [value for _, value in arguments(node)]
            case ast.List(items) | ast.Tuple(items) if items:
                return items
            case ast.Name(name) if f"{name}[{self.first_index}]" in self.helpers:
                count = sum(each.startswith(f"{name}[") for each in self.helpers)
                with suppress(KeyError):
                    return [self.helpers[f"{name}[{i + self.first_index}]"] for i in range(count)]
            case ast.Name(name) if name in self.helpers:
                rates = self._rates(self.helpers[name])
                return [node] if rates[0] is self.helpers[name] else rates
        return [node]

    def _start_entries(self, rates: list[ast.expr], used: set[str]) -> Entries:
        """With no solver's call, those of the one vector named like a start or the rates."""
        count = len(rates)
        if self.start is None:
            vectors = [
                each for each, names in self._named_vectors() if names == {*map(rate_of, rates)}
            ]
            if len(vectors) == 1:
                return self.values.entries(vectors[0])
            names = [
                n
                for n in self.values.given
                if n == self.state or (_STARTS.fullmatch(n) and n not in used)
            ]
            likely = [self.values.entries(self.values.of(name)) for name in names]
            likely = [entries for entries in likely if len(entries) == count]
            return likely[0] if len(likely) == 1 else []
        entries = self.values.entries(self.start)
        if entries and len(entries) != count:
            message = f"This start has {len(entries)} sizes, but the function lists {count} rates."
            raise Mistake(message, self.start.col_offset)
        return entries

    def _name_variables(self, rates: list[ast.expr], start: Entries, used: set[str]) -> None:
        by_rate = [rate_of(rate) for rate in rates]
        aliased = {at: name for name, (vector, at) in self.aliases.items() if vector == self.state}
        self.entry_names = [name for name, _ in start] if all(name for name, _ in start) else []
        if not self.entry_names and (self.state in self.opened or str in map(type, aliased)):
            if not all(by_rate) or not used & {*by_rate}:
                message = "Which size is this the rate of? Paste the starts too, as in c(N = 10)."
                raise Mistake(message, rates[0].col_offset)
            self.entry_names = by_rate
        self.variables: list[str] = []
        for index, rate in enumerate(rates):
            own = self.entry_names[index] if self.entry_names else ""
            numbered = f"{self.state}{index + self.first_index}" if rates[1:] else self.state
            name = aliased.get(index + self.first_index) or aliased.get(own) or own or numbered
            formula = self.helpers.get(rate.id, rate) if isinstance(rate, ast.Name) else rate
            self.variables.append(name)
            self.equations.append((name, "d{}/dt", formula))
            self.starts[name] = start[index][1] if start else self.values.of(f"{name}0")
        for rate, meant, name in zip(rates, by_rate, self.variables, strict=True):
            if meant != name and meant in self.variables:
                message = (
                    f"The sizes are in the order {', '.join(self.variables)}, but not the rates."
                )
                raise Mistake(message, rate.col_offset)

    def symbol(self, node: ast.expr) -> ast.expr:
        at, name = node.col_offset, node.id if isinstance(node, ast.Name) else ""
        if picked := self.aliases.get(name) or pick(node):
            return self._entry(*picked, at)
        if not name:
            raise Mistake("Only one entry at a time can be used, as in y[1].", at)
        if name in self.helpers:
            return self.helper(name, at)
        if self.state in self.opened and name in self.entry_names:
            return self._entry(self.state, name, at)
        for vector in sorted(self.opened - {self.state}):
            if self.values.entry(self._vector(vector), name):
                return self._entry(vector, name, at)
        if name == self.time:
            return ast.Name("t")
        if name == self.state:
            if self.variables[1:]:
                raise Mistake(f"{name} holds several sizes. Write out the rate of each.", at)
            return self.variable(self.variables[0], at)
        return self.parameter(name, name, self.passed.get(name) or self.values.of(name), at)

    def _vector(self, name: str) -> ast.expr | None:
        """With no call to say what is passed, the one vector that names what the function uses."""
        vector = self.passed.get(name) or self.values.of(name)
        if vector or name not in self.passed:
            return vector
        others = [
            each for each, names in self._named_vectors() if names & self.words - {*self.variables}
        ]
        if others[1:]:
            raise Mistake("There are several sets of values. Keep one.", others[1].col_offset)
        return others[0] if others else None

    def _named_vectors(self) -> Iterator[tuple[ast.expr, set[str]]]:
        for value, _ in (each for settings in self.values.given.values() for each in settings):
            if isinstance(value, ast.Dict) or (value and called(value) in ("c", "list", "dict")):
                yield value, {name for name, _ in self.values.entries(value)}

    def _entry(self, vector: str, which: str | int, at: int) -> ast.expr:
        if f"{vector}[{which}]" in self.helpers:
            return self.values.arithmetic(self.helpers[f"{vector}[{which}]"], self.symbol)
        for index, name in enumerate(self.variables if vector == self.state else ()):
            if which in (index + self.first_index, *self.entry_names[index : index + 1]):
                return self.variable(name, at)
        if vector in (self.state, *self.helpers, *self.aliases):
            raise Mistake(f"This entry of {vector} has no rate or formula of its own.", at)
        own, value = self.values.entry(self._vector(vector), which) or ("", None)
        if not value and self.values.entries(self._vector(vector)):
            raise Mistake(f"The value of this entry of {vector} cannot be found.", at)
        aliases = [name for name, source in self.aliases.items() if source == (vector, which)]
        name = (
            aliases[0]
            if aliases
            else own or (which if isinstance(which, str) else f"{vector}{which}")
        )
        return self.parameter(name, (vector, own or which), value, at)
