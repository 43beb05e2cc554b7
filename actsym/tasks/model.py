"""The points at which searches compare formulas. They guide and prove nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sympy import Expr

from actsym.kernel import Point
from actsym.problem import Settings


def models(settings: Settings, context: Iterable[Expr]) -> Iterator[Point]:
    """The general model, and then the particular one where the settings make a difference."""
    context = tuple(context)
    yield Point(settings, context)
    if settings.laws or any(given.relation.op == "=" for given in settings.givens):
        yield Point(settings, context, particular=True)
