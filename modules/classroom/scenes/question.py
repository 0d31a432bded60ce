"""The question alone, and then the room's answers under the model's."""

from collections import Counter
from html import escape

import numpy as np

from modules.classroom.activities.question import answers_to
from modules.classroom.room import Json, Room
from modules.classroom.scenes.scene import Scene
from modules.classroom.sheets import SKETCH_X, challenge_values, lettered
from modules.kit import Axis, Chart, Panel, shown
from popdyn.numerals import read_quantity

_MOST_BARS = 6


def scene(room: Room, game: Json, tab: object) -> Scene:
    sheet = game["sheet"]
    options = lettered(sheet)
    ask = f'<div class="asked">{sheet["ask"]}</div>'
    figures: list[Chart | Panel]
    if game["over"] or room.ended:
        answers = answers_to(room, room.now).values()
        given = [move for move in answers if "answer" in move]
        marked = [move for move in given if move.get("right") is not None]
        waiting = sum("right" not in move for move in given)
        unmarked = {
            "Being marked": waiting,
            "Could not be marked": len(given) - len(marked) - waiting,
        }
        rows = _tally(sheet, options, marked) + [(w, n, False) for w, n in unmarked.items() if n]
        link = f'<a href="./?{escape(sheet["solution"]["link"])}" target="_blank">See the model</a>'
        worked = f'<div class="worked">{sheet["solution"]["worked"]}<p>{link}</p></div>'
        bars = _bars(rows, len(given))
        tabs = ["Answers", "Explanation"]
        figures = [Panel("The room's answers", ask + (worked if tab == tabs[1] else bars))]
        if "axes" in sheet:
            sketches = [move["sketch"] for move in answers if "sketch" in move]
            chart = _axes("The room's sketches", sheet["axes"])
            heights = np.array(sketches, float).reshape(-1, SKETCH_X.size)
            chart.runs(SKETCH_X, heights, "accent", "Your sketches")
            x, y = np.array(sheet["solution"]["curve"]).T
            figures.append(chart.line(x, y, "theory", "The model", main=True, dash="solid"))
        right = sum(move["right"] for move in marked)
        agree = "answer agrees" if len(marked) == 1 else "answers agree"
        sentence = f"**{right} of {len(marked)}** {agree} with the model." if marked else ""
        sentence += f" {waiting} more to mark…" * bool(waiting)
    else:
        listed = "".join(f"<li>{option}</li>" for option in options.values())
        figures = [Panel("The question", ask + (listed and f'<ul class="options">{listed}</ul>'))]
        if "axes" in sheet:
            figures.append(_axes("Sketch it on your phone", sheet["axes"]))
        tabs, sentence = [], "Answers stay hidden until they are revealed together."
    return Scene(
        sentence=sentence,
        figures=figures,
        tabs=tabs,
        tab=next((each for each in tabs if each == tab), "Answers"),
        next="Reveal the answers",
        question=f"{sheet['topic']} {sheet['question']}",
    )


def _axes(title: str, axes: Json) -> Chart:
    x, y = (Axis(axes[name]["title"], 0, 1, ticks=axes[name]["ticks"]) for name in "xy")
    chart = Chart(title, x, y, description=f"{y.title} against {x.title}.")
    for height, label in axes["guides"]:
        chart.hline(height, label)
    return chart.points([axes["start"][0]], [axes["start"][1]], "population", size=12)


def _tally(sheet: Json, options: dict[int, str], marked: list[Json]) -> list[tuple[str, int, bool]]:
    """Each bar's label, its count, and whether it is the right answer."""
    solution = sheet["solution"]["answer"]
    if options:
        chosen = Counter(move["answer"] for move in marked)
        return [(option, chosen[i], i == solution) for i, option in options.items()]

    def label(answer: float | dict[str, str]) -> str:
        if not isinstance(answer, dict):
            return escape(f"{shown(answer)} {sheet['fields'][0]['unit']}")
        return escape(", ".join(f"{f['label']} = {answer[f['name']]}" for f in sheet["fields"]))

    if sheet["kind"] == "challenge":
        solved = f"Solved. One way: {label(_rounded(challenge_values(sheet, solution)))}"
    else:
        solved = label(solution)
    wrong = Counter(label(move["answer"]) for move in marked if not move["right"])
    rows = [(solved, len(marked) - wrong.total(), True)]
    rows += [(text, count, False) for text, count in wrong.most_common(_MOST_BARS - 2)]
    others = len(marked) - sum(count for _, count, _ in rows)
    return [*rows, ("Other answers", others, False)] if others else rows


def _rounded(values: dict[str, str]) -> dict[str, str]:
    numbers = {name: read_quantity(text) for name, text in values.items()}
    return values | {name: shown(found.value, 4) for name, found in numbers.items() if found}


def _bars(rows: list[tuple[str, int, bool]], total: int) -> str:
    items = "".join(
        f'<li class="{"right" if right else "wrong"}"><span>{label}</span>'
        f"<strong>{'✓ ' if right else ''}{count}</strong>"
        f'<svg aria-hidden="true"><rect width="{count / (total or 1):.1%}" height="100%"/></svg>'
        "</li>"
        for label, count, right in rows
    )
    return f'<ul class="tally">{items}</ul>'
