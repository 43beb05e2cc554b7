"""Plans in which each equation gives one more value. People look for these before they eliminate anything."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache

import sympy
from sympy import Expr

from actsym import symbols as s
from actsym.limits import check_time
from actsym.problem import Relation
from actsym.results import Step
from actsym.tasks.find.question import letters_in, stated, zero
from actsym.tasks.find.solver.system import System

Way = dict[Step | Expr, float]
"""The equations and the look-ups that lead to a value, each with its cost."""

NOT_LINEAR = 4


@lru_cache(maxsize=4096)
def unknowns(expr: Expr) -> frozenset[Expr]:
    """The symbols, and the letters outside them. Every rate counts as i."""
    nodes = s.quantities(expr)
    letters = letters_in(s.substitute(expr, dict.fromkeys(nodes, s.ONE)))
    return frozenset([*nodes, *(s.i if letter in s.RATES else letter for letter in letters)])


def chained(
    target: Expr, givens: Sequence[Step], identities: Sequence[Step], look_up: Callable[[Expr], float | None]
) -> list[Step] | None:
    """The cheapest chain that is found. `look_up` is the cost of reading a symbol from the table, if it can be."""
    numbers = {node: number for node, number in (stated(step.relation) for step in givens) if node is not None}
    aids = {step: _cancelling(zero(step.relation), numbers) for step in givens}
    needs = {
        step: unknowns(zero(step.relation)).difference(*(unknowns(zero(aid.relation)) for aid in aids[step]))
        for step in givens
    }
    needs |= {step: own for step in identities if (own := unknowns(zero(step.relation))) != {s.i}}
    wanted, cheap = unknowns(target), set(givens)
    ways: dict[Expr, Way] = {}
    offers: dict[Expr, Way] = {n: {n: cost} for n in wanted.union(*needs.values()) if (cost := look_up(n)) is not None}
    while not wanted <= ways.keys():
        check_time()
        for step, own in list(needs.items()):
            if len(left := own - ways.keys()) == 1:
                [node] = left
                way: Way = {part: cost for other in own - left for part, cost in ways[other].items()}
                way[step] = _cost(step.relation, node) - 0.9 * (step in cheap)
                offers[node] = min(offers.get(node, way), way, key=_total)
                del needs[step]
        if not offers:
            return None
        node = min(offers, key=lambda node: _total(offers[node]))
        ways[node] = offers.pop(node)
    used = {part for node in wanted for part in ways[node]}
    plan = [step for step in (*givens, *identities) if step in used]
    return list(dict.fromkeys([*plan, *(aid for step in plan for aid in aids.get(step, ()))]))


def _total(way: Way) -> float:
    return round(sum(way.values()), 6)


def _cost(relation: Relation, node: Expr) -> float:
    nodes: Collection[Expr] = s.RATES if node == s.i else [node]
    blank = {other: s.ONE for other in s.quantities(zero(relation)) if other != node}
    parts = list(s.walk(s.substitute(zero(relation), blank)))
    bent = [part for part in parts if isinstance(part, sympy.exp | sympy.log) or (part.is_Pow and part.exp != -1)]
    return 1 + len(blank) / 10 + 0.3 * (relation.left != node) + NOT_LINEAR * any(part.has(*nodes) for part in bent)


def _cancelling(expr: Expr, numbers: dict[Expr, Expr]) -> list[Step]:
    """q = 1 - p, for each p and q that cancel in a given because death and survival pay the same."""
    own, found = unknowns(expr), []
    for q in (node for node in own if isinstance(node, s.Death) and node == s.Death(node.status, node.term)):
        if (p := s.Survival(q.status, q.term)) in own:
            values = {node: numbers[node] for node in own - {p, q} if node in numbers}
            plain = s.substitute(expr, values | {q: s.sub(1, p)})
            system = System([plain])
            if system.places[p] not in system.ratio(plain).variables and not system.links:
                found.append(Step(Relation(q, "=", s.sub(1, p)), "q = 1 - p"))
    return found
