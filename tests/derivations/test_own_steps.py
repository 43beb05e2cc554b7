"""The steps that the other tasks print must pass `verify`, as text."""

import pytest

import actsym


@pytest.mark.parametrize(
    ("settings", "task"),
    [
        ("", "prove _t V_x = (P_<x+t> - P_x)/(P_<x+t> + d)"),
        ("", "prove (IA)_x = ä_x - d (Iä)_x"),
        ("", "prove sum(t = 0..n-1, v^(t+1) _<t|>q_x) = v ä_<x:n> - a_<x:n>"),
        ("", "prove A_<bar(xy)> = 1 - d ä_<bar(xy)>"),
        ("", "prove a_<x:n> <= ä_<x:n>"),
        ("assume udd", "prove ä^(m)_x = α(m) ä_x - β(m)"),
        ("law μ_x = μ", "prove Ā_x = μ/(μ + δ)"),
        ("", "simplify (P_x - P^1_<x:t>)/P_<x:t^1>"),
        ("", "simplify P_<x:n> in commutation"),
        ("", "simplify ä_x in P_x, i"),
        ("given i = 4%\ngiven ä_x = 15.6", "find P_x"),
        ("given A_x = 0.31\ngiven P_x = 0.0152", "find i"),
        ("given ä_<15|> = 11.563", "find i"),
        ("given p_x = 0.995\ngiven ä_<x+1> = 17.2\ngiven P_x = 0.018", "find ä_x"),
        ("table sult\ngiven i = 5%", "find 1000 P_<45:20>"),
        (
            "given i = 3%\ngiven F_0 = 0\ngiven F_20 = 1\ngiven F_t + G = v F_<t+1> for t = 0..19",
            "find G",
        ),
        ("unknown G\ngiven G ä_x = A_x + α + γ G ä_x", "find G"),
    ],
)
def test_printed_steps_pass(settings, task):
    (result,) = actsym.run(f"{settings}\n{task}")
    assert result.ok
    assert result.steps
    (checked,) = actsym.run(f"{settings}\nverify\n" + "".join(f"  {step.text}\n" for step in result.steps))
    assert [line.status for line in checked.lines] == ["valid"] * len(result.steps)
