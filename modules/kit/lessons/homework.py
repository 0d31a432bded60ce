"""The rules of a tour that is set as homework: points, tries, and when answers are shown."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime

from modules.kit.charts.figure import Json
from modules.kit.lessons.faults import LessonError, digest, fields_of
from popdyn.parameters import InvalidValue

MOST_TRIES, MOST_POINTS, SEEDS = 10, 100, 1_000_000
AFTER_TRIES, NEVER = "after-tries", "never"
_FIELDS = {"tries": int, "answers": str | date}


@dataclass(frozen=True)
class Homework:
    tries: int = 2
    answers: str | datetime = AFTER_TRIES
    """When a student may see worked answers: `AFTER_TRIES`, `NEVER`, or from this time."""

    @property
    def is_over(self) -> bool:
        """Whether the time from which anyone may see the answers has come."""
        return isinstance(self.answers, datetime) and self.answers <= datetime.now(UTC)

    def may_show_answer(self, kind: str) -> bool:
        """The page counts the tries. A written answer can be changed, so it has no last try."""
        return self.is_over or (self.answers == AFTER_TRIES and kind != "open")


def read_homework(written: object) -> Homework:
    fields = fields_of(written, "homework", _FIELDS)
    tries = read_tries(fields) or Homework.tries
    if (answers := fields.get("answers", AFTER_TRIES)) in (AFTER_TRIES, NEVER):
        return Homework(tries, answers)
    with suppress(ValueError):
        # A time with no offset would differ between the lecturer and the server.
        if (time := datetime.fromisoformat(str(answers))).tzinfo:
            return Homework(tries, time)
    raise LessonError(
        f'answers must be "{AFTER_TRIES}", "{NEVER}", or a date and time with its offset from '
        'UTC, as in "2027-03-01T17:00+01:00"',
        "answers",
    )


def read_tries(fields: Json) -> int | None:
    tries: int | None = fields.get("tries")
    if tries is not None and (isinstance(tries, bool) or not 1 <= tries <= MOST_TRIES):
        raise LessonError(f"tries must be a whole number from 1 to {MOST_TRIES}", "tries")
    return tries


def read_points(fields: Json) -> float:
    points: float = fields.get("points", 1)
    if isinstance(points, bool) or not 0 <= points <= MOST_POINTS:
        raise LessonError(f"points must be a number from 0 to {MOST_POINTS}", "points")
    return points


def whole_number(name: str, number: object) -> int:
    """A request's `draw`, or its student's `seed`."""
    if type(number) is not int or not 0 <= number < SEEDS:
        raise InvalidValue(name, f"The {name} must be a whole number below {SEEDS}.")
    return number


def draw_for(seed: int, stop_key: str) -> int:
    """A student's variant. Two who share one at a stop are no likelier to at the next.

    Students keep only the seed, so a change to the recipe would change their questions.
    """
    return int(digest(f"{seed} {stop_key}".encode()), 16) % SEEDS
