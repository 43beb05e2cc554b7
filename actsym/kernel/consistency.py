"""Whether the givens can hold together. From givens that cannot, anything would follow."""

from __future__ import annotations

from functools import lru_cache

from actsym import symbols as s
from actsym.errors import Undecided
from actsym.kernel.cases import Case, Problem
from actsym.kernel.recursions import written_out
from actsym.kernel.space import FAR
from actsym.problem import Settings


@lru_cache(maxsize=64)
def contradiction(settings: Settings) -> str | None:
    """Why the givens, taken exactly, cannot all hold; None if no reason is found."""
    if not settings.givens and not settings.laws:
        return None
    problem = Problem(written_out(settings), (), by_law=bool(settings.laws), reach=FAR, signs=True)
    try:
        possible = problem.in_cases(_solve)
    except Undecided:
        return None
    return None if possible else "no life table, rate and values of the letters satisfy all that is given"


def _solve(case: Case) -> None:
    """Raises `Empty` where there is no solution."""
    symbols = s.quantities(*case.problem.everything)
    for symbol in symbols:
        if isinstance(symbol, s.Annuity) and symbol.letter == "a" and symbol.timing != "complete":
            _bound(case, symbol)
        elif isinstance(symbol, s.Moment) and symbol.order == 2 and isinstance(symbol.body, s.Insurance):
            if not symbol.body.growth and not case.space.yearly:  # a variance is not negative
                case.facts.add(case.form(symbol) - case.form(symbol.body) ** 2)
        elif isinstance(symbol, s.Expectation) and symbol.freq is s.INFINITY and symbol.term is s.INFINITY:
            if symbol.status.has_table and (curtate := symbol.but(freq=s.ONE)) in symbols and not case.space.yearly:
                last_year = case.form(symbol) - case.form(curtate)
                case.facts.add(last_year)
                case.facts.add(1 - last_year)
    case.elimination()


def _bound(case: Case, life: s.Annuity) -> None:
    """A life annuity is worth no more than the annuity-certain, and no less than a payment that is due at once."""
    if not life.status.has_table or life.growth or (case.space.yearly and life.freq != 1):
        return
    value, endless = case.form(life), life.term is s.INFINITY
    if not endless or case.problem.settings.positive_rate:
        case.facts.add(case.form(s.Certain(life.term, life.timing, life.freq, life.defer)) - value)
    if life.timing == "due" and life.defer == 0 and (endless or case.facts.positive(case.form(life.term))):
        case.facts.add(value - case.form(1 / life.freq))
