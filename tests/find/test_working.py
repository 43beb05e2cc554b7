"""The printed solution, and answers that are formulas."""

import pytest

from actsym import notation, render
from actsym.tasks.judge import judge

SAVINGS = "unknown P, _t V | _0 V = 0 | _n V = 1"


def test_a_chain_reads_as_a_model_solution(find):
    assert [step.text for step in find("ä_x = 12 | A_x = 0.4 | find i").steps] == [
        "A_x = 1 - d ä_x",
        "d = (1 - A_x)/ä_x",
        "d = 0.05",
        "i = d/(1 - d)",
        "i = 1/19",
        "i ≈ 0.0526316",
    ]


@pytest.mark.parametrize(
    "row",
    [
        "i = 5% | a_x = 11 | find P_x",
        "A_x = 0.25 | A_<x+20> = 0.40 | A_<x:20> = 0.55 | find A^1_<x:20>",
        "i = 5% | q_x = 0.1 | q_<x+1> = 0.2 | find A^1_<x:2>",
        "assume udd | m_x = 0.05 | find q_x",
        "law l_x = (ω - x)^2 | e̊_40 = 20 | find μ_60",
        "table sult | i = 5% | find 1000 P_<40:20>",
        f"{SAVINGS} | _t V + P = v _<t+1>V for t = 0..n-1 | find P",
    ],
)
def test_every_step_reads_back_and_is_true(find, task, row):
    steps, asked = find(row).steps, task(row)
    assert 1 < len(steps) <= 10
    for step in steps:
        [relation] = notation.read_relations(step.text, asked.vocabulary)
        assert judge(relation, asked.settings, rounded=True).status == "proved", step.text


def test_no_step_picks_one_of_two_solutions(find):
    result = find("_n p_<xy> = 0.72 | _n p_<bar(xy)> = 0.98 | find (_n p_x - _n p_y)^2")
    assert result.value == pytest.approx(0.01)
    assert not any(step.text.endswith(("= 0.8", "= 0.9")) for step in result.steps)


def test_a_long_recursion_is_summed(find):
    result = find("unknown F_t | F_0 = 1000 | i = 5% | F_<t+1> = (F_t - 40)(1+i) for t >= 0 | find F_30")
    assert any(step.why.endswith("weighted by v^t and summed") for step in result.steps)
    assert len(result.steps) < 10


@pytest.mark.parametrize(
    ("row", "answer"),
    [
        ("find _t V_x in A_x, A_<x+t>", "(A_<x+t> - A_x)/(1 - A_x)"),
        ("ä_x = 12 | find A_x in d", "1 - 12 d"),
        ("assume udd | find m_x in q_x", "q_x/(1 - q_x/2)"),
        ("law μ_x = μ | find ā_x", "1/(μ + δ)"),
        ("B _t V_x = 100 | find B", "100/_t V_x"),
        ("G ä_x = A_x + β G ä_x | find G in P_x, β", "P_x/(1 - β)"),
        (f"{SAVINGS} | _t V + P = v q_<x+t> + v p_<x+t> _<t+1>V for t = 0..n-1 | find P", "P_<x:n>"),
    ],
)
def test_formula(find, row, answer):
    assert render.plain(find(row).answer) == answer


def test_a_formula_that_holds_only_before_the_end_of_the_table_says_so(find):
    result = find("law l_x = ω - x | find _n p_x")
    assert render.plain(result.answer) == "1 - n/(ω - x)"
    assert any("n" in condition and "< ω" in condition for condition in result.conditions)
