"""Several equations in many knobs: Newton's method finds a solution, and Krawczyk's test proves that it is there."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress

from flint import arb, arb_mat, fmpq

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.numeric.demands import Demand
from actsym.numeric.duals import Nudge
from actsym.numeric.effort import spend
from actsym.numeric.knobs import Choices, Knob
from actsym.numeric.numbers import Number, Undefined, middle, rounded
from actsym.numeric.scope import Scope

Reads = Mapping[Demand, list[Knob]]
STEP = 1e-6
FAILED = "no values were found at which all the givens hold"


def solve_together(choices: Choices, reads: Reads) -> Choices:
    """One knob for each equation becomes a ball, within which all of them hold at once. The others stay round."""
    knobs = list({knob: None for own in reads.values() for knob in own})
    try:
        values, slopes = _approach(choices, reads, knobs)
        pivots = _pivots(slopes, knobs)
        for digits in (2, 4, 8):
            others = {knob: _short(knob, value, digits) for knob, value in values.items() if knob not in pivots}
            with suppress(Undecided):
                return _certified(choices.turned(others), reads, {knob: middle(values[knob]) for knob in pivots})
    except (ZeroDivisionError, OverflowError, ValueError):
        pass
    raise Undefined(FAILED)


def _short(knob: Knob, value: Number, digits: int) -> fmpq:
    x = middle(value)
    return 1 - rounded(1 - x, digits) if knob.is_fraction and 2 * x > 1 else rounded(x, digits)


def _scale(choices: Choices, knob: Knob) -> str:
    """The scale on which the knob can move without leaving its range."""
    if knob.is_fraction:
        return "odds"
    if knob.kind == "letter" and knob.name in s.RATES:
        return "log" if choices.settings.positive_rate else "plain"
    in_law = knob.kind == "letter" and any(knob.name in law.formula.free_symbols for law in choices.settings.laws)
    return "log" if not knob.is_amount or (in_law and choices[knob] > 0) else "plain"


def _approach(choices: Choices, reads: Reads, knobs: list[Knob]) -> tuple[dict[Knob, Number], list[list[float]]]:
    """Take the shortest steps, on those scales, that would close the gaps. Returns the values and the last slopes."""
    scales = {knob: _scale(choices, knob) for knob in knobs}

    def value(knob: Knob, u: float) -> Number:
        x = {"odds": lambda: 1 / (1 + math.exp(-u)), "log": lambda: math.exp(u), "plain": lambda: u}[scales[knob]]()
        return fmpq(*x.as_integer_ratio()) if knob.is_amount else arb(x)

    def gaps(place: Mapping[Knob, float], only: Knob | None = None) -> list[float | None]:
        spend(5 * len(place))
        scope = Scope.of(choices.turned({knob: value(knob, u) for knob, u in place.items()}))
        return [float(d.gap(scope)) if only is None or only in own else None for d, own in reads.items()]

    place = {knob: _start(float(choices[knob]), scales[knob]) for knob in knobs}
    now, slow = gaps(place), 0
    for _ in range(40):
        units = [max(1.0, abs(place[knob])) if scales[knob] == "plain" else 1.0 for knob in knobs]
        columns = [
            gaps({**place, knob: place[knob] + STEP * unit}, knob) for knob, unit in zip(knobs, units, strict=True)
        ]
        rows = [
            [0.0 if column[k] is None else (column[k] - now[k]) / STEP for column in columns] for k in range(len(now))
        ]
        sizes = [math.hypot(*row) for row in rows]
        slopes = [[slope / size for slope in row] for row, size in zip(rows, sizes, strict=True)]
        miss = [gap / size for gap, size in zip(now, sizes, strict=True)]
        if math.hypot(*miss) < 1e-5:
            return {knob: value(knob, u) for knob, u in place.items()}, slopes
        step = _shortest(slopes, miss)
        share = min(
            [1.0] + [1.5 / abs(x) for x, knob in zip(step, knobs, strict=True) if x and scales[knob] != "plain"]
        )
        for _ in range(5):
            trial = {k: place[k] - share * x * unit for k, x, unit in zip(knobs, step, units, strict=True)}
            with suppress(Undecided):
                then = gaps(trial)
                if (left := math.hypot(*(gap / size for gap, size in zip(then, sizes, strict=True)))) < math.hypot(
                    *miss
                ):
                    break
            share /= 3
        else:
            break
        place, now, slow = trial, then, slow + (left > 0.97 * math.hypot(*miss))
        if slow > 4:
            break
    raise Undefined(FAILED)


def _start(x: float, scale: str) -> float:
    if scale == "odds":
        x = min(max(x, 0.02), 0.9)
        return math.log(x / (1 - x))
    return math.log(x) if scale == "log" else x


def _shortest(slopes: list[list[float]], miss: list[float]) -> list[float]:
    matrix = arb_mat(slopes)
    square = matrix * matrix.transpose() + 1e-14
    return [
        float(x)
        for x in (matrix.transpose() * square.solve(arb_mat([[x] for x in miss]), algorithm="approx")).entries()
    ]


def _pivots(slopes: list[list[float]], knobs: list[Knob]) -> list[Knob]:
    """A knob for each equation, such that the equations depend on them as strongly and independently as may be."""
    rows, chosen = [list(row) for row in slopes], []
    while rows:
        spend(len(rows) * len(knobs) // 4)
        size, k, j = max((abs(slope), k, j) for k, row in enumerate(rows) for j, slope in enumerate(row))
        if size < 1e-7:
            raise Undefined("the givens repeat one another, and were not met exactly")
        lead = rows.pop(k)
        rows = [[a - b * row[j] / lead[j] for a, b in zip(row, lead, strict=True)] for row in rows]
        chosen.append(knobs[j])
    return chosen


def _certified(choices: Choices, reads: Reads, centre: dict[Knob, fmpq]) -> Choices:
    """If x - Y f(x) + (1 - Y f'(X)) (X - x) lies inside the box X around x, then it holds a solution."""

    def gaps() -> arb_mat:
        scope = Scope.of(choices.turned(centre))
        return arb_mat([[demand.gap(scope)] for demand in reads])

    for _ in range(8):
        inverse = _jacobian(choices, reads, centre).mid().inv().mid()
        step = (inverse * gaps()).entries()
        centre = {knob: rounded(x - middle(dx), 30) for (knob, x), dx in zip(centre.items(), step, strict=True)}
        if all(abs(dx.mid()) <= dx.rad() + abs(arb(x)) * 1e-11 for x, dx in zip(centre.values(), step, strict=True)):
            break
    step = (inverse * gaps()).entries()
    widest = max((abs(dx) / (abs(arb(x)) + 1e-9)).upper() for x, dx in zip(centre.values(), step, strict=True))
    radii = [arb(0, ((abs(arb(x)) + 1e-9) * (16 * widest + 1e-30)).upper()) for x in centre.values()]
    box = {knob: x + radius for (knob, x), radius in zip(centre.items(), radii, strict=True)}
    spread = (1 - inverse * _jacobian(choices, reads, box)) * arb_mat([[radius] for radius in radii])
    if not all(radius.contains_interior(e - dx) for radius, e, dx in zip(radii, spread.entries(), step, strict=True)):
        raise Undefined(FAILED)
    return choices.turned(box)


def _jacobian(choices: Choices, reads: Reads, place: Mapping[Knob, Number]) -> arb_mat:
    columns = []
    for knob, x in place.items():
        nudge = Nudge()
        scope = Scope.of(choices.turned({**place, knob: nudge.of(x)}))
        columns.append([nudge.parts(demand.gap(scope))[1] for demand in reads])
    return arb_mat(columns).transpose()
