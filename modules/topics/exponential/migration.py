"""An open population beside a closed one, with migrants that are fixed or follow its crowding."""

import numpy as np

from modules.kit import (
    SIZE,
    Action,
    Axis,
    Chart,
    Readout,
    Tweak,
    Values,
    ValueTable,
    View,
    show_until,
    shown,
)
from modules.topics.exponential.growth import Growth
from popdyn.analysis.outcomes import Stability
from popdyn.analysis.thresholds import ESCAPED, arrival_size
from popdyn.arrays import Floats
from popdyn.models.exponential import YEARS, CrowdedMigration, OpenPopulation


def fixed(g: Growth) -> OpenPopulation:
    v, (b, d) = g.values, g.model.rates(g.values.d)
    return OpenPopulation(b=b, d=d, immigrants=v.immigrants, emigrants=v.emigrants)


def crowded(g: Growth) -> CrowdedMigration:
    v = g.values
    return CrowdedMigration(
        r=v.r, immigrants=v.immigrants, emigrants=v.emigrants, crowded=v.crowded
    )


def open_sizes(g: Growth) -> Floats:
    return (crowded(g) if g.values.crowded else fixed(g)).sizes(g.values.n0, g.times)


def fate_year(g: Growth) -> float | None:
    """When emigrants empty the place, or crowding has brought it to its balance."""
    n0 = g.values.n0
    if not g.values.crowded:
        return fixed(g).empty_at(n0)
    if not (balance := crowded(g).balance):
        return None
    near = arrival_size(n0, balance)
    return crowded(g).time_to_reach(n0, near) if near != n0 else 0


def draw(g: Growth) -> list[Chart]:
    v = g.values
    course = Chart("Open and closed", g.time_axis, Axis(SIZE, low=0))
    course.line(g.times, g.model.sizes(v.n0, g.times), "theory", "Closed", fit=not v.crowded)
    course.line(g.times, open_sizes(g), "population", "Open", main=True)
    if not v.crowded:
        return [course, ledger(g)]
    if balance := crowded(g).balance:
        course.hline(balance, "Balance", fit=balance < 3 * open_sizes(g).max())
    return [course, migrants(g)]


def ledger(g: Growth) -> Chart:
    born, died, arrived, left = fixed(g).first_year(g.values.n0)
    names = ("Born", "Died", "Came", "Left", "ΔN")
    amounts = [born, -died, arrived, -left, born - died + arrived - left]
    chart = Chart(
        "The first year",
        Axis("Gain or loss", 0.4, 5.6, ticks=list(enumerate(names, 1))),
        Axis("Individuals"),
        say(g),
        actions=[Action("Let crowding drive migration", {"crowded": 150})],
        table=ValueTable([("Gain or loss", names), ("Individuals", amounts)]),
    )
    chart.bars([1], [born], "births").bars([2], [-died], "deaths")
    chart.bars([3], [arrived], "muted").bars([4], [-left], "muted")
    return chart.bars([5], amounts[-1:], "population")


def migrants(g: Growth) -> Chart:
    model = crowded(g)
    balance = model.balance if (model.balance or 0) < ESCAPED else None
    n = np.union1d(np.linspace(0, 1.3 * max(model.crowded, balance or 0), 61), [model.crowded])
    arriving, leaving = model.arriving(n), model.leaving(n)
    chart = Chart(
        "Migrants against size", Axis(SIZE, 0, n[-1]), Axis("Individuals per year"),
        actions=[Action("Fix the numbers of migrants", {"crowded": "off"})],
    ).vline(model.crowded, "C")  # fmt: skip
    chart.line(n, arriving, "births", "Arriving").line(n, leaving, "deaths", "Leaving")
    chart.line(n, model.r * n + arriving - leaving, "population", "Growth", main=True)
    # With arrivals alone, every size from C upwards stays as it is.
    stability = Stability.STABLE if model.r or model.emigrants else Stability.NEUTRAL
    return chart.equilibrium(balance, 0, stability) if balance else chart


def say(g: Growth) -> str:
    v, year = g.values, fate_year(g)
    by_then = f"N is {shown(open_sizes(g)[-1])} by year {shown(g.times[-1])}"
    if v.crowded and year is not None:
        when = f"nears it in year {shown(year)}" if year else "starts near it"
        return (
            f"{_crowding(v)}, which **sets a balance at {shown(crowded(g).balance)}**. "
            f"The population {when}."
        )
    if v.crowded:
        return f"With these values, **migration holds it at no balance** above zero: {by_then}."
    born, died, arrived, left = fixed(g).first_year(v.n0)
    sums = f"{shown(born, 4)} − {shown(died, 4)} + {shown(arrived)} − {shown(left)}"
    lead = f"In the first year, ΔN = {sums} ≈ {shown(born - died + arrived - left)}."
    if year is not None:
        return f"{lead} **Emigration empties the place** by year {shown(year)}."
    return f"{lead} With migration, **{by_then}**{', where the chart stops' * bool(g.explodes_at)}."


def _crowding(v: Values) -> str:
    effects = ["fewer arrive"] * bool(v.immigrants) + ["more leave"] * bool(v.emigrants)
    return f"As N rises, {' and '.join(effects)}"


def readouts(g: Growth) -> list[Readout]:
    v, when = g.values, f"at year {shown(g.times[-1])}"
    balance = crowded(g).balance if v.crowded and fate_year(g) is not None else None
    return [
        Readout("n_open", f"Open, {when}", open_sizes(g)[-1], "individuals"),
        Readout("n_closed", f"Closed, {when}", g.model.sizes(v.n0, g.times)[-1], "individuals"),
        Readout("n_balance", "Balance", balance, "individuals", listed=bool(v.crowded)),
    ]


def offer(g: Growth) -> Action | None:
    year = fate_year(g)
    return show_until(YEARS, year) if year and year > g.values.years else None


VIEW = View(
    "migration", "Migration", draw, say, readouts=readouts, offer=offer,
    main=("immigrants", "emigrants", "r", "crowded"), more=("d", "n0", "years"),
    tweaks=lambda g: {"d": Tweak(hidden=bool(g.values.crowded))},
)  # fmt: skip
