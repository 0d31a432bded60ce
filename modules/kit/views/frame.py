"""Everything the page needs to show one state, as one message."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from modules.kit.charts.chart import Chart, Role, Series
from modules.kit.charts.figure import Json, plotly_figure
from modules.kit.charts.panel import Action, Panel, ValueTable, json_cell
from modules.kit.charts.summary import describe, tabulate
from modules.kit.charts.text import plain, rich, shown, symbol_html, unit_after, verbatim
from modules.kit.views.state import State, kept_state
from modules.kit.views.topic import Readout, Topic, Tweak, Upload, Values, View
from modules.kit.work.slow_calls import slow
from popdyn.parameters import Choice, Number, Text

_KEPT: tuple[tuple[str, Role, str], ...] = (
    ("A", "kept-1", "solid"),
    ("B", "kept-2", "longdash"),
    ("C", "kept-3", "dot"),
    ("D", "kept-4", "dashdot"),
)
_MOST_DIFFERENCES = 4


@dataclass(frozen=True)
class _KeptRun:
    curves: dict[tuple[str, str], Series]
    """The main series of each chart, by the titles of its axes."""
    readouts: dict[str, str]


def build_frame(
    state: State, upload: Upload | None = None, *, tables: bool = False, only: int | None = None
) -> Json:
    """With `only`, the other figures on the stage are just named."""
    topic, view = state.topic, state.view
    result, readouts = state.run(upload)
    figures = view.draw(result)
    kept = [slow(_kept_run, topic, view.name, run, upload, when=False) for run in state.kept]
    for chart in figures:
        if isinstance(chart, Chart):
            _overlay(chart, kept)
    staged = [each for each in figures if isinstance(each, Chart) or not each.below]
    unseen = [] if only is None else staged
    if unseen:
        del unseen[only if only and 0 < only < len(unseen) else 0]
    tweaks = {**({} if view.calculate else topic.tweaks(result)), **view.tweaks(result)}
    offer = view.offer(result)
    frame: Json = {
        "view": view.name,
        "sentence": rich(view.sentence(result)),
        "readouts": [_readout(each, kept) for each in readouts if each.listed],
        "figures": [
            {"title": rich(each.title), "absent": True}
            if any(each is other for other in unseen)
            else figure_message(each, tables)
            for each in figures
        ],
        "stacked": view.stacked,
        "tweaks": {name: _tweak(tweak) for name, tweak in tweaks.items()},
        "offer": offer and _action(offer),
    }
    if view.name in topic.typed and (typed := topic.typed[view.name](Values(state.values))):
        frame["typed"] = typed.link.split("%0A")  # by line, so that only changed ones are sent
    if view.play:
        play = view.play
        last = json_cell(play.last(result))
        frame["play"] = {
            "name": play.parameter, "last": last, "seconds": play.seconds, "steps": play.steps,
        }  # fmt: skip
    return frame


def describe_state(state: State) -> Json:
    """The part of a frame that needs no calculation."""
    document = state.topic.document
    return {
        "document": document and document.for_editor(state.values[document.name]),
        "link": state.link,
        "view": state.view.name,
        "values": state.texts,
        "controls": state.controls,
        "kept": [
            {"run": run, "letter": letter, "role": role, "label": _differences(state, run)}
            for run, (letter, role, _) in zip(state.kept, _KEPT, strict=False)
        ],
    }


def _action(action: Action) -> Json:
    return {"label": rich(action.label), "values": action.values}


def _tweak(tweak: Tweak) -> Json:
    # Pairs, because JavaScript reorders an object's keys when they look like numbers.
    options = tweak.options and list(tweak.options.items())
    return {"slider": tweak.slider, "options": options, "hidden": tweak.hidden}


def _kept_run(topic: Topic[Any], view_name: str, run: str, upload: Upload | None) -> _KeptRun:
    view: View[Any] = next(view for view in topic.views if view.name == view_name)
    result, readouts = topic.run(view, Values(kept_state(topic, run).values, upload))
    charts = [figure for figure in view.draw(result) if isinstance(figure, Chart)]
    return _KeptRun(
        {_axes(chart): series for chart in charts for series in chart.series[::-1] if series.main},
        {readout.name: _readout_text(readout) for readout in readouts},
    )


def _axes(chart: Chart) -> tuple[str, str]:
    return chart.x.title, chart.y.title + ("(log)" if chart.y.log else "")


def _overlay(chart: Chart, kept: Sequence[_KeptRun]) -> None:
    for run, (letter, role, dash) in zip(kept, _KEPT, strict=False):
        if (curve := run.curves.get(_axes(chart))) is None:
            continue
        ghost = replace(curve, role=role, name=letter, main=False)
        if curve.kind != "points":
            steps = curve.style.get("steps", False)
            style = {"dash": dash, "thin": False, "dots": False, "steps": steps}
            ghost = replace(ghost, kind="line", style=style)
        last = next((i for i, each in enumerate(chart.series) if each.main), len(chart.series))
        chart.series.insert(last, ghost)
        if ghost.fit and not chart.image:
            chart.x, chart.y = chart.x.widened_for(ghost.x), chart.y.widened_for(ghost.y)


def _differences(state: State, run: str) -> str:
    kept = kept_state(state.topic, run)
    in_sight = state.view.main + state.view.more
    labels = []
    if document := state.topic.document:
        text = kept.values[document.name]
        shared = [name for name in kept.parts if name in state.parts]
        for name in (name for name in shared if kept.values[name] != state.values[name]):
            with suppress(ValueError):
                text = document.with_part(text, name, state.values[name])
        if text != state.values[document.name]:
            labels.append(f"other {document.label.lower()}")
        in_sight = (*shared, *(name for name in in_sight if name != document.name))
    for name in in_sight:
        if kept.values[name] == state.values[name]:
            continue
        parameter, text = state.parameters[name], kept.texts[name]
        if isinstance(parameter, Choice):
            labels.append(rich(parameter.options[text]))
        elif isinstance(parameter, Text):
            labels.append(rich(verbatim(text.replace("\n", ", ") or f"no {name}")))
        else:
            text = text if isinstance(parameter, Number) else text.replace("_", ", ")
            symbol = symbol_html(parameter.symbol) if parameter.symbol else name.replace("_", " ")
            labels.append(f"{symbol} = {text.replace('-', '−')}")
    more = ", …" if len(labels) > _MOST_DIFFERENCES else ""
    return ", ".join(labels[:_MOST_DIFFERENCES]) + more or "as now"


def _readout_text(readout: Readout) -> str:
    value: Any = readout.value
    return rich(readout.text or (value if isinstance(value, str) else shown(value, readout.digits)))


def _readout(readout: Readout, kept: Sequence[_KeptRun]) -> Json:
    value = readout.value
    value = json_cell(value) if isinstance(value, float | np.generic) else value
    if readout.hidden:
        return {"name": readout.name, "value": value, "text": _readout_text(readout)}
    return {
        "name": readout.name,
        "label": rich(readout.label),
        "value": value,
        "text": _readout_text(readout),
        "unit": "" if value is None else rich(unit_after(_readout_text(readout), readout.unit)),
        "kept": [run.readouts.get(readout.name, "none") for run in kept],
    }


def figure_message(figure: Chart | Panel, tables: bool = False) -> Json:
    message: Json = {"title": rich(figure.title)}
    if figure.actions:
        message["actions"] = [_action(action) for action in figure.actions]
    table: ValueTable | None = None
    if isinstance(figure, Panel):
        table = figure.table
        message.update(html=figure.html, below=figure.below, description=plain(figure.description))
    else:
        table = tabulate(figure) if tables else None
        message.update(plot=plotly_figure(figure), description=describe(figure))
        if figure.click or figure.zoom:
            message.update(click=figure.click, zoom=figure.zoom)
        if image := figure.image:
            kinds = [[f"#{wash}", rich(image.kinds[kind])] for kind, wash in image.washes.items()]
            message["image"] = {"key": image.key, "kinds": kinds, "source": image.data_url()}
    message["hasTable"] = isinstance(figure, Chart) or table is not None
    if tables and table:
        message["table"] = table.as_json()
    return message
