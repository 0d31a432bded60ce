"""A curve by least squares, with intervals from the profile of its error.

A standard error assumes that the error rises alike on both sides of the best value, which is far
from true of K while a population is still growing. A profile instead holds one parameter, refits
the others, and finds where the fit becomes significantly worse, or that it never does.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import leastsq

from popdyn.arrays import Floats, Ints
from popdyn.fitting.replicates import (
    Spread,
    jackknives,
    least_freedom,
    mean_interval,
    rows_of_each,
    t_95,
    trusted,
    widest,
)
from popdyn.fitting.result import Estimate, positive_estimate
from popdyn.progress import checkpoint

Predictor = Callable[[Floats], Floats]
"""From the logarithms of the parameters to the fitted values."""

_FINEST_ERROR = 1e-7  # of values scaled to about 1; keeps exact data from dividing by zero
_TIGHT = 0.5  # the reach of every interval, in logarithms, when a fit has one clear valley
_OUT_OF_STEPS, _RESTARTS = 5, 12  # MINPACK's flag, and how often such a search is taken up again
_MOST_REFITTED = 50
_UNFINISHED = "The search for the best curve did not settle, so none of these values is reliable."


class Descent(NamedTuple):
    rss: float
    point: Floats
    converged: bool
    """If not, the least error may be lower than `rss`."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """Observations, and a model of them whose parameters are positive and searched in a box."""

    model: Predictor
    observed: Floats
    limits: Sequence[tuple[float, float]]

    @cached_property
    def box(self) -> Floats:
        return np.log(self.limits).T

    def rss(self, point: Floats) -> float:
        return float(np.square(self.model(point) - self.observed).sum())

    def inside(self, point: Floats) -> Floats:
        return point.clip(self.box[0], self.box[1])

    def descend(self, start: Floats, held: int | None = None, enough: float = 0) -> Descent:
        """The least error near `start`, and where it is, with one parameter perhaps held.

        A search that runs out of steps goes on, unless its error is already below `enough`.
        """
        free = np.arange(len(start)) != held
        low, high = self.box[:, free]
        middle, half, whole = (low + high) / 2, (high - low) / 2, start.copy()

        # MINPACK knows no limits, so it moves angles whose sines span the box.
        def point(angles: Floats) -> Floats:
            whole[free] = middle + half * np.sin(angles)
            return whole

        def errors(angles: Floats) -> Floats:
            checkpoint(0.5)
            return self.model(point(angles)) - self.observed

        angles = 2 * np.pi + np.arcsin(np.clip((start[free] - middle) / half, -0.9999, 0.9999))
        tolerance, steps = (1e-13, 400) if held is None else (1e-6, 80)
        rss = math.inf
        for _ in range(_RESTARTS):
            with np.errstate(all="ignore"):  # of the covariance, which is not used
                angles, *_, flag = leastsq(
                    errors,
                    angles,
                    full_output=True,
                    ftol=tolerance,
                    xtol=1e-12,
                    maxfev=steps,
                    factor=0.1,
                )
            before, rss = rss, self.rss(point(angles))
            # Along a level valley it may never stop by itself, and there is nothing left to gain.
            level = before - rss <= 1e-5 * rss + _FINEST_ERROR**2
            converged = math.isfinite(rss) and (flag not in (0, _OUT_OF_STEPS) or level)
            if converged or rss < enough:
                break
            steps = 400
        return Descent(rss, point(angles), converged)

    def solve(self, starts: Iterable[Sequence[float]], tries: int = 4) -> "Solution":
        """Descend from the most promising of many starting values, and keep the best end."""
        points = sorted((self.inside(np.log(start)) for start in starts), key=self.rss)
        rss, best, converged = min(map(self.descend, points[:tries]), key=lambda found: found.rss)
        return Solution(problem=self, best=best, rss=rss, converged=converged, starts=points)

    def of_rows(self, rows: Ints) -> "Problem":
        return replace(self, model=lambda p: self.model(p)[rows], observed=self.observed[rows])


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    problem: Problem
    best: Floats
    rss: float
    converged: bool
    starts: Sequence[Floats]
    """Other places to search from while finding an interval."""
    clusters: Sequence[Ints] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return () if self.converged else (_UNFINISHED,)

    @property
    def freedom(self) -> int:
        return least_freedom(self._spreads)

    @cached_property
    def slopes(self) -> Floats:
        """Of the fitted values against the log parameters, one row a reading."""
        return self._slopes(self.problem.model)

    @property
    def _freedom(self) -> int:
        return len(self.problem.observed) - len(self.best)

    @property
    def _sd(self) -> float:
        return max(math.sqrt(self.rss / self._freedom), _FINEST_ERROR)

    def _slopes(self, model: Predictor) -> Floats:
        nudges = 1e-5 * np.eye(len(self.best))
        return np.array([model(self.best + h) - model(self.best - h) for h in nudges]).T / 2e-5

    @cached_property
    def _spread(self) -> Floats:
        """A square root of the covariance of the log parameters, one row a parameter."""
        _, sizes, directions = np.linalg.svd(self.slopes, full_matrices=False)
        return np.asarray(self._sd * directions.T / np.maximum(sizes, 1e-9 * max(sizes[0], 1e-9)))

    @cached_property
    def _spreads(self) -> tuple[Spread, ...]:
        residuals = self.problem.observed - self.problem.model(self.best)
        ordinary = Spread(self._spread, self._freedom)
        return trusted(ordinary, jackknives(self.slopes, residuals, self.clusters))

    @cached_property
    def _own(self) -> Floats | None:
        """Each replicate's own best point, one a row, if every one has enough readings for that."""
        if len(self.clusters) != 1 or self.freedom == self._freedom:
            return None
        each = rows_of_each(self.clusters[0])
        if len(each) > _MOST_REFITTED or min(map(len, each)) <= len(self.best):
            return None
        if any(np.linalg.matrix_rank(self.slopes[rows]) < len(self.best) for rows in each):
            return None
        found = [self.problem.of_rows(rows).descend(self.best) for rows in each]
        return np.array([one.point for one in found]) if all(f.converged for f in found) else None

    def _from_replicates(self, i: int) -> tuple[float, float] | None:
        """Student's interval on the replicates' own log values, where those are well defined.

        The mean of curves that climb at different times is flatter than any of them, so an
        interval about the one fit would lie too low for r.
        """
        if 2 * np.linalg.norm(self._spread[i]) > _TIGHT or self._own is None:
            return None
        own = self._own[:, i]
        if np.abs(own - self.best[i]).max() > math.log(10):
            return None
        low, high = mean_interval(own)
        return min(low, self.best[i]), max(high, self.best[i])

    def standard_error(self, i: int) -> float:
        alone = np.eye(len(self.best))[i]
        return math.exp(self.best[i]) * max(float(each.error(alone)) for each in self._spreads)

    def margin(self, model: Predictor) -> Floats:
        """Half the height of the confidence band about `model(best)`, by the delta method."""
        return widest(self._spreads, self._slopes(model))

    def estimates(self, units: Mapping[str, float]) -> dict[str, Estimate]:
        """Every parameter, by name and in the given unit."""
        found = {name: self.estimate(i, unit) for i, (name, unit) in enumerate(units.items())}
        if all(each.value is not None for each in found.values()):
            return found
        # Once one has run to the edge of the box, the loose ones only reflect where that edge is.
        return {name: e if e.pinned else replace(e, value=None) for name, e in found.items()}

    def estimate(self, i: int, unit: float = 1.0) -> Estimate:
        """Parameter i times `unit`. It has no value if the edge of the box fits as well."""
        value: float | None = math.exp(self.best[i]) * unit
        if ends := self._from_replicates(i):
            low, high = ends
        else:
            (low, low_rise), (high, high_rise) = self._limit(i, -1), self._limit(i, 1)
            value = None if min(low_rise, high_rise) < 0.01 else value
        found = positive_estimate(value, math.exp(low) * unit, math.exp(high) * unit)
        return found if self.converged else replace(found, pinned=False)

    def _held(
        self, i: int, value: float, starts: Sequence[Floats], target: float
    ) -> tuple[float, Floats]:
        """The best point with parameter i at `value`, after its rise in standard errors.

        A search that did not converge cannot rule the value out, so its rise stays below `target`.
        """
        points = [self.problem.inside(start) for start in starts]
        for point in points:
            point[i] = value
        enough = self.rss + (0.98 * target * self._sd) ** 2
        found = self.problem.descend(min(points, key=self.problem.rss), i, enough)
        rss = found.rss if found.converged else min(enough, found.rss)
        return math.sqrt(max(rss - self.rss, 0)) / self._sd, found.point

    def _limit(self, i: int, side: int) -> tuple[float, float]:
        """One end of an interval, and how far the error has risen there, in standard errors."""
        # Student's t, scaled by as much as replicates change this parameter's interval.
        alone = np.eye(len(self.best))[i]
        target = float(widest(self._spreads, alone) / np.linalg.norm(self._spread[i]))
        if np.linalg.norm(self._spread[i]) > _TIGHT:
            # Replicates that agree by luck do not fix a value that the curve leaves loose.
            target = max(target, t_95(self._freedom))
        edge = self.problem.box[int(side > 0), i]
        # The other parameters' best values drift as this one moves; follow them.
        drift = self._spread @ self._spread[i] / np.sum(self._spread[i] ** 2)
        near, near_rise = self.best, 0.0
        far, far_rise = math.nan, math.nan
        step = min(target * float(np.linalg.norm(self._spread[i])), 0.5)
        for attempt in range(60):
            if math.isnan(far):
                value = near[i] + side * min(step, abs(edge - near[i]))
            else:
                share = (target - near_rise) / (far_rise - near_rise) if attempt % 3 else 0.5
                value = near[i] + share * (far - near[i])
            rise, point = self._held(i, value, [near + drift * (value - near[i]), near], target)
            if abs(rise - target) < 0.002 * target or abs(far - near[i]) < 1e-9:
                # This valley ends here, but a loose fit may have a lower one beside it.
                if target * np.linalg.norm(self._spread, axis=1).max() < _TIGHT:
                    break
                rise, point = min(
                    (
                        self._held(i, value, some, target)
                        for some in (self.starts[:1], self.starts[1:])
                    ),
                    key=lambda found: found[0],
                )
                if rise > 0.99 * target:
                    break
                far = math.nan
            if rise > target:
                far, far_rise = value, rise
                continue
            if abs(value - edge) < 1e-9:
                return side * math.inf, rise
            if value == near[i]:
                break
            gain = (rise - near_rise) / abs(value - near[i])
            step = min(3 * step, (target - rise) / gain) if gain > 0 else 3 * step
            drift = (point - near) / (value - near[i])
            near, near_rise = point, rise
        else:  # no end was settled on, so give the nearest value that was ruled out
            value = side * math.inf if math.isnan(far) else far
        return float(value), target
