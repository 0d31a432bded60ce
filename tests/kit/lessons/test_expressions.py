"""An author's formulas: Python's arithmetic as released, and all that a typed model accepts."""

import math
import random

import pytest

from modules.kit.lessons.expressions import check_formula, evaluate, fill, holds, names_in
from modules.kit.lessons.faults import LessonError
from popdyn.analysis import systems
from popdyn.equations import Mistake, read

NUMBERS = {"r": 0.5, "k": 400.0, "n0": 20, "r_max": 1.5, "alpha": 0.1, "lambda": 1.2, "years": 30}
NAMES = NUMBERS | {"gone": None, "fate": "stable", "survival": (0.5, 0.25, 0.8), "final": {"A": 3}}


def typed(formula):
    model = read(f"dN/dt = {formula}\n" + "; ".join(f"{n} = {v}" for n, v in NUMBERS.items()))
    return systems.rule(model.model, model.start, 0.0)[0]


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        ("k^2", 160_000), ("k²", 160_000), ("k**2", 160_000), ("rk/4", 50), ("r k / 4", 50),
        ("rk^2", 80_000), ("k^2r", 80_000), ("1/rk", 0.005), ("1/r k", 800), ("1/2k", 1 / 800),
        ("rn0(1 − n0/k)", 9.5), ("r × n₀ · {1 – n_0 ÷ k}", 9.5), ("r_max k", 600), ("2k", 800),
        ("-2^2", -4), ("-2**2", -4), ("2^3^2", 512), ("2^-1", 0.5), ("1 + 2^3*2", 17),
        ("1e3", 1000), ("2e-3k", 0.8), ("√k", 20), ("(r)(k)2", 400), ("αk + λ", 41.2),
        ("log(k)", math.log(400)), ("ln k", math.log(400)), ("kexp(r)", 400 * math.exp(0.5)),
        ("pi", math.pi), ("2πr", math.pi), ("cos(pi) + sin(pi/2)", 0), ("e^-rn0", math.exp(-10)),
        ("k exp[r]", 400 * math.exp(0.5)),
        ("ke^r", 400 * math.exp(0.5)), ("min(r, k, 2) + max(1,5)", 5.5), ("abs(r - 1) # why", 0.5),
    ],
)  # fmt: skip
def test_a_formula_is_the_same_in_a_model_and_from_an_author(formula, right):
    check_formula(formula)
    assert [typed(formula), evaluate(formula, NAMES)] == pytest.approx([right, right], abs=1e-12)


def released_formula(chance, depth):
    def part():
        return released_formula(chance, depth - chance.choice([1, 2]))

    if depth <= 0:
        return chance.choice(
            "0 1 2 7 .5 2. 1e3 1_000 0x1F r k n0 r_max True gone survival[0] survival[-1] "  # noqa: SIM905
            "final['A'] sum(survival[1:]) len(fate) (fate=='stable')".split()
        )
    signs = ["+", "-", "*", "/", "//", "%", "<", ">=", "==", "!=", " and ", " or "]
    return chance.choice([
        *[lambda: part() + chance.choice(signs) + part()] * 6,
        lambda: f"{part()}**{chance.choice(['2', '-1', '-1**2', 'n0**0'])}",
        lambda: f"({part()})", lambda: f"-{part()}", lambda: f"(not {part()})",
        lambda: f"({part()} if {part()} else {part()})", lambda: f"max({part()}, {part()})",
        lambda: f"{chance.choice(['abs', 'sqrt', 'floor'])}({part()})",
    ])()  # fmt: skip


def test_a_released_formula_means_what_it_means_in_python():
    chance, with_values = random.Random(1), 0
    for _ in range(1500):
        formula = released_formula(chance, 3)
        try:
            right = eval(formula, {"sqrt": math.sqrt, "floor": math.floor}, NAMES)
        except (TypeError, ArithmeticError, ValueError):
            right = None
        assert evaluate(formula, NAMES) == pytest.approx(right), formula
        with_values += right is not None
    assert with_values > 1000


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        ("survival[0]", 0.5), ("survival [1 + 1]", 0.8), ("survival[::2]", (0.5, 0.8)),
        ("2survival[0]^2", 0.5), ("1/2survival[1]", 2), ("√survival[1]", 0.5), ("n(0)", 20),
        ("3 > 2 > 1", True), ("1 > 2 < nothing", False), ("1 if r else nothing(1, 2)", 1),
        ("'A' in final", True), ("'B' not in final", True), ("not r > 1 and k", 400),
        ("gone == none", True), ("gone or 3", 3), ("+gone", None), ("1/0", None), ("r[0]", None),
        ("25% n0", 5), ("25 % n0", 5), ("50% (n0 + 2)", 11), ("50 % (n0 + 2)", 6),
        ("'%s_%s' % survival[:2]", "0.5_0.25"), ("'%s' % (n0 + 1)", "21"), ("'−×#' 'b'", "−×#b"),
        ("ln(8, 2)", 3), ("round(2.567, 2,)", 2.57), ("(r +\n k); # sum", 400.5), ("lambda_", 1.2),
    ],
)  # fmt: skip
def test_an_author_may_also_test_choose_and_pick(formula, right):
    assert evaluate(formula, NAMES) == right


