"""The cobweb, a generation at a time."""

from modules.kit import Chart, Play, Readout, Tweak, View, shown
from modules.topics.chaos.run import Chaos, say_fate, slope


def step_of(c: Chaos) -> int:
    return int(c.values.step)


def draw(c: Chaos) -> list[Chart]:
    step = step_of(c)
    return [c.cobweb(step), c.series(last=step).marker(step, c.sizes[step])]


def say(c: Chaos) -> str:
    step = step_of(c)
    now = shown(c.sizes[step])
    if step == 0:
        return f"Start at **{now}**. Step up to the curve to read off the next generation."
    if c.sizes[step] == 0 and c.fate.regime == "extinct":
        return say_fate(c)
    return (
        f"The curve turns {shown(c.sizes[step - 1])} into **{now} in generation {step}**. "
        f"Moving across to the dotted line makes {now} the next starting point."
    )


def readouts(c: Chaos) -> list[Readout]:
    step = step_of(c)
    size = Readout("n_at_step", f"Size in generation {step} (◆)", c.sizes[step], "individuals")
    return [size, slope(c), c.fate_readouts()[0]]


VIEW: View[Chaos] = View(
    "cobweb", "Cobweb", draw, say, readouts=readouts, play=Play("step", lambda c: c.steps),
    main=("step", "r", "n0"), more=("map", "k", "steps"),
    tweaks=lambda c: {"step": Tweak(slider=(0, c.steps, 1))},
)  # fmt: skip
