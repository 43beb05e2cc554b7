"""Whatever the text, only our own errors come out, and they point into it."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from actsym import files
from actsym.errors import InputError
from actsym.notation import read_problem

SEEDS = [
    "prove _t V^1_<x:n> = 1 - ä^(m)_<x+t:n-t>/ä_<x:n|> + _<f|n>(Iä)_x @ 4%",
    "prove ₜ₊₁pₓ · A¹ₓ:ₙ⌉ ≥ Σ_t=0^n-1 vᵗ t|qx + ∫_0^n e^(-δt) μ_x(t) dt",
    "prove äx = 1 + vpxäx+1 - A1x:n + q(x) + i(12) + a_<10|5%> for 0 <= t <= n",
    "prove D_x + 2 D_<x+1> + … + n D_<x+n-1> = p_x p_<x+1> ... p_<x+n> + [t; S]",
    "let _t V^T = F_t + G(x)\nlet F_0 = 1\nunknown P_1, G(x)\ngiven F_<t+1> = F_t for t = 0..n\nprove _0 V^T = P_1",
    "decrements 1, 2\npopulation f\nlaw μ^(1)_x = 1/(ω - x)\nassume udd, t < 1\nfind q'^(1)_x + l^f_x in q_x, v",
    "policy A_<x:n>\nconvention japan\nverify\n  _t^h V^[hz]_<x:n> = P̄(Ā_x)\n  = d/dt _t V + lim(m -> ∞, P^(m))",
    "check _t p^[2]_<bar(xyz)> + a_<x|y:n> against A_<x,y^2:n> + q_<[x]+1> using q_x\nexpect answer 0.5",
    "rule one: v = 1 - d when i > 0\ntable sult\nfind sum(v^t, t, 0, 9) + 1,000 log10(2) choices A: 0.06; B: 6.5%",
    "\\newcommand{\\an}[1]{\\ddot{a}_{#1}}\nprove {}_tV_{x:\\overline{n}|} = \\frac{\\an{x}}{2}, \\quad 0<t<1",
]
PIECES = [*"_^<>(){}[]|:,;+-*/=%@'.…⌉∞Σ∫ₜₓ¹² \n#0129xyntvidaäAPVEpqlμeωI", "bar(", "sum(", "_<", "^(", " for ", "dt"]


def read_or_refuse(text):
    try:
        assert read_problem(text)
    except InputError as error:
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        assert error.message, text
        assert 1 <= error.line <= len(lines), text
        assert 1 <= error.column <= len(lines[error.line - 1]) + 1, text


def damaged(chance):
    text = chance.choice(SEEDS)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(6, len(text) + 1)
        start = chance.randrange(len(text))
        added = chance.choice(["", chance.choice(PIECES), chance.choice(PIECES), text[start : start + 5]])
        text = text[:at] + added + text[at + chance.choice([0, 0, 1, 1, 3]) :]
    return text


def test_the_seeds_are_good_problems():
    assert all(map(read_problem, SEEDS))


def test_damaged_problems():
    chance = random.Random(0)
    for _ in range(800):
        read_or_refuse(damaged(chance))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from(["prove ", "find ", "let ", "unknown ", ""]), st.lists(st.sampled_from(PIECES) | st.characters())
)
def test_any_text(keyword, pieces):
    read_or_refuse(keyword + "".join(pieces))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"prove "]), st.binary())
def test_any_bytes(start, data):
    try:
        text = files.decode(start + data)
    except InputError as error:
        assert "save it as" in error.message
    else:
        read_or_refuse(text)
