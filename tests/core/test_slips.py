"""A slip is asked about, each answer settles it, and a sound model is left alone."""
# ruff: noqa: E501

import math
import random

import pytest

from popdyn.equations import Mistake, read, review
from popdyn.equations.doubts import first_doubt
from tests.core.test_equations import growth, mangled

LOGISTIC = "\nr = 0.5; K = 500"


@pytest.mark.parametrize(
    ("marked", "meant"),
    [
        *((f"N' = rN {before}‸{slip}(-N/K){LOGISTIC}", f"N' = rN {before}{right}(-N/K){LOGISTIC}")
          for before in ("", "N")
          for slip, right in [
            ("epx", "exp"), ("exo", "exp"), ("expp", "exp"), ("ex", "exp"), ("Exp", "exp"),
            ("sqtr", "sqrt"), ("sqr", "sqrt"), ("srqt", "sqrt"), ("In", "ln"), ("LN", "ln"),
            ("lgo", "log"), ("sine", "sin"), ("cso", "cos"), ("asb", "abs"), ("root", "sqrt"),
        ]),
        ("N' = N ‸1n(N)", "N' = N ln(N)"), ("N' = ‸In N", "N' = ln N"),
        ("N' = ‸mxa(0, N)", "N' = max(0, N)"), ("N' = s ‸sqtr(N); s = 1", "N' = s sqrt(N); s = 1"),
        ("N' = K; K = ‸5OO", "N' = K; K = 500"), ("N' = K; K = ‸l00", "N' = K; K = 100"),
        ("N' = r; r = ‸O.5", "N' = r; r = 0.5"), ("N' = r; r = ‸0.O5", "N' = r; r = 0.05"),
        ("N' = N/‸1O0", "N' = N/100"), ("N' = N(1 - N/‸k); K = 500", "N' = N(1 - N/K); K = 500"),
        ("N[t+1] = N[t](1 - ‸n[t]/9)", "N[t+1] = N[t](1 - N[t]/9)"),
        ("dn/dt = r‸N - NN", "dn/dt = rn - nn"), ("N' = ‸aN; α = 2", "N' = αN; α = 2"),
        ("N' = N/‸К; K = 5", "N' = N/K; K = 5"), ("N' = ‸rmax N; r_max = 2", "N' = r_max N; r_max = 2"),
        ("N' = N/‸K; K1 = 5", "N' = N/K1; K1 = 5"), ("N' = ‸a'N; a = 2", "N' = aN; a = 2"),
        ("prey' = r ‸pery", "prey' = r prey"), ("prey' = r ‸pry", "prey' = r prey"),
        ("prey' = r ‸preyy", "prey' = r prey"), ("N' = ‸lamda N; λ = 2", "N' = λ N; λ = 2"),
        ("N' = ‸brithN; birth = 2", "N' = birthN; birth = 2"), ("N' = sin(‸T)", "N' = sin(t)"),
        ("N' = rN; ‸No = 5", "N' = rN; N(0) = 5"), ("N' = rN; ‸n0 = 5", "N' = rN; N(0) = 5"),
        ("N' = a‸N2", "N' = aN^2"), ("N' = r ‸x N x (1 - N)", "N' = r × N × (1 - N)"),
        ("N' = rN  ‸(5.2)", "N' = rN"), ("N' = ‸f(N)", "N' = f"), ("N' = ‸r(t)N; r = 1", "N' = rN; r = 1"),
        ("H[t+1] = λH‸e−aH", "H[t+1] = λHe^(-aH)"), ("N[t+1] = N‸er(1−N/K)", "N[t+1] = Ne^(r(1-N/K))"),
        ("N' = aN‸/1 + ahN", "N' = aN/(1 + ahN)"), ("Nt+1 = Nt - ‸Nt-1/K", "Nt+1 = Nt - N[t-1]/K"),
        ("N' = N ‸e^-N/K", "N' = N e^(-N/K)"), ("N' = ‸e^-a N", "N' = e^(-a N)"),
        ("N[t+1] = N ‸e^r (1 - N/K)", "N[t+1] = N e^(r (1 - N/K))"),
        ("N[t+1] = N ‸e^r(1-N/K)-aN", "N[t+1] = N e^(r(1-N/K)-aN)"),
        ("N' = N ‸ln K/N", "N' = N ln(K/N)"), ("N' = ‸sin 2πt/12", "N' = sin(2πt/12)"),
        ("N' = ‸N^2/3", "N' = N^(2/3)"), ("N' = e ‸e^(-N); e = 2", "N' = e exp(-N); e = 2"),
        ("N' = N/(1 + aN)‸b", "N' = N/(1 + aN)^b"), ("N' = N(1 + N/k)‸-k", "N' = N(1 + N/k)^-k"),
        ("N' = N(1 - (N/K)‸θ)", "N' = N(1 - (N/K)^θ)"), ("N' = N(1 - ‸NK)", "N' = N(1 - N/K)"),
        ("N' = ‸0·5N", "N' = 0.5N"), ("Nt+1 = ‸Ntrs", "Nt+1 = N[t] rs"),
        ("N[t+1] = ‸N (t - 1)", "N[t+1] = N(t - 1)"),
        ("S' = -bSI; I' = bSI - g‸l; b = 2; g = 3", "S' = -bSI; I' = bSI - gI; b = 2; g = 3"),
        (f"N' = rN(1 - ‸M/K){LOGISTIC}", f"N' = rN(1 - N/K){LOGISTIC}"),
        *((f"N' = K; K = ‸{slip}", f"N' = K; K = {right}") for slip, right in [
            ("5 mln", 5000000), ("1.5bln fish", "1500000000 fish"), ("2 x 10-3 per day", "0.002 per day"),
        ]),
        ("N' = rN; ‸N(O) = 3", "N' = rN; N(0) = 3"), ("‸N[o] = 3\nN' = rN", "N(0) = 3\nN' = rN"),
        *((f"N' = {slip}", f"N' = {right}") for slip, right in [
            ("‸2 × 10−3N", "0.002N"), ("N × ‸10−3", "N × 0.001"), ("‸∛N", "N^(1/3)"), ("‸³√(N + 1)", "(N + 1)^(1/3)"),
            ("‸sqrt[3](N)", "N^(1/3)"), ("‸∜(N)^2", "(N^(1/4))^2"), ("‸log₁₀N", "(ln(N)/ln(10))"), ("‸sin²t", "sin(t)²"),
            ("aN‸ᵇ", "aN^(b)"), ("Ne‸⁻ᵃᴺ", "Ne^(-aN)"), ("N‸⁰·⁷⁵", "N^(0.75)"), ("‸2½N", "(2 + 1/2)N"), ("N‸½", "N^(1/2)"),
        ]),
        ("N' = 5 - 2 ‸thousand", "N' = 5 - 2000"),
        *((f"N' = K; K = 2 ‸{words}", f"N' = K; K = {right}") for words, right in [
            ("dozen", 24), ("thousnd fish", 2000), ("lakh", 200000), ("k", 2000), ("M", 2000000),
            ("per thousand", 0.002), ("per 1000", 0.002), ("tenths", 0.2), ("(thousands)", 2000),
            ("squared", 2), ("times 3", 2), ("fish, in thousands", 2000), ("d^-1", 2),
            ("births per hundred", 0.02), ("births per 1,000 people per year", 0.002), ("births/1000", 0.002),
            ("per 100 000", "2e-05"), ("per hundred thousand", "2e-05"), ("per ten thousand", 2),
        ]),
    ],
)  # fmt: skip
def test_a_slip_is_pointed_at_and_one_tap_settles_it(marked, meant):
    doubt = review(marked.replace("‸", ""))
    assert (doubt.at, doubt.repairs[0].text) == (marked.index("‸"), meant)
    assert [review(each.text) for each in doubt.repairs] == [None] * len(doubt.repairs)


