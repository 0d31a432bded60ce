"""One population in classes, and what the views say about it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from modules.kit import Action, Axis, Readout, Values, show_until, shown, slow
from popdyn.analysis.outcomes import Outcome
from popdyn.analysis.thresholds import all_but_gone, has_arrived
from popdyn.arrays import Floats
from popdyn.models import age_structure
from popdyn.models.age_structure import STEPS, Leslie, Projection, settled_from

TOTAL = "Total population, N"
R0 = "ℛ_{0}"
CONTROLS = ("crowded", "crowding", "n0", "steps")
LISTS = ("fertility", "survival", "stay", "older")


@dataclass(frozen=True)
class Ages:
    values: Values
    model: Leslie
    start: tuple[float, ...]
    run: Projection

    @property
    def steps(self) -> Floats:
        return np.arange(len(self.run.classes), dtype=float)

    @property
    def time_axis(self) -> Axis:
        return Axis("Time (steps)", 0, self.values.steps, whole=True)

    @property
    def names(self) -> list[str]:
        return [f"Class {x + 1}" for x in range(len(self.model.fertility))]

    def step_from_which(self, holds: Callable[[Projection], NDArray[np.bool_]]) -> int | None:
        """Looks past the chart: a little way, and then, if need be, as far as any chart can go."""
        longest, step = int(STEPS.high), settled_from(holds(self.run))
        if step is not None and max(2 * step, step + 20) < self.values.steps:
            return step
        for steps in (min(2 * self.values.steps + 60, longest), longest):
            step = settled_from(
                holds(slow(Leslie.project, self.model, self.start, steps, when=False))
            )
            if step is not None and 2 * step < steps:
                break
        return step

    @cached_property
    def ending(self) -> int | None:
        """The step from which the total has settled, or is all but gone."""
        balance = self.model.n_equilibrium
        if self.run.outcome is Outcome.EXTINCT:
            return self.step_from_which(lambda run: run.totals <= all_but_gone(sum(self.start)))
        if balance and self.model.settles:
            return self.step_from_which(lambda run: has_arrived(run.totals, balance))
        return None


def _padded(entries: tuple[float, ...], length: int) -> tuple[float, ...]:
    return (entries + (0.0,) * length)[:length]


def check(v: Values) -> None:
    classes = len(v.fertility)
    if len(v.survival) != classes - 1:
        raise age_structure.SURVIVAL.refusal(
            f"must have one entry fewer than fertility: {classes - 1} for {classes} classes"
        )
    for parameter, most in ((age_structure.STAY, classes), (age_structure.OLDER, classes - 1)):
        if any(v[parameter.name][most:]):
            raise parameter.refusal(f"may have up to {most} entries for {classes} classes")
    for x, (onward, staying) in enumerate(zip(v.survival, v.stay, strict=False), start=1):
        if onward + staying > 1 + 1e-12:
            raise age_structure.STAY.refusal(f"and survival add up to more than 1 in class {x}")


def calculate(v: Values) -> Ages:
    classes = len(v.fertility)
    model = Leslie(
        fertility=v.fertility, survival=v.survival, stay=_padded(v.stay, classes),
        crowding=v.crowding, crowded=v.crowded,
    )  # fmt: skip
    start = _padded((v.n0, *v.older), classes)
    return Ages(v, model, start, model.project(start, v.steps))


def readouts(a: Ages) -> list[Readout]:
    model, steps = a.model, a.values.steps
    final = a.run.totals[-1] if a.steps[-1] == steps else None
    return [
        Readout("lambda", "λ without crowding", model.multiplier, "per step"),
        Readout("net_reproduction", f"{R0} without crowding", model.net_reproduction, "offspring"),
        Readout("n_equilibrium", "Equilibrium total", model.n_equilibrium, "individuals"),
        Readout("n_final", f"Total after {steps} steps", final, "individuals"),
        Readout("fate", "", a.run.outcome.value, listed=False),
    ]


def say_loss(a: Ages, lead: str) -> str:
    model, gone = a.model, shown(all_but_gone(sum(a.start)))
    when = f"falling below {gone} at step {a.ending}" if a.ending else "but very slowly"
    if not model.can_breed(a.start):
        why = "No founder lives to breed"
    elif model.replaces_itself:
        why = f"{lead}, and fewer in company"
    elif model.net_reproduction > 1:
        why = f"{lead}, but crowding brings a crash"
    else:
        why = f"{lead}: too few to replace it"
    return f"{why}. **The population dies out**, {when}."


def say_fate(a: Ages) -> str:
    model, outcome = a.model, a.run.outcome
    lead = f"Uncrowded, each newborn leaves {shown(model.net_reproduction, 4)} offspring"
    if not any(a.start):
        return "With no individuals there are no parents, so the population **stays at zero**."
    if outcome is Outcome.EXTINCT:
        return say_loss(a, lead)
    if outcome is Outcome.ESCAPES:
        left = shown(model.lifetime_offspring(np.inf), 4)
        why = f", and {left} however crowded it is" if model.crowding else ", and crowding is off"
        last = len(a.steps) - 1
        stop = f" It is not followed past step {last}." if last < a.values.steps else ""
        return f"{lead}{why}. So it **grows without limit**.{stop}"
    if model.equilibrium is None:
        return f"{lead}, so in the long run it **neither grows nor shrinks**."
    lead += f". Crowding cuts that to 1 at a total of {shown(model.n_equilibrium)}"
    if not model.settles:
        return f"{lead}, but that balance is {model.equilibrium.stability}: **it never settles**."
    if a.ending is None:
        return f"{lead}, but **it is still unsettled after 900 steps**."
    if a.ending > a.values.steps:
        return f"{lead}, but **it settles there only at step {a.ending}**."
    return f"{lead}, and **it settles there**."


def offer_step(a: Ages, step: int | None) -> Action | None:
    return show_until(STEPS, step, "step") if step and step > a.values.steps else None


def offer_ending(a: Ages) -> Action | None:
    return offer_step(a, a.ending)
