"""Concrete life tables: those known by name, and those read from a file."""

from fractions import Fraction

from sympy import Rational, Symbol

from actsym.errors import InputError
from actsym.problem import Law, LifeTable

_AGE = Symbol("x")
_MAKEHAM = Rational("0.00022") + Rational("0.0000027") * Rational("1.124") ** _AGE

NAMED = {"sult": LifeTable("sult", 20, Fraction(100_000), law=Law("μ", _AGE, _MAKEHAM))}


def read_table(data: bytes, name: str) -> LifeTable:
    raise InputError("table files cannot be read yet")
