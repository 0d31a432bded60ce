"""The typed text as a parameter, whose symbols are its parts, and the topic's few others."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape
from typing import Any
from urllib.parse import quote

from modules.kit import RESERVED, Document, Part, control_of
from modules.topics.model.typeset import typeset
from popdyn.equations import Mistake, Symbol, read, review
from popdyn.equations.names import key_of, spelling
from popdyn.parameters import InvalidValue, Number, Text

_LONGEST_IN_A_LINK = 1800  # a QR code holds little more
_MAIN_SLIDERS = 3  # and Time
_BUDWORM = """dN/dt = rN(1 − N/K) − hN²/(a² + N²)
h = 110 [0 to 200]  # Birds’ catch
r = 0.5; K = 1000; a = 100
N(0) = 20 [0 to 1000]"""
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff]")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# The page keeps controls in JavaScript objects, which have these names already.
_INHERITED = ("constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable")
_TAKEN = {*RESERVED, *_INHERITED, "toLocaleString", "toString", "valueOf", "link", "upload"}


def slider_for(symbol: Symbol) -> tuple[float, float, float]:
    """The range typed after it, or from zero to a round number at least twice its value."""
    if symbol.ends:
        low, high = symbol.ends
    elif symbol.in_steps and (0.1 if symbol.key in ("r", "R", "λ") else 1) <= symbol.value <= 4:
        low, high = 0, 4  # the usual maps go from rest to chaos within this
    else:
        wanted = max(2 * abs(symbol.value), 1e-9) if symbol.value else 1
        power = math.floor(math.log10(wanted))
        high = min(next(n for m in (1, 2, 5, 10) if (n := float(f"{m}e{power}")) >= wanted), 1e15)
        low = -high if symbol.value < 0 else 0
    return low, high, float(f"1e{max(math.floor(math.log10((high - low) / 99.9)), -12)}")


@lru_cache(maxsize=256)
def symbols_of(text: str) -> dict[str, Symbol]:
    """By the names of their controls: as they were typed, and N_0 for N(0)."""
    found = {}
    for symbol in read(text).symbols.values():
        name = spelling(symbol.written.replace("(0)", "_0"))
        is_like_a_start = name.endswith("_0") and symbol.key != key_of(symbol.key)
        found[name + "_" * (name in _TAKEN or is_like_a_start)] = symbol
    return found


@lru_cache(maxsize=2048)
def _part(name: str, symbol: Symbol) -> Part:
    is_start = symbol.written.endswith("(0)")
    shown = key_of(symbol.key)
    if is_start:  # as R(0), since R₀ means something else
        shown = re.sub(r"_(\d+)$", lambda m: m[1].translate(_LOWERED), shown[:-2]) + "(0)"
    label = symbol.comment[:40] or "Start" * is_start
    return Part(
        name=name, label=label, symbol=shown, default=symbol.value, slider=slider_for(symbol)
    )


@lru_cache(maxsize=256)
def _parts(text: str) -> dict[str, Part]:
    return {name: _part(name, each._replace(place=None)) for name, each in symbols_of(text).items()}


def _minor_parts(text: str) -> Collection[str]:
    """With several variables, the first three sliders that comments name stand for the rest."""
    symbols = symbols_of(text)
    main = [name for name, symbol in symbols.items() if symbol.comment][:_MAIN_SLIDERS]
    if read(text).model.size == 1 or len(main) < _MAIN_SLIDERS:
        return ()
    return symbols.keys() - main


@lru_cache(maxsize=1024)
def _control(name: str, label: str, symbol: str, slider: tuple[float, float, float]) -> str:
    return control_of(Part(name=name, label=label, symbol=symbol, slider=slider))


@dataclass(frozen=True, kw_only=True)
class Equations(Document):
    @property
    def accepts(self) -> str:
        return "text, such as dN/dt = rN"

    def parse(self, raw: object) -> str:
        """Spaces stay as they were typed, so that a mistake's place is its place in the box."""
        if not isinstance(raw, str):
            raise self.refusal()
        text = _as_in_box(raw)
        try:
            _check(text)
        except Mistake as mistake:
            raise InvalidValue(self.name, self._placed(_fault(text) or mistake, text)) from None
        return text

    def check_typed(self, raw: object) -> None:
        """A link runs with its question beside it. Someone who is typing answers first."""
        text = self.parse(raw)
        if doubt := review(text):
            raise InvalidValue(self.name, self._placed(doubt, text))

    def advice(self, text: str) -> dict[str, Any] | None:
        text = _as_in_box(text)
        if not (fault := _fault(text)):
            return None
        repairs = [each._asdict() for each in fault.repairs]
        return {"message": self._placed(fault, text), "repairs": repairs}

    def _placed(self, mistake: Mistake, text: str) -> str:
        line, column = text.count("\n", 0, mistake.at) + 1, text.rfind("\n", 0, mistake.at)
        return f"{self.label}, line {line}, character {mistake.at - column}: {mistake.message}"

    def parts(self, text: str) -> Mapping[str, Part]:
        return _parts(text)

    def minor_parts(self, text: str) -> Collection[str]:
        return _minor_parts(text)

    def with_part(self, text: str, name: str, value: float) -> str:
        return read(text).with_value(symbols_of(text)[name].key, value)

    def outdated_by(self, old: str, new: str) -> Collection[str]:
        """A diagram's range belongs to the equations and the sliders that it was chosen for."""
        before, after = (
            (typeset(read(text).structure), {n: p.slider for n, p in _parts(text).items()})
            for text in (old, new)
        )
        return () if before == after else (SWEEP_FROM.name, SWEEP_TO.name)

    def for_editor(self, text: str) -> dict[str, Any]:
        parsed = read(text)
        notes = "".join(f"<p>{escape(note)}</p>" for note in parsed.notes)
        controls = {n: _control(n, p.label, p.symbol, p.slider) for n, p in _parts(text).items()}
        return {"understood": typeset(parsed.structure) + notes, "controls": controls}


def _as_in_box(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip()


def _unprintable(text: str) -> Mistake | None:
    found = _UNPRINTABLE.search(text)
    return Mistake("An unprintable character stands here.", found.start()) if found else None


def _fault(text: str) -> Mistake | None:
    return _unprintable(text) or review(text)


@lru_cache(maxsize=256)
def _check(text: str) -> None:
    if mistake := _unprintable(text):
        raise mistake
    read(text)
    if (
        3 * len(text.encode()) > _LONGEST_IN_A_LINK
        and len(quote(text, safe="")) > _LONGEST_IN_A_LINK
    ):
        raise Mistake("This is too long to fit in a link. Shorten the comments.", len(text) - 1)


EQUATIONS = Equations(name="equations", label="Equations", default=_BUDWORM, editor="model/editor")
TIME = Number(
    name="time",
    label="Time",
    symbol="t",
    meaning="How long the model runs: in the unit of its rates, or in steps",
    default=30,
    low=0.001,
    high=10_000,
    slider=(1, 200, 1),
    log=True,
)
SWEEP = Text(name="sweep", label="Parameter to vary")
VARIABLE = Text(name="variable", label="Variable to show")
SWEEP_FROM = Number(
    name="sweep_from",
    label="Vary it from",
    default=None,
    low=-1e15,
    high=1e15,
    slider=(0, 1, 0.01),
    can_be_off=True,
)
SWEEP_TO = replace(SWEEP_FROM, name="sweep_to", label="Vary it to")
PARAMETERS = (EQUATIONS, TIME, SWEEP, VARIABLE, SWEEP_FROM, SWEEP_TO)
_TAKEN |= {each.name for each in PARAMETERS}