def test_a_topics_own_name_comes_first():
    own = {"r": 2, "k": 3, "rk": 7, "e": 5, "pi": 4, "log": 10, "max": 9}
    formulas = ["rk", "e^2", "pi", "log - log(1)", "max(max, 1)", "1e3"]
    assert [evaluate(formula, own) for formula in formulas] == [7, 25, 4, 10, 9, 1000]
    assert names_in("r(1 - pi) + exp(rk) if True else none") == {"r", "π", "rk"}


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("rq/4", "There is no rq. The names are r, k"), ("rK", "no rK"), ("k2", "no k2"),
        ("r_k", "no r_k"), ("gone q", "no q"), ("r > 9 AND k > 1", "no AND"), ("sink", "no sink"),
        ("tan(r)", "no tan.*functions are exp"), ("2e", "no e"), ("exp", "needs brackets"),
        ("abc", "abc may mean a × bc or ab × c|ab × c or a × bc"), ("r = 2", "Write =="),
        ("r > 0,5", "comma"), ("1 000", "sign such as"), ("fate 'stable'", "sign such as"),
        ("r > 1\nk > 2", "sign such as"), ("r < 10 years", r"units out.*10\*years"),
        ("r > 50%", "percentage"), ("1 if r", "needs an else"), ("fate == ‘a’", "straight quote"),
        ("r[1 - n0/k]", "use round ones"), ("sqrt(2,5)", "cannot take 2"), (" ", "empty"),
        ("final['B']", "entries are 'A'"), ("survival[3]", "There are 3"), ("r +", "missing after"),
        ("1 << 99", "missing before"), ("r.real", "no meaning"), ("[1, 2]", "comma"),
        ("'\\ud800'", "cannot be read"), ("1" * 301, "up to 300"),
    ],
)  # fmt: skip
def test_a_mistake_is_named(formula, cause):
    with pytest.raises(LessonError, match=cause):
        evaluate(formula, NAMES | dict.fromkeys(["a", "ab", "bc", "c"], 1), strictly=True)


def test_a_released_text_that_never_had_a_value_still_opens():
    assert fill("{{sqrt(2,5)}} {{r[0]}}", NAMES) == "none none"
    assert not holds("r[0] > 0", NAMES)


@pytest.mark.parametrize(
    ("formula", "words"),
    [("'A'", "not words in quotes"), ("r == 1", "Comparisons"), ("floor(r)", "no function floor")],
)
def test_a_model_says_what_only_an_author_may_write(formula, words):
    with pytest.raises(Mistake, match=words):
        typed(formula)


def test_a_model_says_how_it_read_if_and_else():
    assert "if and else were read as symbols" in read("dN/dt = N if r else k").notes[0]


@pytest.mark.parametrize(
    "formula", ["9**9**9", "9^9^9", "'a' * 10**9", "'%999999999s' % 1", "round(5, -10**9)"]
)
def test_a_formula_cannot_make_a_large_value(formula):
    assert evaluate(formula, {}) is None
    with pytest.raises(LessonError, match="1 to 15"):
        fill("{{1:999999999}}", {})


def test_the_longest_formulas_are_worked_out():
    longest = ["(" * 149 + "1" + ")" * 149, "-" * 298 + "1", "1" + "^1" * 149, "r" * 24]
    longest += ["0<(" * 49 + "1" + ")<2" * 49]  # each middle is worked out once, not twice
    assert [evaluate(formula, {"r": 1}) for formula in longest] == [1] * 5


def test_any_text_gives_a_value_or_a_fault():
    pieces = [*"rke2.,:;'\"\\#()[]{}+-*/%^²√<=_ \n\0\ud800", *NAMES, " if ", " else ", "ln", "not "]
    chance, read_whole = random.Random(1), 0
    for _ in range(4000):
        try:
            evaluate("".join(chance.choices(pieces, k=chance.randint(1, 6))), NAMES)
            read_whole += 1
        except LessonError as fault:
            assert str(fault).encode()
    assert read_whole > 200
