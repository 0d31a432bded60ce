"""A text parameter that holds numbers of its own, as a model's equations do.

Its parts are set by name, like any parameter: by a slider, a link, a tour or a question. Setting
one rewrites the text, which is all that the link keeps.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from popdyn.parameters import InvalidValue, Number, Parameter, Text


@dataclass(frozen=True, kw_only=True)
class Part(Number):
    """Its default is its value in the text."""

    label: str = ""
    default: float = 0.0
    low: float = -1e15
    high: float = 1e15
    slider: tuple[float, float, float] = (0, 1, 0.01)

    def refusal(self, reason: str = "") -> InvalidValue:
        return InvalidValue(self.name, f"{self.name} {reason or f'must be {self.accepts}'}.")


@dataclass(frozen=True, kw_only=True)
class Document(Text):
    editor: str
    """Names its control: a template in modules/topics/, and a script and a style sheet in www/."""

    def parts(self, text: str) -> Mapping[str, Part]:
        raise NotImplementedError

    def minor_parts(self, text: str) -> Collection[str]:
        """Those whose controls go under More."""
        return ()

    def with_part(self, text: str, name: str, value: float) -> str:
        raise NotImplementedError

    def outdated_by(self, old: str, new: str) -> Collection[str]:
        """The topic's parameters that return to their defaults when `new` is typed over `old`."""
        return ()

    def for_editor(self, text: str) -> dict[str, Any]:
        """What its script finds in the page's `state.document`."""
        raise NotImplementedError

    def advice(self, text: str) -> dict[str, Any] | None:
        """What is wrong or doubtful in any text, even a refused one, and the repairs on offer."""
        raise NotImplementedError


class WithParts(dict[str, Parameter]):
    """A topic's parameters. Any other name is taken for a part, until a text is at hand."""

    def __missing__(self, name: str) -> Parameter:
        return Part(name=name, symbol=name)
