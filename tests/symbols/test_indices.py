"""Ages and terms are added up by a short cut, which must agree with SymPy."""

from random import Random

import sympy

from actsym import symbols as s

x, n, t = sympy.symbols("x n t")


def written_sum(random, depth):
    if not depth:
        return random.choice([x, n, t, sympy.Integer(random.randint(-3, 40)), sympy.Rational(1, 2)])
    first, second = (written_sum(random, random.randrange(depth)) for _ in range(2))
    return random.choice([s.add, s.sub])(first, s.mul(random.choice([1, 1, 0, 2, -3]), second))


def test_an_index_is_what_sympy_makes_of_it():
    random = Random(1)
    for _ in range(300):
        age = written_sum(random, 3)
        assert s.index(age) == sympy.expand(s.evaluated(age))
        assert not s.is_written(s.index(age))


def test_equal_sums_keep_the_order_in_which_each_was_written():
    sorted_by_sympy = 1 + t
    written = s.add(*sorted_by_sympy.args)
    assert [s.is_written(s.Sum(t, body, 0, n).body) for body in (sorted_by_sympy, written)] == [False, True]
