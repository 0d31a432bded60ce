"""A topic's output, without a browser."""

from functools import cache, cached_property
from urllib.parse import parse_qs

import pytest

from modules.kit.charts.text import plain
from modules.kit.views.frame import build_frame
from modules.kit.views.state import exact_state
from modules.serving.settings import Settings
from modules.topics import SLUGS, load_course

# POPDYN_TOPICS narrows the tests of all topics, as it does the app.
TESTED = Settings.from_environment().topics or SLUGS


def one_and_extra(names, one="logistic"):
    """For `parametrize`. All but `one` are extra, unless POPDYN_TOPICS has narrowed the run."""
    marks = pytest.mark.extra if TESTED == SLUGS else ()
    return [pytest.param(name, marks=() if name == one else marks) for name in names]


@cache
def topic_of(slug):
    return load_course([slug])[slug]


class Shown:
    """What a link such as `?topic=logistic&r=1` shows."""

    def __init__(self, link, upload=None):
        self.topic = topic_of(parse_qs(link.lstrip("?"))["topic"][0])
        self.state, self._upload = exact_state(self.topic, link), upload
        self.result, readouts = self.state.run(upload)
        self.values = self.state.values
        self.readouts = {each.name: each.value for each in readouts}
        self.in_sight = {each.name: each for each in readouts if each.listed and not each.hidden}

    def but(self, **values):
        """The same screen, with these values changed."""
        changes = "".join(f"&{name}={value}" for name, value in values.items())
        return Shown(f"?{self.state.link}{changes}", self._upload)

    @property
    def sentence(self):
        return plain(self.state.view.sentence(self.result))

    @cached_property
    def figures(self):
        return self.state.view.draw(self.result)

    @property
    def offer(self):
        return self.state.view.offer(self.result)

    def series(self, name=None, chart=0):
        """What is plotted under this name, or the main curve."""
        drawn = self.figures[chart].series
        return next(each for each in drawn if (each.name == name if name else each.main))

    @property
    def frame(self):
        return build_frame(self.state, self._upload, tables=True)
