"""Whether, once a tour is published, students could see answers that some homework keeps back."""

from contextlib import suppress

from modules.kit.charts.figure import Json
from modules.kit.lessons.faults import LessonError
from modules.kit.lessons.homework import AFTER_TRIES, Homework, read_homework

_ANYONE, _AFTER_TRIES, _NOBODY = range(3)
_SET_ASIDE = " Students’ points and writing are set aside until it is homework again."


def exposure(new: Json, old: Json, served: list[Json], withdrawn: list[Json]) -> str:
    """A warning, or "". All are tours as written, and `old` is the one that `new` replaces."""
    who = "anyone with the link" if _secrecy(new) == _ANYONE else "students who use up their tries"
    if _secrecy(new) < _secrecy(old):
        change = "shows its answers sooner" if "homework" in new else "is not set as homework"
        aside = "" if "homework" in new else _SET_ASIDE
        return f"This version {change}, so {who} will see answers that were kept back.{aside}"
    shown = _asked_in(new) - (_asked_in(old) if _secrecy(old) <= _secrecy(new) else set())
    kept = _asked_in(new) - (_asked_in(old) if _secrecy(old) >= _secrecy(new) else set())
    for other in served + withdrawn:
        title = str(other.get("title"))[:100]
        if _secrecy(other) < _secrecy(new) and kept & _asked_in(other) and other in served:
            return (
                f"The tour “{title}” on this site has some of these questions, and shows their "
                "answers sooner. Students can find the method there."
            )
        if _secrecy(new) < _secrecy(other) and shown & _asked_in(other):
            return f"This has questions of the homework “{title}”, so {who} will see their answers."
    return ""


def _secrecy(written: Json) -> int:
    """Who may see its answers now. The greater, the fewer."""
    if "homework" not in written:
        return _ANYONE
    rules = Homework()
    with suppress(LessonError):
        rules = read_homework(written["homework"])
    return _ANYONE if rules.is_over else _AFTER_TRIES if rules.answers == AFTER_TRIES else _NOBODY


def _asked_in(written: Json) -> set[str]:
    """The words of its own questions. A topic's questions are open to all on the topic's page."""
    questions = (stop.get("question") for stop in written.get("stop", ()))
    return {str(each.get("ask")) for each in questions if isinstance(each, dict)}
