"""Rewrites equations from LaTeX, Word or a PDF in our notation."""

import re
import unicodedata

from popdyn.equations.functions import MODEL_FUNCTIONS
from popdyn.equations.names import GREEK, LETTER, NAME, plain
from popdyn.equations.pasting.traced import Traced
from popdyn.equations.printed_functions import PRINTED_FUNCTION, written_out
from popdyn.equations.sizes import changes_a_number

_DISPLAYS = "equation|align|alignat|eqnarray|gather|multline|displaymath"
_MATHS = rf"\$\$|\$|\\[\[\]()]|\\(?:begin|end)\{{(?:{_DISPLAYS})\*?\}}"
_BREAK = "\v"
"""Between two equations, or within a long one."""
_COMMANDS = {
    **GREEK, "varepsilon": "ε", "varphi": "φ", "vartheta": "θ", "varrho": "ρ", "ell": "l",
    **dict.fromkeys(("cdot", "times", "ast"), "*"), "div": "/", "prime": "'",
    **dict.fromkeys(("dfrac", "tfrac", "cfrac"), r"\frac"), "lbrack": "[", "rbrack": "]",
    **dict.fromkeys(("quad", "qquad", "newline", "cr"), _BREAK), "lbrace": "(", "rbrace": ")",
    **dict.fromkeys(("nonumber", "notag", "displaystyle", "textstyle", "rm", "it", "item"), ""),
}  # fmt: skip
_FLAT = r"\{ *([^{}]*?) *\}"
_FONTS = r"\\(?:math(?:rm|it|sf)|text(?:rm|it|bf)?|operatorname|mbox)"
_SYMBOL = rf"(?:[\d.]+|{LETTER}(?:_⟦\w+⟧|_\d+)?(?:\[t\])?)(?:\^\d)?"
_STACKED = "A fraction loses its line when it is copied. Type this equation on one line, with a /."


def is_tex(text: str) -> bool:
    return bool(re.search(r"\\[A-Za-z\[(]|\$", re.sub("#.*", "", text)))


def from_print(pasted: str) -> Traced:
    text, tex = Traced.of(plain(pasted).replace("\t", " ")), is_tex(pasted)
    text = text.sub(r"(?<=\d)\*(?=\d)", lambda found: pasted[found.start()])  # 0·5 may be a decimal
    text = text.sub("(?<=  ) +", "")
    comments: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        comments.append(pasted[text.place(found.start()) :].partition("\n")[0].replace("§", ""))
        return f"¶{len(comments) - 1}"

    text = text.sub(r"#(?=\(\d)", "  ").sub("¶", "")  # Word numbers a line as #(1)
    text = text.sub(r"(?:#|//).*", set_aside)
    text = _without_commands(_only_maths(text)) if tex else _without_prose(text)
    text = text.sub("<-|←|:=", "=").sub(r"\b(?:np|numpy|math)\.", "")
    text = text.sub("〖", "(").sub("〗", ")").sub(r"_\(([^()]*)\)", "_{§1}")
    text = text.sub(r"[Ȧ-ȱĊċĖėĠġİŻżḂ-ẏ]|\w\u0307", _dotted)
    text = _without_braces(_counted_by_t(text)).sub(rf"(?<={LETTER}) +(?=\(t\b)", "")
    text = _in_lines(text.sub(r"_⟦(\w+)⟧(?!\w)", "_§1").sub("⟦", "{").sub("⟧", "}"))
    text = text.sub(PRINTED_FUNCTION, written_out)
    if tex and (found := re.search(r"\{[^}]*$", text.text)):
        raise text.mistake("This “{” is never closed.", found.start())
    if found := re.search(r"\\(?!frac)[A-Za-z]+", text.text):
        raise text.mistake(f"{found[0]} cannot be used in a model.", found.start())
    if tex and (found := re.search(r"sqrt ?\[", text.text)):
        raise text.mistake("Write this root as a power, as in N^(1/3).", found.start())
    pieces = list(re.finditer(r"^(?!.*[a-z]{4})[^=\n¶]{1,16}$", text.text, re.MULTILINE))
    if not tex and pieces and (pieces[1:] or re.search(r"[+)]|^\w$", pieces[0][0])):
        raise text.mistake(_STACKED, pieces[0].start())
    return text.sub(r"¶(\d+)", lambda found: comments[int(found[1])])


