"""What the settings say about every year: `assume q increasing`, and each inequality `given … for t`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from actsym.errors import Undecided
from actsym.kernel.atoms import Survivors
from actsym.kernel.facts import Split
from actsym.kernel.forms import Form
from actsym.kernel.linear import Row

if TYPE_CHECKING:
    from actsym.kernel.cases import Case
    from actsym.kernel.families import Family


class Givens:
    def __init__(self, case: Case) -> None:
        from actsym.kernel.families import Family  # solving a recursion asks for signs in turn

        self.space, settings = case.space, case.problem.settings
        self.everywhere = "q increasing" in settings.assumptions
        found = []
        for given in settings.givens:
            if given.letter is not None and given.relation.op[0] in "<>":
                with suppress(Split, Undecided, ZeroDivisionError):
                    found.append(Family(case, given))
        self.risings = {family: age for family in found for age in _rising_from(family)}
        self.families = [family for family in found if family not in self.risings]
        self.rising = self.everywhere or bool(self.risings)

    def rise(self, youngest: Form, oldest: Form) -> bool | None:
        """Whether q rises strictly from year to year between two ages; None if it is not known to rise at all."""
        if self.everywhere and self.space.facts.nonnegative(youngest):
            return True
        for family, age in self.risings.items():
            start, facts = youngest - age - family.low, self.space.facts
            within = family.high is None or facts.nonnegative(family.high + 1 + age - oldest)
            if within and facts.whole(start) and facts.nonnegative(start):
                return _row(family)[1]
        return None

    def instances(self, form: Form) -> Iterator[Row]:
        """The givens at each t where they speak of a term of the form."""
        for family in self.families:
            general, strict = _row(family)
            places = (family.place(own, atom) for own in family.terms for atom in form.atoms)
            for t in sorted({t for t in places if t is not None and family.covers(t)}, key=lambda t: t.rank):
                instance = self.space.at(general, family.t, t)
                yield instance, strict
                yield from ((atom.form, True) for atom in _divided_by(instance))


def _row(family: Family) -> Row:
    op = family.given.relation.op
    return family.form if op[0] == ">" else -family.form, len(op) == 1


def _divided_by(form: Form) -> set[Survivors]:
    pairs = (pair for monomial in form.terms for pair in monomial)
    return {atom for atom, power in pairs if power < 0 and isinstance(atom, Survivors) and not atom.order}


def _rising_from(family: Family) -> Iterator[Form]:
    """The age a, where the given says that q_(a+t+1) is above q_(a+t)."""
    for atom in _divided_by(family.form):
        now, then, last = (Survivors("", None, atom.age + k, 0).form for k in range(3))
        age = atom.age - family.t.form
        if _row(family)[0] == then / now - last / then and family.t not in age.inside:
            yield age
