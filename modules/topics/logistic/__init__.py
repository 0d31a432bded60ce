"""Limited growth: the logistic curve, where K comes from, and a K that changes."""

from pathlib import Path

from modules.kit import Topic
from modules.topics.logistic import changing, curve, food, growth, starts, typed, yeast
from popdyn.models import logistic

TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=logistic.PARAMETERS,
    calculate=curve.calculate,
    readouts=curve.readouts,
    unused=lambda v: (
        *(("k_after", "change_year") if v.change == "swings" else ("swing", "period")),
        *(("d0",) if v.crowding == "net" else ()),
    ),
    typed={"growth": typed.limited, "starts": typed.limited, "changing": typed.changing},
    views=(growth.VIEW, starts.VIEW, food.VIEW, changing.VIEW, yeast.VIEW),
)
