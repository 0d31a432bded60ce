"""The population over time, beside its place in the bifurcation diagram."""

from modules.kit import Chart, View
from modules.topics.chaos.diagram import bifurcations, say_outside
from modules.topics.chaos.run import Chaos, say_fate, slope


def draw(c: Chaos) -> list[Chart]:
    return [c.series(), bifurcations(c)[0]]


def say(c: Chaos) -> str:
    return f"{say_fate(c)} {say_outside(c)}".strip()


VIEW = View(
    "time", "Over time", draw, say, offer=Chaos.offer_fate,
    readouts=lambda c: [*c.fate_readouts(), slope(c)],
    main=("r", "n0", "map"), more=("k", "steps"),
)  # fmt: skip
