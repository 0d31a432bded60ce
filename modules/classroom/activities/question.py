"""Ask the room: a topic's question goes to the phones, and the answers stay hidden till the end."""

from collections.abc import Iterable
from string import ascii_uppercase
from typing import NamedTuple, NoReturn
from urllib.parse import urlencode

import numpy as np
from numpy.random import Generator

from modules.classroom.actions import Answer, Ask, Move
from modules.classroom.activities.base import Activity, CsvRows, Step, known_settings, read
from modules.classroom.refusal import malformed, not_now
from modules.classroom.room import Json, Room, Round
from modules.classroom.sheets import (
    SKETCH_X,
    WHICH,
    answer_html,
    challenge_values,
    feedback_on,
    lettered,
    stored_answer,
)
from modules.kit.lessons.course import Course
from modules.kit.lessons.homework import SEEDS
from modules.kit.lessons.lesson import lesson_of
from modules.kit.lessons.marking import figures
from popdyn.parameters import Choice, Number

_DRAW = Number(
    name="draw", label="Draw", default=0, low=0, high=SEEDS - 1, whole=True, slider=(0, 9, 1)
)


class AnswerRow(NamedTuple):
    question: Json
    answer: Json
    stand_in: bool = False


class LiveQuestion(Activity):
    """A question is one round, whose game has its `sheet`, and revealing its answers is another."""

    title = "Ask the room"
    invitation = "A question is on its way. Nobody will see which answer is yours."
    parameters = ()
    round_name = "question"
    move_type = Answer
    host_actions = (Ask,)

    @classmethod
    def read_settings(cls, sent: object, course: Course) -> Json:
        given = known_settings(sent, list(WHICH))
        topic = read(_one_of("topic", list(course)), given.get("topic"))
        questions = _one_of("question", list(lesson_of(course[topic]).questions))
        question = read(questions, given.get("question"))
        return {"topic": topic, "question": question, "draw": read(_DRAW, given.get("draw"))}

    def start(self, room: Room, rng: Generator) -> NoReturn:
        raise not_now("There is no question to ask.")

    def move(
        self, game: Json, action: Move, earlier: Json | None, rng: Generator, course: Course
    ) -> Json:
        assert isinstance(action, Answer)
        return stored_answer(game["sheet"], action, course)

    def advance(self, room: Room, game: Json, rng: Generator) -> Step:
        stand_ins = room.stand_ins & room.players.keys()
        given = {**room.moves, **{seat: _made_up(game["sheet"], rng) for seat in stand_ins}}
        seats = list(given)
        rng.shuffle(seats)  # the order of the answers must not tell the host whose they are
        answers, own = [given[s] for s in seats], {str(seat): i for i, seat in enumerate(seats)}
        return Step(game | {"over": True, "given": own}, room.now.record | {"answers": answers})

    def stage(self, game: Json) -> str:
        return f"Question {game['round']}"

    def history(self, room: Room, brief: bool) -> list[Json]:
        records = []
        for each in (room.rounds[number] for number in room.part.played):
            if brief and each.record["round"] != room.round:
                records.append({"round": each.record["round"]})
            elif is_reveal(each):
                records.append(each.record | {"answers": list(answers_to(room, each).values())})
            else:
                records.append(each.record)
        return records

    def card(self, room: Room, game: Json, seat: int) -> Json:
        sheet, sent = game["sheet"], question_of(room, room.now).moves.get(seat)
        card: Json = {"tone": "alive"}
        if "axes" in sheet:
            card["pad"] = {"axes": sheet["axes"], "own": (sent or {}).get("sketch")}
        if game["over"]:
            if "axes" in sheet:
                card["pad"]["model"] = sheet["solution"]["curve"]
            verdict = _verdict(sheet, sent or {})
            return card | verdict | {"html": _recap(sheet, sent or {}) + verdict["html"]}
        attempt = room.attempts.get((room.stop, seat))
        if sent and attempt and attempt.round == room.now.id:  # they have seen how it was marked
            text = "You gave it at your own pace, and that first answer counts."
            return {"headline": "Your answer is in", "text": text, "html": _recap(sheet, sent)}
        ask: Json = {"type": Answer.type, "sent": sent and {"answer": sent.get("answer")}}
        if sheet["options"]:
            ask["options"] = [
                {"html": html, "send": {"answer": index}} for index, html in lettered(sheet).items()
            ]
        else:
            ask |= {"fields": sheet["fields"], "button": "Change my answer" if sent else "Send"}
        if sheet["kind"] == "number" and sent:
            unit = sheet["fields"][0]["unit"]
            card["text"] = f"It was read as {figures(sent['answer'])}{unit and ' '}{unit}."
        if sheet["kind"] == "challenge":
            card["link"] = sheet["link"]
        return card | {
            "headline": "Your answer is in" if sent else "What do you think?",
            "html": sheet["ask"],
            "ask": ask,
        }

    def table(self, room: Room) -> CsvRows:
        """Every question counts, whether it was revealed, passed over or undone."""
        reveals = {each.after: each for each in map(room.rounds.__getitem__, room.part.played)}
        rows = []
        for question in (each for each in room.own_rounds if not is_reveal(each)):
            after = reveals.get(question.id)
            answers = answers_to(room, after if after and is_reveal(after) else question)
            rows += [AnswerRow(question.record, a, s in room.stand_ins) for s, a in answers.items()]
        return table_of(rows, any(each.record.get("order") for each in room.own_rounds))


