"""A counterexample checked from its printed letters and table alone, in floating point.

Symbols are valued by their definitions, which the code that finds counterexamples never uses.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise

import sympy
from sympy import Basic, Expr, Rational

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.problem import Given, Relation, Settings
from actsym.results import Counterexample

CLOSE = 2e-4  # printed figures are rounded, and integrals are only estimated
WORK = 30_000
GAUSS = [(0.5 + side * 0.5 * 0.6**0.5, weight / 18) for side, weight in ((-1, 5), (0, 8), (1, 5))]

Letters = dict[Basic, float]


class Unsupported(Exception):
    """The case has something that is not rebuilt here."""


def flaw(relation: Relation, settings: Settings, example: Counterexample) -> str:
    """What is wrong with the counterexample, or nothing. Raises `Unsupported` if it cannot be checked in full."""
    case = Printed(example, settings)
    try:
        return next(case.flaws(relation), "")
    except (ArithmeticError, ValueError, Undecided) as error:
        raise Unsupported(type(error).__name__) from error


def _number(text: str) -> float:
    return float(Fraction(text))


def _last_digit(text: str) -> float:
    """How far a side may have been rounded. A rough integral gives only two or three figures."""
    places = len(text.partition(".")[2])
    return 10**-places / 2 if places and "e" not in text else abs(_number(text)) / 200


def _at_rate(letters: Letters, force: float) -> Letters:
    return letters | {s.delta: force, s.i: math.expm1(force), s.v: math.exp(-force), s.d: -math.expm1(-force)}


@lru_cache(maxsize=4096)
def _definition(symbol: s.Quantity) -> Expr:
    return symbol.definition()


class Printed:
    def __init__(self, example: Counterexample, settings: Settings) -> None:
        if settings.table or "holds at all later" in example.between or "at every age up to" in example.between:
            raise Unsupported("a table without an end")
        if settings.assumptions - {"udd", "constant-force", "q increasing"}:
            raise Unsupported("an approximation")
        self.example, self.settings, self.work, self.depth = example, settings, 0, 0
        self.size = 0.0  # the largest term outside symbols, which sets the scale of rounding errors
        self.tables = {
            name: {_number(age): _number(lives) for age, lives in column.items()}
            for name, column in example.table.items()
        }
        self.end = max((age for column in self.tables.values() for age in column), default=None)

    def flaws(self, relation: Relation) -> Iterator[str]:
        letters = self.letters(relation)
        givens = [each for given in self.settings.givens for each in self.instances(given, letters)]
        sides = [side for each in (relation, *givens) for side in (each.left, each.right)]
        yield from (f"it is outside the domain of {node}" for node in s.quantities(*sides) if self.bars(node, letters))
        yield from (f"it does not meet {given}" for given in givens if self.fails(given, letters))
        for name, column in self.tables.items():
            if name.startswith("l") and any(later > earlier for earlier, later in pairwise(column.values())):
                yield f"its {name} rises"
        if self.settings.positive_rate and letters.get(s.i, 1) <= 0:
            yield "its rate is not positive"
        for side, printed in ((relation.left, self.example.left), (relation.right, self.example.right)):
            value = self.value(side, letters)
            rounding = 1e-7 + (_last_digit(printed) if self.example.between else 0)
            if abs(value - _number(printed)) > CLOSE * max(self.size, abs(value)) + rounding:
                yield f"{side} is {value:.7g}, not {printed}"

    def letters(self, relation: Relation) -> Letters:
        printed = self.example.letters
        found = {sympy.Symbol(name): _number(text) for name, text in printed.items() if not re.search("[a-df-z]", text)}
        if self.end is not None:
            found.setdefault(s.omega, min(age for age, lives in self.tables.get("l", {0: 0}).items() if not lives))
        forces = {s.i: math.log1p, s.v: lambda v: -math.log(v), s.d: lambda d: -math.log1p(-d), s.delta: float}
        return next((_at_rate(found, force(found[rate])) for rate, force in forces.items() if rate in found), found)

    def instances(self, given: Given, letters: Letters) -> list[Relation]:
        if given.letter is None:
            return [given.relation]
        if given.high is s.INFINITY:
            raise Unsupported("a given without an end")
        low, high = (round(self.value(s.index(end), letters)) for end in (given.low, given.high))
        return [given.at(sympy.Integer(k)) for k in range(low, high + 1)]

    def bars(self, symbol: s.Quantity, letters: Letters) -> bool:
        """Whether one of the symbol's conditions certainly fails."""
        for need in symbol.conditions():
            value = self.value(s.Lives(need.subject) if need.kind == "alive" else need.subject, letters)
            near = {"nonnegative": value > -1e-6, "nonzero": value != 0, "whole": abs(value - round(value)) < 1e-5}
            if not near.get(need.kind, value > 0):
                return True
        inner = () if isinstance(symbol, s.Binder | s.AtRate | s.Moment) else s.quantities(*symbol.args)
        return any(self.bars(part, letters) for part in inner)

    def fails(self, given: Relation, letters: Letters) -> bool:
        gap = self.value(s.sub(given.left, given.right), letters)
        excess = {"<": gap, "<=": gap, ">": -gap, ">=": -gap, "!=": 0}.get(given.op, abs(gap))
        exact = not s.quantities(given.left, given.right) and gap == 0 and given.op in ("<", ">", "!=")
        return exact or excess > CLOSE * self.size + 1e-7

    def value(self, node: Basic, letters: Letters) -> float:
        self.work += 1
        if self.work > WORK:
            raise Unsupported("too much work")
        inside = isinstance(node, s.Quantity)
        self.depth += inside
        try:
            result = self._symbol(node, letters) if inside else self._arithmetic(node, letters)
        finally:
            self.depth -= inside
        if isinstance(result, complex):
            raise Unsupported("a root of a negative number")
        return result

    def _arithmetic(self, node: Basic, letters: Letters) -> float:
        if node.is_Symbol:
            if node not in letters:
                raise Unsupported("a letter that is not printed")
            return letters[node]
        if node.is_Rational:
            return node.p / node.q
        if not node.args:
            return float(node)
        if node.is_Mul:
            return self._product(node.args, letters)
        parts = [self.value(part, letters) for part in node.args]
        if node.is_Add:
            self.size = max(self.size, *map(abs, parts)) if not self.depth else self.size
            return sum(parts)
        return {sympy.Pow: pow, sympy.exp: math.exp, sympy.log: math.log}[type(node)](*parts)

    def _product(self, factors: tuple[Basic, ...], letters: Letters) -> float:
        """A term with no survivors is 0, whatever else it holds."""
        values, undefined = [], None
        for factor in factors:
            try:
                values.append(self.value(factor, letters))
            except ZeroDivisionError as error:
                undefined = error
        if undefined and all(values):
            raise undefined
        return math.prod(values)

    def _symbol(self, node: s.Quantity, letters: Letters) -> float:
        match node:
            case s.Lives(s.Life() as life, "") if not isinstance(life, s.Single):
                return self.lives(life, self.value(life.age, letters), letters)
            case s.Force(s.Life() as life, "") if not isinstance(life, s.Single):
                age, step = self.value(life.age, letters), 1e-6
                now, later, last = (self.lives(life, age + k * step, letters) for k in range(3))
                return (3 * now - 4 * later + last) / (2 * step * now)
            case s.Sum() | s.Product():
                return (sum if isinstance(node, s.Sum) else math.prod)(self.terms(node, letters))
            case s.Integral():
                return self.integral(node, letters)
            case s.Extreme():
                return (min if node.which == "min" else max)(self.value(part, letters) for part in node.parts)
            case s.AtRate():
                return self.value(node.body, _at_rate(letters, math.log1p(self.value(node.rate, letters))))
            case s.Moment():
                return self.value(node.body, _at_rate(letters, self.value(s.mul(node.order, s.delta), letters)))
            case s.Sequence():
                places = {place: Rational(self.value(place, letters)) for place in node.indices}
                return self.value(sympy.Symbol(str(s.substitute(node, places))), letters)
            case s.Derivative() | s.Limit() | s.Lives(s.Life()):
                raise Unsupported("a derivative, a limit or a cause")
        return self.value(_definition(node), letters)

    def terms(self, node: s.Range, letters: Letters) -> Iterator[float]:
        low = self.value(node.low, letters)
        if node.high is not s.INFINITY:
            steps = range(round(self.value(node.high, letters) - low) + 1)
            yield from (self.value(node.body, letters | {node.letter: low + k}) for k in steps)
            return
        idle = 0
        for k in count():
            yield (term := self.value(node.body, letters | {node.letter: low + k}))
            idle = idle + 1 if abs(term) < 1e-13 else 0
            if idle > 4 * (self.end or 3):
                return

    def integral(self, node: s.Integral, letters: Letters) -> float:
        """In pieces that end wherever a life may pass a whole age."""
        low = self.value(node.low, letters)
        endless = node.high is s.INFINITY
        if abs(letters.get(s.delta, 0)) > 1 or (endless and not (self.end and node.body.has(s.Life))):
            raise Unsupported("a hard integral")
        high = self.end + 1 if endless else self.value(node.high, letters)
        ages = (life.age for life in s.walk(node.body) if isinstance(life, s.Life))
        known = letters | {node.letter: 0}
        parts = {0, 0.5} | {-self.value(age, known) % 1 for age in ages if age.free_symbols <= set(known)}
        first, last = sorted((low, high))
        cuts = {year + part for year in range(math.floor(first), math.ceil(last)) for part in parts}
        total = sum(
            (b - a) * weight * self.value(node.body, letters | {node.letter: a + (b - a) * place})
            for a, b in pairwise([first, *sorted(cut for cut in cuts if first < cut < last), last])
            for place, weight in GAUSS
        )
        return total if high >= low else -total

    def lives(self, life: s.Life, age: float, letters: Letters) -> float:
        if self.settings.laws:
            return self.by_law(life, age, letters)
        name = f"l^{life.table}" if life.table else "l"
        if isinstance(life, s.Select):
            name = f"l_[{Fraction(self.value(life.selected, letters))}]"
        column, year = self.tables.get(name, {}), math.floor(age + 1e-9)
        if column and year >= max(column):
            return 0
        if year not in column:
            raise Unsupported("an age that is not printed")
        now, later, part = column[year], column[year + 1], max(age - year, 0)
        if part > 1e-9 and "force is constant" in self.example.between:
            return now * (later / now) ** part
        return now - (now - later) * self.dead_by(year, part) if part > 1e-9 and now else now

    def by_law(self, life: s.Life, age: float, letters: Letters) -> float:
        law = self.settings.laws[0]
        if law.kind != "l" or law.table or type(life) is not s.Life or life.table:
            raise Unsupported("a law for the force")
        years = range(math.floor(age) + 1)
        if any(self.value(law.formula, letters | {law.age: year}) <= 0 for year in years):
            return 0
        return max(self.value(law.formula, letters | {law.age: age}), 0)

    def dead_by(self, year: int, part: float) -> float:
        """The share of the year's deaths that have come by this part of it."""
        between = self.example.between
        if "single-decrement" in between:
            raise Unsupported("causes that act together within the year")
        if "uniform" in between:
            return part
        if not (power := re.search(r"s\^(\d+)", between)):
            raise Unsupported("nothing is printed about parts of years")
        k, weights = int(power[1]), re.findall(r"([-\d./e]+) from age (\d+)", between)
        early = next((_number(w) for w, start in reversed(weights) if int(start) <= year), 0)
        return (1 - early) * part**k + early * (1 - (1 - part) ** k)
