"""Using a `given … for t`: at chosen values of t, weighted and summed, or by induction."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Symbol

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.kernel import direct, powers
from actsym.kernel.atoms import Free, Letter, Survivors, Tail
from actsym.kernel.cases import Case, Problem
from actsym.kernel.domain import Need, needs
from actsym.kernel.facts import Split
from actsym.kernel.forms import ONE, Atom, Form
from actsym.kernel.polynomials import cancelled
from actsym.kernel.space import FAR
from actsym.kernel.sums import summed
from actsym.kernel.theorems import Theorem, Unproved
from actsym.problem import Given, Relation, Settings
from actsym.results import Step

MOST_WRITTEN_OUT = 120
ROUNDS = 3  # how far a recursion is followed from the terms that a claim mentions


def written_out(settings: Settings) -> Settings:
    """The settings with each `given … for t` over a short numeric range replaced by its instances."""
    givens: list[Given] = []
    for given in settings.givens:
        low, high = (s.index(end) for end in (given.low, given.high))
        if given.letter is not None and low.is_Integer and high.is_Integer and high - low < MOST_WRITTEN_OUT:
            givens += [Given(given.at(low + k), line=given.line) for k in range(high - low + 1)]
        else:
            givens.append(given)
    return replace(settings, givens=tuple(givens))


def prove(relation: Relation, settings: Settings, context: tuple[Expr, ...]) -> Theorem | Unproved:
    outcome = direct.prove(relation, settings, context, instances)
    if isinstance(outcome, Theorem) or outcome.empty:
        return outcome
    for letter in sorted(relation.free_symbols - {*s.RATES, s.omega}, key=str):
        with suppress(Undecided):
            if theorem := _by_induction(relation, settings, context, letter):
                return theorem
    summed_up = direct.prove(relation, settings, context, weighted_sums)
    if isinstance(summed_up, Theorem):
        return replace(summed_up, method="weighting and summing")
    plain = written_out(settings)
    return outcome if plain == settings else direct.prove(relation, plain, context, instances)


class _Family:
    """A `given … for t` in one case, as a form in the letter `t`."""

    def __init__(self, case: Case, given: Given) -> None:
        self.case, self.given, self.space = case, given, case.space
        self.low = case.lowering.index(s.index(given.low), {})
        self.high = None if given.high is s.INFINITY else case.lowering.index(s.index(given.high), {})
        self.t = self.space.fresh()
        with self.space.scope():
            self.enter(self.t.form)
            self.form = cancelled(self.at(self.t.form))

    def at(self, t: Form) -> Form:
        relation, values = self.given.relation, {self.given.letter: t}
        return self.case.lowering.form(relation.left, values) - self.case.lowering.form(relation.right, values)

    def enter(self, t: Form) -> None:
        """Add the facts of any t in the range: the given is defined there."""
        facts, relation = self.space.facts, self.given.relation
        facts.add_whole(t - self.low)
        facts.add(t - self.low)
        if self.high is not None:
            facts.add(self.high - t)
        self.case.learn([*needs(relation.left), *needs(relation.right)], {self.given.letter: t})

    def covers(self, t: Form) -> bool:
        facts = self.space.facts
        within = facts.nonnegative(t - self.low) and (self.high is None or facts.nonnegative(self.high - t))
        return within and facts.whole(t) and facts.whole(self.low)

    def places(self, atoms: set[Atom]) -> Iterator[tuple[Atom, Form]]:
        """Each value of t at which one of the given's own terms is one of these."""
        for own in sorted(self.form.inside, key=lambda atom: atom.rank):
            for atom in sorted(atoms, key=lambda atom: atom.rank):
                if type(own) is type(atom) and isinstance(own, Free | Survivors) and self.t in own.inside:
                    for mine, theirs in zip(own.parts(), atom.parts(), strict=False):
                        if (line := mine.linear(self.t)) and line[0].number:
                            t = (theirs - line[1]) / line[0]
                            if self.space.at(own.form, self.t, t) == atom.form:
                                yield own, t


def _families(case: Case) -> list[_Family]:
    return [_Family(case, given) for given in case.problem.settings.givens if given.letter is not None]


def _mentioned(case: Case, goal: Form) -> set[Atom]:
    return set().union(goal.inside, *(equation.inside for equation in case.equations))


def instances(case: Case, goal: Form) -> list[Form]:
    """The given at each t where it speaks of a term that the claim or another given mentions."""
    atoms, families = _mentioned(case, goal), _families(case)
    found: dict[tuple[int, Form], Form] = {}
    for _ in range(ROUNDS):
        for number, family in enumerate(families):
            free = any(isinstance(atom, Free) and family.t in atom.inside for atom in family.form.inside)
            for own, t in list(family.places(atoms)):
                if (number, t) not in found and (isinstance(own, Free) or not free) and family.covers(t):
                    family.enter(t)
                    found[number, t] = form = case.as_equation(family.given.relation.op, family.at(t))
                    atoms |= form.inside
    return list(found.values())


def weighted_sums(case: Case, goal: Form) -> list[Form]:
    """Σ w(t) × the given at t, which is 0 for any weight, with the weights that make it telescope or match a sum."""
    found, atoms = [], _mentioned(case, goal)
    for family in _families(case):
        if family.given.relation.op != "=" or not case.facts.whole(family.low):
            continue
        starts = {t for _, t in family.places(atoms | _first_terms(case, atoms))}
        ends = {family.low, *starts, *(t + 1 for t in starts), *([] if family.high is None else [family.high + 1])}
        stops = [end for end in ends if _can_stop(family, end)]
        for weight in _weights(family, atoms):
            for count in [end - family.low for end in stops] + [None] * (family.high is None):
                with suppress(Undecided, ZeroDivisionError):
                    found.append(_weighted(family, weight, count))
    return found + instances(case, goal)


