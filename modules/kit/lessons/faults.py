"""Mistakes in what an author wrote, and where they are."""

import codecs
import hashlib
import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from modules.kit.lab.topic import Upload
from popdyn.parameters import InvalidValue

LARGEST_FILE = 200_000
_KINDS = {str: "text in quotes", bool: "true or false", list: "a list", dict: "a table"}
# In double quotes, TOML takes the start of these commands for a tab, a form feed or the like.
_EATEN_TEX = re.compile(
    r"(?<!\\)\\([bf]|r(ight|ho)|t(imes|heta|au|ext|frac|ilde|o\b)|n(u|eq)\b)[a-z]*"
)
_SINGLE_QUOTES = "Put text with TeX in it between single quotes: '''…'''"


class LessonError(Exception):
    """A mistake, in one line. `near` is a piece of the author's text that helps to find it."""

    def __init__(self, message: str, near: str = "") -> None:
        super().__init__(message)
        self.near = near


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
        source = cls(str(path))
        with source.noting():
            if path.stat().st_size > LARGEST_FILE:
                raise LessonError(f"a file may have up to {LARGEST_FILE:,} bytes")
            return cls(str(path), decoded(path.read_bytes()))
        return source

    @classmethod
    def of(cls, file: Upload) -> "Source":
        return cls(file.name, decoded(file.content))

    def toml(self) -> dict[str, Any]:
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
        if eaten := _EATEN_TEX.search(json.dumps(read, default=str)):
            self._note(f"double quotes spoil {eaten[0]}. {_SINGLE_QUOTES}", eaten[0], "", 0)
            return {}
        return read

    @contextmanager
    def noting(self, table: str = "", entry: int = 0) -> Iterator[None]:
        """Notes a mistake made in this block, which reads the numbered `[[table]]`, and goes on."""
        try:
            yield
        except LessonError as error:
            self._note(str(error), error.near, table, entry)
        except InvalidValue as refusal:
            self._note(refusal.message, f"{refusal.name}=", table, entry)
        except OSError as error:
            self._note(f"it cannot be read: {error.strerror}", "", table, entry)

    def _note(self, cause: str, near: str, table: str, entry: int) -> None:
        heads = [m.start() for m in re.finditer(rf"^[ \t]*\[\[ *{table} *\]\]", self.text, re.M)]
        start, end = [*heads[entry - 1 :], None, None][:2] if 0 < entry <= len(heads) else (0, None)
        at = max(self.text.find(near, start, end), start or 0)
        self.faults.append(Fault(self.name, self.text.count("\n", 0, at) + 1, cause, entry))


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
    for name in needed:
        if not entry.get(name):
            raise LessonError(f"{what} lacks {name}")
    return entry
