"""Proofs under a law of mortality or a concrete table: open the symbols, apply the law, and integrate."""

from __future__ import annotations

from contextlib import suppress

from sympy import Add, Expr, Mul

from actsym import kernel
from actsym import symbols as s
from actsym.errors import Undecided
from actsym.render.order import has_age
from actsym.rules import algebra, meanings, sums
from actsym.rules.ages import ages_in
from actsym.rules.chains import Chain
from actsym.rules.ends import Ends, is_compound
from actsym.rules.scene import Scene
from actsym.rules.search import link
from actsym.symbols import INFINITY

LONGEST = 24  # things in a closed form that is still worth a line


def by_the_law(left: Expr, right: Expr, scene: Scene) -> Chain | None:
    """None where the law's formulas are too long to help, or do not bring the sides together."""
    ends = Ends(Chain(left), Chain(right))
    ends = ends.opened(scene, lambda node: is_compound(node) or _is_benefit(node), inside=True)
    ends = ends.changed(lambda node: _applied(node, scene))
    ends = sums.evaluated(ends, scene).changed(lambda node: _integrated(node, scene))
    middle = link(ends.left.end, ends.right.end, scene)
    if middle is None and not any(side.end.has(s.Life) for side in (ends.left, ends.right)):
        return ends.left.meeting(ends.right, "integrate" if ends.ranges() else "algebra")
    return middle and ends.joined(middle)


def _is_benefit(node: Expr) -> bool:
    return node.has(s.Life) and (meanings.is_series(node) or isinstance(node, s.Insurance | s.Commutation))


def _applied(node: Expr, scene: Scene) -> tuple[Expr, str] | None:
    """A function of the table as the law gives it; in a sum or integral, as far as the table goes."""
    if isinstance(node, s.Range):
        node = _to_the_end(node, scene)
        lives = _moving(node)
        inner = scene.within(node, *map(s.Force, lives))
        found = {symbol: _applied(symbol, inner) for symbol in algebra.symbols_in(node.body)}
        if not found or None in found.values():
            return None
        body = algebra.replaced(node.body, {symbol: value for symbol, (value, _) in found.items()})  # type: ignore[misc]
        return node.but(body=algebra.shortened(body)), "apply the law"
    value = _closed(node, scene) if node.has(s.Life) else None
    return (
        None
        if value is None
        else (value, "differentiate the law" if isinstance(node, s.Derivative) else "apply the law")
    )


def _to_the_end(over: s.Range, scene: Scene) -> s.Range:
    """An endless range, cut where the law leaves no survivors."""
    lives = _moving(over)
    if over.high is INFINITY and lives and (end := _last_age(scene)) is not None:
        starts = [life.age - over.letter for life in lives]
        oldest = (a for a in starts if all(scene.point.implies(s.Condition("nonnegative", a - b + 1)) for b in starts))
        high = end - next(oldest, starts[0])
        return over.but(high=high if isinstance(over, s.Integral) else high - 1)
    return over


def _last_age(scene: Scene) -> Expr | None:
    """The age at which a linear factor of the law vanishes, as in `1 - x/ω` or `1/(80 - x)`."""
    for law in scene.settings.laws:
        for node in s.walk(law.formula):
            if node.is_Add and node.has(law.age) and not (slope := s.evaluated(node).diff(law.age)).has(law.age):
                end = s.index(-s.evaluated(node).subs(law.age, 0) / slope)
                if not end.could_extract_minus_sign():
                    return end
    return None


def _integrated(node: Expr, scene: Scene) -> tuple[Expr, str] | None:
    value = _closed(node, scene) if isinstance(node, s.Range) else None
    return None if value is None else (value, "integrate" if isinstance(node, s.Integral) else "sum the series")


def _closed(node: Expr, scene: Scene) -> Expr | None:
    with suppress(Undecided):
        value = meanings.tidy(_positive(kernel.closed_form(node, scene.settings, scene.context)))
        if algebra.size(value) <= LONGEST and not value.has(s.Binder):
            return value
    return None


def _positive(value: Expr) -> Expr:
    """(100 - x - t)/(100 - x), where the kernel may say (x + t - 100)/(x - 100)."""
    factors = []
    for base, exponent in (factor.as_base_exp() for factor in Mul.make_args(value)):
        ends = [term for term in Add.make_args(base) if term.is_Number or term == -s.omega]
        turn = (
            base.is_Add
            and exponent.is_Integer
            and has_age(base)
            and any(end.could_extract_minus_sign() for end in ends)
        )
        factors += [(-base) ** exponent, (-1) ** exponent] if turn else [base**exponent]
    return Mul(*factors)


def _moving(over: s.Range) -> list[s.Life]:
    """The ages in the body that move with the letter, the youngest first."""
    lives = [life for life in ages_in(over.body) if life.age.has(over.letter)]
    return sorted(lives, key=lambda life: (life.age.as_coeff_Add()[0], str(life.age)))
