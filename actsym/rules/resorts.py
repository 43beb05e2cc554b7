"""The last resorts of a proof: open the definitions, and say in a word what the kernel did with them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Expr

from actsym import kernel
from actsym import symbols as s
from actsym.errors import Undecided
from actsym.problem import ASSUMPTIONS, Relation, Settings
from actsym.results import Step
from actsym.rules import algebra, meanings
from actsym.rules.chains import Chain, listed
from actsym.rules.ends import Ends, is_compound
from actsym.rules.scene import Scene

_METHODS = {
    "arithmetic": "arithmetic, on the values given",
    "weighting and summing": "weight the given for each year, and add",
    "solving the recursion": "solve the recursion",
}


def from_definitions(claim: Relation, scene: Scene) -> Iterator[Chain]:
    """Everything in sums and integrals of the table; the kernel's algebra does the rest."""

    def is_opened(node: Expr) -> bool:
        return is_compound(node) or (meanings.is_series(node) and not isinstance(node, s.Certain))

    ends = Ends(Chain(claim.left), Chain(claim.right)).opened(scene, is_opened, inside=True)
    if not ends.has_moved:
        ends = ends.opened(scene, lambda node: isinstance(node, s.Survival | s.Death | s.Nominal | s.Certain), True)
    attempts = [(ends, scene.settings)]
    if scene.settings.assumptions:
        from actsym.rules import years

        with suppress(Undecided):
            worked = years.within_years(ends, scene)
            applied = any("under" in why for why in worked.left.names + worked.right.names)
            attempts[:0] = [(worked, replace(scene.settings, assumptions=frozenset()))] * applied
    for ends, settings in attempts:
        yield ends.left.meeting(ends.right, in_a_word(Relation(ends.left.end, "=", ends.right.end), settings, None))


def by_signs(claim: Relation, scene: Scene) -> tuple[Step, ...]:
    """An inequality that is plain once its symbols are replaced by their definitions."""

    def which(node: Expr) -> bool:
        return not isinstance(node, s.Force | s.Lives) and not (scene.settings.laws and node.has(s.Life))

    ends = Ends(Chain(claim.left), Chain(claim.right))
    ends = ends.changed(lambda node: meanings.meaning(node, scene.point) if which(node) else None)
    before, after = ends.left.steps, ends.right.backwards().steps
    middle = Relation(ends.left.end, claim.op, ends.right.end)
    if not scene.confirms(step.relation for step in before + after):
        return ()
    return (*before, Step(middle, in_a_word(middle, scene.settings, None)), *after)


def _signs(claim: Relation, settings: Settings) -> str:
    """The facts that the sign of the difference may rest on."""
    nodes = list(s.walk(claim.left, claim.right))
    of_lives = any(isinstance(node, s.Life) for node in nodes)
    of_interest = any(node in s.RATES or isinstance(node, meanings.INTEREST) for node in nodes)
    facts = ["apply the law" if settings.laws else "survivors are never negative and never increase"] * of_lives
    facts += ["i > 0"] * (of_interest and settings.positive_rate) + ["from the givens"] * any(
        given.relation.left.has(s.Quantity) for given in settings.givens
    )
    return listed(facts) or "algebra"


def in_a_word(claim: Relation, settings: Settings, theorem: kernel.Theorem | None) -> str:
    """What the kernel did, in a few words."""
    if theorem and theorem.under:
        prefix = "the start of the " if theorem.method == "series" else "under " * (theorem.under in ASSUMPTIONS)
        return prefix + theorem.under
    if theorem and theorem.method in _METHODS:
        return _METHODS[theorem.method]
    if claim.op not in ("=", "~", "≈"):
        return _signs(claim, settings)
    nodes = list(s.walk(claim.left, claim.right))
    kinds = {
        s.Limit: "take the limit",
        s.Derivative: "differentiate",
        s.Integral: "integrate",
        s.Product: "the factors cancel" if any(isinstance(node, s.Lives) for node in nodes) else "multiply out",
        s.Sum: "sum the series",
        s.Moment: "the rate (1 + i)^k - 1 has k times the force of interest",
    }
    if any(isinstance(node, s.Sum) and node.body.has(s.Integral) for node in nodes):
        kinds[s.Integral] = "integrate year by year"
    names = [name for kind, name in kinds.items() if any(isinstance(node, kind) for node in nodes)][:1]
    names += ["apply the law"] * bool(settings.laws) + [f"under {name}" for name in sorted(settings.assumptions)]
    names += ["from the givens"] * any(given.relation.op == "=" for given in settings.givens)
    return listed(names) or ("from the definitions" if any(map(algebra.is_symbol, nodes)) else "algebra")
