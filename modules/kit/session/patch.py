"""The difference between two JSON values. `www/kit/patch.js` applies it."""

from typing import Any

_LONGEST_PATCHED_LIST = 64


def changes(old: Any, new: Any) -> Any:
    """`[value]` replaces the whole; an object holds the changes to some keys or positions."""
    kind = type(new)
    if kind is dict and type(old) is dict and old.keys() == new.keys():
        parts = new.items()
    elif kind is list and type(old) is list and len(old) == len(new) <= _LONGEST_PATCHED_LIST:
        parts = enumerate(new)
    else:
        return [new]
    found = {}
    for key, value in parts:  # a comprehension would cost a call at every level
        if old[key] != value:
            found[key] = changes(old[key], value)
    return found
