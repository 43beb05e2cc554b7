"""An answer against its key: verdicts, slips and rounded numbers."""

import pytest

import actsym

DATA = ["i = 4%", "ä_x = 15.6"]  # A_x = 0.4, P_x = 0.025641…

SLIPS = [  # key, a right answer, a wrong one, and what that is called
    ("P_x", "1/ä_x - d", "1/a_x - d", "immediate for due"),
    ("A_x", "1 - d ä_x", "1 - i ä_x", "i for d"),
    ("P^1_<x:n>", "A^1_<x:n>/ä_<x:n>", "A_<x:n>/ä_<x:n>", "endowment for term"),
    ("A_<x:n>", "(M_x - M_<x+n> + D_<x+n>)/D_x", "(M_x - M_<x+n>)/D_x", "term for endowment: that is A^1_<x:n>"),
    ("ä_x", "N_x/D_x", "N_<x+1>/D_x", "age off by one"),
    ("ä_<x:n>", "1 + a_<x:n-1>", "1 + a_<x:n>", "term off by one"),
    ("_<n|>ä_x", "v^n _n p_x ä_<x+n>", "v^n ä_<x+n>", "a missing survival factor"),
    ("_t V_x", "1 - ä_<x+t>/ä_x", "1 - ä_x/ä_<x+t>", "a quotient upside down"),
    ("_t V_x", "A_<x+t> - P_x ä_<x+t>", "A_<x+t> + P_x ä_<x+t>", "a wrong sign"),
    ("_t V_<x:n>", "1 - ä_<x+t:n-t>/ä_<x:n>", "1 - ä_<x+t:n>/ä_<x:n>", "the wrong term"),
    ("ä_<x:n>", "sum(t = 0..n-1, _t E_x)", "sum(t = 0..n, _t E_x)", "upper limit off by one"),
    ("Ā_x", "int(t = 0..∞, _t E_x μ_<x+t>)", "int(t = 0..∞, _t E_x)", "a missing force of mortality"),
    ("A^(m)_x", "1 - d^(m) ä^(m)_x", "1 - d ä^(m)_x", "d for d^(m)"),
    ("_t q_<xy>", "1 - _t p_x _t p_y", "_t q_x _t q_y", "last survivor for joint life: that is _t q_<bar(xy)>"),
    ("a_<bar(xy)>", "a_x + a_y - a_<xy>", "a_x + a_y", "a missing term"),
]


@pytest.mark.parametrize(("key", "right", "wrong", "name"), SLIPS)
def test_a_wrong_answer_gets_a_counterexample_and_a_name(key, right, wrong, name):
    assert actsym.check(right, key).status == "correct"
    result = actsym.check(wrong, key)
    assert (result.status, result.reason) == ("incorrect", name)
    assert result.counterexample.left != result.counterexample.right
    if result.suggestion is not None:
        assert actsym.prove(str(result.suggestion)).status == "proved"


def test_it_says_how_the_answer_was_read():
    assert actsym.check(r"1 - d \ddot{a}_x", "A_x").read_as == "1 - d ä_x = A_x"


@pytest.mark.parametrize("answer", ["1/0", "P_x/(v + d - 1)"])
def test_an_answer_with_no_value(answer):
    result = actsym.check(answer, "P_x")
    assert result.status == "incorrect"
    assert "divides by zero" in result.reason


def test_using():
    assert actsym.check("int(t = 0..P_x, 1)", "P_x", using="ä_x").status == "incorrect"
    assert actsym.check("(1 - v^n)/(1 - v)", "ä_<n|>", using="v").status == "correct"
    result = actsym.check("(1 - v^n)/d", "ä_<n|>", using="v")
    assert (result.status, result.reason) == (
        "incorrect",
        "the answer equals the key, but it uses d; it may use only v",
    )


@pytest.mark.parametrize(
    ("answer", "key", "reason"),
    [
        ("0.0256", "P_x", ""),
        ("2.564%", "P_x", ""),
        ("1/39", "P_x", ""),
        ("2564", "100000 P_x", ""),
        ("0.4", "A_x", ""),
        ("0.03", "P_x", "needs at least 2 significant digits"),
        ("0.0", "P_x", "needs at least 2 significant digits"),
        ("0.0257", "P_x", "wrongly rounded"),
        ("0.256", "P_x", "decimal point"),
        ("14.6", "ä_x", "immediate for due: that is a_x"),
        ("0.0300", "P_x", "a wrong number"),
        ("0.02564", "0.0256", ""),
        ("0.14", "0.1", "a wrong number"),
    ],
)
def test_numbers_are_judged_to_their_digits(answer, key, reason):
    result = actsym.check(answer, key, given=DATA)
    assert result.status == ("incorrect" if reason else "correct")
    assert reason in result.reason


def test_a_rate_that_needs_a_root():
    assert actsym.check("0.0400", "i", given="ä_<10|> = 8.4353").status == "correct"
    assert actsym.check("0.0385", "i", given="ä_<10|> = 8.4353").reason == "d for i: that is d"


def test_givens_that_clash_earn_no_mark():
    assert actsym.check("1 - d ä_x", "A_x", given=["ä_x = 10.0", "a_x = 12.0"]).status == "inconsistent"
