"""Numbers, each against arithmetic that shares nothing with actsym."""

from math import exp, log, prod, sqrt
from random import Random

import pytest

v, d = 1 / 1.05, 0.05 / 1.05


def sult(x):
    return exp(-0.00022 * x - 2.7e-6 * 1.124**x / log(1.124))


def annuity(x, n=100, v=v):
    return sum(v**k * sult(x + k) / sult(x) for k in range(n))


def certain(n, i=0.05):
    return (1 - (1 + i) ** -n) / i


RESERVES = "unknown P, _t V | _0 V = 0"
ENDOWMENT = "_t V + P = v q_<x+t> + v p_<x+t> _<t+1>V for t = 0..n-1"

ROWS = [
    # Interest.
    ("i^(12) = 6% | find d^(4)", 4 * (1 - 1.005**-3)),
    ("a_<n|> = 10 | a_<2n|> = 15 | find i", 0.05),
    (f"a_<25|> = {certain(25, 0.03):.12f} | find i", 0.03),
    ("i = 5% | a_<n|> = 10 | find n", log(2) / log(1.05)),
    ("i = -0.01 | find ä_<2|>", 1 + 1 / 0.99),
    ("i = 10% | [0; 100] + [2; 50] ~ [1; S] | find S", 110 + 50 / 1.1),
    # Annuities, insurances, premiums and reserves.
    ("i = 5% | P_<x:n> = 0.03 | find A_<x:n>", 0.03 / (0.03 + d)),
    ("A_x = 0.25 | A_<x+20> = 0.40 | A_<x:20> = 0.55 | find A^1_<x:20>", 0.05),
    ("_10 V_x = 0.1 | _10 V_<x+10> = 0.2 | find _20 V_x", 0.28),
    ("_t V_<x:n> = 0.3 | α = 0.02 | find _t V^[nz]_<x:n>", 0.286),
    ("^2 A_60 = 0.17 | q_60 = 0.01 | i = 5% | find ^2 A_61", (0.17 * 1.1025 - 0.01) / 0.99),
    ("N_40 = 5000 | N_41 = 4700 | N_42 = 4415 | i = 5% | find q_40", 1 - 285 * 1.05 / 300),
    ("P_<x:n> = 0.04 | d = 0.04 | G ä_<x:n> = A_<x:n> + 0.025 + 0.03 G ä_<x:n> | find G", 0.042 / 0.97),
    ("l_90 = 100 | l_91 = 70 | l_92 = 30 | l_93 = 0 | i = 5% | find A_90", 0.3 * v + 0.4 * v**2 + 0.3 * v**3),
    # Laws.
    ("law μ_x = μ | Ā_x = 0.4 | find ^2 Ā_x", 0.25),
    ("law l_x = (100 - x)^k | e̊_40 = 40 | find _20 p_40", sqrt(2 / 3)),
    ("law l_x = ω - x | e̊_<30:20> = 17.5 | find ω", 110),
    ("law l_x = ω - x | e̊_<30:20> = 4 | find ω", 38),
    ("law l_x = 100 - x | i = 5% | find A_40", certain(60) / 60),
    (
        "law μ_x = A + B c^x | _5 p_60 = 0.9 | _5 p_70 = 0.8 | _5 p_80 = 0.6 | find c",
        (log(0.6 / 0.8) / log(0.8 / 0.9)) ** 0.1,
    ),
    # Between whole ages, and select lives.
    ("assume udd | q_70 = 0.04 | q_71 = 0.05 | find _<0.5|1>q_<70.25>", (0.97 - 0.96 * 0.9625) / 0.99),
    ("assume constant-force | q_x = 0.1 | find m_x", -log(0.9)),
    ("assume woolhouse2 | ä_x = 12 | find ä^(4)_x", 11.625),
    (
        "q_<[x]> = 0.5 q_x | q_<[x]+t> = q_<x+t> for t >= 1 | q_x = 0.02 | e_x = 20 | find e_<[x]>",
        20 * 0.99 / 0.98,
    ),
    # A table.
    ("table sult | i = 5% | find _10 V_<40:20>", 1 - annuity(50, 10) / annuity(40, 20)),
    (f"table sult | ä_60 = {annuity(60, v=1 / 1.04):.12f} | find i", 0.04),
    ("table sult | i = 5% | ä_x = 14.9041 | find x", 60),
    # Several lives, decrements and pensions.
    ("_n p_x = 0.9 | _n p_y = 0.8 | _n p_z = 0.7 | find _n p^[2]_<bar(xyz)>", 0.398),
    ("A_<x^1,y> = 0.2 | A_<xy> = 0.5 | A_y = 0.4 | find A_<x,y^2>", 0.1),
    ("decrements 1, 2 | assume udd | q'^(1)_x = 0.1 | q'^(2)_x = 0.2 | find q^(1)_x", 0.28 * log(0.9) / log(0.72)),
    ("decrements 1, 2 | assume udd-single | q^(1)_x = 0.09 | q^(2)_x = 0.19 | find q'^(1)_x", 0.1),
    ("use pension | i = 2% | B = 1000 | ^L C = 600 | find ^L F", 20400),
    # Recursions.
    (
        "unknown B_t | B_0 = 1000 | B_10 = 0 | i = 5% | B_<t+1> = B_t (1+i) - R for t = 0..9 | find R",
        1000 / certain(10),
    ),
    (f"{RESERVES} | _n V = 1 | ä_<x:n> = 12 | i = 5% | {ENDOWMENT} | find P", 1 / 12 - d),
    (
        f"table sult | i = 5% | x = 30 | n = 40 | {RESERVES} | _40 V = 1 | {ENDOWMENT} | find _10 V",
        1 - annuity(40, 30) / annuity(30, 40),
    ),
    ("q_<x+k> = 0.02 for k >= 0 | i = 5% | find A_x", 2 / 7),
]


@pytest.mark.parametrize(("row", "expected"), ROWS)
def test_value(find, row, expected):
    result = find(row)
    assert result.status == "solved", result.reason
    assert result.value == pytest.approx(expected, rel=1e-8)
    assert result.steps


def _cash_flows(random):
    v, rates = 1 / (1 + random.uniform(0.02, 0.08)), [random.uniform(0.01, 0.1) for _ in range(20)] + [1]

    def annuity(start):
        return sum(v**k * prod(1 - q for q in rates[start : start + k]) for k in range(21 - start))

    def insurance(start):
        return sum(
            v ** (k + 1) * prod(1 - q for q in rates[start : start + k]) * q for k, q in enumerate(rates[start:])
        )

    premium = insurance(0) / annuity(0)
    now = {"ä_x": annuity(0), "A_x": insurance(0), "P_x": premium}
    later = {"ä_<x+1>": annuity(1), "A_<x+1>": insurance(1), "_1 V_x": insurance(1) - premium * annuity(1)}
    return now, later, {"i": 1 / v - 1, "d": 1 - v}, {"q_x": rates[0], "p_x": 1 - rates[0]}


@pytest.mark.parametrize("seed", range(16))
def test_three_values_of_a_random_table_give_a_fourth(find, seed):
    random = Random(seed)
    (target, expected), *givens = random.sample([random.choice([*kind.items()]) for kind in _cash_flows(random)], 4)
    result = find(" | ".join(f"{name} = {value:.13f}" for name, value in givens) + f" | find {target}")
    assert result.status == "solved", result.reason
    values = [float(answer.value) for answer in result.answers] or [result.value]
    assert any(value == pytest.approx(expected, rel=1e-5) for value in values)
