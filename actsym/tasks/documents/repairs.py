"""The repairs that mark a false formula as a misprint. An edit that only happens to make it true does not."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product

from sympy import Expr

from actsym import kernel, limits
from actsym import symbols as s
from actsym.errors import InputError, Undecided
from actsym.problem import MIRRORED, Relation, Settings
from actsym.tasks.slips import Slip, first, is_trivial, repairs

MOST_MARKED = 6  # symbols in one formula among which two may have lost their marks
_COVERS = ("term", "pure", "endowment")

Path = tuple[int, ...]


def misprint(relation: Relation, settings: Settings, context: tuple[Expr, ...]) -> Slip | None:
    """The true formula that the author is likely to have meant."""
    if relation.op in MIRRORED:
        # Most inequalities are hypotheses. Only one that can never hold is a mistake.
        turned = replace(relation, op=MIRRORED[relation.op])
        never = kernel.holds(replace(turned, op="<" if turned.op[0] == "<" else ">"), settings, context)
        return Slip(turned, "the inequality is the wrong way round", None) if never else None
    searches: list[Callable[[], Iterator[Slip]]] = [
        lambda: iter(()) if is_trivial(relation) else repairs(relation, settings, context, either_side=True),
        lambda: _lost_marks(relation, settings, context),
    ]
    found = (first(slip for slip in search() if _is_natural(slip.relation, relation)) for search in searches)
    return next(filter(None, found), None)


def _is_natural(repaired: Relation, printed: Relation) -> bool:
    """Nobody meant to write `a = a`, `_0 p_y` for 1, or a payment of a payment."""
    new = set(s.walk(repaired.left, repaired.right)) - set(s.walk(printed.left, printed.right))
    return not is_trivial(repaired) and not any(
        getattr(node, "term", None) == 0 or (isinstance(node, s.Payment) and node.args[1].has(s.Payment))
        for node in new
    )


def _lost_marks(relation: Relation, settings: Settings, context: tuple[Expr, ...]) -> Iterator[Slip]:
    """Text recognition loses or moves the 1 of a term insurance or pure endowment, often twice in one formula."""
    sides = (relation.left, relation.right)
    places = [(k, *path) for k, side in enumerate(sides) for path in _covered(side)][:MOST_MARKED]
    point = kernel.Point(settings, (*sides, *context))
    for count in (1, 2):
        for chosen, covers in product(combinations(places, count), product(_COVERS, repeat=count)):
            limits.check_time()
            marked = list(sides)
            for (k, *path), cover in zip(chosen, covers, strict=True):
                marked[k] = _with_cover(marked[k], path, cover)
            candidate = Relation(marked[0], relation.op, marked[1])
            with suppress(Undecided, InputError):
                if point.value(marked[0]) == point.value(marked[1]) and kernel.holds(candidate, settings, context):
                    yield Slip(candidate, "a lost or misplaced 1 over an age or a term", None)


def _covered(node: Expr) -> Iterator[Path]:
    """The paths to the insurances that have a term, alone or in a premium or reserve."""
    if isinstance(node, s.Insurance):
        yield from [()] * (node.term is not s.INFINITY)
    elif node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, s.Premium | s.Reserve):
        yield from ((k, *path) for k, part in enumerate(node.args) for path in _covered(part))


def _with_cover(node: Expr, path: list[int], cover: str) -> Expr:
    if not path:
        return node.but(cover=cover)
    k, *rest = path
    return s.rebuild(node, [*node.args[:k], _with_cover(node.args[k], rest, cover), *node.args[k + 1 :]])
