"""`popdyn fit`, as a script or a person meets it."""

import json
import os
import subprocess
import sys
from importlib.resources import files

import pytest

from popdyn._commands import main
from popdyn.examples import EXAMPLES


def path(slug):
    return str(files("popdyn.examples") / f"{slug}.csv")


@pytest.mark.parametrize(
    ("method", "slug", "keys"),
    [
        ("exponential", "us_census", "r r_se intercept lambda lambda_low lambda_high"),
        ("logistic", "yeast_carlson", "r r_se k k_se n0 rss"),
        ("theta-logistic", "yeast_carlson", "r k theta rss"),
        ("density", "song_sparrow_mandarte", "a b k t p_bootstrap p_naive"),
        ("beverton-holt", "yeast_carlson", "lambda k"),
        ("schaefer", "shrimp_arabian_sea", "a b msy effort_msy"),
        ("biomass", "shrimp_arabian_sea", "r k q sigma msy"),
    ],
)
def test_json_has_each_methods_keys_at_the_top(capsys, method, slug, keys):
    assert main(["fit", method, path(slug), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["rows"] == len(EXAMPLES[slug].times)
    assert all(isinstance(report[key], float) for key in keys.split())


def test_a_loose_estimate_is_not_printed_as_a_number(capsys):
    main(["fit", "logistic", path("whooping_crane_aransas")])
    (line,) = (line for line in capsys.readouterr().out.splitlines() if line.startswith("k "))
    assert line.split() == ["k", "not", "pinned", "down", "anything", "above", "151.6"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["gompertz", "FILE"], "no method “gompertz”"),
        (["logistic"], "required: FILE"),
        (["logistic", "no\nsuch.csv"], "Cannot read no such.csv"),
        (["logistic", "FILE", "--count", "otters"], "no column “otters”"),
        (["logistic", "FILE"], "--decimal point or --decimal comma"),
        (["exponential", "FILE", "--decimal", "comma"], "--drop-zeros"),
    ],
)
def test_bad_input_exits_with_one_line(capsys, tmp_path, arguments, cause):
    (file := tmp_path / "counts.csv").write_text("t;n\n1;1,234\n2;0\n3;2,000\n4;2,100\n")
    with pytest.raises(SystemExit) as stop:
        main(["fit", *(str(file) if each == "FILE" else each for each in arguments)])
    printed = capsys.readouterr()
    assert (stop.value.code, printed.out) == (2, "")
    (line,) = printed.err.splitlines()
    assert cause in line


def test_it_reads_a_pipe_and_writes_to_one_that_has_no_greek():
    done = subprocess.run(
        [sys.executable, "-m", "popdyn", "fit", "theta-logistic", "-"],
        input=EXAMPLES["us_census"].content + b"2010,NA\n",
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert b"is poorly determined" in done.stdout
    assert b"Left out line 24" in done.stdout
