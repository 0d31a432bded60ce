"""Cuts pasted R or Python into statements, each as a Python syntax tree. Nothing is run."""

import ast
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from popdyn.equations.names import plain
from popdyn.equations.pasting.traced import Traced
from popdyn.equations.tree import Mistake

_QUOTES_AND_COMMENTS = r"""("{3}|'{3})[\s\S]*?\1|(["'])(.*?)\2|#.*"""


class CodeLine(NamedTuple):
    tree: ast.stmt | None
    """None if it cannot be parsed. Each node's `col_offset` is its place in the pasted text."""
    source: Traced

    def unread(self) -> Mistake:
        if found := re.match(r"([^=:]+?) *(?:\*\*|[-+*/])=", self.source.text):
            message = f"{found[1]} is changed here. Give it its whole formula on one line, with =."
            return self.source.mistake(message)
        if (sign := self.source.text.find("%")) >= 0:
            return self.source.mistake("% cannot be used. A model has only + − * / and ^.", sign)
        has_branch = re.search(r"\b(?:if|else|elif|for|while)\b", self.source.text)
        rule = "Each line must give one name a formula" + ", with no if or loop" * bool(has_branch)
        return self.source.mistake(f"This cannot be read. {rule}.")


def is_code(text: str) -> bool:
    """As opposed to our own notation with a * or a <- in it."""
    function = r"^[> ]*+(?:def \w+\(|function\b)|(?:<-|=) *(?:function *\(|lambda \w+,)"
    loop = r"^[> ]*+for\b[ (]*\w+ in\b"
    if re.search(f"{function}|{loop}", text, re.MULTILINE):
        return True
    rate = re.search(r"^[> ]*+d[\w.]+ *(?:<-|=.*\*)", text, re.MULTILINE)
    return bool(rate) and not re.search(r"(?:/ *dt|\+ ?1[\])}]?|['′]) *(?:=|<-)|\\", text)


def is_r(code: str) -> bool:
    return bool(re.search(r"<-|\bfunction *\(", code)) and not re.search(r"\bdef ", code)


def code_lines(code: str) -> list[CodeLine]:
    text = Traced.of(plain(code).replace("\t", " ").translate(str.maketrans("“”‘", '""\'')))
    text = text.sub("(?<= ) +", "")
    if re.search(r"^>+ ", code, re.MULTILINE):  # copied from a console
        text = text.sub(r"^(?:>+|\+|\.\.\.)(?: |$)", "")
    text = text.sub(
        _QUOTES_AND_COMMENTS,
        lambda f: "'§3'" if re.fullmatch(r"[\w.]+", f[3] or "") else "''" * bool(f[2]),
    )
    text = text.sub(r"\\\n", " ").sub(r"\^", "**").sub(r"^ *```.*", "")
    # A function's first line and R's with( become statements of their own, and its braces go.
    if in_r := is_r(code):
        text = text.sub(
            r"(?<![\w.])[A-Za-z]\w*(?:\.\w+)+", lambda found: found[0].replace(".", "_")
        )
        text = (
            text.sub("<<?-", "=")
            .sub(r"\$", ".")
            .sub(r"\b\w++::", "")
            .sub(":", "|")
            .sub(r"(?<=\d)L\b", "")
        )
        text = text.sub(r"\[\[([^\[\]]*)\]\]", "[§1]").sub(
            r"\b(lambda|del|from|is|as|yield)\b", "§1_"
        )
        text = text.sub(r", *\.\.\.", "").sub(
            r"\b(\w++) *= *function *\(([^()]*)\)", "def §1(§2): pass\n"
        )
        text = text.sub(r"\b(with *\((?:[^(),]|\((?:[^()]|\([^()]*\))*\))*),", "\nopened_§1)\n")
        text = text.sub(r"(\bfor *\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))", "§1\n").sub(
            "[{}]", "\n"
        )
    else:
        text = text.sub(r"^ *(\w+) *= *lambda ([^:\n]*):", "def §1(§2):\nreturn ")
        text = text.sub(r"^( *def \w+\([^()]*\))[^:\n]*:", "§1: pass\n")
    return [_parsed(source, in_r) for source in _split(text)]


def _split(text: Traced) -> Iterator[Traced]:
    depth = start = 0
    for found in re.finditer(r"[-+*/=,] *\n|[()\[\]{};\n]|\Z", text.text):
        depth += (found[0] in (*"([{",)) - (found[0] in (*")]}",))
        if depth < 0 or not found[0] or (not depth and found[0] in (*";\n",)):
            source = text[start : found.start()].sub(r"\s", " ").sub("^ +", "")
            yield from [source] * bool(source.text)
            depth, start = 0, found.end()


def _parsed(source: Traced, in_r: bool) -> CodeLine:
    if in_r and not source.text.startswith("def "):
        # R may name an argument before one that has no name, as Python may only with :=.
        source = source.sub(r"([(,] *)'?(\w+)'? *=(?!=)", "§1§2:=")
    try:
        with warnings.catch_warnings(action="ignore"):
            (tree,) = ast.parse(source.text[:2000] + "(" * (len(source.text) > 2000)).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return CodeLine(None, source)
    encoded = source.text.encode()
    for node in ast.walk(tree):
        if isinstance(node, ast.expr | ast.stmt):
            at = (
                node.col_offset
                if source.text.isascii()
                else len(encoded[: node.col_offset].decode())
            )
            node.col_offset = source.place(at)
    return CodeLine(tree, source)