def _only_maths(text: Traced) -> Traced:
    """Drops the sentences around the maths, unless that would lose a value."""
    text = text.sub(r"(?<![\\\d])%.*", "").sub(r"\\\\(?:\[[^\]]{0,9}\])?", _BREAK)
    if not re.search(_MATHS, text.text):
        return _without_prose(text)
    symbol = rf"\$ ?\\?{LETTER}[\w{{}}\\]*(?:\(0\))? ?\$"
    given = rf"{symbol}[a-z ,]{{0,30}}?\b(is|of|to|be|at|equals) (?:about )?\$?-?\.?\d"
    if found := re.search(given, text.text):
        raise text.mistake("Give this value with an = sign, as in r = 0.5.", found.start(1))

    def kept(found: re.Match[str]) -> str:
        maths, prose = found[2], found[3]
        if "=" in prose:
            return f"{_BREAK}§2{'' if prose.lstrip().startswith('=') else _BREAK}§3"
        if "=" not in maths and found[1] in ("$", r"\("):
            return ""  # a symbol within a sentence
        scale = re.match(r"[ ~]*(?:per )?[\w%\\]+", prose)
        is_scaled = scale and maths.rstrip()[-1:].isdigit() and changes_a_number(scale[0])
        return f"{_BREAK}§2{' ' + scale[0] if scale and is_scaled else ''}{_BREAK}"

    between = rf"((?:(?!{_MATHS})[\s\S])*+)"
    text = text.sub(rf"\A{between}", lambda found: "§1" if "=" in found[1] else "")
    return text.sub(rf"({_MATHS}){between}(?:{_MATHS}|\Z){between}", kept)


def _without_prose(text: Traced) -> Traced:
    """Drops each line that is only words."""
    return text.sub(r"^(?=.*(?:[a-z]{3} |: *$))[A-Z][A-Za-z ,:.'()-]*$", "")


def _without_commands(text: Traced) -> Traced:
    """Leaves only the commands that take something in braces, and those that we do not know."""
    text = text.sub(r"\{\\rm ", r"\mathrm{").sub(r"_\\infty\b|_\{\\infty\}", "_{inf}")
    text = text.sub(r"\\(?:label|tag\*?|[hv]space\*?)\{[^{}]*\}|\\begin\{array\}\{[^{}]*\}", " ")
    text = text.sub(
        r"\\(?:begin|end)\{\w+\*?\}|\\left *\\\{(?=\s*\\begin)|\\(?:left|right) *\.", " "
    )
    if "\\right" not in text.text:  # the brace of a system of equations
        text = text.sub(r"\\left *\\\{", "")
    text = (
        text.sub(r"\\(?:left|right|[bB]igg?[lr]?)(?![a-z]) *", "")
        .sub(r"\\\{", "(")
        .sub(r"\\\}", ")")
    )
    text = text.sub(r"\\[,;: ]|~", " ").sub(r"\\!", "").sub(r"\\%", "%").sub(r"\{([,.])\}", "§1")
    text = text.sub(r"&(?= *=)|(?<==) *&", "").sub("&", _BREAK)
    one_symbol = rf"(?:\w|\\(?:{'|'.join(GREEK)}))(?:_\w|_\{{[^{{}}]*\}})?"
    text = text.sub(rf"(\\sqrt(?![a-z])(?: *\[[^\]]*\])?) *({one_symbol})", "§1{§2}")
    text = text.sub(rf"\\({'|'.join(MODEL_FUNCTIONS)})(?![a-z])", " §1 ")
    text = text.sub(r"\\([A-Za-z]+) *", lambda found: _COMMANDS.get(found[1], "§0"))
    text = text.sub(r"\^(?:'|\{'\})", "'").sub(r" *([_^]) *", "§1")
    # Without braces, a command, a subscript or a power takes one letter.
    text = text.sub(r"(\\(?:frac|dot|bar|mathrm)) +(\w)|(\\frac)([\dΑ-ω])", "§1§3{§2§4}")
    text = text.sub(r"(?<![\w.^])(\d+) *\\frac\{(\d+)\}(?:\{(\d+)\}|(\d))", "(§1 + §2/§3§4)")  # 2½
    text = text.sub(rf"_(max|min|{LETTER})", "_{§1}").sub(rf"(\^{LETTER})(?={LETTER})", "§1 ")
    text = text.sub(rf"(?:{_FONTS} *\{{e\}}|\{{ *e\}})\^(?=\{{)", " exp")
    # A new line parts two equations only if it has an = of its own.
    return text.sub(rf"(?<![{_BREAK}\s]) *\n(?![^\n{_BREAK}]*=)", " ")


def _dotted(found: re.Match[str]) -> str:
    """ẋ is dx/dt."""
    parts = unicodedata.normalize("NFD", found[0])
    return f"d{parts[0]}/dt" if parts[1:] == "\u0307" else "§0"


def _counted_by_t(text: Traced) -> Traced:
    """x[n+1] = r x[n], with t for n."""
    found = re.search(
        r"(?:_\{|[\[(]) ?([ijkn]) ?\+ ?1 ?[}\])] *=|_\{([ijkn])\} *=.*\{\2 ?- ?1\}", text.text
    )
    if not found:
        return text
    step = found[1] or found[2]
    alone = r"(?<![a-z\\]{{2}})(?<!\\){}(?![a-z]{{2}})"
    if clash := re.search(alone.format("t"), text.text):
        raise text.mistake(
            f"Steps are counted by t here, not {step}. Rename this t.", clash.start()
        )
    text = text.sub(rf"_{step}(?![a-z])", "_{t}")
    return text.sub(rf"(?<!\bl)(?<!\ba){alone.format(step)}", "t")


