"""The population over time, and against its own size one lag ago."""

import numpy as np

from modules.kit import SIZE, Axis, Chart, View
from modules.topics.time_lags.run import MAIN, Lagged, cycle_readouts, offer_fate, path, say_fate
from popdyn.models.delays import delayed, stability_of_k


def draw(g: Lagged) -> list[Chart]:
    v, (times, log_n) = g.values, g.log_sizes
    course = g.series("Population over time", Axis(SIZE, low=0), "With the lag")
    prompt_times, prompt = path(delayed(v.model, v.r, v["lambda"], v.k, 0), v.n0, v.years)
    course.line(prompt_times, np.exp(prompt), "theory", "No lag")
    earlier = np.exp(np.interp(times - g.model.lag, times, log_n)) if v.n0 else 0 * times
    about = "A spiral into K means damped swings. A closed loop is a lasting cycle."
    x = Axis("Size one lag ago, N(t − τ)", low=0)
    loop = Chart("Now against then", x, Axis("Size now, N(t)", low=0), about)
    if g.yearly:
        loop.points(earlier, np.exp(log_n), "population", "Years", main=True, size=6)
    else:
        loop.line(earlier, np.exp(log_n), "population", "Path", main=True, thin=True)
    if g.model.carrying_capacity is not None:
        loop.vline(v.k, "K")
        loop.equilibrium(v.k, v.k, stability_of_k(g.model))
    return [course, loop]


VIEW = View(
    "time", "Over time", draw, say_fate, MAIN, ("k", "n0", "years"),
    readouts=cycle_readouts, offer=offer_fate,
)  # fmt: skip
