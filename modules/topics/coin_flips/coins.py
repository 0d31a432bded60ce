"""One round as a picture: each individual above its coins. The colours are in coin-flips.css."""

from collections import defaultdict
from collections.abc import Sequence

from popdyn.games.coin_flips import Coins

_WIDTH, _HEIGHT = 640, 460
_TOP, _BOTTOM = 44, 44
_CELL_WIDTH, _CELL_HEIGHT = 84, 90
_FEWEST_CELLS = 15

# Paths drawn from a point: a figure from its feet, anything else from its centre.
_ADULT = "m-13 0v-14a13 12 0 0 1 26 0v14zm5-36a8 8 0 1 0 16 0 8 8 0 1 0-16 0z"
_YOUNG = "m-8 0v-8a8 7 0 0 1 16 0v8zm3-22a5 5 0 1 0 10 0 5 5 0 1 0-10 0z"
_CROSS = "m-8-8 16 16m0-16-16 16"
_DISC = "m-11 0a11 11 0 1 0 22 0 11 11 0 1 0-22 0z"
_HEADS = "m-4-5v10m0-5h8m0-5v10"
_TAILS = "m-4-5h8m-4 0v10"


class _Drawing:
    """Gathers each style's shapes into one path, which keeps a crowded picture small."""

    def __init__(self) -> None:
        self._shapes: dict[str, str] = defaultdict(str)

    def figure(self, x: int, y: int, young: bool, alive: bool) -> None:
        style = "fallen" if not alive else "young" if young else "standing"
        self._shapes[style] += f"M{x} {y}{_YOUNG if young else _ADULT}"
        if not alive:
            self._shapes["cross"] += f"M{x} {y - (9 if young else 12)}{_CROSS}"

    def coin(self, x: int, y: int, kind: str, heads: bool) -> None:
        side = "heads" if heads else "tails"
        self._shapes[f"{side} {kind}"] += f"M{x} {y}{_DISC}"
        self._shapes[f"letter on-{side}"] += f"M{x} {y}{_HEADS if heads else _TAILS}"

    def __str__(self) -> str:
        letters_last = sorted(self._shapes.items(), key=lambda item: item[0].startswith("letter"))
        return "".join(f'<path class="{style}" d="{d}"/>' for style, d in letters_last)


def coin_picture(heading: str, individuals: Sequence[Coins | None], births_first: bool) -> str:
    """`None` is an individual that has not flipped yet."""
    cells = max(len(individuals), _FEWEST_CELLS)
    scale, columns = max((_scale(cells, columns), columns) for columns in range(5, 15))
    drawing = _Drawing()
    for index, coins in enumerate(individuals):
        row, column = divmod(index, columns)
        x, y = _CELL_WIDTH * column + _CELL_WIDTH // 2, _CELL_HEIGHT * row + 50
        drawing.figure(x, y, young=False, alive=coins is None or coins.survived)
        if coins is None:
            continue
        if coins.bred:
            drawing.figure(x + 25, y, young=True, alive=coins.young_survived)
        flipped = _flipped(coins, births_first)
        for place, (kind, heads) in enumerate(flipped):
            drawing.coin(x - 12 * (min(len(flipped), 2) - 1) + 24 * place, y + 16, kind, heads)
    left = (_WIDTH - scale * columns * _CELL_WIDTH) / 2
    nobody = "" if individuals else '<text class="heading" x="320" y="230">Nobody is left</text>'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="coins" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<text class="heading" x="320" y="28">{heading}</text>{nobody}'
        f'<g transform="translate({left:.0f} {_TOP})scale({scale:.3f})">{drawing}</g>{_KEY}</svg>'
    )


def _scale(cells: int, columns: int) -> float:
    rows = -(-cells // columns)
    return min(
        (_WIDTH - 16) / (columns * _CELL_WIDTH), (_HEIGHT - _TOP - _BOTTOM) / (rows * _CELL_HEIGHT)
    )


def _flipped(coins: Coins, births_first: bool) -> list[tuple[str, bool]]:
    """The coins in the order they were flipped. The dead flip no more, and the unborn none."""
    survival, breeding = ("survival", coins.survived), ("breeding", coins.bred)
    if births_first:
        return [breeding, survival] + [("survival", coins.young_survived)] * coins.bred
    return [survival] + [breeding] * coins.survived


def _key() -> str:
    drawing, words = _Drawing(), ""
    for x, kind, heads, word in (
        (70, "survival", True, "lives"),
        (190, "survival", False, "dies"),
        (305, "breeding", True, "breeds"),
        (445, "breeding", False, "no young"),
    ):
        drawing.coin(x, _HEIGHT - 20, kind, heads)
        words += f'<text x="{x + 18}" y="{_HEIGHT - 13}">{word}</text>'
    return f"{drawing}{words}"


_KEY = _key()
