"""The steps of a true relation: the first route that the kernel confirms, step by step."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from actsym import kernel
from actsym.errors import ActsymError
from actsym.limits import time_limit
from actsym.problem import Lemma, Relation, Settings
from actsym.results import Step
from actsym.rules import routes
from actsym.rules.chains import Chain, listed
from actsym.rules.scene import Scene

SECONDS = 3.0  # the steps are a courtesy, and must not use up the time of the verdict that they follow


def explain(
    relation: Relation, settings: Settings, lemmas: Sequence[Lemma] = (), theorem: kernel.Theorem | None = None
) -> tuple[Step, ...]:
    """Steps for a relation that has been proved. A claim that is itself a rule is derived, not cited.

    Where no steps are found in good time, the one step is the claim, with the kernel's own method as its reason.
    """
    return _steps(relation, settings, lemmas, theorem, derive=True)


def downhill(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """A chain from whichever end makes its algebra simplify. Steps that are no chain stay as they are."""
    chain = Chain(steps[0].relation.left, steps)
    linked = all(first.relation.right == second.relation.left for first, second in pairwise(steps))
    return chain.backwards().steps if linked and chain.is_uphill else steps


def justify(relation: Relation, settings: Settings, lemmas: Sequence[Lemma] = ()) -> str:
    """The names of the identities behind one true link of a derivation."""
    whys = [step.why for step in _steps(relation, settings, lemmas, None, derive=False)]
    return listed(why for why in whys if not why.startswith("algebra")) or whys[0]


def _steps(
    claim: Relation, settings: Settings, lemmas: Sequence[Lemma], theorem: kernel.Theorem | None, derive: bool
) -> tuple[Step, ...]:
    if theorem and theorem.trace:
        ends_in_claim = theorem.trace[-1].relation in (claim, claim.mirrored())
        return theorem.trace if ends_in_claim else (*theorem.trace, Step(claim, "from the lines above"))
    try:
        with time_limit(SECONDS):
            if steps := _found(claim, settings, lemmas, theorem, derive):
                return steps
    except ActsymError:
        pass
    except Exception:  # not even a fault here may cost the verdict
        if os.environ.get("ACTSYM_DEBUG"):
            raise
    return (Step(claim, routes.last_resort(claim, settings, theorem)),)


def _found(
    claim: Relation, settings: Settings, lemmas: Sequence[Lemma], theorem: kernel.Theorem | None, derive: bool
) -> tuple[Step, ...]:
    scene = Scene(settings, (claim.left, claim.right), lemmas)
    if claim.op == "≈":
        return _approximation(claim, scene, theorem or kernel.decide(claim, settings), derive)
    if claim.op not in ("=", "~") or (theorem and theorem.method == "arithmetic"):
        return ()
    if claim.left == claim.right:
        return (Step(claim, "the two sides are the same"),)
    scene.proved.add(equation := replace(claim, op="="))
    for steps in routes.routes(equation, scene, derive):
        if steps and scene.confirms(step.relation for step in steps):
            if claim.op == "~" and steps[-1].relation != claim:
                return (*steps, Step(claim, "their present values are equal"))
            return steps
    return ()


def _approximation(
    claim: Relation, scene: Scene, theorem: kernel.Theorem | kernel.Unproved, derive: bool
) -> tuple[Step, ...]:
    """The proof under the approximation that makes the claim exact, with `≈` in the steps that need it."""
    if not isinstance(theorem, kernel.Theorem) or theorem.method in ("series", "arithmetic"):
        return ()
    settings = scene.settings.assuming(theorem.under) if theorem.under else scene.settings
    steps = _found(replace(claim, op="="), settings, scene.lemmas, None, derive)
    return tuple(
        step
        if not theorem.under or kernel.holds(step.relation, scene.settings)
        else replace(step, relation=replace(step.relation, op="≈"))
        for step in steps
    )
