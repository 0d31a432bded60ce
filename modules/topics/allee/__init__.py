"""Too few to grow: strong and weak Allee effects."""

from pathlib import Path

from modules.kit import Topic
from modules.topics.allee import chance, rates, sparse, starts, typed_model
from popdyn.models import allee

TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=allee.PARAMETERS,
    calculate=sparse.calculate,
    readouts=sparse.readouts,
    typed=dict.fromkeys(("starts", "rates"), typed_model.sparse),
    views=(starts.VIEW, rates.VIEW, chance.VIEW),
)
