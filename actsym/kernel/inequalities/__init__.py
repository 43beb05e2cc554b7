"""Signs that take more than the facts. `search` tries the moves of the other files, and `steps` words the proof."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.kernel.atoms import Tail
from actsym.kernel.cases import Case, Problem
from actsym.kernel.domain import is_plain
from actsym.kernel.facts import AT_LEAST_0, AT_MOST_0, NEGATIVE, NIL, POSITIVE, Split
from actsym.kernel.forms import Form
from actsym.kernel.inequalities.algebra import by_bounds, by_instances, by_rising_mortality, by_tangent
from actsym.kernel.inequalities.mixture import by_jensen, by_mixture
from actsym.kernel.inequalities.monotone import by_monotony
from actsym.kernel.inequalities.search import Exhausted, Proof, Search
from actsym.kernel.inequalities.series import by_terms
from actsym.kernel.inequalities.steps import Wording
from actsym.kernel.inequalities.written import by_fractions, by_written_sums, for_one_life, fraction_parts
from actsym.problem import Relation, Settings
from actsym.results import Step

MOVES = (by_rising_mortality, by_instances, by_jensen, by_terms, by_mixture, by_tangent, by_monotony, by_bounds)
QUICK, THOROUGH = (600, 3), (3_000, 5)  # the effort, and the longest chain of moves
_FAILED: deque[object] = deque(maxlen=4)  # each way of using a recursion asks the same question again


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
    facts = case.facts
    question = case.problem.settings, relation, goal, wanted, set(facts.rows), [*facts.wholes], set(facts.divisors)
    if question in _FAILED:
        return None
    steps = _steps(case, relation, goal, wanted)
    if steps is None:
        _FAILED.append(question)
    return steps


def _steps(case: Case, relation: Relation, goal: Form, wanted: int) -> tuple[Step, ...] | None:
    strict, settings = not wanted & NIL, case.problem.settings
    last_chance = not case.models or case.modelled(goal) == goal  # or else it comes again, under the assumption
    wording = Wording(case, relation, partial(_holds, settings, QUICK))
    for way in (way for way, side in ((1, POSITIVE), (-1, NEGATIVE)) if wanted & side):
        larger, smaller = (relation.left, relation.right)[::way]
        gap = s.sub(larger, smaller)
        if proof := _searched(case, goal * way, strict, QUICK, partial(by_written_sums, difference=gap, strict=strict)):
            return wording.written(proof)
        comparisons = fraction_parts(larger, smaller)
        by_parts = partial(by_fractions, comparisons=comparisons, strict=strict)
        if comparisons and (proof := _searched(case, goal * way, strict, QUICK, by_parts)):
            return wording.quotients(comparisons, proof)
        if (single := for_one_life(relation, settings)) and _holds(settings, THOROUGH, single):
            return Step(single, "so it is for any life table"), Step(relation, "the status survives as one life would")
        if proof := _searched(case, goal * way, strict, THOROUGH if last_chance else QUICK):
            return wording.steps(gap, proof)
    return None


def _holds(settings: Settings, limits: tuple[int, int], relation: Relation) -> bool:
    """Whether an inequality holds on its own, wherever it is defined."""

    def shown(case: Case) -> bool:
        gap = case.modelled(case.difference(relation)) * (1 if relation.op[0] == ">" else -1)
        return bool(_searched(case, gap, len(relation.op) == 1, limits)) and not case.space.assumed

    with suppress(Undecided):
        found = Problem(settings, (relation.left, relation.right)).in_cases(shown)
        return bool(found) and all(found)
    return False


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
