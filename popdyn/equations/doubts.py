"""Questions about a model that can be read, but may not be what was meant.

Each has a repair for every reading. The answer is kept in the text, so it is asked only once.
"""

import re
from collections.abc import Iterator
from functools import cached_property

from popdyn.equations.functions import CONSTANTS
from popdyn.equations.names import LETTER, NAME, key_of, plain, start_of
from popdyn.equations.near_misses import look_alike, misspells, misspelt_functions
from popdyn.equations.parsing import ParsedModel
from popdyn.equations.sizes import changes_a_number, size_of
from popdyn.equations.tree import Mistake, Repair
from popdyn.equations.words import OPERANDS, Word, closing
from popdyn.numerals import number_text

_AS_DIGITS = str.maketrans("OolI", "0011")
_WITH_LETTERS_FOR_DIGITS = re.compile(r"(?<![\w.)])(?=[.OolI]*\d)[\d.OolI]+(?![\d.])")
_LINE_NUMBER = re.compile(r"\s+(\([1-9]\d*(?:\.\d+)*[a-z]?\)|\[[1-9]\d*(?:\.\d+)*\])$")
_ARGUMENT = re.compile(rf"[(\[] ?((t(?: ?[-+] ?\d)?)|{NAME}) ?[)\]]")


def first_doubt(parsed: ParsedModel) -> Mistake | None:
    return next(_Doubts(parsed).all(), None)


