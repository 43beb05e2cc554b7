"""Whatever is printed, in plain notation or LaTeX, reads back to the same expression."""

import random
from xml.etree import ElementTree

import pytest

from actsym import notation, render, symbols
from actsym.render.report_text import Terminal

VOCABULARY = notation.read_settings("decrements 1, 2").vocabulary

SYMBOLS = r"""
i; v; d; δ; ω; i^(m); d^(12); α(m); β(4); ä_x @ j; A_x @ 4%; S; α; i'; F_t; F_<t+1>; 3; 12; 0.050; 2.5%; 1/2; ∞
a_<n|>; ä_<10|>; s̈_<n-t|>; ā_<n|>; s̄_<2n|>; ä^(m)_<n|>; _<f|>a_<n|>; a_∞; (Ia)_<n|>; (Iä)^(m)_<n|>; (Ds)_<n|>
l_x; d_<x+1>; p_40; _t p_x; _<t+1>q_<x+2t>; _<t|>q_x; _<t|u>q_x; μ_<x+t>; μ_<40+t>; e_x; e̊_<x:n>; L_x; T_x; Y_x; m_x
_n d_x; _n L_x; _5 m_60; _<1/2>p_x; _<0.25>q_<x+0.5>; l_0; l_<ω-1>; p_<x_r>; a_<x_e:x_r-x_e>
D_x; N_<x+n>; S_x; C_x; M_65; R_x; D̄_x; N̄_x; C̄_x; M̄_x; R̄_x
ä_x; a_65; ā_x; ä_<x:n>; ä_<40:20>; ä^(m)_<x:n>; _<f|>ä_x; _<f|>ä_<x:n>; s̈_<x:n>; (Iä)_<x:n>; (Ia)_x; (Īā)_x; å_<x:n>
A_x; A_<x:n>; A^1_<x:n>; A^1_<x+t:n-t>; _n E_x; Ā^1_<x:n>; A^(m)_<(x+t)^1:n-t>; _<f|>A_x; (IA)^1_<x:n>; (DĀ)^1_<x:n>
(Īā)_<n|>; (ĪĀ)_x; ^2 A_x; ^2 Ā^1_<x:n>; ^2 ä_x; _<f|>A_<x:n^1>
P_x; P_<x:n>; P^1_<x:n>; P_<x:n^1>; P_<x+t:(n-t)^1>; _h P_x; P^(m)_<x:n>; P(Ā_x); P̄(Ā_<x:n>); P^(m)(A^(m)_x)
P(_<n|>ä_x)
_t V_x; _<t+1>V_<x:n>; _t V^1_<x:n>; _t V_<x:n^1>; _t^h V_<x:n>; _t V^(m)_<x:n>; _t V̄(Ā_x); _t V^[hz]_<x:n>
_t p_<xy>; ä_<x+t,y+t:n-t>; ä_<60,70>; ä_<bar(xy)>; ä_<bar(xy):n>; ä_<bar(x:n)>; ä_<bar(65:10|)>; _t p^2_<bar(xyz)>
_t p^[2]_<bar(xyz)>; _t q_<x^1,y>; A_<x,y^2:n>; A_<(xy)^1:n>; a_<x|y:n>; a_<x|y>; μ_<xy>; D_<xy>; l_<xy>
q_<[x]+t>; ä_<[x]>; A^1_<[40]+1:n>; q^(1)_x; q'^(2)_x; _t p^(τ)_x; μ^(1)_x; m^(1)_x; d^(1)_x
sum(t = 0..n-1, v^t _t p_x); prod(k = 1..t, 1 + j_k); int(t = 0..∞, v^t _t p_x μ_<x+t>); diff(ā_x, x); diff(a_<n|>, i)
lim(m -> ∞, i^(m)); exp(-δ t); log(1 + i); sqrt(v); min(t, h); max(0, n - t); [t; S]
"""
SYMBOLS = [text for line in SYMBOLS.strip().replace("[t; S]", "[t;S]").splitlines() for text in line.split("; ")]
FINITE = [text for text in SYMBOLS if text != "∞"]
SHAPES = [
    "({}) + ({})", "({}) - ({})", "({}) * ({})", "({})/({})", "-({}) * ({})", "({})^2 * ({})", "({})^(n-t) + ({})",
    "({})^(-1) - ({})", "2 * ({})/(3 * ({}))", "({})^(1/m) * ({})", "({})^(-n) * ({})",
]  # fmt: skip


def read(text):
    return notation.read_expression(text, VOCABULARY)


def formula(dice, depth):
    if depth == 0:
        return dice.choice(FINITE)
    return dice.choice(SHAPES).format(formula(dice, depth - 1), formula(dice, dice.randrange(depth)))


def in_ascii(expr):
    return Terminal(unicode=False).spell(render.plain(expr))


def in_dollars(expr):
    return f"${render.latex(expr)}$"


each_spelling = pytest.mark.parametrize("write", [render.plain, in_ascii, in_dollars])


@each_spelling
def test_every_symbol(write):
    exprs = list(map(read, SYMBOLS))
    assert [write(expr) for expr in exprs if read(write(expr)) != expr] == []


@each_spelling
@pytest.mark.parametrize("seed", range(3))
def test_random_formulas_as_written_and_as_sympy_sorts_them(write, seed):
    dice = random.Random(seed)
    for _ in range(40):
        written = read(formula(dice, 3))
        value = symbols.evaluated(written)
        for expr in (written, value):
            assert (symbols.evaluated(read(write(expr))) - value).expand() == 0, write(expr)


def test_mathml_is_well_formed():
    for text in SYMBOLS:
        assert ElementTree.fromstring(render.mathml(read(text))).tag.endswith("math")