def asking(room: Room, sheet: Json) -> Step:
    """A question that was undone keeps its number if it was answered."""
    number = 1 + max(
        room.round, *(each.record["round"] for each in room.own_rounds if each.moves), 0
    )
    record = {"round": number, **{name: sheet[name] for name in (*WHICH, "order")}}
    return Step({"round": number, "over": False, "sheet": sheet}, record)


def is_reveal(each: Round) -> bool:
    return "answers" in each.record


def question_of(room: Room, each: Round) -> Round:
    return room.rounds[each.after] if is_reveal(each) else each


def answers_to(room: Room, each: Round) -> dict[int, Json]:
    """By seat, in an order that tells nothing. A reveal lacks later answers and marks."""
    assert each.game
    places = {int(seat): place for seat, place in each.game.get("given", {}).items()}
    answers = {s: each.record["answers"][i] for s, i in places.items() if s in room.stand_ins}
    answers |= question_of(room, each).moves
    placed = sorted(answers.keys() & places.keys(), key=places.__getitem__)
    others = sorted(answers.keys() - places.keys(), key=lambda seat: str(answers[seat]))
    return {seat: answers[seat] for seat in placed + others}


def table_of(rows: Iterable[AnswerRow], shuffled: bool) -> CsvRows:
    table: CsvRows = [["number", *WHICH, "answer", "right", "sketch", *["shown_as"] * shuffled]]
    rows = list(rows)
    rehearsed = any(row.stand_in for row in rows)
    table[0] += ["stand_in"] * rehearsed
    for question, move, stand_in in rows:
        answer, right, letter = move.get("answer"), move.get("right"), None
        if isinstance(answer, dict):
            answer = urlencode(answer)
        elif isinstance(answer, int):
            letter = ascii_uppercase[question.get("order", range(26)).index(answer)]
            answer = ascii_uppercase[answer]
        heights = " ".join("NA" if y is None else f"{y:g}" for y in move.get("sketch", []))
        cells = [answer, None if right is None else int(right), heights, *[letter] * shuffled]
        which = [question[name] for name in ("round", *WHICH)]
        table.append([*which, *cells, *[int(stand_in)] * rehearsed])
    return table


def _one_of(name: str, options: list[str]) -> Choice:
    if not options:
        raise malformed(f"There is no {name} to ask about.")
    return Choice(
        name=name, label=name.title(), default=options[0], options={o: o for o in options}
    )


def _made_up(sheet: Json, rng: Generator) -> Json:
    """A stand-in's answer, which is right about half the time."""
    solution, knows = sheet["solution"], bool(rng.random() < 0.5)
    if sheet["kind"] == "challenge":
        link = solution["answer"] if knows else sheet["link"]
        return {"answer": challenge_values(sheet, link), "right": knows}
    if sheet["kind"] == "number":
        miss = 0 if knows else float(rng.choice([-0.6, -0.4, 0.5, 1])) * (solution["answer"] or 1)
        return {"answer": float(f"{solution['answer'] + miss:.4g}"), "right": knows}
    option = solution["answer"] if knows else int(rng.integers(len(sheet["options"])))
    move = {"answer": option, "right": option == solution["answer"]}
    if "axes" in sheet:
        x, y = np.array(sorted(solution["curve"])).T
        guess = np.interp(SKETCH_X, x, y) if move["right"] else np.full(SKETCH_X.size, y[0])
        guess += SKETCH_X * rng.normal(0, 0.06 if move["right"] else 0.3)
        move["sketch"] = guess.clip(0, 1).round(3).tolist()
    return move


def _recap(sheet: Json, own: Json) -> str:
    given = answer_html(sheet, own.get("answer"))
    return f"{sheet['ask']}<p><b>You answered:</b> {given}</p>" if given else str(sheet["ask"])


def _verdict(sheet: Json, own: Json) -> Json:
    answer, right = own.get("answer"), own.get("right")
    worked = sheet["solution"]["worked"]
    if answer is not None and right is None:
        state = "could not be marked" if "right" in own else "is being marked"
        return {"headline": f"Your answer is in, and {state}", "html": worked}
    if right is None:
        return {"headline": "Here is the model's answer", "html": feedback_on(sheet, own) + worked}
    if right:
        return {"tone": "born", "headline": "You were right", "html": worked}
    return {"tone": "dead", "headline": "Not this time", "html": feedback_on(sheet, own) + worked}
