"""The nearest true statement to a false one: small edits are screened by fingerprint, and the kernel confirms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar

from sympy import Add, Basic, Expr

from actsym import kernel, limits, render
from actsym import symbols as s
from actsym.errors import InputError, OutOfTime, Undecided
from actsym.problem import MIRRORED, Operator, Relation, Settings
from actsym.tasks import domains
from actsym.tasks.model import models
from actsym.tasks.simplify.size import is_divisor, size
from actsym.tasks.slips import edits
from actsym.tasks.slips.edits import Material
from actsym.tasks.slips.sites import Site, sites

SECONDS = 2.0  # a suggestion is a courtesy, and must not use up the time of the verdict that it follows
MOST_SITES = 150
MOST_WHOLE = 250  # edits for which the whole formula must be worked out afresh
MOST_UNSCREENED = 10  # edits that go straight to the kernel, where there is no fingerprint to compare
_WEAKER: dict[Operator, Operator] = {"<": "<=", ">": ">="}
Found = TypeVar("Found")


@dataclass(frozen=True)
class Slip:
    """`relation` is true. `name` says what went wrong, and `fault` is the part of the false claim where it did.

    A familiar slip is one symbol for its look-alike or neighbour, or a wrong sign.
    """

    relation: Relation
    name: str
    fault: Expr | None
    is_familiar: bool = False


@dataclass(frozen=True)
class Edit:
    site: Site
    new: Expr
    name: str
    fault: Expr


Kind = Callable[[Site, Material], Iterator[Edit]]


def suggest(relation: Relation, settings: Settings, context: Iterable[Expr] = ()) -> Slip | None:
    """A true statement one small edit away, on either side, that says more than `a = a`."""
    found = repairs(relation, settings, context, either_side=True)
    return first(slip for slip in found if not is_trivial(slip.relation))


def first(found: Iterator[Found]) -> Found | None:
    """The first, if it is found in good time."""
    try:
        with limits.time_limit(SECONDS):
            return next(found, None)
    except (OutOfTime, Undecided):
        return None


def is_trivial(relation: Relation) -> bool:
    """Whether the sides are the same but for order, or one side is some `a - a` or `a/a`."""
    nodes = [node for node in s.walk(relation.left, relation.right) if node.is_Add or node.is_Mul]
    opposites = any(
        (s.neg(part) if node.is_Add else s.power(part, -1)) in node.args for node in nodes for part in node.args
    )
    return opposites or _unordered(relation.left) == _unordered(relation.right)


def _unordered(expr: Basic) -> object:
    if expr.is_Add or expr.is_Mul:
        return type(expr), frozenset(Counter(map(_unordered, expr.args)).items())
    return (type(expr), _unordered(expr.base), expr.exp) if expr.is_Pow else (type(expr), expr)


def repairs(
    relation: Relation, settings: Settings, context: Iterable[Expr] = (), either_side: bool = False, most: int = 99
) -> Iterator[Slip]:
    """The edits of the right side (or of either) that make a claim true, from the first `most` of the `KINDS`."""
    context = tuple(context)
    is_undefined = domains.gap(relation.left, relation.right, settings, context) is not None
    domain = (relation.left, *[relation.right] * (not is_undefined), *context)
    claims = [relation, relation.mirrored()][: 1 + either_side]
    near = Material((relation.right, relation.left), settings.decrements)
    seen = {relation}
    for claim, slip in _proposals(claims, near, settings, domain, KINDS[:most]):
        slip = slip if claim is relation else replace(slip, relation=slip.relation.mirrored())
        if slip.relation not in seen and kernel.holds(slip.relation, settings, context):
            yield slip
        seen.add(slip.relation)


def misreadings(relation: Relation, settings: Settings) -> Iterator[str]:
    """Where the right side is a true formula for something near the left, the slip that leads there."""
    for slip in repairs(relation.mirrored(), settings, most=FAMILIAR):
        other = slip.relation.right
        if back := next(repairs(Relation(relation.left, "=", other), settings, most=FAMILIAR), None):
            yield f"{back.name}: that is {render.plain(other)}"


def _proposals(
    claims: list[Relation], near: Material, settings: Settings, domain: tuple[Expr, ...], kinds: tuple[Kind, ...]
) -> Iterator[tuple[Relation, Slip]]:
    op = claims[0].op
    if op in MIRRORED:
        yield from ((claims[0], slip) for slip in _other_signs(claims[0]))
    elif op != "!=":
        approximate = op == "≈" and not settings.assumptions
        for each in [settings, *(settings.assuming(name) for name in ("udd", "woolhouse2") if approximate)]:
            for point in models(each, domain):
                yield from _screened(claims, near, point, kinds)
    if op in MIRRORED or op == "≈":
        places = sites(claims[0].right, None, None)[:MOST_SITES]
        likeliest = (edit for kind in KINDS[: 1 + (op == "≈")] for site in places for edit in kind(site, near))
        yield from ((claims[0], _slip(claims[0], edit)) for edit in islice(likeliest, MOST_UNSCREENED))


def _other_signs(claim: Relation) -> Iterator[Slip]:
    turned = MIRRORED[claim.op]
    yield Slip(replace(claim, op="="), "an inequality for an equation", None)
    if claim.op in _WEAKER:
        yield Slip(replace(claim, op=_WEAKER[claim.op]), "the sides can be equal", None)
    for op in dict.fromkeys([turned, _WEAKER.get(turned, turned)]):
        yield Slip(replace(claim, op=op), "the inequality is the wrong way round", None)


def _slip(claim: Relation, edit: Edit) -> Slip:
    return Slip(replace(claim, right=edit.site.put(edit.new)), edit.name, edit.fault)


def _screened(
    claims: list[Relation], near: Material, point: kernel.Point, kinds: tuple[Kind, ...]
) -> Iterator[tuple[Relation, Slip]]:
    """A point is generic in the claim's own domain, so an edit that holds only at its edge (t = n) never passes."""
    try:
        totals = [point.value(claim.left) for claim in claims]
    except Undecided:
        return
    places = [sites(claim.right, total, point)[-MOST_SITES:] for claim, total in zip(claims, totals, strict=True)]
    whole = MOST_WHOLE
    for rank, kind in enumerate(kinds):
        found = []
        for claim, total, its_places in zip(claims, totals, places, strict=True):
            if total == 0 and claim.left != 0:
                continue
            for edit in (edit for site in its_places if whole or site.wanted is not None for edit in kind(site, near)):
                limits.check_time()
                whole = max(whole - (edit.site.wanted is None), 0)
                if _fits(edit, total, point):
                    found.append((claim, replace(_slip(claim, edit), is_familiar=rank < FAMILIAR)))
        yield from sorted(found, key=lambda pair: _oddness(pair[1].relation, point)) if len(found) > 1 else found


