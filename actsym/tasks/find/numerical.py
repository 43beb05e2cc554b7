"""The steps to a number that has been found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from sympy import Expr, Symbol

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.problem import Lemma, Relation
from actsym.results import Step
from actsym.tasks.find import figures
from actsym.tasks.find.finding import Finding
from actsym.tasks.find.plan import GIVEN, Planner
from actsym.tasks.find.primitives import RATE_RELATIONS
from actsym.tasks.find.question import Question, letters_in, opened, outer_letters, stated, zero
from actsym.tasks.find.solver.solutions import Solution, solve
from actsym.tasks.find.solver.values import Value, same
from actsym.tasks.find.working import TOGETHER, Working, abridged


def worked(question: Question, finding: Finding, lemmas: Sequence[Lemma]) -> tuple[list[Step], Value]:
    """The steps, and the value that they reach: with spare givens, it may differ from the one found by their rounding."""
    found = finding.values[0]
    for plan in _plans(question, finding, lemmas):
        with suppress(Undecided):
            if (values := _reaching(plan, question, finding)) is not None:
                return _steps(plan, values, question, finding), values[question.target]
    return _conclusion(question.asked, found, "solve the givens") if len(finding.values) == 1 else [], found


def _plans(question: Question, finding: Finding, lemmas: Sequence[Lemma]) -> Iterator[list[Step]]:
    planner, model = Planner(question, lemmas), finding.agreement.model
    concrete = any(node.has(s.Life) and model.tables.covers(node) for node in model.forms)
    for source in [planner.from_rules()] * (not concrete) + [planner.from_forms(model)]:
        with suppress(Undecided):
            yield from source


def _reaching(plan: list[Step], question: Question, finding: Finding) -> Solution | None:
    """The values of everything in the plan, if it determines the target and agrees with what was found."""
    target, agreement, found = question.target, finding.agreement, finding.values[0]
    spare = [relation for fact in agreement.spare for relation in fact.relations]
    if len(plan) >= len(question.relations) and all(
        any(step.relation == each for step in plan) for each in question.relations
    ):
        plan[:] = [step for step in plan if step.relation not in spare] if spare and len(plan) > 8 else plan
    exprs = [zero(step.relation) for step in plan]
    watched = [*s.quantities(*exprs, target), *outer_letters(*exprs, target)]
    defined = {step.relation.left for step in plan if step.why == "by the law"}
    rates = [zero(RATE_RELATIONS[rate]) for rate in letters_in(*exprs, target) if rate in RATE_RELATIONS]
    tables = agreement.model.tables
    outcome = solve([*exprs, *rates], [target], watched, lambda node: None if node in defined else tables(node))
    solutions = [each for each in outcome.solutions if target in each]
    if not solutions or len(solutions) < len(outcome.solutions) > 2 * len(solutions):
        return None
    best = min(
        solutions,
        key=lambda each: (_distance(each, finding.solutions[0], target), _distance(each, finding.solutions[0])),
    )
    if same(best[target], found):
        return best | {target: found}
    close = spare and abs(float(best[target] - found)) <= 4 * agreement.spread(found)
    return best if close else None


def _distance(first: Solution, second: Solution, *only: Expr) -> float:
    return sum(round(abs(float(first[node] - second[node])), 12) for node in only or first.keys() & second.keys())


def _steps(plan: list[Step], values: Solution, question: Question, finding: Finding) -> list[Step]:
    target, tables = question.target, finding.agreement.model.tables
    plain = {step: stated(step.relation)[0] for step in plan if step.why.startswith((GIVEN, "the given"))}
    plain = {step: node for step, node in plain.items() if isinstance(node, Symbol | s.Quantity)}
    equations = [step for step in plan if step not in plain]
    if target in plain.values():
        return _conclusion(question.asked, values[target], GIVEN)
    heads = {step.relation.left for step in equations if not step.why.startswith((GIVEN, "the given"))}
    valued = [node for node in s.quantities(*(zero(step.relation) for step in equations), target) if node in values]
    valued = [
        node
        for node in valued
        if opened(node) == node and tables.covers(node) and node not in {*heads, *plain.values()}
    ]
    source = "from the table" if question.frame.table else "from the law" if question.frame.laws else "add up the terms"
    if len(finding.values) > 1:
        values = {
            node: value
            for node, value in values.items()
            if all(same(each.get(node, value + 1), value) for each in finding.solutions)
        }
    working = Working(
        target, equations, plain.values(), values, {node: (tables(node) or [[]])[0] for node in valued}, source
    )
    steps = working.steps
    if not working.finished:
        steps = list(dict.fromkeys(chain(steps, equations)))
    if len(finding.values) == 1:
        steps += _conclusion(question.asked, values[target], working.last_why if working.finished else TOGETHER)
    return abridged(steps)


def _conclusion(target: Expr, value: Value, why: str) -> list[Step]:
    fraction, decimal = figures.simple_fraction(value), figures.statement(target, value)
    if fraction is None:
        return [Step(decimal, why)]
    return [Step(Relation(target, "=", fraction), why), Step(decimal, "as a decimal")]
