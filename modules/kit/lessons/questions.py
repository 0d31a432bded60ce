"""Predictions and questions: drawn with fresh numbers, and marked by the topic's own model."""

import math
import random
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from modules.kit.charts.chart import Chart
from modules.kit.charts.figure import Json
from modules.kit.charts.sketch import sketch_of
from modules.kit.lessons.expressions import (
    check_formula,
    evaluate,
    fill,
    formulas_in,
    holds,
    names_in,
)
from modules.kit.lessons.faults import LessonError, as_mistakes, fields_of
from modules.kit.lessons.prose import inline, paragraphs
from modules.kit.views.state import State, edit, exact_state, read_link
from modules.kit.views.topic import Topic, Values
from popdyn.numerals import number_text, read_answer
from popdyn.parameters import InvalidValue

MOST_OPTIONS, MOST_CHOICES, LONGEST_TEXT = 8, 50, 2000
NOT_A_NUMBER = "The answer must be a number, such as 12 or 0.75."
_AS_TYPED = re.compile(r"(?=.*[,%− ])[-−]?[\d., ]+%?")
_NEEDS = {
    "number": ("answer", "hint", "worked"),
    "choice": ("option", "hint", "worked"),
    "challenge": ("goal", "solution", "hint", "worked"),
    "prediction": ("option", "worked"),
}
QUESTION_FIELDS = {
    "id": str, "kind": str, "ask": str, "link": str, "draw": dict, "hint": str, "worked": str,
    "answer": str | int | float, "unit": str, "tolerance": int | float, "option": list, "goal": str,
    "solution": dict, "not_yet": str, "sketch": int, "sketch_top": int | float,
    "sketch_guides": bool,
}  # fmt: skip
_UNEXPLAINED = {"number": "The answer is {{answer}}.", "challenge": "The controls show one way."}
_OPTION = {"text": str, "when": str, "right": bool, "feedback": str}


@dataclass(frozen=True, kw_only=True)
class Option:
    text: str
    when: str
    """The condition under which this option is the right one."""
    feedback: str
    """Why it is wrong, for the draws in which it is."""


@dataclass(frozen=True, kw_only=True)
class Question:
    """One entry of activities.toml. docs/lecturers/lessons.md explains each field."""

    id: str
    kind: str
    ask: str
    link: str = ""
    draw: Mapping[str, list[float | str]] = field(default_factory=dict)
    hint: str = ""
    worked: str = ""
    answer: str = ""
    unit: str = ""
    tolerance: float = 0.02
    option: tuple[Option, ...] = ()
    goal: str = ""
    solution: Mapping[str, str] = field(default_factory=dict)
    not_yet: str = "Not there yet. Read the sentence by the chart, and try again."
    sketch: int = 0
    sketch_top: float | None = None
    sketch_guides: bool = False
    place: tuple[str, int] = ("", 0)
    """Its table in its file, and which of those it is."""

    @property
    def variants(self) -> int:
        return math.prod(len(choices) for choices in self.draw.values())


def _answer_formula(answer: str, unit: str) -> str:
    """An author may write a plain number as a student would: 62,5 or 50%."""
    found = read_answer(answer, unit) if _AS_TYPED.fullmatch(answer.strip()) else None
    if found and found.other is not None:
        either = f"{number_text(found.other)} or {number_text(found.value)}"
        raise LessonError(f"the answer {answer} may mean {either}: write one of those", answer)
    return repr(found.value) if found else answer


def is_near(number: float, answer: float, tolerance: float) -> bool:
    return abs(number - answer) <= abs(answer) * tolerance + 1e-12


