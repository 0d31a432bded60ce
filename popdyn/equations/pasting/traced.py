"""Text that is being rewritten, whose characters remember where they stood at first."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from popdyn.equations.tree import Mistake


@dataclass(frozen=True)
class Traced:
    text: str
    places: list[int]

    @classmethod
    def of(cls, text: str) -> "Traced":
        return cls(text, list(range(len(text))))

    def __getitem__(self, part: slice) -> "Traced":
        return Traced(self.text[part], self.places[part])

    def place(self, at: int) -> int:
        return self.places[min(at, len(self.places) - 1)] if self.places else 0

    def mistake(self, message: str, at: int = 0) -> Mistake:
        return Mistake(message, self.place(at))

    def sub(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> "Traced":
        """As re.sub, line by line. In `new`, §1 is the first group, which keeps its places."""
        pieces, places, done = [], [], 0
        for found in re.finditer(pattern, self.text, re.MULTILINE):
            pieces.append(self.text[done : found.start()])
            places += self.places[done : found.start()]
            for index, part in enumerate(
                re.split(r"§(\d)", new if isinstance(new, str) else new(found))
            ):
                group = self[slice(*found.span(int(part)))] if index % 2 else None
                pieces.append(group.text if group else part)
                places += group.places if group else [self.place(found.start())] * len(part)
            done = found.end()
        return Traced("".join(pieces) + self.text[done:], places + self.places[done:])
