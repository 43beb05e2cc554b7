"""Letters, decimals, free sequences and defined names."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sympy import Expr, Rational, Symbol

from actsym.symbols.node import Quantity, index

named = lru_cache(maxsize=1024)(Symbol)
"""The letter of a name: one object, whatever becomes of SymPy's cache, since two are slow to compare."""

i, v, d, delta, omega = map(named, "ivdδω")
RATES = (i, v, d, delta)
AGE_LETTERS = frozenset({"x", "y", "z", "w", "x_e", "x_r", "x_0"})


class Letter(Symbol):
    """`i`, `v`, `d`, `δ`, `ω` or `e` without its standard meaning: the index of a sum, or declared `unknown`.

    Every other letter is a plain `Symbol`, named as it is printed: `x`, `x_r`, `i'`, `S^p`.
    """


class Numeral(Quantity):
    """A decimal with the digits it was typed with. 0.0500 has 4 `places`, 4.5% has 3 and the `unit` "%"."""

    value: Expr
    places: Expr
    unit: str = ""

    @property
    def rounding(self) -> Rational:
        """Half a unit of the last digit."""
        return Rational(1, 2 * 10 ** int(self.places))

    def definition(self) -> Expr:
        return self.value


class Sequence(Quantity):
    """A free sequence or function: `F_t` (`lower`), `_t V^T` (`left`), `G(x)` (`arguments`).

    `name` holds the letter with its primes, accents and superscripts, as printed: `V^T`, `^I P`.
    """

    name: str
    lower: tuple[Expr, ...] = ()
    left: tuple[Expr, ...] = ()
    arguments: tuple[Expr, ...] = ()

    @classmethod
    def normalise(cls, values: dict[str, Any]) -> None:
        for place in ("lower", "left", "arguments"):
            values[place] = tuple(map(index, values[place]))

    @property
    def indices(self) -> tuple[Expr, ...]:
        return (*self.left, *self.lower, *self.arguments)


class Defined(Quantity):
    """A use of a name from `let`: it prints as `shown` and is worth `value`, which has the arguments put in."""

    shown: Expr
    value: Expr

    def definition(self) -> Expr:
        return self.value

    def commutation(self) -> Expr:
        return self.value
