"""Choosing the few equations that lead from the givens to the target."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from sympy import Expr, Symbol

from actsym import kernel, rules
from actsym import symbols as s
from actsym.errors import Undecided
from actsym.problem import Lemma, Relation
from actsym.results import Step
from actsym.rules.span import Gradient, Gradients, spanning_sets
from actsym.tasks.find.primitives import RATE_RELATIONS, Primitives
from actsym.tasks.find.question import Question, letters_in, outer_letters, stated, zero

GIVEN = "given"
LONGEST_FORM = 60  # nodes in a closed form that is worth showing
PLANS = 3  # plans that are offered from one search


class Planner:
    """Plans are lists of equations, each with its name. They only propose: whoever uses one solves it to see."""

    def __init__(self, question: Question, lemmas: Sequence[Lemma], also: Sequence[Expr] = ()) -> None:
        self.question, self.lemmas = question, lemmas
        self.givens = [
            Step(relation, GIVEN if fact.given.letter is None else f"the given for each {fact.given.letter}")
            for fact in question.facts
            for relation in fact.relations
        ]
        self.exprs = [question.target, *(zero(step.relation) for step in self.givens), *also]

    @cached_property
    def _point(self) -> kernel.Point:
        return kernel.Point(self.question.frame, self.exprs)

    def from_rules(self, free: Collection[Expr] = ()) -> Iterator[list[Step]]:
        """Textbook identities, first those close to the symbols mentioned. What is `free` may stay in the answer."""
        for rounds in (2, 4, 8):
            found = rules.instances(self.exprs, self.question.frame, self.lemmas, self._point, rounds)
            yield from self._spanning([Step(each.relation, each.name) for each in found], free)

    def from_forms(self, model: Primitives) -> Iterator[list[Step]]:
        """Each symbol by its closed form or its value, which always suffices. A premium is first taken apart."""
        steps, valued, waiting = [], [], s.quantities(*self.exprs)
        for node in waiting:
            if (step := _taken_apart(node, model)) is None:
                valued.append(node)
                continue
            steps.append(step)
            waiting += [part for part in s.quantities(step.relation.right) if part not in waiting]
        if not set(valued) <= model.forms.keys():
            model = Primitives(self.question.frame, [*self.exprs, *valued], far=model.far)
        for node in valued:
            form, by_law = model.forms[node], model.tables.covers(node) and node.has(s.Life)
            if form != node and (not by_law or len(list(s.walk(form))) <= LONGEST_FORM // 2):
                steps.append(Step(Relation(node, "=", form), "by the law" if by_law else "from the definition"))
        rates = {*letters_in(*self.exprs, *(step.relation.right for step in steps)), s.i} & RATE_RELATIONS.keys()
        steps += [
            Step(RATE_RELATIONS[rate], f"definition of {RATE_RELATIONS[rate].left}") for rate in sorted(rates, key=str)
        ]
        yield self.givens + steps

    def _spanning(self, identities: list[Step], free: Collection[Expr]) -> Iterator[list[Step]]:
        rates = [] if self.question.frame.positive_rate else [s.i]
        letters = {*s.RATES, *outer_letters(*self.exprs), *rates}
        gradients = Gradients(self._point, letters - self.indices)
        rows: dict[Step, Gradient] = {}
        for step in identities:
            with suppress(Undecided):
                rows[step] = gradients.of(step.relation)
        target, offered = gradients.of(self.question.target), []
        for scaled in (False, True):
            every = {
                step: gradients.of(self._levelled(step.relation) if scaled else step.relation) for step in self.givens
            } | rows
            steps = list(every)
            costs = [0.3 if step in self.givens else 1 + _awkwardness(step.relation) for step in steps]
            for chosen in spanning_sets(target, list(every.values()), free, costs)[:PLANS]:
                if chosen not in offered:
                    offered.append(chosen)
                    yield [steps[k] for k in chosen]
            if all(stated(step.relation)[0] is not None for step in self.givens):
                return

    @cached_property
    def indices(self) -> set[Symbol]:
        """Letters that stand in an age or a term, which no identity is differentiated by."""
        inner = set(letters_in(*s.quantities(*self.exprs))) - {*s.RATES}
        return inner - set(letters_in(*[node for node in s.walk(*self.exprs) if isinstance(node, s.Defined)]))

    def _levelled(self, relation: Relation) -> Relation:
        """A given is false at the random point. Scaling one side makes it true there, and keeps it homogeneous."""
        left, right = self._point.value(relation.left), self._point.value(relation.right)
        return Relation(s.mul(right, relation.left), "=", s.mul(left, relation.right)) if right else relation


def _awkwardness(relation: Relation) -> float:
    """A power of the rate leads to an equation of high degree, which a person avoids."""
    return 0.6 * any(node.is_Pow and node.exp not in (-1, 2) for node in s.walk(relation.right))


def _taken_apart(node: Expr, model: Primitives) -> Step | None:
    if isinstance(node, s.Defined):
        return Step(Relation(node, "=", node.value), "by definition")
    if isinstance(node, s.Premium | s.Reserve | s.Zillmer) and model.tables.covers(node):
        name = {s.Premium: "equivalence principle", s.Reserve: "prospective reserve", s.Zillmer: "Zillmer reserve"}
        with suppress(Undecided):
            return Step(Relation(node, "=", node.definition()), name[type(node)])
    return None
