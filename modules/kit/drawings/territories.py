"""The wolves' map as SVG, for the topic and the live room. Its colours are in territories.css."""

import math
import random
from collections.abc import Mapping, Sequence
from functools import cache
from html import escape
from typing import NamedTuple

from popdyn.games.wolves import Wolf

Point = tuple[float, float]

_WIDTH, _HEIGHT, _KEY_HEIGHT = 640, 420, 40
_MOST_DRAWN = 400
"""Over the whole map. A larger pack shows some of its wolves, and its full count."""

# Each mark is a path about 20 units across, drawn from its centre.
_MARKS = {
    "adult": "m-8-10 5 5h6l5-5 1 9 1 3-6 4-4 5-4-5-6-4 1-3z",
    "pup": "m-6 0a6 6 0 1 0 12 0 6 6 0 1 0-12 0z",
    "disperser": "m0-9 9 9-9 9-9-9z",
    "dead": "m-6-6 12 12m0-12-12 12",
}
_KEY = {"adult": "adult", "pup": "pup", "disperser": "settler", "dead": "died"}


class MapStyle(NamedTuple):
    """How a territory is shared between its wolves and their number. Lengths are in radii."""

    digits: float
    baseline: float
    pack: float
    """How far the wolves spread sideways. At 0 there is only the number, and no key."""
    lift: float = 0
    flatness: float = 1


PAGE = MapStyle(digits=0.28, baseline=0.77, pack=0.74, lift=0.08, flatness=1.15)
HALL = MapStyle(digits=0.7, baseline=0.7, pack=0.82, lift=0.32, flatness=1.8)
NUMBERS = MapStyle(digits=1.25, baseline=0.44, pack=0)


def territory_map(
    wolves: Sequence[Wolf],
    territories: int,
    names: Mapping[str, str] | None = None,
    *,
    look: MapStyle = PAGE,
) -> str:
    """Draw a landscape after any step of a season. `names` maps a wolf's `name` to its caption."""
    centres, outlines, radius = _landscape(territories)
    packs: list[list[Wolf]] = [[] for _ in range(territories)]
    for wolf in wolves:
        packs[wolf.territory].append(wolf)
    sizes = [sum(not wolf.dead for wolf in pack) for pack in packs]
    most = min(max(map(len, packs)), _MOST_DRAWN // territories, 60)
    spots, reach = _spots(max(most, 4 if names else 12), bool(names), look.flatness)
    scale, key = look.pack * radius / reach, look.pack > 0
    digits = min(look.digits * radius, 26 if look is PAGE else math.inf)

    held = sum(size > 0 for size in sizes)
    label = f"{held} of {territories} territories held. Wolves in each: {str(sizes)[1:-1]}."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="territories" role="img" '
        f'aria-label="{label}" viewBox="0 0 {_WIDTH} {_HEIGHT + key * _KEY_HEIGHT}">'
    ]
    parts += [
        f'<path class="land {"held" if size else "free"}" d="{outline}"/>'
        for outline, size in zip(outlines, sizes, strict=True)
    ]
    parts += [
        _trail(centres[wolf.came_from], centres[wolf.territory], radius, look.lift)
        for wolf in wolves
        if wolf.came_from is not None and look.pack
    ]
    for (x, y), pack, size in zip(centres, packs, sizes, strict=True):
        if pack and look.pack:
            place = f"translate({x:.0f} {y - look.lift * radius:.0f})scale({scale:.2f})"
            marks = _pack(_some_of(pack, most), spots, names or {})
            parts.append(f'<g transform="{place}">{marks}</g>')
        words = str(size or "free")
        # Longer words shrink to stay inside the territory.
        font = digits if look is PAGE else digits * min(2.2 / len(words), 1)
        below = look.baseline * radius if size or (pack and look.pack) else 0.3 * font
        parts.append(
            f'<text class="{"size" if size else "vacant"}" x="{x:.0f}" y="{y + below:.0f}" '
            f'font-size="{font:.0f}">{words}</text>'
        )
    if key:
        parts.append(_key(some=max(map(len, packs)) > most))
    return "".join([*parts, "</svg>"])