def read_question(topic: Topic[Any], entry: object, explained: bool = True) -> Question:
    """A question in a tour need not be `explained` with a hint and a worked answer."""
    given = fields_of(entry, "a question", QUESTION_FIELDS, "id", "kind")
    where = f"question {given['id'][:40]!r}" if explained else "the question"
    if given["kind"] not in _NEEDS or not re.fullmatch(r"[a-z0-9-]{1,40}", given["id"]):
        raise LessonError(f"{where} needs an id like half-k, and a kind from {', '.join(_NEEDS)}")
    for name in ("ask", *_NEEDS[given["kind"]]):
        if given.get(name) in (None, "", [], {}) and (explained or name not in ("hint", "worked")):
            raise LessonError(f"{where} lacks its {'wording (ask)' if name == 'ask' else name}")
    options = [fields_of(each, "an option", _OPTION, "text") for each in given.get("option", [])]
    if len(options) > MOST_OPTIONS:
        raise LessonError(f"{where} may have up to {MOST_OPTIONS} options")
    for name, text in (pair for table in (given, *options) for pair in table.items()):
        if isinstance(text, str) and name != "link" and len(text) > LONGEST_TEXT:
            raise LessonError(f"{name} in {where} may have up to {LONGEST_TEXT:,} characters", name)
    for name, rule in given.get("solution", {}).items():
        if not isinstance(rule, str | int | float):
            raise LessonError(f"the solution for {name[:40]} must be a formula", "solution")
    if given.get("tolerance", 0) < 0:
        raise LessonError(f"the tolerance in {where} cannot be negative", "tolerance")
    read: dict[str, Any] = {
        "answer": _answer_formula(str(given.get("answer", "")), given.get("unit", "")),
        "solution": {name: str(rule) for name, rule in given.get("solution", {}).items()},
        "option": tuple(
            Option(
                text=each["text"],
                when=each.get("when") or str(each.get("right", False)),
                feedback=each.get("feedback", ""),
            )
            for each in options
        ),
    }
    question = Question(**given | read)
    formulas = [question.answer, question.goal, *question.solution.values()]
    for formula in filter(None, [*formulas, *(option.when for option in question.option)]):
        check_formula(formula)
    parameters = exact_state(topic, question.link).parameters
    for name in {*question.draw, *question.solution} - parameters.keys():
        raise LessonError(f"{where} sets {name}, which is not a parameter of this topic", name)
    for name, choices in question.draw.items():
        if not isinstance(choices, list) or not 0 < len(choices) <= MOST_CHOICES:
            raise LessonError(f"{where} must draw {name} from 1 to {MOST_CHOICES} values", "draw")
        for choice in choices:
            parameters[name].parse(choice)
    return question


def needs_model(given: Json) -> bool:
    """Whether a question, as written, takes any number or curve from its screen."""
    options = [fields_of(each, "an option", _OPTION) for each in given.get("option", [])]
    texts = [text for table in (given, *options) for text in table.values() if type(text) is str]
    formulas = [
        _answer_formula(str(given.get("answer", "")), given.get("unit", "")),
        *(each.get("when", "") for each in options),
        *(formula for text in texts for formula in formulas_in(text)),
    ]
    try:
        names = {name for formula in filter(None, formulas) for name in names_in(formula)}
    except LessonError:
        return True
    return bool(names - {"answer"} or given.get("sketch") or given.get("solution"))


def drawn_state(topic: Topic[Any], question: Question, draw: int) -> State:
    return _edited(exact_state(topic, question.link), drawn_values(question, draw))


def drawn_values(question: Question, draw: int) -> dict[str, float | str]:
    # A stride with no factor in common with the count visits every variant before repeating.
    count = question.variants
    stride = next(
        n for n in range(int(count * 0.618) + 1, 2 * count + 2) if math.gcd(n, count) == 1
    )
    index, drawn = draw * stride % count, {}
    for name, choices in question.draw.items():
        index, position = divmod(index, len(choices))
        drawn[name] = choices[position]
    return drawn


