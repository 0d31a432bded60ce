"""Contest and scramble: how the way a resource is shared decides whether numbers settle."""

from pathlib import Path

from modules.kit import Topic
from modules.topics.competition import (
    compensation,
    diagram,
    recruitment,
    regimes,
    run,
    sparrows,
    typed_model,
)
from popdyn.models import competition

TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=competition.PARAMETERS,
    calculate=run.calculate,
    readouts=run.readouts,
    unused=lambda v: ("shape",) if v.model == "beverton-holt" else (),
    picture="view=compensation",
    typed=dict.fromkeys(
        ("recruitment", "compensation", "regimes", "bifurcation"), typed_model.rule
    ),
    views=(recruitment.VIEW, compensation.VIEW, regimes.VIEW, diagram.VIEW, sparrows.VIEW),
)