def _some_of(pack: list[Wolf], most: int) -> list[Wolf]:
    """Evenly spaced members, so that a pack too large to draw keeps its proportions."""
    return pack if len(pack) <= most else [pack[i * len(pack) // most] for i in range(most)]


def _kind(wolf: Wolf) -> str:
    if wolf.dead:
        return "dead"
    if wolf.came_from is not None:
        return "disperser"
    return "pup" if wolf.pup else "adult"


def _pack(pack: list[Wolf], spots: list[tuple[int, int]], names: Mapping[str, str]) -> str:
    marks = dict.fromkeys(_MARKS, "")
    captions = ""
    for wolf, (x, y) in zip(pack, spots, strict=False):
        kind = _kind(wolf)
        marks[kind] += f"M{x} {y}{_MARKS[kind]}"
        if name := names.get(wolf.name):
            squeeze = ' textLength="54" lengthAdjust="spacingAndGlyphs"' if len(name) > 10 else ""
            captions += f'<text class="name" x="{x}" y="{y + 20}"{squeeze}>{escape(name)}</text>'
    return "".join(f'<path class="{k}" d="{d}"/>' for k, d in marks.items() if d) + captions


def _trail(start: Point, end: Point, radius: float, lift: float) -> str:
    """A bowed arrow from the edge of the birth pack to the settler."""
    a, b = complex(*start), complex(*end) - 1j * lift * radius
    bend = (a + b) / 2 + (b - a) * 0.22j
    setting_out, arriving = (bend - a) / abs(bend - a), (b - bend) / abs(b - bend)
    a, b = a + 0.55 * radius * setting_out, b - 0.22 * radius * arriving
    barb = -0.14 * radius * arriving
    points = [a, bend, b, b + barb * (1 + 0.55j), b, b + barb * (1 - 0.55j)]
    path = "M{}Q{} {}M{}L{} {}".format(*(f"{p.real:.0f} {p.imag:.0f}" for p in points))
    return f'<path class="trail" d="{path}"/>'


@cache
def _key(some: bool) -> str:
    """With `some`, it owns up to packs that are too large to draw whole."""
    y = _HEIGHT + _KEY_HEIGHT // 2
    left, gap = (14, 108) if some else (100, 125)
    marks = "".join(
        f'<path class="{kind}" d="M{left + gap * i} {y}{_MARKS[kind]}"/>'
        f'<text class="key" x="{left + 18 + gap * i}" y="{y + 7}">{word}</text>'
        for i, (kind, word) in enumerate(_KEY.items())
    )
    return marks + f'<text class="key" x="440" y="{y + 7}">(not all are drawn)</text>' * some


@cache
def _spots(count: int, named: bool, flatness: float) -> tuple[list[tuple[int, int]], float]:
    """Places in a pack from the middle outwards, and the radius that holds them."""
    across, down = (47, 27) if named else (24, 22)
    grid = [
        (across * column + across // 2 * (row % 2), down * row)
        for row in range(-7, 8)
        for column in range(-7, 8)
    ]

    def distance(spot: tuple[int, int]) -> float:
        return math.hypot(spot[0], flatness * spot[1])

    spots = sorted(grid, key=distance)[:count]
    return spots, distance(spots[-1]) + across / 3


@cache
def _landscape(territories: int) -> tuple[list[Point], list[str], float]:
    """Centres, outlines and radius of a honeycomb whose corners are nudged and rounded."""
    cells = max((_honeycomb(territories, wide) for wide in range(1, 11)), key=_fit)
    radius = _fit(cells)
    xs, ys = zip(*cells, strict=True)
    middle = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2

    def place(point: complex) -> complex:
        return (point - middle) * radius + complex(_WIDTH, _HEIGHT) / 2

    centres, outlines = [], []
    for cell in cells:
        corners = [_nudge(complex(*cell) + complex(*corner)) for corner in _CORNERS]
        centre = sum(corners) / len(corners)
        centres.append((place(centre).real, place(centre).imag))
        outlines.append(_rounded([place(centre + 0.95 * (c - centre)) for c in corners]))
    return centres, outlines, radius


_CELL_WIDTH = 2.1
_CORNERS = [
    (x * _CELL_WIDTH / 2, y)
    for x, y in [(0, -1), (1, -0.5), (1, 0.5), (0, 1), (-1, 0.5), (-1, -0.5)]
]


def _honeycomb(count: int, wide: int) -> list[Point]:
    """Rows of `wide` cells and of one fewer, in turn."""
    cells = [
        (_CELL_WIDTH * (column + row % 2 / 2), 1.5 * row)
        for row in range(2 * count)
        for column in range(wide - row % 2)
    ]
    return cells[:count]


def _fit(cells: list[Point]) -> float:
    """The largest radius at which these cells fit the map."""
    xs, ys = zip(*cells, strict=True)
    return float(min(_WIDTH / (max(xs) + _CELL_WIDTH + 0.3), _HEIGHT / (max(ys) + 2.1)))


def _nudge(corner: complex) -> complex:
    """Seeded by its position, so that neighbours move a shared corner together."""
    chance = random.Random(f"{round(corner.real * 20)} {round(corner.imag * 20)}")
    return corner + complex(chance.uniform(-0.17, 0.17), chance.uniform(-0.11, 0.11))


def _rounded(corners: list[complex]) -> str:
    def at(point: complex) -> str:
        return f"{point.real:.0f} {point.imag:.0f}"

    following = corners[1:] + corners[:1]
    curves = [
        f"C{at(a)} {at(a)} {at((a + b) / 2)}" for a, b in zip(corners, following, strict=True)
    ]
    return f"M{at((corners[-1] + corners[0]) / 2)}{''.join(curves)}z"