class Posed:
    """A question with the numbers of one draw. It may call `slow`, and so needs `SlowCalls`."""

    @as_mistakes()
    def __init__(self, topic: Topic[Any], question: Question, draw: int) -> None:
        self.question, self.draw = question, draw
        self.state = drawn_state(topic, question, draw)
        self.names = _names(self.state)

    @as_mistakes()
    def as_json(self) -> Json:
        """What the student may see before answering."""
        question = self.question
        posed: Json = {
            "id": question.id,
            "kind": question.kind,
            "draw": self.draw,
            "varies": question.variants > 1,
            "ask": paragraphs(fill(question.ask, self.names)),
            "hint": paragraphs(fill(question.hint, self.names)),
            "unit": question.unit,
            "options": [inline(fill(option.text, self.names)) for option in question.option],
            "order": self._order(),
            "link": self._link(self.state),
        }
        if question.sketch:
            posed["axes"] = self._sketch()[0]
        return posed

    def _link(self, state: State) -> str:
        """It names every value that a challenge leaves free, even one inside a document."""
        free = {name: state.texts[name] for name in self.question.solution if name in state.parts}
        return f"{state.link}&{urlencode(free)}" if free else state.link

    def _order(self) -> list[int]:
        """The options' indices as they are shown: shuffled, but alike on every screen."""
        chance = random.Random(f"{self.state.topic.slug} {self.question.id} {self.draw}")
        texts = [fill(option.text, self.names) for option in self.question.option]
        order, sizes = list(range(len(texts))), [read_answer(text) for text in texts]
        values = [size.value for size in sizes if size]
        if all(sizes):  # numbers read best in order, which may run either way
            return sorted(order, key=values.__getitem__, reverse=chance.random() < 0.5)
        chance.shuffle(order)
        return order

    @as_mistakes()
    def solution(self) -> Json:
        """The model's answer: a number, an option's index, or the link that meets a challenge."""
        question, state, names = self.question, self.state, self.names
        answer: object
        if question.kind == "number":
            answer = _number(question.answer, names)
        elif question.kind == "challenge":
            settings = {name: evaluate(rule, names) for name, rule in question.solution.items()}
            state = _edited(state, settings)
            answer, names = self._link(state), _names(state)
        else:
            right = [i for i, option in enumerate(question.option) if holds(option.when, names)]
            if len(right) != 1:
                count = f"{len(right)} right options, where it needs one"
                raise LessonError(f"question {question.id!r} has {count}", "option")
            answer = right[0]
        worked = question.worked or _UNEXPLAINED.get(question.kind, "")
        if not worked and isinstance(answer, int):
            worked = f"The answer: {question.option[answer].text}"
        worked = paragraphs(fill(worked, {**names, "answer": answer}))
        solved = {"answer": answer, "worked": worked, "link": state.link}
        return solved | {"curve": self._sketch()[1]} if question.sketch else solved

    @as_mistakes()
    def mark(self, given: object) -> Json:
        """Whether an answer is right, with feedback. An unreadable one raises `InvalidValue`."""
        if self.question.kind == "number":
            return self._mark_number(given)
        if self.question.kind == "challenge":
            right, feedback = self._mark_challenge(given)
        else:
            options = self.question.option
            if type(given) is not int or not 0 <= given < len(options):
                raise InvalidValue("answer", "Choose one of the options first.")
            right = given == self.solution()["answer"]
            feedback = fill(options[given].feedback, self.names)
        return {"right": right, "feedback": "" if right else paragraphs(feedback)}

    def _mark_number(self, given: object) -> Json:
        if (found := read_answer(given, self.question.unit)) is None:
            raise InvalidValue("answer", NOT_A_NUMBER)
        answer = self.solution()["answer"]
        right = is_near(found.value, answer, self.question.tolerance)
        miss = "" if right else f"That is too {'high' if found.value > answer else 'low'}."
        return {"right": right, "feedback": paragraphs(f"{miss} {found.note}".strip())}

    def _mark_challenge(self, link: object) -> tuple[bool, str]:
        topic, free = self.state.topic, self.question.solution
        if not isinstance(link, str):
            raise InvalidValue("answer", "Set the challenge up, then move the controls.")
        theirs, _ = read_link(topic, link)
        view = self.state.view
        tried = _edited(
            self.state, {name: theirs.texts[name] for name in free & theirs.texts.keys()}
        )
        # A document counts as unchanged if it differs only in how the free numbers are written.
        theirs = _edited(theirs, {name: theirs.texts[name] for name in free & theirs.parts.keys()})
        incidental = {"seed", *topic.as_used(Values(tried.values))}
        for name in view.main + view.more:
            if name not in incidental and theirs.values[name] != tried.values[name]:
                allowed = " and ".join(tried.parameters[n].label.lower() or n for n in free)
                raise InvalidValue("answer", f"Press “Set it up”, then change only: {allowed}.")
        names = _names(tried)
        return holds(self.question.goal, names), fill(self.question.not_yet, names)

    def _sketch(self) -> tuple[Json, list[list[float]]]:
        question = self.question
        figures = self.state.view.draw(self.state.run()[0])
        chart = figures[question.sketch - 1] if 0 < question.sketch <= len(figures) else None
        if not isinstance(chart, Chart) or not any(series.main for series in chart.series):
            raise LessonError(
                "a prediction's sketch must name a chart that has a main curve", "sketch"
            )
        top = question.sketch_top
        if top is not None and not (bottom := chart.ends()[1][0]) + 1e-9 < top < 1e100:
            raise LessonError(f"sketch_top must be from above {bottom:g} to 1e100", "sketch_top")
        return sketch_of(chart, top, question.sketch_guides)


def _number(formula: str, names: Mapping[str, Any]) -> float:
    value = evaluate(formula, names, strictly=True)
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        raise LessonError(f"the answer {formula!r} does not give a number", formula)
    return float(value)


def _edited(state: State, edits: Mapping[str, object]) -> State:
    state, problems = edit(state, edits)
    for name, message in problems.items():
        raise InvalidValue(name, message)
    return state


def _names(state: State) -> dict[str, Any]:
    """Parameters and readouts. Where both have one name, the readout wins."""
    return {**state.values, **{readout.name: readout.value for readout in state.run()[1]}}
