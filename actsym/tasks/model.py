"""Normal forms and fingerprints under everything that is given. They guide searches and prove nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sympy import Expr

from actsym import kernel
from actsym.kernel import powers
from actsym.kernel.cases import Case, Problem
from actsym.kernel.closed import expression
from actsym.kernel.equations import Elimination
from actsym.kernel.forms import Form
from actsym.kernel.space import FAR
from actsym.problem import Settings


class Model(kernel.Point):
    """A point that shows its normal forms. A `particular` one also applies the laws, the rate and every equation."""

    def __init__(self, settings: Settings, context: Iterable[Expr] = (), particular: bool = False) -> None:
        context = tuple(context)
        super().__init__(settings, context)
        self.particular = particular
        self._eliminations: dict[Case, Elimination] = {}
        if particular:
            self._problem = Problem(settings, context, by_law=bool(settings.laws), reach=FAR, signs=True)

    def form(self, expr: Expr) -> Form:
        return self._ask(lambda case: self._reduced(case, case.modelled(powers.settled(case.form(expr)))))

    def _reduced(self, case: Case, form: Form) -> Form:
        if not self.particular or not case.equations:
            return form
        if case not in self._eliminations:
            equations, divisors = map(case.modelled, case.equations), map(case.modelled, case.divisors)
            self._eliminations[case] = Elimination(case.space, equations, divisors)
        return self._eliminations[case].reduced(form)

    @property
    def is_free(self) -> bool:
        """Whether every equation has removed an atom, so that nothing ties those that are left."""
        return not any(elimination.curves for elimination in self._eliminations.values())

    def expression(self, form: Form) -> Expr:
        return self._ask(lambda case: expression(case.facts, form))

    def fingerprint(self, form: Form) -> int:
        return self._of_form(form)

    def _work_out(self, expr: Expr) -> int:
        is_arithmetic = expr.is_Rational or expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)
        return super()._work_out(expr) if is_arithmetic or not self.particular else self._of_form(self.form(expr))


def models(settings: Settings, context: Iterable[Expr]) -> Iterator[Model]:
    """The general model, and then the particular one where the settings make a difference."""
    context = tuple(context)
    yield Model(settings, context)
    if settings.laws or any(given.relation.op == "=" for given in settings.givens):
        yield Model(settings, context, particular=True)