def _oddness(mended: Relation, point: kernel.Point) -> tuple[int, int, int]:
    """Of two repairs the likelier is that whose parts have their equals on the other side, and then the shorter."""

    def values(side: Expr) -> set[int]:
        found = set()
        for site in sites(side, None, None):
            with suppress(Undecided):
                found.add(point.value(site.node))
        return found

    whole = s.mul(mended.left, mended.right)
    return -len(values(mended.left) & values(mended.right)), round(size(whole)), len(whole.atoms(Add))


def _fits(edit: Edit, total: int, point: kernel.Point) -> bool:
    site = edit.site
    try:
        if any(getattr(node, "term", None) is s.ZERO for node in s.quantities(edit.new)):
            return False
        if site.wanted is None:
            return point.value(site.put(edit.new)) == total and point.allows(site.put(edit.new))
        return (
            point.value(edit.new) == site.wanted and (site.wanted != 0 or site.node.is_Add) and point.allows(edit.new)
        )
    except (Undecided, InputError):
        return False


def _of_symbols(edit: Callable[[Basic, Material], edits.Edits]) -> Kind:
    def kind(site: Site, near: Material) -> Iterator[Edit]:
        if site.bound:
            near = Material((site.node, *site.bound, *near.sides), near.causes)
        return (Edit(site, new, name, site.node) for new, name in edits.within(site.node, near, edit))

    return kind


def _signs(site: Site, near: Material) -> Iterator[Edit]:
    node = site.node
    if site.role in ("whole", "term") or (site.role == "factor" and node.is_Add):
        yield Edit(site, _negated(node), "a wrong sign", node)
    if node.is_Pow and not node.exp.is_Number:
        yield Edit(site, s.power(node.base, s.index(-node.exp)), "a wrong sign in the exponent", node)
    elif isinstance(node, s.Quantity) or node.is_Pow or node.is_Mul or node.is_Symbol or node.is_Add:
        name = "a quotient upside down" if node.is_Mul else "multiplying for dividing"
        if site.role == "factor" or node.is_Mul:
            yield Edit(site, _inverted(node), "dividing for multiplying" if is_divisor(node) else name, node)
    for k in range(len(node.args) - 1) if node.is_Mul and len(node.args) > 2 else ():
        if is_divisor(node.args[k + 1]) and not is_divisor(node.args[k]):
            part = s.mul(*node.args[k : k + 2])
            yield Edit(site, s.mul(*node.args[:k], _inverted(part), *node.args[k + 2 :]), name, part)


