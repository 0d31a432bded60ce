"""Regulation through birth and death rates, each with its own response to crowding."""

from pathlib import Path

from modules.kit import Topic
from modules.topics.birth_death import course, invasion, phase, rates, typed
from popdyn.models import birth_death

TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=birth_death.PARAMETERS,
    calculate=course.calculate,
    readouts=course.readouts,
    tweaks=course.tweaks,
    typed=dict.fromkeys(("rates", "phase", "invasion"), typed.rates),
    views=(rates.VIEW, phase.VIEW, invasion.VIEW),
)
