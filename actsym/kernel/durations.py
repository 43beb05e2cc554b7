"""A letter added to an age is a duration, so it is not negative unless a given says otherwise."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from sympy import Basic, Expr, Symbol

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.kernel.cases import Case, Problem
from actsym.kernel.domain import is_plain, needs
from actsym.problem import Given, Settings

FAR_BELOW = 10**9


def unstated(exprs: Iterable[Expr], settings: Settings) -> list[Symbol]:
    """The durations in the expressions whose sign neither a symbol nor a given settles."""
    found: set[Symbol] = set()
    stated: set[Basic] = set()
    for added, signed in map(_letters, exprs):
        found, stated = found | added, stated | signed
    ranges = tuple(
        given
        for given in settings.givens
        if given.letter is None and is_plain(given.relation.left) and is_plain(given.relation.right)
    )
    return [letter for letter in sorted(found - stated, key=str) if not ranges or not _is_settled(letter, ranges)]


@lru_cache(maxsize=1024)
def _letters(expr: Expr) -> tuple[frozenset[Symbol], frozenset[Basic]]:
    """The letters added to ages, and those that some symbol needs not to be negative."""
    ages = [node.age for node in s.walk(expr) if isinstance(node, s.Life) and node.age.is_Add]
    added = {part for age in ages for part in age.args if part.is_Symbol and part.name not in s.AGE_LETTERS}
    signs = (need for need in needs(expr) if need.condition.kind in ("nonnegative", "positive"))
    signed = frozenset(need.slots.get(need.condition.subject, need.condition.subject) for need in signs)
    added -= {s.omega, *s.RATES, *signed}
    return frozenset(added and added & expr.free_symbols), signed


@lru_cache(maxsize=256)
def _is_settled(letter: Symbol, ranges: tuple[Given, ...]) -> bool:
    """Whether the ranges give the letter a lower bound of its own, or keep it from being positive."""

    def bounded(case: Case) -> bool:
        form = case.form(letter)
        return case.facts.nonnegative(form + FAR_BELOW) or case.facts.nonnegative(-form)

    try:
        return any(Problem(Settings(ranges), ()).in_cases(bounded))
    except Undecided:
        return True
