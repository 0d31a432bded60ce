from xml.etree import ElementTree

import pytest

from modules.kit.drawings.territories import territory_map
from popdyn.games.wolves import Wolf


def of_class(svg, name):
    return ElementTree.fromstring(svg).findall(f".//*[@class='{name}']")


def marks(svg, kind):
    return sum(path.get("d").count("M") for path in of_class(svg, kind)) - 1  # one is in the key


def test_the_map_shows_each_wolf_as_what_it_is():
    wolves = [Wolf("a", 0), Wolf("b", 0), Wolf("c", 0, True), Wolf("d", 1, True, came_from=0)]
    svg = territory_map([*wolves, Wolf("e", 2, dead=True)], 4)
    assert [marks(svg, kind) for kind in ("adult", "pup", "disperser", "dead")] == [2, 1, 1, 1]
    assert [text.text for text in of_class(svg, "size")] == ["3", "1"]
    assert len(of_class(svg, "land free")) == 2
    assert len(of_class(svg, "trail")) == 1


def test_a_wolfs_name_stays_text():
    svg = territory_map([Wolf("a", 0), Wolf("b", 0)], 1, {"a": '<b>"Ash" & co</b>'})
    assert [text.text for text in of_class(svg, "name")] == ['<b>"Ash" & co</b>']


@pytest.mark.parametrize("territories", [1, 2, 8, 21, 50])
def test_a_crowded_map_stays_small_and_gives_the_true_counts(territories):
    wolves = [Wolf(str(i), i % territories) for i in range(100 * territories)]
    svg = territory_map(wolves, territories)
    assert [text.text for text in of_class(svg, "size")] == ["100"] * territories
    assert len(svg) < 45_000
