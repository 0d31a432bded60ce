"""The bifurcation diagram, over the Lyapunov exponent."""

import math

import numpy as np

from modules.kit import Action, Axis, Chart, Values, View, shown, slow
from modules.topics.chaos import run
from modules.topics.chaos.run import Chaos
from popdyn.analysis import maps
from popdyn.analysis.bifurcations import OrbitDiagram, Span, orbit_diagram
from popdyn.models import chaos

ZOOM = ("r_from", "r_to", "n_from", "n_to")


COLUMNS, ROWS = 640, 280


WIDEST = {"ricker": 4, "logistic": 3.2}


def span(low: float, high: float, cells: int) -> Span:
    """A range in either order, no narrower than can be drawn."""
    low, high = sorted((low, high))
    return Span(low, max(high, low + 1e-8), cells)


def rates(v: Values) -> Span:
    widest = WIDEST[v.map] if v.r <= WIDEST[v.map] else math.ceil(v.r)
    return span(v.r_from or 0, widest if v.r_to is None else v.r_to, COLUMNS)


def heights(v: Values) -> Span:
    tallest = maps.largest_size(chaos.MAPS[v.map](r=max(rates(v).high, 2), k=1)) or 1
    return span(v.n_from or 0, 1.05 * tallest if v.n_to is None else v.n_to, ROWS)


def say_outside(c: Chaos) -> str:
    """What a close-up leaves out of this run, if anything."""
    v, across, up = c.values, rates(c.values), heights(c.values)
    if not across.low <= v.r <= across.high:
        side = "left" if v.r < across.low else "right"
        return f"Your r of {shown(v.r, 6)} is **outside the diagram’s close-up**, to the {side}."
    hidden = sum(not up.low <= n / v.k <= up.high for n in c.fate.cycle)
    if not hidden or (v.n_from is None and v.n_to is None):
        return ""
    share = "all" if hidden == len(c.fate.cycle) else "some"
    return f"The close-up leaves out {share} of the sizes that it ends at."


def bifurcations(c: Chaos) -> tuple[Chart, Span, OrbitDiagram]:
    v, kind, across = c.values, chaos.MAPS[c.values.map], rates(c.values)
    up = heights(v)
    diagram = slow(orbit_diagram, kind(r=0, k=1), "r", across, up)
    axis = Axis("Intrinsic rate, r", across.low, across.high, fixed=True)
    chart = c.diagram(diagram, axis, up, "r", v.r)
    chart.zoom = ZOOM
    if np.isnan(diagram.lyapunov[-1]):
        survives = across.centres[np.isfinite(diagram.lyapunov)]
        chart.shade("x", survives.max(initial=across.low), across.high, "Dies out")
    closer = (across.high - across.low) / 8
    around = {"r_from": max(v.r - closer, 0), "r_to": min(v.r + closer, chaos.R.high)}
    chart.actions = [
        Action("Zoom in on r", {name: f"{end:.10g}" for name, end in around.items()}),
        Action("Whole diagram", dict.fromkeys(ZOOM, "off")),
    ]
    return chart, across, diagram


def draw(c: Chaos) -> list[Chart]:
    chart, across, diagram = bifurcations(c)
    about = "Above zero, nearby populations drift apart. Below it, they close in."
    y = Axis("Λ", -1.2, 0.8, fixed=True, ticks=[(-1, "−1"), (0, "0"), (0.5, "0.5")])
    exponent = Chart("Lyapunov exponent", chart.x, y, about, click=("r",), zoom=ZOOM[:2])
    exponent.shade("y", 0, 0.8, "Chaos").vline(c.values.r, role="accent")
    exponent.line(across.centres, diagram.lyapunov, "theory", dash="solid", thin=True, main=True)
    if c.fate.lyapunov is not None:
        exponent.marker(c.values.r, c.fate.lyapunov)
    return [chart, exponent]


def say(c: Chaos) -> str:
    v, fate, across = c.values, c.fate, rates(c.values)
    at = f"At r = {shown(v.r, 6)}"
    if not across.low <= v.r <= across.high:
        return f"{say_outside(c)} Click the diagram to set r."
    if fate.regime == "extinct":
        what = f"a start of {shown(v.n0)} **dies out**"
    elif v.r == 0:
        what = "**every size stays as it is**"
    elif fate.period == 1:
        what = "there is one line: the population **settles at K**"
    elif fate.period:
        low, high = (shown(end(fate.cycle) / v.k) for end in (min, max))
        marked = "" if say_outside(c) else " (◆)"
        what = f"it repeats a **cycle of {fate.period}**{marked}, from {low} to {high} times K"
    else:
        what = "the sizes fill bands and Λ is above zero: **chaos**"
    return f"{at} {what}. {say_outside(c) or 'Click the diagram to set r.'}"


VIEW = View(
    "bifurcation", "Bifurcations", draw, say, stacked=True,
    readouts=lambda c: [*c.fate_readouts(), run.exponent(c)],
    main=("r", "map"), more=(*ZOOM, "n0"),
)  # fmt: skip
