"""Signs that take more than the facts. `search` tries the moves of the other files, and `steps` words the proof."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.kernel.atoms import Tail
from actsym.kernel.domain import is_plain
from actsym.kernel.facts import AT_LEAST_0, AT_MOST_0, NEGATIVE, NIL, POSITIVE, Split
from actsym.kernel.forms import Form
from actsym.kernel.inequalities.algebra import by_bounds, by_instances, by_rising_mortality, by_tangent
from actsym.kernel.inequalities.mixture import by_jensen, by_mixture
from actsym.kernel.inequalities.monotone import by_monotony
from actsym.kernel.inequalities.search import Exhausted, Proof, Search
from actsym.kernel.inequalities.series import by_terms
from actsym.kernel.inequalities.written import by_written_sums
from actsym.problem import Relation
from actsym.results import Step

if TYPE_CHECKING:
    from actsym.kernel.cases import Case

MOVES = (by_rising_mortality, by_instances, by_jensen, by_terms, by_mixture, by_tangent, by_monotony, by_bounds)
QUICK, THOROUGH = (400, 3), (2_500, 5)  # the effort, and the longest chain of moves


def sign(case: Case, form: Form) -> int:
    """The signs that a defined form can still have."""
    known = case.facts.sign(form)
    for way, weak, sharp in ((1, AT_LEAST_0, POSITIVE), (-1, AT_MOST_0, NEGATIVE)):
        for strict, found in ((False, weak), (True, sharp)):
            if known & ~found and known & sharp:
                if not _searched(case, form * way, strict, QUICK):
                    break
                known &= found
    return known


def prove(case: Case, relation: Relation, goal: Form, wanted: int) -> tuple[Step, ...] | None:
    """Steps that show the `goal`, which is left - right, to have only the signs `wanted`."""
    strict = not wanted & NIL
    for way in (way for way, side in ((1, POSITIVE), (-1, NEGATIVE)) if wanted & side):
        larger, smaller = (relation.left, relation.right)[::way]
        as_written = partial(by_written_sums, difference=s.sub(larger, smaller), strict=strict)
        if proof := _searched(case, goal * way, strict, QUICK, as_written):
            return (Step(relation, "written " + proof.method),)
        if proof := _searched(case, goal * way, strict, THOROUGH):
            return (Step(relation, proof.method),)
    return None


def _searched(
    case: Case, goal: Form, strict: bool, limits: tuple[int, int], start: Callable[[Search], Proof | None] | None = None
) -> Proof | None:
    """A search leaves no trace in the case, and may not narrow the claim by conditions of its own."""
    space, (effort, deepest) = case.space, limits
    assumed, cut_short, proof = dict(space.assumed), space.cut_short, None
    try:
        with suppress(Exhausted, Split, Undecided, ZeroDivisionError), space.scope() as facts:
            if all(is_plain(side) for given in case.problem.givens for side in (given.left, given.right)):
                # These rows only record that each symbol is not negative, and they slow every question down.
                facts.rows = {row: None for row in facts.rows if not any(isinstance(a, Tail) for a in row[0].atoms)}
            search = Search(case, goal, MOVES, effort, deepest)
            if not search.doubts(goal, strict):
                proof = search.deepening(partial(start, search) if start else partial(search.above, goal, strict))
        return proof if space.assumed == assumed else None
    finally:
        space.assumed, space.cut_short = assumed, cut_short
