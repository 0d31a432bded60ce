"""Checks a stop whose counts are each student's own: from their file, or simulated."""

from dataclasses import replace

from modules.kit.charts.figure import Json
from modules.kit.lessons.check_links import why_no_fit
from modules.kit.lessons.faults import LessonError
from modules.kit.lessons.findings import Findings
from modules.kit.lessons.questions import Posed, Question, needs_model
from modules.kit.lessons.simulation import Simulation, curve_through_time
from modules.kit.views.state import State, edit
from popdyn.examples import PRACTICE
from popdyn.fitting.parameters import READ_AS, SOURCES
from popdyn.parameters import SEED, InvalidValue

_STUDENTS_WHILE_TYPING, _STUDENTS = 6, 30


def with_sample(screen: State, simulation: Simulation | None) -> State:
    """The screen with counts like a student's, since without any it has no charts or results."""
    if simulation:
        return simulation.onto(screen, 0)
    if not screen.needs_file:
        return screen
    is_fishery = screen.values["method"] in ("schaefer", "biomass")
    name = next(slug for slug, each in SOURCES.items() if (each.method == "schaefer") == is_fishery)
    name = PRACTICE.slug if screen.view.name == "groups" else name
    return edit(screen, {**READ_AS, screen.topic.upload_setting[0]: name})[0]


def check_own_file(found: Findings, given: Json, screen: State) -> None:
    if not given.get("own_file"):
        found.at("link").advise(
            "this stop has no counts of yours: students will see the buttons “Open a file” and "
            "“Paste cells”, and a chart only once they give their own. To show yours, set up the "
            "screen again with your file open. If you mean theirs, choose “Each student’s own "
            "file”, or write own_file = true",
            "example=",
        )
    asked = given.get("question")
    if isinstance(asked, dict) and asked.get("kind") != "open" and needs_model(asked):
        found.at("question").advise(
            "a question is marked without the student's file, so it cannot use their results. Ask "
            "for a written answer, or give the stop simulated counts"
        )


def check_simulation(
    found: Findings, simulation: Simulation, screen: State, question: Question | None, most: int
) -> None:
    """Tries the counts of several students, and tells of the first whose stop would fail."""
    students = _STUDENTS if most > 1 else _STUDENTS_WHILE_TYPING
    if _is_random(simulation):
        found.advise(
            "the model's curve is a random run, which a later version of popdyn may draw "
            "differently. Do not upgrade while this is set as homework, or choose a model with no "
            "chance in it",
            "model",
        )
    for seed in range(students):
        if cause := _why_spoilt(simulation, screen, question, seed):
            drawn = ", ".join(f"{name} = {each}" for name, each in simulation.drawn(seed).items())
            found.advise(
                f"this stop fails for some students{drawn and f', as with {drawn}'}: "
                f"{cause.removesuffix('.')}. Try less noise, more counts or a longer time"
            )
            return


def _why_spoilt(simulation: Simulation, screen: State, question: Question | None, seed: int) -> str:
    try:
        if not question:
            return why_no_fit(simulation.onto(screen, seed))
        posed = Posed(screen.topic, question, seed, seed)
        if cause := why_no_fit(posed.state):
            return cause
        posed.as_json()
        posed.solution()
    except (LessonError, InvalidValue) as error:
        return str(error)
    return ""


def _is_random(simulation: Simulation) -> bool:
    model = replace(simulation.truth(0), kept=())
    if SEED.name not in model.values:
        return False
    other = edit(model, {SEED.name: model.values[SEED.name] ^ 1})[0]
    first, second = (curve_through_time(each, simulation.chart)[1].y for each in (model, other))
    return first.tobytes() != second.tobytes()