@pytest.mark.parametrize(
    ("typed", "readings"),
    [("2 × 10−3", [0.002, 17]), ("10−3", [0.001, 7]), ("5 × 103", [5000, 515]), ("2·10−3", [0.002, 17]),
     ("2 * 10-2", [0.02, 18]), ("1.5 x 1012", [1.5e12, 1518]), ("1 + 2 × 10−3", [1.002, 18])],
)  # fmt: skip
def test_a_lost_power_of_ten_has_both_readings(typed, readings):
    answers = [each.text for each in review(f"N' = a; a = {typed}").repairs]
    assert [growth(text)[0] for text in answers] == pytest.approx(readings)
    assert not any(map(review, answers))


@pytest.mark.parametrize("typed", ["2% per year", "2 % per year", "2%/yr"])
def test_a_percentage_may_have_a_unit(typed):
    text = f"N' = r; r={typed}"
    assert growth(text) == [0.02] and review(text) is None
    assert growth(read(text).with_value("r", 0.5)) == [0.5]


@pytest.mark.parametrize("text", ["N' = N/k + K; K = 5", "N' = epx(N)", "N' = K; K = 5OO"])
def test_saying_that_it_was_meant_changes_no_result(text):
    assert growth(review(text).repairs[-1].text) == growth(text)


