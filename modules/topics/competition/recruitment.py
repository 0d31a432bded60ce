"""The recruitment curve with its cobweb, and the population over time."""

from modules.kit import Chart, View
from modules.topics.competition.run import MAIN, Competitors, readouts, say_fate


def draw(c: Competitors) -> list[Chart]:
    # The axes reach to where crowding bites, whatever λ is, so that a drag of λ moves them less.
    return [c.cobweb(least=min(1, 2 / c.model.shape) / c.model.a), c.series()]


VIEW = View(
    "recruitment", "Recruitment", draw, say_fate, readouts=readouts, offer=Competitors.offer_fate,
    main=(*MAIN, "n0"), more=("a", "steps"),
)  # fmt: skip