def _without_braces(text: Traced) -> Traced:
    """From the innermost outwards. A subscript's braces are ⟦ ⟧ meanwhile."""
    for _ in range(24):
        before = text.text
        text = text.sub(rf"{_FONTS} *\{{([^{{}}]*)\}}", lambda f: " §1 " if f[1][1:] else "§1")
        text = text.sub(r"\{([^{}]*)\\over\b([^{}]*)\}", r"{\frac{§1}{§2}}")
        text = text.sub(r"(?<![}\w^])\{(\\frac\{[^{}]*\}\{[^{}]*\})\}(?= *=)", "§1")
        text = text.sub(rf"_{_FLAT}", _subscript)
        text = text.sub(rf"(\w?)\^{_FLAT}", _power)
        text = text.sub(rf"\\dot *{_FLAT}((?:_\d+|_⟦\w+⟧)?)", "d§1§2/dt").sub(
            rf"\\bar *{_FLAT}", "§1_⟦bar⟧"
        )
        text = text.sub(r"(\\frac *\{[^{}]*\}) *(\w)", "§1{§2}")
        text = text.sub(rf"\\frac *{_FLAT} *{_FLAT}", _fraction)
        if text.text == before:
            text = text.sub(rf"(?<!\\frac)(?<!\\frac )(?<!\}})(?<!\}} ){_FLAT}", "(§1)")
        if text.text == before:
            break
    return text


def _subscript(found: re.Match[str]) -> str:
    below = found[1].replace(" ", "")
    if timed := re.fullmatch(r"(?:(\w+),)?(t(?:[-+].*)?)", below):
        return (f"_⟦{timed[1]}⟧" if timed[1] else "") + f"[{timed[2]}]"
    return f"_⟦{below.replace(',', '')}⟧"


def _power(found: re.Match[str]) -> str:
    is_plain = re.fullmatch(r"-?\d+", found[2]) and found[1] != "e"
    return "§1^§2" if is_plain and not found.string[found.end() :][:1].isdigit() else "§1^(§2)"


def _fraction(found: re.Match[str]) -> str:
    """With no more brackets than it needs."""
    if re.fullmatch("d *t|Δ *t", found[2]):
        return f" {found[1].replace(' ', '')}/{found[2].replace(' ', '')} "
    above = "(§1)" if re.search("[-+]", found[1]) else "§1"
    below = "§2" if re.fullmatch(_SYMBOL, found[2]) else "(§2)"
    before, after = (
        found.string[: found.start()].rstrip(" "),
        found.string[found.end() :].lstrip(" "),
    )
    stands_alone = before[-1:] in (*"=+-([{",) and after[:1] in (*"+-)]},;\n", _BREAK, "")
    return (
        f"{above}/{below}" if stands_alone and not before.endswith("^-") else f"({above}/{below})"
    )


def _in_lines(text: Traced) -> Traced:
    """One statement to a line, without its number, bullet, label or opening word."""
    text = text.sub(r"[(\[]?\bEq(?:n|uation)?\.? ?\d+(?:\.\d+)*[a-z]?[)\]:]?", "")
    text = text.sub(
        rf"(?:^|(?<=\s\s)|(?<={_BREAK})) ?(?:\(\d+(?:\.\d+)*[a-z]?\)|\[\d+\]) *(?=$|{_BREAK})", ""
    )
    text = text.sub(" +", " ").sub(rf" ?[\n{_BREAK}]\s*", "\n").sub(r"\A\s+|\s+\Z", "")
    text = text.sub(rf"^(d{NAME})\n(dt)\b", "§1/§2").sub(r"^([^=\n]*)\n=", "§1 =")
    text = text.sub(rf"^[*-] (?={NAME}(?:\(0\)|/dt)? ?=)|^[A-Za-z][A-Za-z ]*: (?=.*=)", "")
    text = text.sub(r"^\(?\d\d?[.)] (?=.*=)", "")
    text = text.sub(r"^\([A-Za-z][a-z]{3}[a-z ]*\)$", "")  # a remark beside an equation
    text = text.sub(r"^\(([^()\n]*=[^()\n]*)\)$", "§1")
    text = text.sub(r"^(?:Let|Take|Set|Use|Assume|Suppose|Here|With|[Ww]here|with|and)\b ?", "")
    text = text.sub(r"\n(?=[-+*/][^=\n]*$)|(?<=[-+*/=])\n(?=[^=\n]*$)", " ")
    text = text.sub(r"(?<=[(\[]) | (?=[)\],])|(?<![ ,;.])[ ,;.]++$|^[ ,;.]+", "").sub(
        r"\b(exp|ln|log|sin|cos|max|min) \(", "§1("
    )
    return text.sub(r"\n+(?=\n)|\A\n+|\n+\Z", "")
