"""The working of a model solution, from the equations of a plan.

An equation with one unknown left gives that unknown's formula and number. When there is none, an unknown is isolated
in one equation and eliminated from the others.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly
from sympy import Expr, Symbol

from actsym import render
from actsym import symbols as s
from actsym.limits import check_time
from actsym.problem import Relation
from actsym.results import Step
from actsym.tasks.find import figures
from actsym.tasks.find.agreement import listed
from actsym.tasks.find.algebra import Writer
from actsym.tasks.find.question import stated, zero
from actsym.tasks.find.solver.elimination import Equation, factors
from actsym.tasks.find.solver.solutions import Solution
from actsym.tasks.find.solver.system import System

LONGEST_LINE = 24  # terms in an equation that is worth showing
LONGEST_FORMULA = 400  # terms in an equation that is worth carrying on with
MOST_STEPS = 36
TOGETHER = "solve these equations together"
_ASKED = Symbol("#asked")


@dataclass(eq=False)
class _Line:
    """An equation still to be used. Until something is `eliminated` from it, it is its `step` as written."""

    equation: Equation
    step: Step | None
    eliminated: tuple[int, ...] = ()


class Working:
    """With `values`, the working ends in a number. Without, it ends in a `formula` in the `known` symbols.

    A symbol that is `valued` is read from the `source`, a table or a law, once the letters listed for it are known.
    """

    def __init__(
        self,
        target: Expr,
        plan: Sequence[Step],
        known: Collection[Expr],
        values: Solution | None,
        valued: Mapping[Expr, Sequence[Symbol]] | None = None,
        source: str = "",
    ) -> None:
        self.target, self.values, self.source, self.last_why = target, values, source, source
        self.steps: list[Step] = []
        self.formula: Expr | None = None
        name = target if isinstance(target, Symbol | s.Quantity) else _ASKED
        zeros = [_with_names(zero(step.relation)) for step in plan] + [s.sub(name, _with_names(target))]
        self.system = system = System([*zeros, _with_names(name)])
        self.nodes = [target if node == _ASKED else getattr(node, "named", node) for node in system.nodes]
        self.goal = system.places[_with_names(name)]
        self.known = {k for k, node in enumerate(self.nodes) if node in known and k != self.goal}
        self.writer = Writer(self.nodes, any(zero(step.relation).has(s.Numeral) for step in plan))
        self.lines = [_Line(Equation(system.ratio(each).top), step) for each, step in zip(zeros, plan, strict=False)]
        self.lines += [_Line(Equation(system.ratio(zeros[-1]).top), None)] * (name == _ASKED)
        self.valued = {system.places[node]: letters for node, letters in (valued or {}).items()}
        self.given = set(known)
        self.isolated: list[tuple[int, _Line]] = []
        self.finished = self._work()

    def _work(self) -> bool:
        while self.goal not in self.known:
            check_time()
            if self._look_up():
                continue
            ready = [(unknown.pop(), line) for line in self.lines if len(unknown := self._unknowns(line)) == 1]
            ready += [(k, line) for k, line in reversed(self.isolated) if self._unknowns(line) == {k}]
            if ready:
                if not self._solve(
                    *min(ready, key=lambda pair: (pair[1].equation.degrees.get(pair[0]) != 1, pair[0] != self.goal))
                ):
                    return False
            elif not self._eliminate():
                return False
        return True

    def _look_up(self) -> bool:
        have = self.given | {self.nodes[k] for k in self.known}
        have |= {s.v} if have & {*s.RATES} else set()
        found = [k for k, letters in self.valued.items() if k not in self.known and have >= {*letters}]
        for k in (k for k in found if k != self.goal and self.values and self.nodes[k] in self.values):
            self._say(figures.statement(self.nodes[k], self.values[self.nodes[k]]), self.source)
        self.known.update(found)
        self.last_why = self.source
        return bool(found)

    def _unknowns(self, line: _Line) -> set[int]:
        """A power, root or logarithm of what is known is known; so is one that depends on the only other unknown."""
        found = {k for k in line.equation.degrees if not self._is_known(k)}
        behind = set().union(*map(self._behind, found))
        return behind if len(behind) == 1 else found

    def _behind(self, k: int) -> set[int]:
        node = self.system.nodes[k]
        if self._is_known(k):
            return set()
        if isinstance(node, Symbol) or (isinstance(node, s.Quantity) and k not in self.system.links):
            return {k}
        return set().union(*map(self._behind, self.system.inputs(k)))

    def _is_known(self, k: int) -> bool:
        node = self.system.nodes[k]
        plain = isinstance(node, Symbol) or (isinstance(node, s.Quantity) and k not in self.system.links)
        return k in self.known or (not plain and all(map(self._is_known, self.system.inputs(k))))

    def _say(self, relation: Relation, why: str) -> None:
        if relation.left != relation.right and all(
            step.relation not in (relation, relation.mirrored()) for step in self.steps
        ):
            self.steps.append(Step(relation, why))

    def _why(self, line: _Line) -> str:
        return f"eliminate {listed([render.plain(self.nodes[k]) for k in line.eliminated])}"

    def _isolate(self, k: int, line: _Line) -> Expr:
        """Shows the line, and the unknown on its own."""
        poly, node = line.equation.poly, self.nodes[k]
        written = None if line.eliminated or line.step is None else line.step.relation
        if line.step and written:
            self._say(written, line.step.why)
            for side in (written, written.mirrored()):
                if side.left == node and not side.right.has(node):
                    return side.right
        formula = self.writer.quotient(-poly.subs({k: 0}), line.equation.slopes[k])
        alone = line.equation.slopes[k].is_constant() or self.nodes[k] == self.target and line.step is None
        if len(poly) <= LONGEST_LINE and (line.step or line.eliminated):
            if line.eliminated and not alone:
                self._say(self.writer.equation(poly), self._why(line))
            if stated(Relation(node, "=", formula))[0] is None or self.values is None:
                self._say(
                    Relation(node, "=", formula),
                    self._why(line) if line.eliminated and alone else f"solve for {render.plain(node)}",
                )
        return formula

    def _solve(self, k: int, line: _Line) -> bool:
        if self.values is None and k != self.goal:
            return self._substitute(k, line)
        self.lines = [each for each in self.lines if each is not line]
        self.isolated = [pair for pair in self.isolated if pair[1] is not line]
        equation, node = line.equation, self.nodes[k]
        polynomial = all(j == k or self._is_known(j) for j in equation.degrees)
        why = "put in the numbers"
        if polynomial and k in equation.slopes:
            self.formula = self._isolate(k, line) if k == self.goal or self.values is not None else None
        elif self.values is None:
            return False
        else:
            self._show(line)
            why = "the root that is possible" if polynomial else f"solve for {render.plain(node)} numerically"
            if polynomial:
                self._show_numbers(line)
        if self.values is not None and k != self.goal and node in self.values:
            self._say(figures.statement(node, self.values[node]), why)
        self.last_why = why
        self.known.add(k)
        return True

    def _show(self, line: _Line) -> None:
        if line.eliminated and len(line.equation.poly) <= LONGEST_LINE:
            self._say(self.writer.equation(line.equation.poly), self._why(line))
        elif line.step and not line.eliminated:
            self._say(line.step.relation, line.step.why)

    def _show_numbers(self, line: _Line) -> None:
        """A polynomial in one unknown with the numbers put in, if they are short decimals."""
        values = {k: (self.values or {}).get(self.nodes[k]) for k in line.equation.degrees if self._is_known(k)}
        if all(isinstance(value, fmpq) for value in values.values()):
            poly = line.equation.poly.subs(values) if values else line.equation.poly
            if 1 < len(poly) <= 6 and all(number.height_bits() < 64 for number in poly.coeffs()):
                self._say(Writer(self.nodes, decimals=True).in_powers(poly), "put in the numbers")

    def _eliminate(self) -> bool:
        unknowns = {line: {k for k in line.equation.degrees if not self._is_known(k)} for line in self.lines}
        counts = Counter(k for each in unknowns.values() for k in each)
        inside = {j for k in counts for j in self.system.inputs(k)}
        options = [
            (k == self.goal, line.step is None, k in inside, not self._is_head(k, line), len(slope), counts[k], n, k)
            for n, line in enumerate(self.lines)
            for k, slope in line.equation.slopes.items()
            if k in unknowns[line] and counts[k] > 1 and (self.values is not None or k != self.goal)
        ]
        if not options or (self.values is not None and len(self.lines) > 14):
            return False
        *_, n, k = min(options)
        return self._substitute(k, self.lines[n])

    def _is_head(self, k: int, line: _Line) -> bool:
        return line.step is not None and not line.eliminated and line.step.relation.left == self.nodes[k]

    def _substitute(self, k: int, line: _Line) -> bool:
        if k not in line.equation.slopes:
            return False
        self._isolate(k, line)
        self.lines = [each for each in self.lines if each is not line]
        if self.values is not None:
            self.isolated.append((k, line))
        for other in (each for each in self.lines if k in each.equation.degrees):
            if not other.eliminated:
                self._show(other)
            other.equation = Equation(self._essential(other.equation.substituted(k, line.equation).poly, line, k))
            other.eliminated = (*other.eliminated, k)
        return all(len(each.equation.poly) <= LONGEST_FORMULA for each in self.lines)

    def _essential(self, poly: fmpq_mpoly, pivot: _Line, k: int) -> fmpq_mpoly:
        """Without factors that were divided by, or that hold no unknown."""
        if len(poly) < 2:
            return poly
        divisors = [factor for each in (pivot.equation.slopes[k], *self.system.divisors) for factor in factors(each)]
        for factor in factors(poly):
            inside = Equation(factor).degrees
            if (
                factor in divisors
                or all(map(self._is_known, inside))
                or (len(factor) == 1 and self._is_nonzero(*inside))
            ):
                while not (parts := divmod(poly, factor))[1] and not parts[0].is_constant():
                    poly = parts[0]
        return poly

    def _is_nonzero(self, k: int, *others: int) -> bool:
        return k != self.goal and not others and (self.values or {}).get(self.nodes[k]) != 0


def _with_names(expr: Expr) -> Expr:
    """A name from `let` is an unknown of its own here, so that the working can speak of it."""
    return s.substitute(expr, {node: _Name(node) for node in s.quantities(expr) if isinstance(node, s.Defined)})


class _Name(s.Quantity):
    named: Expr


def abridged(steps: Sequence[Step]) -> list[Step]:
    """A long working without its middle, which repeats one step year after year."""
    if len(steps) <= MOST_STEPS:
        return list(steps)
    first, *rest = steps[-MOST_STEPS // 3 :]
    return [*steps[: MOST_STEPS // 2], Step(first.relation, f"… and so on; {first.why}"), *rest]