def _first_terms(case: Case, atoms: set[Atom]) -> set[Atom]:
    tails = (atom for atom in atoms if isinstance(atom, Tail))
    return set().union(*(case.space.at(tail.body, tail.letter, tail.at).inside for tail in tails))


def _can_stop(family: _Family, end: Form) -> bool:
    facts = family.space.facts
    inside = facts.nonnegative(end - family.low) and (family.high is None or facts.nonnegative(family.high + 1 - end))
    return inside and end != family.low and facts.whole(end)


def _weighted(family: _Family, weight: Form, count: Form | None) -> Form:
    term = cancelled(weight * family.form)
    return summed(family.space, lambda k: family.space.at(term, family.t, family.low + k), count)


def _weights(family: _Family, atoms: set[Atom]) -> Iterator[Form]:
    """Weights that are defined all through the range."""
    space, t = family.space, family.t
    with space.scope():
        family.enter(t.form)
        moving = [atom for atom in family.form.top.atoms if isinstance(atom, Free | Survivors) and t in atom.inside]
        cleared = family.form.bottom / Form({family.form.content()[1]: 1})
        equation = cancelled(family.form * cleared)
        usable = all(space.facts.nonzero(atom.form) for atom, power in family.form.content()[1] if power > 0)
        pairs = [(a, b) for a in moving for b in moving if space.at(a.form, t, t.form + 1) == b.form]
        lines = [(equation.linear(now), equation.linear(later)) for now, later in pairs]
        ratios = [(-a[0] / b[0], b[0]) for b, a in lines if a and b and space.facts.nonzero(b[0])]
    if not usable:
        return
    for ratio, coefficient in ratios:
        with suppress(Undecided, ZeroDivisionError, Split):
            logs = summed(space, lambda k: _log_at(family, ratio, k), t.form - family.low)  # noqa: B023
            yield powers.exp(logs) / coefficient * cleared
    for tail in [atom for atom in atoms if isinstance(atom, Tail) and atom.step == ONE]:
        for own in moving:
            weight = space.at(tail.body, tail.letter, own.parts()[0]) / own.form
            if not weight.below and all(_is_harmless(atom, power, t) for m in weight.terms for atom, power in m):
                yield weight * cleared


def _log_at(family: _Family, ratio: Form, k: Form) -> Form:
    space = family.space
    return powers.log(space.at(ratio, family.t, family.low + k), space.facts, exact=False)


def _is_harmless(atom: Atom, power: object, t: Letter) -> bool:
    return not any(isinstance(part, Free | Survivors | Tail) for part in atom.inside) and (atom is not t or power == 1)


def _by_induction(relation: Relation, settings: Settings, context: tuple[Expr, ...], n: Symbol) -> Theorem | None:
    """The claim with a new letter k for n holds at a first value, and at k + 1 if at k, as far as n."""
    problem = Problem(settings, (relation.left, relation.right, *context), reach=FAR, signs=True)
    families = [given for given in settings.givens if given.letter is not None]
    k = s.fresh([*problem.everything, *(side for g in families for side in (g.relation.left, g.relation.right))])

    def claim(value: Expr) -> Relation:
        return relation.substitute({n: value})

    lows = {s.index(given.low + shift) for given in families for shift in (-1, 0, 1)}
    highs = {s.index(given.high + shift) for given in families for shift in (0, 1) if given.high is not s.INFINITY}
    ends = [(end, 1) for end in sorted(lows, key=str)] + [(end, -1) for end in sorted(highs, key=str)]
    whole = problem.defined
    for first, way in ends:
        distance = s.index((n - first) * way)
        if n in first.free_symbols or not _always(problem, needs(s.Sum(k, s.ONE, 1, distance))):
            continue
        # A sum of so many terms is defined just when their number is whole and not negative.
        before, after = (s.Sum(k, s.ONE, 1, s.index(gap * way)) for gap in (k - first, n - k - way))
        between = replace(problem, defined=(*whole, before, after))
        start, now, then = claim(first), claim(k), claim(k + way)
        if not _defined(problem, start) or not isinstance(_at_instances(start, settings, whole), Theorem):
            continue
        assumed = replace(between, defined=(*between.defined, then.left, then.right))
        if _defined(assumed, now) and isinstance(_at_instances(then, settings.given(now), between.defined), Theorem):
            trace = (
                Step(start, "base case"),
                Step(relation, f"by induction: from {k} to {k + way}, by the given", (now, then)),
            )
            return Theorem(lambda: tuple(need.stated for need in problem.needs), "induction", trace=trace)
    return None


def _at_instances(relation: Relation, settings: Settings, context: tuple[Expr, ...]) -> Theorem | Unproved:
    outcome = direct.prove(relation, settings, context, instances)
    return Unproved("it needs further conditions") if isinstance(outcome, Theorem) and outcome.narrowed else outcome


def _defined(problem: Problem, relation: Relation) -> bool:
    return _always(problem, (*needs(relation.left), *needs(relation.right)))


def _always(problem: Problem, wanted: tuple[Need, ...]) -> bool:
    met = problem.in_cases(lambda case: all(map(case.meets, wanted)))
    return bool(met) and all(met)
