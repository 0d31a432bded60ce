"""Symbols with no value that may be slips for a function, or for a name that the model defines."""

import re
from collections.abc import Iterator

from popdyn.equations.doubts.typed_text import TypedText
from popdyn.equations.names import NAME, key_of, start_of
from popdyn.equations.near_misses import look_alike, misspells, misspelt_functions, slips_for
from popdyn.equations.tree import Mistake, Repair

_ARGUMENT = re.compile(rf"[(\[] ?((t(?: ?[-+] ?\d)?)|{NAME}) ?[)\]]")
_LACKED = re.compile(r"\b(?:(?:a|arc)(?:sin|cos|tan)|(?:sin|cos|tan)h|tan)\b")
_AS_A_START = r"_?(?:[0o]|init|initial|start)?"


def functions(typed: TypedText) -> Iterator[Mistake]:
    """epx(N), or tanh N."""
    for start, end, name in misspelt_functions(typed.text, typed.defined) if typed.unset else ():
        if typed.unset_within(start, end):
            message = f"There is no function {typed.text[start:end]}. Did you mean {name}?"
            yield typed.or_keep(message, start, end, name)
    for found in _LACKED.finditer(typed.text):
        if typed.unset_within(*found.span()):
            message = f"There is no function {found[0]}, so its letters would be parameters."
            yield Mistake(message, found.start(), typed.keep(*found.span()))


def words(typed: TypedText) -> Iterator[Mistake]:
    """pry for prey, which was cut into p × r × y."""
    names = {key: typed.spellings[key] for key in typed.structure.given if key in typed.spellings}
    for run in re.finditer(NAME, typed.text) if typed.unset else ():
        inside = [word for word in typed.names if run.start() <= word.start < run.end()]
        spans = [(a.start, b.end) for a in inside for b in inside if 2 < b.end - a.start < 26]
        for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
            written = typed.text[start:end]
            for key, name in names.items():
                is_a_product = name in (written[1:], written[:-1]) and written[-1] != written[-2]
                is_near = not is_a_product and (misspells(written, name) or misspells(written, key))
                if is_near and typed.unset_within(start, end):
                    yield _instead_of(typed, written, name, [(start, end)])


def letters(typed: TypedText) -> Iterator[Mistake]:
    """k for K, and a for an α that nothing uses."""
    used = {word.text for words in typed.formulas for word in words}
    names = [key for key in typed.structure.given if key in typed.spellings]
    may_mean_time = "t" not in used and not re.search(r"/ ?T", typed.text)  # 1/T is no slip
    for unset in dict.fromkeys(word.text for word in typed.unset):
        is_foreign = not unset.isascii() and not "Α" <= unset[0] <= "ω"
        for key in [*names, *["t"] * may_mean_time]:
            is_idle = key not in (*used, *typed.variables, "t")
            same_stem = unset == key.partition("_")[0] or key == unset.partition("_")[0]
            is_near = (
                re.sub("[_′]", "", key.lower()) == re.sub("[_′]", "", unset.lower())
                or (look_alike(key, unset) and (is_idle or is_foreign))
                or (same_stem and is_idle)
            )
            if is_near and not _multiplies(typed, unset, key):
                spans = [(word.start, word.end) for word in typed.unset if word.text == unset]
                yield _instead_of(
                    typed, typed.spellings[unset], typed.spellings.get(key, key), spans
                )


def stray_letters(typed: TypedText) -> Iterator[Mistake]:
    """l for I or M for N, where it is the only symbol that was given no value."""
    unset = {word.text for word in typed.unset}
    has_values = any(key in typed.structure.settings for key in typed.structure.rules.parameters)
    if len(unset) != 1 or not has_values or (stray := unset.pop())[0] == "K":
        return
    written = "".join(f" {word.text}" for words in typed.formulas for word in words) + " "
    for key in typed.variables:
        # Nobody means the N/N or N − N that would come of N/M or M − N.
        cancels = f" {key} / {stray} " in written or f"( {stray} - {key} " in written
        if slips_for(stray, key) and not cancels and not _multiplies(typed, stray, key):
            spans = [(word.start, word.end) for word in typed.unset]
            yield _instead_of(typed, typed.spellings[stray], typed.spellings[key], spans)


def _multiplies(typed: TypedText, parameter: str, variable: str) -> bool:
    """As in rR, which nobody writes for R²."""
    for words in typed.formulas if variable in typed.variables else ():
        factors = "".join(f"<{w.text}>" if w.kind == "NAME" else w.text for w in words)
        if re.search(rf"<{parameter}>(?:\*|<[^>]*>)*<{variable}>", factors):
            return True
    return False


def _instead_of(typed: TypedText, written: str, name: str, spans: list[tuple[int, int]]) -> Mistake:
    has = "has an equation" if key_of(name) in typed.variables else "does"
    message = f"{written} has no value, but {name} {'is the time' if name == 't' else has}."
    repairs = [typed.repair(f"Use {name}", *((*span, name) for span in spans))]
    if not typed.text.startswith(("[t]", "(t)"), spans[0][1]):  # which no parameter has
        repairs.append(typed.keep(*spans[0]))
    return Mistake(f"{message} Did you mean {name}?", spans[0][0], *repairs)


def missing_equations(typed: TypedText) -> Iterator[Mistake]:
    """f(N) or r(t), where f and r are only numbers."""
    for word in typed.names:
        found, name = _ARGUMENT.match(typed.text, word.end), typed.of(word)
        if not found or not (word in typed.unset or word.text in typed.structure.settings):
            continue
        if found[1] == "t" or (
            word in typed.unset and (found[2] or key_of(found[1]) in typed.variables)
        ):
            message = f"{name}{found[0]} has no equation. Add one, or say that {name} is a number."
            yield typed.either(message, word.start, found.end(), name, f"{name} × ({found[1]})")


def idle_starts(typed: TypedText) -> Iterator[Mistake]:
    """No = 5, which nothing uses, where N has no start."""
    parsed, used = typed.parsed, {word.text for word in typed.names}
    for key, index in typed.structure.given.items():
        statement = parsed.statements[index]
        if key in used or key in parsed.symbols or statement.value is None:
            continue
        written, at = statement.form.partition("=")[0].strip(), statement.start
        for start, name in zip(map(start_of, typed.variables), parsed.names, strict=True):
            is_like = re.fullmatch(re.escape(name) + _AS_A_START, written, re.IGNORECASE)
            if is_like and start not in typed.structure.given:
                use = typed.use(at, at + len(written), f"{name}(0)")
                keep = Repair(
                    "Keep them apart", parsed.with_value(start, parsed.symbols[start].value)
                )
                yield Mistake(
                    f"No equation uses {written}. Is it the start, {name}(0)?", at, use, keep
                )
