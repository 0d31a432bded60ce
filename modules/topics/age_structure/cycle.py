"""The matrix as a life cycle, with an arrow for each entry."""

import math

from modules.kit import Panel, View, shown
from modules.topics.age_structure.ages import LISTS, Ages, readouts
from modules.topics.age_structure.matrix import life_table, matrix_sheet
from popdyn.models.age_structure import Leslie

_WIDTH, _HEIGHT, _ROW = 480, 335, 195


def _arrow(path: str, role: str, crowded: bool, label: str, x: float, y: float) -> str:
    dashes = ' stroke-dasharray="7 4"' if crowded else ""
    return (
        f'<path d="{path}" fill="none" stroke="var(--{role})" stroke-width="2.5"{dashes} '
        f'marker-end="url(#head-{role})"/><text x="{x:.0f}" y="{y:.0f}" fill="var(--{role})" '
        f'stroke="var(--paper)" stroke-width="6" paint-order="stroke">{label}</text>'
    )


def life_cycle(model: Leslie) -> Panel:
    count = len(model.fertility)
    gap = min(150, (_WIDTH - 100) // (count - 1))
    radius = min(26, gap * 3 // 10)
    centres = [(_WIDTH + gap * (2 * x - count + 1)) // 2 + 15 for x in range(count)]
    first, top = centres[0], _ROW - radius
    in_f, in_p = ([hit and model.crowding > 0 for hit in each] for each in model.crowded_entries)
    parts = [
        f'<marker id="head-{role}" viewBox="0 0 8 8" refX="6" refY="4" markerWidth="4" '
        f'markerHeight="4" orient="auto"><path d="M0 0L8 4L0 8z" fill="var(--{role})"/></marker>'
        for role in ("births", "population", "theory")
    ]
    for x, (centre, young) in reversed(list(enumerate(zip(centres, model.fertility, strict=True)))):
        if young and x:
            rise = 40 + 175 * x // (count - 1)
            path = f"M{centre} {top}c0 {-rise} {first - centre} {-rise} {first - centre} -3"
            place = (first + 0.784 * (centre - first), top - 0.63 * rise + 5)  # on the curve
            parts.append(_arrow(path, "births", in_f[x], shown(young), *place))
        elif young:
            path = f"M{first - radius} {_ROW + 8}c-42 30 -42 -46 -3 -17"
            parts.append(
                _arrow(path, "births", in_f[x], shown(young), first - radius - 18, _ROW + 42)
            )
    for x, share in enumerate(model.survival):
        path = f"M{centres[x] + radius} {_ROW}h{gap - 2 * radius - 3}"
        parts.append(
            _arrow(
                path, "population", in_p[x], shown(share), centres[x] + gap / 2, _ROW + radius + 14
            )
        )
    for centre, share in zip(centres, model.stay, strict=True):
        if share:
            path = f"M{centre - 9} {_ROW + radius - 2}c-26 56 44 56 19 3"
            parts.append(_arrow(path, "theory", False, shown(share), centre, _ROW + radius + 62))
    loops = ", loops below are staying" if any(model.stay) else ""
    parts += [
        f'<circle cx="{centre}" cy="{_ROW}" r="{radius}" fill="var(--class-{x})"/>'
        f'<text x="{centre}" y="{_ROW + 6}" fill="var(--paper)" font-weight="700">{x}</text>'
        for x, centre in enumerate(centres, start=1)
    ]
    parts.append(
        f'<text x="{_WIDTH / 2}" y="{_HEIGHT - 28}" fill="var(--muted)">Arcs are births{loops}.'
        "</text>"
    )
    if any(in_f + in_p):
        parts.append(
            f'<text x="{_WIDTH / 2}" y="{_HEIGHT - 7}" fill="var(--muted)">'
            "Crowding weakens the dashed arrows.</text>"
        )
    style = 'font-size="17" text-anchor="middle"'
    svg = f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" {style}>{"".join(parts)}</svg>'
    lives = (
        f"Class {x} adds {shown(young)} to class 1, {shown(share)} of it moves on, and "
        f"{shown(staying)} stays."
        for x, (young, share, staying) in enumerate(
            zip(model.fertility, (*model.survival, 0), model.stay, strict=True), start=1
        )
    )
    return Panel("Life cycle", svg, " ".join(lives), life_table(model))


def say(a: Ages) -> str:
    model = a.model
    lead = (
        f"Along these arrows, **a newborn can expect {shown(model.net_reproduction, 4)} offspring**"
    )
    stay = " Staying in a class is not a birth." if any(model.stay) else ""
    if model.n_equilibrium:
        return f"{lead}. Crowding cuts that to 1 at a total of {shown(model.n_equilibrium)}.{stay}"
    if model.replaces_itself or model.net_reproduction < 1:
        return (
            f"{lead}: {'just enough' if model.replaces_itself else 'too few'} to replace it.{stay}"
        )
    if not model.crowding:
        return f"{lead}: more than enough to replace it.{stay}"
    return (
        f"{lead}, and {shown(model.lifetime_offspring(math.inf), 4)} however crowded it is.{stay}"
    )


VIEW = View(
    "cycle", "Life cycle", lambda a: [life_cycle(a.model), matrix_sheet(a)], say,
    main=("crowded", "crowding"), more=LISTS[:3], readouts=lambda a: readouts(a)[:3],
)  # fmt: skip
