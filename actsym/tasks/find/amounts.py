"""An unknown amount inside a sum, as where premiums are returned on death, is taken out to be solved for."""

from __future__ import annotations

from collections.abc import Collection

from sympy import Expr, Symbol

from actsym import symbols as s


def taken_out(expr: Expr, amounts: Collection[Symbol]) -> Expr:
    sums = (node for node in s.quantities(expr) if isinstance(node, s.Sum | s.Integral))
    return s.substitute(expr, {node: _outside(node, amounts) for node in sums})


def _outside(over: s.Range, amounts: Collection[Symbol]) -> Expr:
    for amount in amounts:
        if amount in over.body.free_symbols - {over.letter} and (parts := _linear(over.body, amount)):
            slope, rest = (_outside(over.but(body=part), amounts) if part != 0 else part for part in parts)
            return s.add(rest, s.mul(amount, slope))
    return over


def _linear(expr: Expr, amount: Symbol) -> tuple[Expr, Expr] | None:
    """The slope and the rest, as they are written. None unless the amount stands only in sums and as one factor."""
    if amount not in expr.free_symbols:
        return s.ZERO, expr
    if expr == amount:
        return s.ONE, s.ZERO
    inner = [part for part in expr.args if amount in part.free_symbols]
    if expr.is_Add and all(found := [_linear(part, amount) for part in expr.args]):
        slopes, rests = zip(*filter(None, found), strict=True)
        return s.add(*slopes), s.add(*rests)
    if expr.is_Mul and len(inner) == 1 and (parts := _linear(inner[0], amount)):
        slope, rest = (
            s.mul(*(new if part is inner[0] else part for part in expr.args)) if new != 0 else new for new in parts
        )
        return slope, rest
    return None
