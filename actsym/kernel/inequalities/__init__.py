"""Signs that take more than the facts."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from actsym.errors import Undecided
from actsym.kernel.facts import AT_LEAST_0, AT_MOST_0, NEGATIVE, NIL, POSITIVE
from actsym.kernel.forms import Form
from actsym.kernel.inequalities.algebra import by_bounds, by_rising_mortality, by_tangent
from actsym.kernel.inequalities.mixture import by_jensen, by_mixture
from actsym.kernel.inequalities.monotone import by_monotony
from actsym.kernel.inequalities.search import Exhausted, Proof, Search
from actsym.kernel.inequalities.series import by_terms
from actsym.problem import Relation
from actsym.results import Step

if TYPE_CHECKING:
    from actsym.kernel.cases import Case

MOVES = (by_rising_mortality, by_jensen, by_terms, by_mixture, by_tangent, by_monotony, by_bounds)
EFFORT, SIGN_EFFORT = 2_000, 600


def sign(case: Case, form: Form) -> int:
    """The signs that a defined form can still have."""
    known = case.facts.sign(form)
    for way, weak, sharp in ((1, AT_LEAST_0, POSITIVE), (-1, AT_MOST_0, NEGATIVE)):
        for strict, found in ((False, weak), (True, sharp)):
            if known & ~found and known & sharp:
                if not _searched(case, form, SIGN_EFFORT, lambda search: search.above(form * way, strict)):  # noqa: B023
                    break
                known &= found
    return known


def prove(case: Case, relation: Relation, goal: Form, wanted: int) -> tuple[Step, ...] | None:
    """Steps that show the `goal`, which is left - right, to have only the signs `wanted`."""
    strict = not wanted & NIL
    for way in (way for way, side in ((1, POSITIVE), (-1, NEGATIVE)) if wanted & side):
        if proof := _searched(case, goal, EFFORT, lambda search: search.above(goal * way, strict)):  # noqa: B023
            return (Step(relation, proof.method),)
    return None


def _searched(case: Case, goal: Form, effort: int, work: Callable[[Search], Proof | None]) -> Proof | None:
    """A search leaves no trace in the case, and may not narrow the claim by conditions of its own."""
    space = case.space
    assumed, cut_short = dict(space.assumed), space.cut_short
    try:
        with space.scope():
            proof = work(Search(case, goal, MOVES, effort))
        return proof if space.assumed == assumed else None
    except (Exhausted, Undecided, ZeroDivisionError):
        return None
    finally:
        space.assumed, space.cut_short = assumed, cut_short
