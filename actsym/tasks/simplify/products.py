"""Putting written parts together in the order an actuary would: one fraction bar, and no minus sign in front."""

from __future__ import annotations

from collections.abc import Iterable

from sympy import Add, Expr, Integer, Mul, Rational

from actsym import symbols as s
from actsym.render.order import _factor_rank, _term_rank


def _is_divisor(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp == -1)


def joined(factors: Iterable[Expr]) -> Expr:
    number, above, below = Rational(1), [], []
    for factor in (part for whole in factors for part in Mul.make_args(whole)):
        for part in Mul.make_args(factor.base) if _is_divisor(factor) else [factor]:
            if part.is_Rational:
                number = number / part if _is_divisor(factor) else number * part
            else:
                (below if _is_divisor(factor) else above).append(part)
    if number < 0 and (k := next((k for k, part in enumerate(above) if _is_difference(part)), None)) is not None:
        number, above[k] = -number, total(map(s.neg, above[k].args))
    top, bottom = s.mul(Integer(number.p), *_in_order(above)), s.mul(Integer(number.q), *_in_order(below))
    return s.div(top, bottom)


def quotient(top: Expr, bottom: Expr) -> Expr:
    return joined([top, *(part.base if _is_divisor(part) else s.power(part, -1) for part in Mul.make_args(bottom))])


def is_negative(term: Expr) -> bool:
    first = Mul.make_args(term)[0]
    return bool(first.is_Number and first < 0)


def _is_difference(expr: Expr) -> bool:
    return bool(expr.is_Add and any(map(is_negative, expr.args)))


def _in_order(factors: list[Expr]) -> list[Expr]:
    return sorted(factors, key=_factor_rank)


def total(terms: Iterable[Expr]) -> Expr:
    parts = []
    for term in terms:
        is_bracket = term.is_Mul and len(term.args) == 2 and term.args[0] == -1 and term.args[1].is_Add
        parts += map(s.neg, term.args[1].args) if is_bracket else Add.make_args(term)
    return s.add(*sorted(parts, key=lambda term: (is_negative(term), _term_rank(term))))
