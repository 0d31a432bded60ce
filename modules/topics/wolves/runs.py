"""Many landscapes beside the equation."""

from modules.kit import Chart, View, out_of, shown
from modules.topics.wolves import experiment
from modules.topics.wolves.experiment import RULES, WOLVES, Experiment, say_level


def draw(e: Experiment) -> list[Chart]:
    runs = e.runs
    chart = Chart("Many landscapes", e.season_axis, WOLVES)
    if level := e.game.level:
        label = "K" if level == e.game.capacity else "Level"
        chart.hline(level, label, fit=level < 4 * max(e.equation))
    chart.band(e.seasons, runs.low, runs.high, "population", "90% of runs")
    chart.runs(e.seasons, runs.samples, "population", "Run")
    chart.line(e.seasons, runs.mean, "population", "Mean of runs", main=True)
    return [chart.line(e.seasons, e.equation, "theory", "Equation")]


def say(e: Experiment) -> str:
    game, mean, lost = e.game, e.runs.mean[-1], e.runs.extinct[-1]
    if lost:
        why = f"{out_of(lost, e.runs.runs).capitalize()} died out."
    elif game.disperse == 0 and game.territories > 1:
        why = "No pup leaves home, so only one territory is ever used."
    elif game.disperse < 1 < game.territories and e.runs.mean[:5].sum() < 0.9 * sum(e.equation[:5]):
        why = "They start more slowly, as some pups stay at home."
    else:
        why = ""
    return f"{say_level(e)} The runs end at {shown(mean)} on average. {why}".strip()


VIEW = View(
    "runs", "Many runs", draw, say, readouts=lambda e: experiment.readouts(e)[:4],
    offer=experiment.offer_level,
    main=(*RULES, "disperse"), more=("pups_die", "players", "seasons", "runs", "seed"),
)  # fmt: skip
