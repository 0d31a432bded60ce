"""A pasted model is run as it was meant, or the place that stands in the way is pointed at."""

import math
import random

import pytest

from modules.topics.model.parameters import EQUATIONS
from popdyn.analysis import systems
from popdyn.equations import read, review
from tests.core.pasted_models import POINTED_AT, READ


def accepted(text):
    """After a tap on “Use these equations” or on “Delete (1)”, if that is offered."""
    offer = review(text)
    for repair in offer.repairs if offer else ():
        if repair.is_shown or repair.label.startswith("Delete"):
            return repair.text
    return text


@pytest.mark.parametrize(("text", "start", "rates"), READ, ids=range(len(READ)))
def test_a_pasted_model_has_its_authors_rates(text, start, rates):
    ours = accepted(text)
    EQUATIONS.check_typed(ours)
    parsed = read(ours)
    for time, sizes in (0.3, [3.0, 7.0, 2.0, 5.0]), (1.7, [0.4, 1.3, 11.0, 0.2]):
        sizes = sizes[: len(parsed.start)]
        assert systems.rule(parsed.model, sizes, time).tolist() == pytest.approx(
            rates(time, *sizes)
        ), ours
    assert start is None or list(parsed.start) == pytest.approx(start), ours


@pytest.mark.parametrize("marked", POINTED_AT, ids=range(len(POINTED_AT)))
def test_what_cannot_be_told_is_pointed_at(marked):
    fault = review(marked.replace("‸", ""))
    assert not any(each.is_shown for each in fault.repairs), fault.repairs
    assert fault.at == marked.index("‸"), fault.message


@pytest.mark.parametrize(
    ("tex", "at_eight"),
    [
        (r"\sqrt[3]{N} - 0.1N", 1.2), (r"2\sqrt[3]N", 4), (r"\sqrt[3]{\frac{N}{27}}", 2 / 3),
        (r"\sqrt[3]{N}^2", 4), (r"\sqrt[n]{N}, n = 3", 2), (r"1/\sqrt[3]{N^2}", 0.25),
        (r"\sqrt4N", 16), (r"\log_2 N", 3), (r"\log_{10}(N + 92)", 2), (r"6/\log_{2}N", 2),
        (r"\log_2 N^2", 6), (r"\log_2\frac{N}{2}", 2), (r"\log_e N", math.log(8)),
        (r"\sin^2 N", math.sin(8) ** 2), (r"\cos^{2}(2N)", math.cos(16) ** 2),
        (r"\tfrac12 N", 4), (r"\frac12N", 4), (r"2\frac{1}{2}N", 20), (r"N^2\frac12", 32),
        (r"\frac\pi2", math.pi / 2),
    ],
)  # fmt: skip
def test_latex_is_read_as_it_prints(tex, at_eight):
    ours = accepted(rf"$$\frac{{dN}}{{dt}} = {tex}$$")
    assert review(ours) is None
    assert systems.rule(read(ours).model, [8.0], 0).tolist() == pytest.approx([at_eight])


def test_a_lost_power_is_asked_about_after_a_paste():
    ours = accepted(r"$\frac{dN}{dt} = aN$, $a = 2 \times 10-2$")
    assert [each.label for each in review(ours).repairs] == ["Use 0.02", "Use 18"]


def test_a_name_that_code_changes_is_the_cause_that_is_given():
    code = "def f(t, N):\n    growth = r * N\n    growth *= 1 - N / K\n    return growth"
    assert review(code).message.startswith("growth is changed here.")


def test_a_long_script_becomes_a_short_text_with_labels():
    script = (
        "# Notes on the model\n" * 100 + "f <- function(t, N, p) list(r * N)\nr <- 0.5 # Growth"
    )
    assert accepted(script) == "dN/dt = r*N\nr = 0.5  # Growth"
    assert accepted("N' = r np.exp(-N)\nr <- 2 # My rate") == "N' = r exp(-N)\nr = 2 # My rate"


def test_pasted_code_is_never_run(tmp_path):
    path = tmp_path / "made"
    text = f"open({str(path)!r}, 'w')\ndef f(t, N):\n    return 2 * N"
    assert accepted(text) == "dN/dt = 2*N" and not path.exists()


def test_names_that_go_round_in_a_circle_are_refused():
    assert "too involved" in review("a = b\nb = a\ndef f(t, N):\n    return a * N").message


def damaged(chance):
    text = chance.choice(READ)[0]
    for _ in range(chance.choice([1, 1, 2, 6])):
        at, other = chance.randrange(len(text) + 1), chance.choice(READ)[0]
        piece = other[chance.randrange(len(other)) :][: chance.choice([0, 1, 1, 4, 20])]
        text = text[:at] + piece + text[at + chance.choice([0, 1, 3, 12]) :]
    return text


def test_a_damaged_paste_is_offered_or_pointed_at():
    chance, offered = random.Random(3), 0
    for _ in range(400):
        text = damaged(chance)
        fault = review(text)
        assert not fault or 0 <= fault.at <= len(text), text
        if (ours := accepted(text)) != text:
            offered += bool(read(ours))
    assert offered > 50
