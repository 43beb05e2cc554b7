"""The search for a proof that a form is not negative: each move trades one such goal for simpler ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from actsym.errors import Undecided
from actsym.kernel import powers
from actsym.kernel.atoms import Letter
from actsym.kernel.facts import NEGATIVE, NIL, POSITIVE, Facts, Split
from actsym.kernel.forms import ZERO, Form
from actsym.kernel.inequalities.givens import Givens
from actsym.kernel.inequalities.samples import Samples
from actsym.kernel.linear import Row
from actsym.kernel.polynomials import factors
from actsym.limits import check_time

if TYPE_CHECKING:
    from actsym.kernel.cases import Case

MOST_TERMS = 150
MOST_SPLITS = 4


@dataclass(frozen=True)
class Proof:
    """`form` >= 0, or > 0 if `strict`, by a `method` that `uses` other proofs. `about` is what its wording needs."""

    method: str
    uses: tuple[Proof, ...] = ()
    about: tuple[Form, ...] = ()
    form: Form = ZERO
    strict: bool = False


Move = Callable[["Search", Form, bool], Proof | None]
VACUOUS = Proof("no such case")


class Exhausted(Exception):
    """The search has used up its effort."""


@dataclass
class _Scope:
    samples: Samples
    diffuse: frozenset[Letter] = frozenset()
    instances: set[Row] = field(default_factory=set)
    settled: dict[tuple[Form, bool, int], Proof | None] = field(default_factory=dict)


class Search:
    """Effort is counted in terms of goals, and not in seconds, so that a verdict does not depend on the machine."""

    def __init__(self, case: Case, goal: Form, moves: Sequence[Move], effort: int) -> None:
        self.case, self.space, self.moves, self.effort = case, case.space, moves, effort
        self.givens = Givens(case)
        self.scope = _Scope(Samples(case.facts, goal, self.givens.rising))
        self.depth = self.splits = 0  # how many more moves may follow one another; how many splits are open
        self.cut_off = False

    def deepening(self, work: Callable[[], Proof | None], deepest: int) -> Proof | None:
        """The work, with ever longer chains of moves allowed, so that the simplest proof is found first."""
        for self.depth in range(1, deepest + 1):  # noqa: B020
            self.cut_off = False
            if (proof := self.in_cases(work)) or not self.cut_off:
                break
        return proof

    @property
    def facts(self) -> Facts:
        return self.space.facts

    def doubts(self, form: Form, strict: bool = False) -> bool:
        return self.scope.samples.deny(form, strict)

    def above(self, form: Form, strict: bool = False) -> Proof | None:
        """A proof that the form is at least zero or, if `strict`, above zero, wherever the facts hold."""
        form, settled = powers.settled(form), self.scope.settled
        if form.number is not None:
            return Proof("known", form=form, strict=strict) if form.number > 0 or not (form or strict) else None
        key = form, strict, self.depth
        if key not in settled:
            hopeful = all(atom.real for atom in form.inside) and not self.doubts(form, strict)
            proof = self._by_moves(form, strict) if hopeful else None
            settled[key] = proof and replace(proof, form=form, strict=strict)
        return settled[key]

    def _by_moves(self, form: Form, strict: bool) -> Proof | None:
        if len(form.terms) > 1:
            self.spend(len(form.terms))
        sign = self.facts.sign(form)
        if not sign & (NEGATIVE | NIL * strict):
            return Proof("known")
        if not sign & POSITIVE or len(form.terms) > MOST_TERMS:
            return None
        if list(factors(form)[1].values()) != [1]:
            return _by_factors(self, form, strict)
        if not self.depth:
            self.cut_off = True
            return None
        self.depth -= 1
        try:
            for move in self.moves:
                with suppress(Undecided, ZeroDivisionError):
                    if proof := self.in_cases(partial(move, self, form, strict)):
                        return proof
            return None
        finally:
            self.depth += 1

    def spend(self, terms: int) -> None:
        check_time()
        self.effort -= 3 + terms
        if self.effort < 0:
            raise Exhausted

    def all_above(self, goals: Iterable[Row]) -> tuple[Proof, ...] | None:
        goals = list(goals)
        if any(self.doubts(*goal) for goal in goals):
            return None
        return each(self.above(*goal) for goal in goals)

    @contextmanager
    def _inner(self, diffuse: Iterable[Letter]) -> Iterator[Facts]:
        outer = self.scope
        with self.space.scope() as facts:
            self.scope = _Scope(outer.samples.inside(facts), outer.diffuse.union(diffuse))
            try:
                yield facts
            finally:
                self.scope = outer

    def given(
        self,
        rows: Iterable[Row],
        work: Callable[[], Proof | None],
        wholes: Iterable[Form] = (),
        diffuse: Iterable[Letter] = (),
    ) -> Proof | None:
        """The work, with more facts. A `diffuse` letter is integrated over, so that its single values do not count."""
        self.spend(0)
        with self._inner(diffuse) as facts:
            for form in wholes:
                facts.add_whole(form)
            for row in rows:
                facts.add(*row)
            return VACUOUS if facts.contradictory else self.in_cases(work)

    def in_cases(self, work: Callable[[], Proof | None]) -> Proof | None:
        """The work, on both sides of any choice that it asks for."""
        try:
            return work()
        except Split as split:
            if split.on_zero or self.splits == MOST_SPLITS:
                return None
            sides = (split.form, False), (-split.form, True)
        self.splits += 1
        try:
            halves = each(self.given([side], work) for side in sides)
        finally:
            self.splits -= 1
        return halves and Proof("cases", halves)

    def in_order(self, places: Iterable[Form]) -> list[Form]:
        """The distinct places from first to last. Raises `Split` where the facts leave that open."""
        found: list[Form] = []
        for place in sorted(set(places), key=lambda form: form.rank):
            later = (k for k, other in enumerate(found) if not self.facts.choose(place - other))
            found.insert(next(later, len(found)), place)
        if not all(self.facts.nonnegative(second - first) for first, second in pairwise(found)):
            raise Undecided("the ages could not be put in order")
        return found


def each(proofs: Iterable[Proof | None]) -> tuple[Proof, ...] | None:
    """All of the proofs, or None as soon as one is missing."""
    found = []
    for proof in proofs:
        if proof is None:
            return None
        found.append(proof)
    return tuple(found)


def first(proofs: Iterable[Proof | None]) -> Proof | None:
    return next(filter(None, proofs), None)


def _by_factors(search: Search, form: Form, strict: bool) -> Proof | None:
    """The sign of each factor. The form is defined, so what it divides by is not zero."""
    number, parts = factors(form)
    uses, positive = [], number > 0
    for factor, power in sorted(parts.items(), key=lambda pair: len(pair[0].terms)):
        needed = strict and power > 0 and not search.facts.nonzero(factor)
        if power % 2 == 0 and not needed:
            continue
        sides = (factor, -factor) if power.denominator == 1 else (factor,)
        if not (proof := first(search.above(side, needed) for side in sides)):
            return None
        positive ^= proof.form != powers.settled(factor) and power % 2 == 1
        uses.append(proof)
    return Proof("factors", tuple(uses)) if positive else None
