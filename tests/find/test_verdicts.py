"""Too few givens, too many, impossible ones, and choices."""

import pytest


@pytest.mark.parametrize(
    ("row", "hint"),
    [
        ("ä_x = 12 | find A_x", "a value of i"),
        ("i = 5% | A_<x:n> = 0.5 | find A^1_<x:n>", "_n E_x"),
        ("i = 5% | A_x = 0.4 | find Ā_x", "assume udd"),
        ("P A_x = P (1 - d ä_x) | find P", "of its own"),
        ("table sult | find A_60", "a value of i"),
        ("decrements 1, 2 | q'^(1)_x = 0.1 | q'^(2)_x = 0.2 | find q^(1)_x", "assume udd"),
    ],
)
def test_underdetermined_says_what_would_settle_it(find, row, hint):
    result = find(row)
    assert result.status == "underdetermined"
    assert hint in result.reason


def test_a_value_that_only_a_bound_fixes_is_not_called_open(find):
    assert find("_5 p_30 = 1 | find q_32").status in ("solved", "unknown")


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("i = 5% | ä_x = 25 | find A_x", "A_x >= 0"),
        ("l_40 = 9000 | l_41 = 9100 | find q_40", "q_40 >= 0"),
        ("ä_<2|> = 2.01 | find i", "i > 0"),
        ("ä_x = 15 | A_x = 0.300 | i = 5% | find P_x", "A_x = 0.300 cannot hold"),
        ("b + c = 3 | b + c = 4 | find b", "b + c = 3"),
    ],
)
def test_inconsistent_says_why(find, row, why):
    result = find(row)
    assert result.status == "inconsistent"
    assert why in result.reason


def test_a_spare_given_may_be_rounded(find):
    result = find("ä_x = 15 | A_x = 0.286 | i = 5% | find P_x")
    assert result.value == pytest.approx(0.01905, abs=3e-5)
    assert "within their rounding" in result.notes[0]


def test_impossible_data_that_spares_the_answer_gets_a_note(find):
    result = find("i = 5% | ä_<x:20> = 14 | find A_<x:20>")
    assert result.value == pytest.approx(1 / 3)
    assert "ä_<20|>" in result.notes[0]
    assert not find("i = 5% | ä_<x:20> = 13 | find A_<x:20>").notes


def test_a_warning_comes_only_where_rounding_is_magnified(find):
    assert "uncertain" in find("e_60 = 20.05 | e_61 = 19.25 | find q_60").notes[0]
    assert not find("e_61 = 19.25 | q_60 = 0.0123 | find e_60").notes


def test_an_impossible_root_is_dropped_with_the_reason(find):
    result = find("decrements 1, 2 | assume udd-single | q^(1)_x = 0.09 | q^(2)_x = 0.19 | find q'^(1)_x")
    assert "1.8 is dropped" in result.notes[0]
    assert "<= 1" in result.notes[0]


def test_every_possible_root_is_shown(find):
    row = "_n p_<xy> = 0.72 | _n p_<bar(xy)> = 0.98 | find _n p_x"
    assert [str(answer) for answer in find(row).answers] == ["0.8", "0.9"]
    assert find(row).steps[-1].text == "(_n p_x)^2 - 1.7 _n p_x + 0.72 = 0"
    assert find(f"assume _n p_x > _n p_y | {row}").value == pytest.approx(0.9)


def test_choices(find):
    near, far = (find(f"i = 5% | find d choices A: {a}; B: 0.2") for a in ("0.048", "0.1"))
    assert (near.choice, far.choice) == ("A", "A")
    assert not near.notes
    assert "no choice is near" in far.notes[0]
    assert find("find 1 - d ä_x choices A: P_x; B: A_x").choice == "B"


@pytest.mark.parametrize("row", ["i = 5% | find 1/(d - i v)", "law l_x = 100 - x | find q_105"])
def test_what_has_no_value_is_unknown(find, row):
    assert find(row).status == "unknown"
