"""Build a model: any equations, with sliders, charts and the analysis."""

from pathlib import Path

from modules.kit import Topic
from modules.topics.model import analysis, diagram, over_time, parameters, phase

TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=parameters.PARAMETERS,
    calculate=analysis.calculate,
    readouts=analysis.readouts,
    picture=(
        "view=phase&time=40&equations=dN/dt = N(1 - N/60) - 0.1NP; dP/dt = 0.04NP - 0.5P;"
        " N(0) = 45; P(0) = 3"
    ),
    views=(over_time.VIEW, phase.VIEW, diagram.VIEW),
)
