"""People who multiply, against food that only adds."""

from modules.kit import Action, Axis, Chart, Readout, View, show_until, shown
from modules.topics.exponential.growth import Growth, pace
from popdyn.models.exponential import FIRST_FOOD, YEARS


def famine_of(g: Growth) -> float | None:
    return g.model.outgrows_food(g.values.food_gain / 100)


def draw(g: Growth) -> list[Chart]:
    food = FIRST_FOOD + g.values.food_gain / 100 * g.times
    axis = Axis("Multiple of the first need", 0, 2 * food[-1])
    chart = Chart("People and food", g.time_axis, axis)
    if (famine := famine_of(g)) and famine < g.times[-1]:
        chart.shade("x", famine, g.times[-1], "Too little food", "deaths")
    chart.line(g.times, food, "theory", "Food")
    return [chart.line(g.times, g.model.sizes(1, g.times), "population", "People", main=True)]


def say(g: Growth) -> str:
    if (famine := famine_of(g)) is None:
        return "This population does not grow, so **it never outruns its food**."
    food = "gains the same amount each year" if g.values.food_gain else "stays the same"
    return (
        f"Food {food}, while people double every {shown(g.model.doubling_time)} years. "
        f"**Need overtakes food in year {shown(famine)}**."
    )


def readouts(g: Growth) -> list[Readout]:
    year = famine_of(g)
    short = Readout("famine", "Food runs short after", year, "years", "" if year else "never", 3)
    return [pace(g.model), short]


def offer(g: Growth) -> Action | None:
    year = famine_of(g)
    return show_until(YEARS, year) if year and year > g.values.years else None


VIEW = View(
    "malthus", "Malthus", draw, say, readouts=readouts, offer=offer,
    main=("r", "food_gain", "years"), opening="r=0.0277&years=100",
)  # fmt: skip
