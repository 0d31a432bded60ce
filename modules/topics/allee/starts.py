"""A fan of starting sizes, which parts at the threshold."""

import numpy as np

from modules.kit import (
    SIZE,
    Axis,
    Chart,
    View,
    slow,
)
from modules.topics.allee.sparse import Sparse, offer_ending, readouts, say_fate, total_growth
from popdyn.models import allee


def draw_starts(s: Sparse) -> list[Chart]:
    v, tipping = s.values, s.tipping
    chart = Chart("Where each start leads", s.time_axis, Axis(SIZE, low=0))
    chart.hline(v.k, "K", fit=True).hline(v.threshold, "A" if tipping else "A: growth is halved")
    starts = (0.98 * tipping, 1.02 * tipping) if tipping else (0.01 * v.k, 1.15 * v.k)
    times, others = slow(allee.fan, s.model, starts, v.years, when=False)
    # One broken line is bolder than faint runs, and as quick to draw.
    gapped = np.column_stack([others, np.full(len(others), np.nan)])
    along = np.tile(np.append(times, np.nan), len(others))[:-1]
    chart.line(along, gapped.ravel()[:-1], "muted", thin=True, aid=True, heading="Other starts")
    chart.line(s.path.times, s.path.sizes, "population", "Your start", main=True)
    return [chart, total_growth(s)]


VIEW = View(
    "starts", "Two fates", draw_starts, say_fate, readouts=lambda s: readouts(s)[:3],
    main=("effect", "n0", "threshold", "r"), more=("k", "years"), offer=offer_ending,
)  # fmt: skip