def _negated(node: Expr) -> Expr:
    if not node.is_Add:
        return s.neg(node)
    terms = list(map(s.neg, node.args))
    return s.add(*sorted(terms, key=lambda term: edits.unsigned(term) != term))


def _inverted(node: Expr) -> Expr:
    factors = node.args if node.is_Mul else (node,)
    below = [factor.base for factor in factors if is_divisor(factor)]
    above = [factor for factor in factors if not is_divisor(factor) and factor != -1]
    return s.mul(*[-1] * factors.count(-1), s.div(s.mul(*below), s.mul(*above)))


def _extras(site: Site, near: Material) -> Iterator[Edit]:
    node = site.node
    if node.is_Add or node.is_Mul:
        for k, part in enumerate(node.args):
            if node.is_Add or part != -1:
                rest = (s.add if node.is_Add else s.mul)(*node.args[:k], *node.args[k + 1 :])
                yield Edit(site, rest, f"an extra {'term' if node.is_Add else _kind_of_factor(part)}", part)


def _kind_of_factor(factor: Expr) -> str:
    if factor == s.v or (factor.is_Pow and factor.base == s.v and factor.exp != -1):
        return "discount factor"
    return "survival factor" if isinstance(factor, s.Survival) else "factor"


def _lost_factors(site: Site, near: Material) -> Iterator[Edit]:
    node = site.node
    if site.role == "factor" or node == 0 or (site.role == "divisor" and not node.is_Add):
        return
    bare = edits.unsigned(node)
    signed = (lambda new: new) if bare == node else s.neg
    for factor, name in near.factors(site.bound):
        last = isinstance(factor, s.Force | s.Death) and site.bound
        yield Edit(site, signed(s.mul(bare, factor) if last else _times(factor, bare)), f"a missing {name}", node)
        if site.role != "divisor" and (name == "factor" or name.startswith("survival")):
            yield Edit(site, signed(s.div(bare, factor)), "a missing divisor", node)


def _times(factor: Expr, term: Expr) -> Expr:
    """The product with numbers and discounting in front, as in `v p_x ä_<x+1>`."""
    parts = list(term.args if term.is_Mul else [term])
    leading = next((k for k, part in enumerate(parts) if part.is_Add or part.has(s.Quantity)), len(parts))
    if not isinstance(factor, s.Quantity):
        leading = int(parts[0].is_Number and not factor.is_Number)
    return s.mul(*parts[:leading], factor, *parts[leading:])


def _lost_terms(site: Site, near: Material) -> Iterator[Edit]:
    node = site.node
    if site.wanted is not None and site.role != "term" and (site.role == "whole" or not node.is_Number):
        for term in (term for term in near.terms if term not in near.sides or term is near.sides[0]):
            yield Edit(site, s.add(term, node) if term == 1 else s.add(node, term), "a missing term", node)
            yield Edit(site, s.sub(node, term), "a missing term", node)
        yield Edit(site, s.add(1, _negated(node)), "a quantity for its complement", node)


def _everywhere(site: Site, near: Material) -> Iterator[Edit]:
    """One slip made at each use of a symbol, an age or a letter."""
    whole = site.node
    if site.put(s.ZERO) is not s.ZERO:
        return
    uses = Counter(node for part in sites(whole, None, None) for node in s.walk(part.node) if not _is_arithmetic(part))
    for node in (node for node, count in uses.items() if count > 1):
        if node in near.letters:
            for step in (1, -1):
                yield Edit(site, s.substitute(whole, {node: node + step}), f"{node} off by one throughout", node)
        elif isinstance(node, s.Quantity | s.Life) or node in s.RATES:
            for edit in (edits.look_alikes, edits.off_by_one):
                for new, name in edits.within(node, near, edit):
                    if type(new) is type(node) or not whole.has(s.Premium):
                        yield Edit(site, s.substitute(whole, {node: new}), name, node if node.is_commutative else whole)


def _is_arithmetic(site: Site) -> bool:
    return bool(site.node.is_Add or site.node.is_Mul or (site.node.is_Pow and site.node.exp.is_Number))


FAMILIAR = 3  # of the kinds below
KINDS = (
    _of_symbols(edits.look_alikes),
    _signs,
    _of_symbols(edits.off_by_one),
    _extras,
    _of_symbols(edits.wrong_index),
    _lost_factors,
    _lost_terms,
    _everywhere,
    _of_symbols(edits.wrong_letter),
)
