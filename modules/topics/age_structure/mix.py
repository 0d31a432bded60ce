"""The share of each class, on its way to the stable age distribution."""

import numpy as np

from modules.kit import (
    CLASSES,
    Action,
    Axis,
    Chart,
    Readout,
    View,
    percent,
)
from modules.topics.age_structure.ages import (
    CONTROLS,
    LISTS,
    Ages,
    offer_ending,
    offer_step,
    readouts,
    say_fate,
)
from popdyn.analysis.thresholds import VISIBLE


def draw_mix(a: Ages) -> list[Chart]:
    shares, stable = a.run.shares, a.model.stable_shares
    axis = Axis("Share of the total", 0, 1.02, percent=True)
    course = Chart("Shares over time", a.time_axis, axis)
    for name, role, share in zip(a.names, CLASSES, shares.T, strict=False):
        course.line(a.steps[: len(share)], share, role, name)
    classes = np.arange(1, len(a.names) + 1)
    last = Chart("Age distribution", Axis("Class", 0.4, classes[-1] + 0.6, whole=True), axis)
    if len(shares):
        last.bars(classes, shares[-1], "population", f"At step {len(shares) - 1}", main=True)
    if stable is not None:
        last.points(classes, stable, "theory", "Stable mix", symbol="square", size=11)
    return [course, last]


def has_a_mix(a: Ages) -> bool:
    return a.model.stable_shares is not None and a.model.can_breed(a.start)


def settling_step(a: Ages) -> int | None:
    """The step from which every class is within one percentage point of its stable share."""
    stable = a.model.stable_shares
    if stable is None or (a.model.n_equilibrium and not a.model.settles):
        return None
    return a.step_from_which(lambda run: np.abs(run.shares - stable).max(axis=1) <= VISIBLE)


def say_mix(a: Ages) -> str:
    model, stable = a.model, a.model.stable_shares
    if stable is None or not has_a_mix(a):
        return say_fate(a)
    if (step := settling_step(a)) is not None:
        return (
            f"**The mix settles with {percent(stable[0])} in class 1.** From step {step}, every "
            "class is within one point of its stable share."
        )
    if model.breeding_interval > 1:
        return (
            f"Births come only every {model.breeding_interval} steps, so generations never blend "
            "and **the mix of ages goes round and round**."
        )
    if model.n_equilibrium and not model.settles:
        return "The total keeps overshooting its equilibrium, so **the mix of ages never settles**."
    return "For as long as it can be followed, **the mix of ages has yet to settle**."


def mix_readouts(a: Ages) -> list[Readout]:
    shares, stable, totals = a.run.shares, a.model.stable_shares, a.run.totals
    last = max(len(shares) - 1, 0)
    found = [
        Readout(name, label, share, text="" if share is None else percent(share))
        for name, label, share in (
            ("share_final", f"Class 1 at step {last}", shares[-1, 0] if len(shares) else None),
            ("share_stable", "Its stable share", None if stable is None else stable[0]),
        )
    ]
    growth = totals[last] / totals[last - 1] if last else None
    return [*found, Readout("growth_final", "Last step multiplied N by", growth), readouts(a)[0]]


def offer(a: Ages) -> Action | None:
    return offer_step(a, settling_step(a)) if has_a_mix(a) else offer_ending(a)


VIEW = View(
    "mix", "Mix of ages", draw_mix, say_mix, CONTROLS, LISTS, readouts=mix_readouts, offer=offer,
    opening="crowding=0&steps=25",
)  # fmt: skip
