"""Mistakes in what an author wrote, and where they are."""

import codecs
import hashlib
import json
import logging
import math
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import orjson

from modules.kit.views.topic import Upload
from popdyn.parameters import InvalidValue

T = TypeVar("T")
LARGEST_FILE = 200_000
_KINDS = {str: "text in quotes", bool: "true or false", list: "a list", dict: "a table"}
# In double quotes, TOML takes the start of these commands for a tab, a form feed or the like.
_EATEN_TEX = re.compile(
    r"(?<!\\)\\([bf]|r(ight|ho)|t(imes|heta|au|ext|frac|ilde|o\b)|n(u|eq)\b)[a-z]*"
)
_SINGLE_QUOTES = "Put text with TeX in it between single quotes: '''…'''"
# The parser's time and memory grow with the square of a dotted key's length.
_LONG_KEY = re.compile(
    r"""^[ \t\[]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){50}""", re.M
)
_LONG_NUMBER = re.compile(r"\d[\d_]{18}|0x\w{16}")
_log = logging.getLogger("popdyn")


class LessonError(Exception):
    """A mistake, in one line. `near` is a piece of the author's text that helps to find it."""

    def __init__(self, message: str, near: str = "") -> None:
        super().__init__(message)
        self.near = near


@contextmanager
def as_mistakes() -> Iterator[None]:
    """The last resort around work on an author's text: logs what no check foresaw."""
    try:
        yield
    except (LessonError, InvalidValue):
        raise
    except TimeoutError:
        raise LessonError("this takes too long to work out") from None
    except Exception as error:
        if type(error) is RuntimeError:  # a worker was lost, which is no fault of the author's
            raise
        _log.exception("popdyn: an author's text raised an unforeseen error")
        raise LessonError(f"popdyn cannot use this ({type(error).__name__})") from None


def or_cause(work: Callable[..., T], *arguments: Any) -> T | str:
    """The work's result, or else the cause of the author's mistake that stopped it."""
    try:
        with as_mistakes():
            return work(*arguments)
    except (LessonError, InvalidValue) as error:
        return str(error)


@dataclass(frozen=True)
class Fault:
    file: str
    line: int
    cause: str
    entry: int = 0
    """Which stop or question it is in, from 1."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.cause}"


class Source:
    """An author's file, and the faults found in it."""

    def __init__(self, name: str, text: str = "") -> None:
        self.name, self.text = name, text.replace("\r\n", "\n")
        self.faults: list[Fault] = []

    @classmethod
    def read(cls, path: Path) -> "Source":
        return cls(str(path), decoded(path.read_bytes()))

    @classmethod
    def of(cls, file: Upload) -> "Source":
        return cls(file.name, decoded(file.content))

    def toml(self) -> dict[str, Any]:
        if long := _LONG_KEY.search(self.text):
            self.note("this name has too many dots", long[0])
            return {}
        try:
            read = tomllib.loads(self.text)
        except (ValueError, RecursionError) as error:
            place = re.search(r" \(at (?:line (\d+)|end).*", str(error))
            line = int(place[1]) if place and place[1] else self.text.count("\n") + 1
            cause = str(error)[: place.start() if place else None]
            if "\\" in cause or "hex value" in cause:
                cause += f". {_SINGLE_QUOTES}"
            elif re.search(r"[=\[,]\s*[“”‘’]", self.text.split("\n")[line - 1]):
                cause += '. Its quotes must be straight, as in "text", not curly'
            self.faults.append(Fault(self.name, line, f"this is not valid TOML: {cause}"))
            return {}
        try:
            orjson.dumps(read)  # as links and pages will need to
        except orjson.JSONEncodeError:
            if long := _LONG_NUMBER.search(self.text):
                self.note("this number has too many digits: write it as in 2e20", long[0])
            else:
                self.note("its lists or tables are nested too deeply")
            return {}
        if eaten := _EATEN_TEX.search(json.dumps(read, default=str)):
            self.note(f"double quotes spoil {eaten[0]}. {_SINGLE_QUOTES}", eaten[0])
            return {}
        return read

    @contextmanager
    def noting(self, table: str = "", entry: int = 0) -> Iterator[None]:
        """Notes a mistake made in this block, which reads the numbered `[[table]]`, and goes on."""
        try:
            with as_mistakes():
                yield
        except LessonError as error:
            self.note(str(error), error.near, table, entry)
        except InvalidValue as refusal:
            self.note(refusal.message, f"{refusal.name}=", table, entry)

    def note(self, cause: str, near: str = "", table: str = "", entry: int = 0) -> None:
        heads = [m.start() for m in re.finditer(rf"^[ \t]*\[\[ *{table} *\]\]", self.text, re.M)]
        start, end = [*heads[entry - 1 :], None, None][:2] if 0 < entry <= len(heads) else (0, None)
        at = max(self.text.find(near, start, end), start or 0)
        line = self.text.count("\n", 0, at) + 1
        self.faults.append(Fault(self.name, line, " ".join(cause.splitlines()), entry))


def decoded(content: bytes) -> str:
    """Text as any of Notepad's encodings saves it."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def digest(content: bytes) -> str:
    """Enough to tell later whether something has changed."""
    return hashlib.sha256(content).hexdigest()[:12]


def fields_of(entry: object, what: str, kinds: Mapping[str, Any], *needed: str) -> dict[str, Any]:
    """A table whose fields are all known, of the right kind, and there if needed."""
    if not isinstance(entry, dict):
        raise LessonError(f"{what} must be a table")
    for name, value in entry.items():
        if name not in kinds:
            known = ", ".join(kinds)
            raise LessonError(f"{what} has an unknown field, {name[:40]}. There are: {known}", name)
        if kinds[name] is list and isinstance(value, dict):
            raise LessonError(f"each {name} needs double brackets, as in [[{name}]]", f"{name}]")
        if not isinstance(value, kinds[name]):
            kind = _KINDS.get(kinds[name], "a number" if isinstance(1, kinds[name]) else "text")
            raise LessonError(f"{name} in {what} must be {kind}", name)
        if isinstance(value, float) and not math.isfinite(value):
            raise LessonError(f"{name} in {what} must be a finite number", name)
    for name in needed:
        if not entry.get(name):
            raise LessonError(f"{what} lacks {name}")
    return entry


def texts_in(fields: Mapping[str, Any], name: str) -> list[str]:
    """A field that lists names, without repeats. TOML reads some names as numbers or dates."""
    entries = fields.get(name, ())
    if any(isinstance(each, list | dict) for each in entries):
        raise LessonError(f"{name} must be a list of names in quotes", name)
    return list(dict.fromkeys(map(str, entries)))