@pytest.mark.parametrize(
    "text",
    [
        "dN/dt = rN(1 - N/K) - kN; K = 500; k = 0.1", "dN/dt = rN(1 - N/K) - kN",
        "dR/dt = rR(1 - R/K) - cRC; dC/dt = ecRC - mC", "dp/dt = cp(1 − p) − ep",
        "dN/dt = rN − aNP; dP/dt = eaNP − mP", "x[t+1] = ax(1 - x)", "dn/dt = rn(1 - n/K)",
        "dN/dt = rmax(1 - N/K)N", "dN/dt = sin(2πt/T)", "N1' = N1/K1; N2' = N2/K2; K1 = 5",
        "dS/dt = -bSI(1 - v); dI/dt = bSI - gI", "N' = birth N - death N; birth = 2",
        "N' = K; K = 500 fish per km^2", "N' = r; r = 0.5 yr^-1", "N' = r; r = 0.5 per year",
        "N' = N^2/100", "N' = N^2(1 - N)", "N' = e^-a * N", "N' = e^(-a)N", "N' = ln(N)/K",
        "N' = 2IN; I' = 1", "N' = e^a e^b", "N' = cos(2πt)N", "N' = a; a = 2b; b = 1",
        "N' = 10-2N", "N' = N(N/10-1)", "N' = K; K = 103", "N' = 2*100 - 5*1000", "N' = r; r = ½",
        "N' = r; r = 2 × 10⁻³ # not 10-3", "N' = f(N); f(O) = 2O", "N' = sqrt[N] - a³√N",
        "N' = rN(1 - N/M); r = 1", "N' = rN(M - N); r = 1", "N' = bN - mN; b = 1", "N' = rN - H; r = 1",
        "N' = rN(1 - M/K)", "x' = rx - cx; r = 1",
        "N[t+1] = N e^r(1 - N/K) - h", "N' = r; r = 2 day-1", "N' = rN(1 - N/K)(N/A - 1)",
    ],
)  # fmt: skip
def test_a_sound_model_is_not_questioned(text):
    assert review(text) is None


@pytest.mark.parametrize(
    "step",
    [
        "N[t+1] = N[t] e^r(1-N[t]/K)", "N_{t+1} = N_te^{r(1-N_t/K)}", "Nₜ₊₁ = Nₜe^r(1 − Nₜ/K)",
        "N_{t+1} = N_texp(r(1-N_t/K))", "Nt+1 = Ntexp[r(1 - Nt/K)]", "N[t+1] = Ne^r[1 - N/K]",
        "N[t] = N[t-1] exp(r(1 - N[t − 1]/K))", "N_t = N_{t-1}e^{r(1-N_{t-1}/K)}",
        "N(t) = N(t-1)e^r(1 - N(t-1)/K)", "Nₜ = Nₜ₋₁ exp(r(1 - Nₜ₋₁/K))",
    ],
)  # fmt: skip
def test_rickers_map_in_any_spelling(step):
    text = f"{step}; r = 2; K = 12; N(0) = 3"
    assert growth(text) == pytest.approx([3 * math.exp(1.5)]) and review(text) is None


@pytest.mark.parametrize("angle", ["2 π t", "2π t", "2*pi*t", "w t", "2π(t - 2)"])
def test_a_waves_angle_reaches_the_time(angle):
    assert growth(f"dN/dt = 1 + 3 cos {angle} - 2; w = 2π") == pytest.approx([2])


def test_a_primed_name_is_a_parameter_with_a_slider():
    text = "dN/dt = rN − a′PN; dP/dt = fa'PN − qP; a' = 0.1; N(0) = 3; P(0) = 2"
    assert growth(text) == pytest.approx([2.4, -1.4])
    assert growth(read(text).with_value("a′", 0.5)) == pytest.approx([0, 1])
    assert growth(read("N' = α'N").with_value("α′", 3)) == [30]


def test_a_step_may_look_further_back():
    for text in "N[t+1] = N[t] + 2N[t-2]", "N[t] = N[t-1] + 2N[t-3]":
        assert growth(f"{text}; N(0) = 3") == [9, 3, 3]
        assert growth(f"{text}; N(0) = 3; N_lag1(0) = 4; N_lag2(0) = 5") == [13, 3, 4]
    assert growth("N[t] = N[t-1] + t") == [18]  # from step 7 to step 8
    with pytest.raises(Mistake, match="works out"):
        read("N[t] = N[t-1]; P[t] = P[t-1] + N[t]")


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("x[t+1] = rx(1 - x)", 0.1), ("x[t+1] = 3x - 3x²", 0.1), ("x[t+1] = x + 2x(1 - x)", 0.1),
        ("N[t+1] = rN(1 - N/K)", 10), ("x[t+1] = x exp(1 - x)", 10), ("N[t+1] = N - 20", 10),
        ("x[t+1] = cos x", 10), ("x[t+1] = 2x(1 - x[t-1])", 0.1),
    ],
)  # fmt: skip
def test_a_map_with_no_start_begins_where_it_can_go_on(text, start):
    assert set(read(text).start) == {start}


def test_any_text_can_be_reviewed():
    chance, asked = random.Random(20), 0
    for _ in range(1000):
        text = mangled(chance)
        if fault := review(text):
            assert 0 <= fault.at <= len(text) and fault.message.endswith((".", "?")), text
            assert text not in [each.text for each in fault.repairs], text
            asked += bool(fault.repairs)
    assert asked > 20


@pytest.mark.parametrize("call", ["tan N", "sinh N", "r tanh N", "asin(N)", "arctan N"])
def test_a_function_that_we_lack_is_not_taken_for_a_product(call):
    assert "There is no function" in first_doubt(read(f"dN/dt = {call}")).message
    assert first_doubt(read("dN/dt = asin(N); a = 2")) is None
