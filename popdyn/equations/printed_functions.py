"""Functions that print has and a model lacks, such as ∛N, log₁₀ N and sin² t, in our notation."""

import re

from popdyn.equations.names import NAME, SUPERSCRIPTS

_IN_BRACKETS = r"[^()\[\]{}\n§]"
for _ in range(4):
    _IN_BRACKETS = rf"(?:[^()\[\]{{}}\n§]|[(\[{{]{_IN_BRACKETS}*+[)\]}}])"
_POWER = rf" ?\^| ?\*\*|[{SUPERSCRIPTS}]"
_BARE = rf"(?>(?:[\d.]*{NAME}(?:\[t\]|\(t\))?|[\d.]+)(?:\^[\d.]+|[²³])?)(?!{_POWER})"
PRINTED_FUNCTION = (
    r"(?:(?P<sign>[∛∜]|(?<![\w)\]])[³⁴]√)|(?:sqrt|√) ?\[(?P<root>[\w.]+)\](?= ?[\w({])"
    r"|log(?P<base>10|2|_\d++|_\{\w+\}|_[^\W\d])(?![\d.])"
    r"|(?P<name>sin|cos|ln|log)(?P<power>\^\d(?![\d.])|[²³])(?! ?[\w.]+ +\w))"
    rf" ?(?:[(\[{{](?P<inside>{_IN_BRACKETS}++)[)\]}}]"
    rf"|(?P<bare>(?!sqrt|exp|ln|log|sin|cos|abs){_BARE}))"
)


def written_out(found: re.Match[str]) -> str:
    """
    >>> re.sub(PRINTED_FUNCTION, written_out, "∛(N + 1) - log10 N")
    '(N + 1)^(1/3) - (ln(N)/ln(10))'
    """
    inside = found["inside"] or found["bare"]
    if found["name"]:
        ours = f"{found['name']}({inside}){found['power']}"
    elif found["base"]:
        base = found["base"].strip("_{}")
        return f"ln({inside})" if base == "e" else f"(ln({inside})/ln({base}))"
    else:
        root = found["root"] or (3 if found["sign"][0] in "∛³" else 4)
        ours = f"{inside if inside.isalpha() and not inside[1:] else f'({inside})'}^(1/{root})"
    is_bound = found.string[: found.start()].endswith("^") or re.match(
        _POWER, found.string[found.end() :]
    )
    return f"({ours})" if is_bound else ours
