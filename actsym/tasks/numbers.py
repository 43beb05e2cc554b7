"""Answers and lines that are bare numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from sympy import Expr, Rational

from actsym import limits
from actsym import symbols as s
from actsym.errors import InputError, OutOfTime, Undecided
from actsym.problem import Find, Relation, Settings
from actsym.tasks import slips
from actsym.tasks.rounding import lone_decimal
from actsym.tasks.slips import Slip, edits
from actsym.tasks.slips.sites import sites

SECONDS = 1.5
ENOUGH_DIGITS = 3


def significant_digits(decimal: s.Numeral) -> int:
    return len(str(abs(round(decimal.value * 10**decimal.places))).lstrip("0"))


def with_places(side: Expr, places: int) -> Expr:
    """The same decimal, with zeros added to make up the places."""
    decimal = lone_decimal(side)
    return s.substitute(side, {decimal: decimal.but(places=places)}) if decimal is not None else side


def worth(expr: Expr, settings: Settings) -> float | None:
    """The number that the settings make of a formula, if they fix it and it is found in good time."""
    from actsym.tasks import find

    with suppress(Undecided, OutOfTime), limits.time_limit(SECONDS):
        return find.run(Find(expr=expr, settings=settings)).value
    return None


def repair(relation: Relation, settings: Settings) -> Slip | None:
    """The claim with the right number on its right side, and what the wrong one is the value of, if that is found."""
    decimal = lone_decimal(relation.right)
    value = None if decimal is None else worth(relation.left, settings)
    if decimal is None or value is None:
        return None
    scale = 10 ** int(decimal.places)
    right = decimal.but(value=Rational(round(abs(Fraction(value)) * scale), scale))
    mended = replace(relation, right=s.neg(right) if value < 0 else right)
    if mended == relation:
        return None
    slip = (
        slips.first(_mistaken_for(relation, mended, settings)) if significant_digits(decimal) >= ENOUGH_DIGITS else None
    )
    return slip or Slip(mended, _numerical_slip(float(s.evaluated(relation.right)), value, 1 / scale), relation.right)


def _numerical_slip(written: float, value: float, unit: float) -> str:
    if abs(written - value) < 1.5 * unit:
        return "the last digit is wrongly rounded"
    if abs(written + value) < unit:
        return "a wrong sign"
    moved = any(abs(written - value * 10.0**k) < unit for k in (-3, -2, -1, 1, 2, 3))
    return "the decimal point is misplaced" if moved and written else "a wrong number"


def _mistaken_for(relation: Relation, mended: Relation, settings: Settings) -> Iterator[Slip]:
    """The look-alikes and neighbours of the left side that have the value written."""
    decimal = lone_decimal(relation.right)
    assert decimal is not None
    written, near = float(s.evaluated(relation.right)), edits.Material((relation.left,))
    for kind in (edits.look_alikes, edits.off_by_one):
        for site in sites(relation.left, None, None)[:20]:
            for new, _ in edits.within(site.node, near, kind):
                value = _plain_value(site.put(new), settings)
                if value is not None and abs(value - written) <= decimal.rounding:
                    names = [name for back, name in edits.within(new, near, kind) if back == site.node]
                    meant = f"that is the value with {new} for {site.node}"
                    yield Slip(mended, f"{names[0]}: {meant}" if names else meant, relation.right)


def _plain_value(expr: Expr, settings: Settings) -> float | None:
    from actsym import kernel, numeric

    with suppress(Undecided, InputError):
        return float(numeric.value(expr, settings))
    with suppress(Undecided, InputError):
        value = kernel.closed_form(expr, settings, eliminate=True)
        return float(value) if value.is_number and value.is_real else None
    return None
