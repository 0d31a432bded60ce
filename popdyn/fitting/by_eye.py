"""A curve with hand-picked values, scored by the same error that its fit minimises."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from popdyn.arrays import Floats
from popdyn.fitting.fisheries import stock_history
from popdyn.fitting.result import Fit
from popdyn.models.logistic import Logistic, ThetaLogistic

Guess = Mapping[str, float]
Curve = Callable[[Floats], Floats]
_FARTHEST = 200.0  # e^200 is off any chart, and its square is still a number


def _exponential(fit: Fit, guess: Guess) -> Curve:
    start = fit.plot.x[0]
    return lambda t: guess["n0"] * np.exp(np.clip(guess["r"] * (t - start), -_FARTHEST, _FARTHEST))


def _sigmoid(fit: Fit, guess: Guess) -> Curve:
    model = ThetaLogistic(r=max(guess["r"], 0), k=guess["k"], theta=guess.get("theta", 1))
    return lambda t: model.sizes(guess["n0"], t - fit.plot.x[0])


def _density(fit: Fit, guess: Guess) -> Curve:
    return Logistic(r=guess["r"], k=guess["k"]).per_capita


def _beverton_holt(fit: Fit, guess: Guess) -> Curve:
    start = math.exp(-max(guess["r"], -_FARTHEST))  # 1/λ
    return lambda n: start + (1 - start) * n / guess["k"]


def _schaefer(fit: Fit, guess: Guess) -> Curve:
    return lambda effort: guess["msy"] / guess["effort"] * (2 - effort / guess["effort"])


def _biomass(fit: Fit, guess: Guess) -> Curve:
    times, catches = fit.series.values["time"], fit.series.values["catch"]
    stock = stock_history(min(max(guess["r"], 0), 2), guess["k"], catches)
    q = np.exp(np.mean(np.log(fit.plot.y / np.interp(fit.plot.x, times, stock))))
    return lambda t: q * np.interp(t, times, stock)


@dataclass(frozen=True)
class CurveForm:
    curve: Callable[[Fit, Guess], Curve]
    names: tuple[str, ...]
    """What has to be guessed."""
    in_logs: bool = False


SHAPES = {
    "exponential": CurveForm(_exponential, ("r", "n0"), in_logs=True),
    "logistic": CurveForm(_sigmoid, ("r", "k", "n0")),
    "theta-logistic": CurveForm(_sigmoid, ("r", "k", "n0", "theta")),
    "density": CurveForm(_density, ("r", "k")),
    "beverton-holt": CurveForm(_beverton_holt, ("r", "k")),
    "schaefer": CurveForm(_schaefer, ("msy", "effort")),
    "biomass": CurveForm(_biomass, ("r", "k"), in_logs=True),
}


def curve_for(method: str, fit: Fit, guess: Guess) -> Curve:
    shape = SHAPES[method]
    return shape.curve(fit, {name: guess[name] for name in shape.names})


def squared_error(method: str, fit: Fit, fitted: Floats) -> float:
    misses = np.log(fit.plot.y / fitted) if SHAPES[method].in_logs else fit.plot.y - fitted
    return float(np.sum(misses**2))


def reach(method: str, fit: Fit) -> dict[str, tuple[float, float]]:
    """For each value to guess, a range that suits these data and holds the best, if any."""
    values, plot = fit.series.values, fit.plot

    def up_to(rough: float, name: str) -> tuple[float, float]:
        best = fit.estimates[name]
        return 0, max(rough, 1.4 * best.value if best.value and best.pinned else 0)

    if method == "schaefer":
        msy, effort = 1.5 * values["catch"].max(), 1.5 * plot.x.max()
        return {"msy": up_to(msy, "msy"), "effort": up_to(effort, "effort_msy")}
    if method == "biomass":
        return {"r": up_to(1, "r"), "k": up_to(10 * values["catch"].max(), "k")}
    k = up_to(1.4 * values["count"].max(), "k") if "k" in fit.estimates else (0, 0)
    if method == "density":
        return {"r": (0, max(2 * (fit.values["a"] or 0), 0.2)), "k": k}
    if method == "beverton-holt":
        return {"r": (0, max(2 * math.log(fit.values["lambda"] or 3), 0.2)), "k": k}
    n0 = up_to(max(2 * plot.y[0], plot.y.max() / 10), "n0")
    if method == "exponential":
        r = max(2 * abs(fit.values["r"] or 0), 1 / np.ptp(plot.x))
        return {"r": (-r, r), "n0": n0}
    return {"r": up_to(10 / np.ptp(plot.x), "r"), "k": k, "n0": n0}
