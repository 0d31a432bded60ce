"""The public functions, called as the docs call them. These calls must work in every release."""

import numpy as np
import pytest

import popdyn
from tests.support.servers import ROOT

YEAST = ROOT / "popdyn/examples/yeast_carlson.csv"


def test_every_public_name_is_documented():
    page = (ROOT / "docs/developers/python.md").read_text(encoding="utf-8")
    assert all(f"| `{name}(" in page and callable(getattr(popdyn, name)) for name in popdyn.__all__)


def test_the_functions_give_independently_computed_values():
    sizes = popdyn.logistic_sizes([2], n0=np.int64(800), r=np.float64(0.3), k=500, theta=4)
    assert sizes[0] == pytest.approx(510.0995)
    assert popdyn.map_sizes(n0=50, r=2, k=100, steps=1, map="logistic")[1] == pytest.approx(100)
    risk = popdyn.extinction_risk(n0=10, survive=0.5, breed=1, rounds=20, order="births-first")
    assert risk[-1] == pytest.approx(0.1882322)
    assert popdyn.fit_file("logistic", YEAST, time="hour", count=2)["k"] == pytest.approx(663.022)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: popdyn.logistic_sizes([1], n0=1, r=-1, k=5), "from 0 to 20"),
        (lambda: popdyn.logistic_sizes([float("nan")], n0=1, r=1, k=5), "times"),
        (lambda: popdyn.map_sizes(n0=1, r=1, k=5, steps=10**9), "whole number"),
        (lambda: popdyn.fit_file("cubic", YEAST), "must be one of"),
        (lambda: popdyn.fit_file("logistic", YEAST, count="moose"), "moose"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