class _Doubts:
    def __init__(self, parsed: ParsedModel) -> None:
        self.parsed, self.structure, self.text = parsed, parsed.structure, plain(parsed.text)
        self.variables = parsed.structure.rules.variables
        self.formulas = [
            [Word(w.kind, w.text, w.start + each.start, w.end + each.start) for w in words]
            for each, words in zip(parsed.statements, parsed.structure.words, strict=True)
            if each.value is None
        ]
        local = {name for line in self.structure.lines for name in line.arguments}
        self.defined = {*self.structure.given, *local}
        known = {*self.defined, *CONSTANTS, "t", *map(start_of, self.variables)}
        self.names = [word for words in self.formulas for word in words if word.kind == "NAME"]
        self.unset = [word for word in self.names if word.text not in known]

    def all(self) -> Iterator[Mistake]:
        for words in self.formulas:
            yield from self._line_number(words)
        if self.unset:
            yield from self._functions()
            yield from self._numbers()
            yield from self._misspelt_names()
        for words in self.formulas:
            for index, word in enumerate(words):
                if word in self.unset:
                    yield from self._unset_name(words, index)
                elif word.kind in ("_POWER", "FUNCTION"):
                    yield from self._reach(words, index)
                elif word.kind in ("NAME", "_OVER"):
                    yield from self._lost_layout(words, index)
        yield from self._units()
        yield from self._idle_names()

    def _repair(self, label: str, *changes: tuple[int, int, str]) -> Repair:
        text = self.parsed.text
        for start, end, new in sorted(changes, reverse=True):
            text = text[:start] + new + text[end:]
        return Repair(label, text)

    def _use(self, start: int, end: int, new: str) -> Repair:
        return self._repair(f"Use {new}", (start, end, new))

    def _keep(self, start: int, end: int, label: str = "") -> Repair:
        """A symbol that has a value was meant, so each between these places is given its guess."""
        keys = dict.fromkeys(w.text for w in self.unset if w.start < end and w.end > start)
        symbols, spellings = self.parsed.symbols, self.structure.spellings
        lines = [
            f"{spellings[k]} = {number_text(symbols[k].value if k in symbols else 1)}" for k in keys
        ]
        own = f"Keep {' and '.join(spellings[key] for key in keys)} as a parameter"
        label = label or (own if len(keys) == 1 else f"Keep {self._product(start, end)}")
        return Repair(label, f"{self.parsed.text}\n{'; '.join(lines)}")

    def _product(self, start: int, end: int) -> str:
        inside = (w for words in self.formulas for w in words if start < w.end > w.start < end)
        return " × ".join(self.text[word.start : word.end] for word in inside)

    def _has_unset(self, start: int, end: int) -> bool:
        return any(word.start < end and word.end > start for word in self.unset)

    @cached_property
    def _runs(self) -> list[re.Match[str]]:
        """The runs of letters that hold a symbol with no value."""
        return [run for run in re.finditer(NAME, self.text) if self._has_unset(*run.span())]

    def _functions(self) -> Iterator[Mistake]:
        for start, end, name in misspelt_functions(self.text, self.defined):
            if self._has_unset(start, end):
                message = f"There is no function {self.text[start:end]}. Did you mean {name}?"
                yield Mistake(message, start, self._use(start, end, name), self._keep(start, end))

    def _numbers(self) -> Iterator[Mistake]:
        for found in _WITH_LETTERS_FOR_DIGITS.finditer(self.text):
            digits = found[0].translate(_AS_DIGITS)
            whole = not re.match(r"[a-z_]", self.text[found.end() :])
            if whole and digits != found[0] and self._has_unset(*found.span()):
                message = f"{found[0]} has a letter in it. Did you mean {digits}?"
                repairs = self._use(*found.span(), digits), self._keep(*found.span())
                yield Mistake(message, found.start(), *repairs)
        for words in self.formulas:
            if words[0].kind != "NUMBER" or len(words) < 2:
                continue
            rest = [word for word in words[1:] if word.kind in ("NAME", "FUNCTION", "_PLUS")]
            statement = next(s for s in self.parsed.statements if s.place[0] == words[0].start)
            is_a_value = re.fullmatch(
                rf"{NAME}(?:[(\[]0[)\]])?\s*", statement.form.partition("=")[0]
            )
            if is_a_value and rest and all(word in self.unset for word in rest):
                start, end = words[0].end, words[-1].end
                if re.fullmatch(rf"[ /]*{LETTER}[^*+]*", after := self.text[start:end]):
                    message = f"Is “{after.strip()}” a unit, or part of a formula? It has no value."
                    yield self._after_number(
                        words[0].start, start, end, message, self._keep(start, end)
                    )

    def _after_number(self, at: int, start: int, end: int, message: str, *more: Repair) -> Mistake:
        figure, after = self.text[at:start], self.text[start:end]
        repairs = [self._repair(f"Use just {figure}", (start, end, "")), *more]
        per, word = re.findall(r"^\W*(per )?(\w*)", after)[0]
        size = size_of(word) or (float(word) if per and word.isascii() and word.isdigit() else None)
        if size and re.fullmatch(r"\d{1,20}\.?\d*", figure):
            value = float(figure) / size if per else float(figure) * size
            repairs.insert(0, self._use(at, end, number_text(float(f"{value:.12g}"))))
        return Mistake(message, end - len(after.lstrip()), *repairs)

    def _units(self) -> Iterator[Mistake]:
        for each in self.parsed.statements:
            if changes_a_number(each.unit):
                at, start = each.place
                message = f"Does “{each.unit.strip()}” change the number? Write it all in digits."
                yield self._after_number(at, start, start + len(each.unit), message)

    def _misspelt_names(self) -> Iterator[Mistake]:
        spellings = self.structure.spellings
        names = [key for key in self.structure.given if key in spellings]
        used = {word.text for words in self.formulas for word in words}
        for run in self._runs:
            inside = [w for w in self.names if run.start() <= w.start < run.end()]
            spans = [(a.start, b.end) for a in inside for b in inside if a.start <= b.start]
            for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
                typed = self.text[start:end]
                if not self._has_unset(start, end):
                    continue
                for key in names:
                    name = spellings[key]
                    is_a_product = name in (typed[1:], typed[:-1]) and typed[-1] != typed[-2]
                    if not is_a_product and (misspells(typed, name) or misspells(typed, key)):
                        yield self._instead_of(typed, name, [(start, end)])
        for word in self.unset:
            spans = [(each.start, each.end) for each in self.unset if each.text == word.text]
            for key in [*names, *["t"] * ("t" not in used)]:
                is_idle = key not in used and key not in (*self.variables, "t")
                same_stem = key.partition("_")[0] == word.text or word.text.partition("_")[0] == key
                by_case = key.lower().replace("_", "") == word.text.lower().replace("_", "")
                foreign = not word.text.isascii() and not "Α" <= word.text[0] <= "ω"
                alike = look_alike(key, word.text) and (is_idle or foreign)
                primed = key.replace("′", "") == word.text.replace("′", "")
                if (by_case or alike or primed or (is_idle and same_stem)) and not self._touch(
                    word.text, key
                ):
                    yield self._instead_of(spellings[word.text], spellings.get(key, key), spans)

    def _touch(self, parameter: str, variable: str) -> bool:
        """Whether one multiplies the other, as in rR, which nobody writes for R²."""
        for words in self.formulas if variable in self.variables else ():
            factors = "".join(f"<{w.text}>" if w.kind == "NAME" else w.text for w in words)
            if re.search(rf"<{parameter}>(?:\*|<[^>]*>)*<{variable}>", factors):
                return True
        return False

    def _instead_of(self, typed: str, name: str, spans: list[tuple[int, int]]) -> Mistake:
        has = "t is the time" if name == "t" else f"{name} does"
        has = f"{name} has an equation" if key_of(name) in self.variables else has
        repair = self._repair(f"Use {name}", *((*span, name) for span in spans))
        is_timed = self.text.startswith(("[t]", "(t)"), spans[0][1])  # so it is no parameter
        message = f"{typed} has no value, but {has}. Did you mean {name}?"
        return Mistake(message, spans[0][0], repair, *[self._keep(*spans[0])] * (not is_timed))

    def _unset_name(self, words: list[Word], index: int) -> Iterator[Mistake]:
        word, text = words[index], self.text
        start, end = word.start, word.end
        typed, keep = text[start:end], self._keep(start, end)
        before = words[index - 1].kind if index else ""
        after = words[index + 1] if index + 1 < len(words) else Word("", "", end, end)
        stem, _, below = word.text.partition("_")
        if stem in self.variables and below in ("2", "3", "4") and "_" not in typed:
            power = f"{typed[:-1]}^{below}"
            yield Mistake(
                f"Is {typed} a power, {power}?", start, self._use(start, end, power), keep
            )
        elif stem in self.variables and below[1:] and below[0] == "t" and len(below) < 4:
            product = f"{stem}[t] {below[1:]}"
            yield Mistake(
                f"Is {typed} short for {product}?", start, self._use(start, end, product), keep
            )
        elif typed in "xX" and before in ("NAME", "NUMBER", "_CLOSE") and after.kind in OPERANDS:
            spans = [(each.start, each.end, "×") for each in self.unset if each.text == typed]
            yield Mistake(f"Does {typed} mean “times”?", start, self._repair("Use ×", *spans), keep)
        elif typed == "e" and self._may_be_a_power(words, index):
            last = _end_of_term(words, index + 1)
            power = f"e^({text[after.start : words[last].end]})"
            repair = self._use(start, words[last].end, power)
            yield Mistake(f"e has no value. Did you mean {power}?", start, repair, keep)
        elif before == "NUMBER" and len(typed) > 2 and (size := size_of(typed)):
            repair = self._use(start, end, f"× {number_text(size)}")
            yield Mistake(f"Does “{typed}” change the number before it?", start, repair, keep)
        elif re.fullmatch("[a-z]{4,5}", typed) and typed[-1] in self.variables:
            repair = self._use(start, end, " ".join(typed))
            yield Mistake(f"Is {typed} one name, or {' × '.join(typed)}?", start, repair, keep)
        elif found := _ARGUMENT.match(text[end:]):
            if found[2] or key_of(found[1]) in self.variables:
                called = typed + found[0]
                message = f"{called} has no equation. Add one, or say that {typed} is a number."
                alone = self._use(start, end + found.end(), typed)
                times = self._use(start, end + found.end(), f"{typed} × ({found[1]})")
                yield Mistake(message, start, alone, times)

    def _may_be_a_power(self, words: list[Word], index: int) -> bool:
        """Copying drops the raising of e^(−aP) and e^(rt). But the e of eaNP is an efficiency."""
        after = words[index + 1 : _end_of_term(words, index + 1) + 1]
        if not after or after[0].kind not in (*OPERANDS, "_MINUS"):
            return False
        if after[0].start > words[index].end and not self.structure.rules.in_steps:
            return False
        has_bracket = any(word.kind == "_OPEN" for word in after)
        timed = any(word.text == "t" for word in after)
        return (
            after[0].kind in ("_MINUS", "_OPEN")
            or timed
            or (has_bracket and self.structure.rules.in_steps)
        )

    def _reach(self, words: list[Word], index: int) -> Iterator[Mistake]:
        """How far a power goes, or a function that has no brackets."""
        word, first, text = words[index], words[index + 1], self.text
        lead = words[index - 1] if word.kind == "_POWER" else word
        if word.kind == "_POWER" and lead.text == "e" and "e" in self.defined:
            last = closing(words, index + 1)
            if any(w.kind in ("NAME", "_MINUS") for w in words[index + 1 : last + 1]):
                power = text[first.start : words[last].end]
                euler = f"exp{power}" if power[0] in "([{" else f"exp({power})"
                repairs = (
                    self._use(lead.start, words[last].end, euler),
                    self._repair("Use my own e", (lead.start, lead.end, "(e)")),
                )
                yield Mistake(
                    "You gave e a value. Is this one Euler’s number?", lead.start, *repairs
                )
        if first.kind == "_OPEN" and first.end > first.start:
            return
        last = closing(words, index + 1)
        if last + 1 == len(words):
            return
        following = words[last + 1]
        touches = following.start == words[last].end
        is_ricker = (
            lead.text == "ℯ"
            and text[words[last].end - 1] in ")]}"
            and words[last - 1].kind == "_CLOSE"
        )
        if (
            is_ricker
            and touches
            and following.kind in ("_PLUS", "_MINUS")
            and text[following.end] != " "
        ):
            far = _end_of_term(words, last + 1)
        elif following.kind not in (*OPERANDS, "_OVER") or following.kind == "FUNCTION":
            return
        elif word.kind == "FUNCTION" or lead.text == "ℯ":
            far = _end_of_term(words, last + 1)
        elif re.match(r"(?:1/[234]|2/3|3/[24])(?![\d.])", text[first.start :]) and word.text == "^":
            far = last + 2
        else:
            return
        start, near, end = first.start, words[last].end, words[far].end
        if words[far].text == "ℯ" or any(w.text == "ℯ" for w in words[last + 1 : far]):
            return  # e^a e^b
        head = text[lead.start : start].rstrip()
        ways = f"{head}({text[start:end]})", f"{head}({text[start:near]}){text[near:end]}"
        what = "the power" if word.kind == "_POWER" else head
        message = f"Where does {what} end? Brackets will say."
        yield Mistake(message, lead.start, *(self._use(lead.start, end, way) for way in ways))

    def _lost_layout(self, words: list[Word], index: int) -> Iterator[Mistake]:
        """What is left of a tall fraction or a subscript that was copied as plain text."""
        word, text = words[index], self.text
        typed = text[word.start : word.end]
        if word.kind == "_OVER" and [each.text for each in words[index + 1 : index + 3]] == [
            "1",
            "+",
        ]:
            start, end = words[index + 1].start, words[_end_of_term(words, index + 3)].end
            repairs = (
                self._use(start, end, f"({text[start:end]})"),
                self._repair("Leave out /1", (word.start, words[index + 1].end, "")),
            )
            yield Mistake(
                f"Only the 1 is below the line. Should all of {text[start:end]} be?",
                start,
                *repairs,
            )
        elif word.text in self.variables and typed.endswith("t") and self.structure.rules.in_steps:
            name = self.structure.spellings[word.text]
            if typed != name and (found := re.match(r"([-+])([1-3])(?![\d.])", text[word.end :])):
                end = word.end + found.end()
                ways = f"{name}[t{found[0]}]", f"{name}[t] {found[1]} {found[2]}"
                message = f"Is {typed}{found[0]} the size at another step?"
                yield Mistake(
                    message, word.start, *(self._use(word.start, end, way) for way in ways)
                )
        elif (
            word.text in self.structure.settings
            and word.text not in map(start_of, self.variables)
            and (found := re.match(r"\[ ?t ?\]|\(t\)", text[word.end :]))
        ):
            ways, end = (typed, f"{typed} × t"), word.end + found.end()
            message = f"{typed} is a number, so it does not change with t. Which did you mean?"
            yield Mistake(message, word.start, *(self._use(word.start, end, way) for way in ways))

    def _line_number(self, words: list[Word]) -> Iterator[Mistake]:
        if found := _LINE_NUMBER.search(self.text, words[0].end, words[-1].end):
            before = [word for word in words if word.start < found.start(1)][-1]
            if before.kind in ("NAME", "NUMBER", "_CLOSE"):
                repairs = (
                    self._repair(f"Delete {found[1]}", (*found.span(), "")),
                    self._repair("Multiply by it", (found.start(), found.start(1), " × ")),
                )
                yield Mistake(
                    f"Is {found[1]} only the equation’s number?", found.start(1), *repairs
                )

    def _idle_names(self) -> Iterator[Mistake]:
        """A value that nothing uses, beside a start that has none: No = 5 for N0 = 5."""
        used = {word.text for word in self.names}
        for key, index in self.structure.given.items():
            statement = self.parsed.statements[index]
            if key in used or key in self.parsed.symbols or statement.value is None:
                continue
            typed, start = statement.form.partition("=")[0].strip(), statement.start
            for variable, name in zip(self.variables, self.parsed.names, strict=True):
                like = re.fullmatch(
                    rf"{re.escape(name)}_?(?:[0o]|init|initial|start)?", typed, re.IGNORECASE
                )
                if like and start_of(variable) not in self.structure.given:
                    repair = self._use(start, start + len(typed), f"{name}(0)")
                    guess = self.parsed.symbols[start_of(variable)].value
                    keep = Repair(
                        f"Keep {typed} apart", self.parsed.with_value(start_of(variable), guess)
                    )
                    yield Mistake(
                        f"No equation uses {typed}. Is it the start, {name}(0)?",
                        start,
                        repair,
                        keep,
                    )


def _end_of_term(words: list[Word], first: int) -> int:
    """The last word before the next +, − or comma, within the brackets that hold `first`."""
    last = min(first, len(words) - 1)
    last = closing(words, last) if words[last].kind == "_OPEN" else last
    while last + 1 < len(words) and words[last + 1].kind not in ("_PLUS", "_CLOSE", "_COMMA"):
        if words[last + 1].kind == "_MINUS" and words[last].kind in ("NAME", "NUMBER", "_CLOSE"):
            break
        last = closing(words, last + 1) if words[last + 1].kind == "_OPEN" else last + 1
    return last
