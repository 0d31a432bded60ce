"""A model's words at their places in the whole text, and repairs made by changing some of them."""

from collections.abc import Iterator

from popdyn.equations.functions import CONSTANTS
from popdyn.equations.names import plain, start_of
from popdyn.equations.parsing import ParsedModel
from popdyn.equations.tree import Mistake, Repair
from popdyn.equations.words import Word
from popdyn.numerals import number_text

ENDS = ("NAME", "NUMBER", "_CLOSE")
"""The kinds of word that can end a factor."""


class TypedText:
    def __init__(self, parsed: ParsedModel) -> None:
        self.parsed, self.structure, self.text = parsed, parsed.structure, plain(parsed.text)
        self.variables, self.spellings = self.structure.rules.variables, self.structure.spellings
        self.formulas = [
            [Word(w.kind, w.text, w.start + each.start, w.end + each.start) for w in words]
            for each, words in zip(parsed.statements, self.structure.words, strict=True)
            if each.value is None
        ]
        local = {name for line in self.structure.lines for name in line.arguments}
        self.defined = {*self.structure.given, *local}
        known = {*self.defined, *CONSTANTS, "t", *map(start_of, self.variables)}
        self.names = [word for words in self.formulas for word in words if word.kind == "NAME"]
        self.unset = [word for word in self.names if word.text not in known]

    def each(self, *kinds: str) -> Iterator[tuple[list[Word], int, Word]]:
        """Each word of these kinds, after its formula and its index there."""
        for words in self.formulas:
            yield from ((words, i, word) for i, word in enumerate(words) if word.kind in kinds)

    def of(self, first: Word, last: Word | None = None) -> str:
        return self.text[first.start : (last or first).end]

    def unset_within(self, start: int, end: int) -> list[Word]:
        return [word for word in self.unset if word.start < end and word.end > start]

    def repair(self, label: str, *changes: tuple[int, int, str]) -> Repair:
        text = self.parsed.text
        for start, end, new in sorted(changes, reverse=True):
            text = text[:start] + new + text[end:]
        return Repair(label, text)

    def use(self, start: int, end: int, new: str) -> Repair:
        return self.repair(f"Use {new}", (start, end, new))

    def keep(self, start: int, end: int) -> Repair:
        """A symbol that has a value was meant, so each between these places is given its guess."""
        values = {key: symbol.value for key, symbol in self.parsed.symbols.items()}
        unset = {
            self.spellings[w.text]: values.get(w.text, 1) for w in self.unset_within(start, end)
        }
        line = "; ".join(f"{name} = {number_text(value)}" for name, value in unset.items())
        label = f"Keep {', '.join(unset)} as {'parameters' if len(unset) > 1 else 'a parameter'}"
        return Repair(label, f"{self.parsed.text}\n{line}")

    def either(self, message: str, start: int, end: int, *ways: str) -> Mistake:
        """A question whose answers are ways to write what lies between these places."""
        return Mistake(message, start, *(self.use(start, end, way) for way in ways))

    def or_keep(self, message: str, start: int, end: int, way: str) -> Mistake:
        return Mistake(message, start, self.use(start, end, way), self.keep(start, end))
