"""Picking one of the choices offered."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr

from actsym import kernel, render
from actsym.problem import Find, Relation
from actsym.tasks.find.question import is_number
from actsym.tasks.rounding import consistent, lone_decimal

NEAR = 0.02  # a choice within this share of the answer is near it, however it is rounded


def nearest(
    choices: Sequence[tuple[str, Expr]], worth: dict[str, float], values: Sequence[float]
) -> tuple[str, list[str]]:
    """The choice nearest to a possible value, with a note if it is not near or not alone."""
    gaps = {label: min(abs(number - value) for value in values) for label, number in worth.items()}
    best = min(gaps, key=gaps.__getitem__)
    shown, decimal = dict(choices)[best], lone_decimal(dict(choices)[best])
    spacing = min((abs(number - worth[best]) for number in worth.values() if number != worth[best]), default=0)
    near = max(
        NEAR * abs(worth[best]), float(decimal.rounding) if decimal else 0, min(spacing / 2, abs(worth[best]) / 10)
    )
    notes = [f"no choice is near the answer; the nearest is {best}: {render.plain(shown)}"] * (gaps[best] > near)
    ties = [label for label, gap in gaps.items() if label != best and gap <= gaps[best] * (1 + 1e-9)]
    return best, notes + [f"choice {label} is just as near as {best}" for label in ties]


def equal(task: Find, answer: Expr | None = None) -> list[tuple[str, Expr]]:
    """The choices that the kernel proves equal to what is asked, or to the formula found for it."""
    if all(is_number(choice) for _, choice in task.choices):
        return []
    settings, _, clash = consistent(task.settings)
    if clash:
        return []
    asked = task.expr if answer is None else answer
    return [(label, choice) for label, choice in task.choices if kernel.holds(Relation(asked, "=", choice), settings)]
