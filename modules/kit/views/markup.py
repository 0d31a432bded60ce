"""The HTML templates. Each is named from modules/, or a topic's own from modules/topics/."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from modules.kit.charts.text import rich, shown, symbol_html
from modules.kit.views.document import Document
from popdyn.parameters import Choice, Number, Numbers, Text

_KINDS = {Number: "number", Numbers: "numbers", Choice: "choice", Document: "own", Text: "text"}
_MODULES = Path(__file__).parents[2]
TEMPLATES = Environment(
    loader=FileSystemLoader([_MODULES, _MODULES / "topics"]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.policies["json.dumps_kwargs"] = {}  # keep keys in their order
TEMPLATES.filters.update(
    shown=shown,
    kind=lambda p: next(name for of, name in _KINDS.items() if isinstance(p, of)),
    rich=lambda text: Markup(rich(text)),
    symbol=lambda symbol: Markup(symbol_html(symbol)),
)


def macro(template: str, name: str, **arguments: object) -> str:
    """The markup that one macro of a template gives, with all text in it escaped."""
    return str(getattr(TEMPLATES.get_template(template).module, name)(**arguments))


def control_of(parameter: Number) -> str:
    """The markup of a control that a script adds to the page, and then fills in."""
    return macro("kit/site/templates/control.html", "control", parameter=parameter, text="")
