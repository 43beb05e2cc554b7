"""Life annuities and insurances."""

from __future__ import annotations

from typing import Any

from sympy import Expr

from actsym.errors import Undecided
from actsym.symbols.calculus import Integral, fresh, integral, least, series
from actsym.symbols.interest import Certain, Payments, Stream, discount, term_conditions
from actsym.symbols.life import Commutation, Death, by_pieces, density, survival
from actsym.symbols.node import INFINITY, ONE, ZERO, Condition, Index, index
from actsym.symbols.statuses import Status, Term, is_ordered
from actsym.symbols.written import add, div, mul, sub


def _column(benefit: Annuity | Insurance, letters: str, start: Expr) -> Expr | None:
    """The numerator of a benefit in the columns `letters` (NS or MR), from the duration `start`."""
    if (
        not benefit.status.has_table
        or benefit.freq not in (ONE, INFINITY)
        or (benefit.growth and benefit.steps is not ONE)
    ):
        return None
    n, cause = benefit.term, getattr(benefit, "cause", "")

    def column(k: int, years: Expr) -> Expr:
        return Commutation(benefit.status.aged(start + years), letters[k], benefit.freq, cause)

    if n is INFINITY:
        return column(int(benefit.growth == "I"), ZERO)
    if benefit.growth == "I":
        return sub(sub(column(1, ZERO), column(1, n)), mul(n, column(0, n)))
    if benefit.growth == "D":
        return add(sub(mul(n, column(0, ZERO)), column(1, ONE)), column(1, n + 1))
    return sub(column(0, ZERO), column(0, n))


def _status_conditions(benefit: Annuity | Insurance) -> list[Condition]:
    inner = [] if benefit.status.has_table else [term.years for term in benefit.status.atoms(Term)]
    return benefit.status.conditions() + [need for years in inner for need in term_conditions(years, benefit.freq)]


class Annuity(Payments):
    """A life annuity, paid while `status` holds."""

    status: Status
    term: Index = INFINITY
    timing: str = "due"
    freq: Index = ONE
    defer: Index = ZERO
    growth: str = ""
    steps: Index = ONE
    letter: str = "a"

    def worth(self, time: Expr) -> Expr:
        return mul(discount(time), survival(self.status, index(time)))

    def definition(self) -> Expr:
        if self.letter == "s":
            return div(self.but(letter="a"), pure_endowment(self.status, self.defer + self.term))
        if self.timing == "complete":
            return add(self.but(timing="immediate"), self._last_part_period())
        return self.present_value() if self.status.has_table else by_pieces(self.status, self._of_piece)

    def _of_piece(self, lives: Status | None, term: Expr) -> Expr:
        if term is not INFINITY and (self.defer is not ZERO or self.growth == "D"):
            raise Undecided(
                f"{self} has a term inside its status as well as a deferment or decrease, which is not built"
            )
        years = least(term, self.term)
        if lives is None:
            return Certain(years, self.timing, self.freq, self.defer, self.growth, self.steps)
        return self.but(status=lives, term=years)

    def _last_part_period(self) -> Expr:
        """What a complete annuity pays at death, for the time since its last payment."""
        if self.growth:
            raise Undecided(f"{self}, a complete annuity that is not level, is not built")
        m, s = self.freq, fresh([self], "sur")

        def period(k: Expr) -> Expr:
            time = index(self.defer + k / m + s)
            return Integral(s, mul(s, discount(time), density(self.status, time)), 0, 1 / m)

        return series(add(self, s), 0, INFINITY if self.term is INFINITY else self.term * m - 1, period)

    def commutation(self) -> Expr | None:
        top = None if self.timing == "complete" else _column(self, "NS", self.defer + int(self.timing == "immediate"))
        valued_at = self.defer + self.term if self.letter == "s" else ZERO
        return None if top is None else div(top, Commutation(self.status.aged(valued_at), "D"))

    def conditions(self) -> list[Condition]:
        at_end = self.letter == "s" and self.status.has_table
        survivors = self.status.aged(self.defer + self.term).conditions() if at_end else []
        return super().conditions() + _status_conditions(self) + survivors


class Insurance(Stream):
    """1 at the end of the period in which `status` fails, or on surviving the term.

    `cover` is "term" (whole life, when `term` is ∞), "pure" (`_n E_x`) or "endowment" (both). An increasing endowment
    pays n on survival; a decreasing one is not defined.
    """

    status: Status
    term: Index = INFINITY
    cover: str = "term"
    freq: Index = ONE
    defer: Index = ZERO
    growth: str = ""
    steps: Index = ONE
    cause: str = ""

    @classmethod
    def normalise(cls, values: dict[str, Any]) -> None:
        if values["term"] is INFINITY and values["cover"] == "endowment":
            values["cover"] = "term"
        if values["cover"] == "pure":
            values["freq"] = ONE

    def definition(self) -> Expr:
        status, m, f = self.status, self.freq, self.defer
        if self.cover != "term" and self.growth == "D":
            raise Undecided(f"{self} has no standard amount on survival; write the term insurance and _n E_x apart")
        if self.cover == "endowment":
            return add(self.but(cover="term"), self.but(cover="pure"))
        if self.cover == "pure":
            if self.term is INFINITY:
                return ZERO
            end = index(f + self.term)
            return mul(self.term if self.growth else ONE, discount(end), survival(status, end))
        if not status.has_table and not is_ordered(status):
            return by_pieces(status, self._of_piece)
        if self.growth and self.steps != m:
            return self.by_steps()
        if m is INFINITY:
            return integral(
                self, 0, self.term, lambda t: mul(self.amount(t), discount(f + t), density(status, f + t, self.cause))
            )
        return series(self, 0, INFINITY if self.term is INFINITY else self.term * m - 1, lambda k: self._claims(k / m))

    def _claims(self, elapsed: Expr) -> Expr:
        start, period = self.defer + elapsed, 1 / self.freq
        return mul(self.amount(elapsed), discount(start + period), Death(self.status, period, start, self.cause))

    def _of_piece(self, lives: Status | None, term: Expr) -> Expr:
        if term is INFINITY:
            return ZERO if lives is None else self.but(status=lives)
        if self.term is not INFINITY or self.defer is not ZERO or self.growth:
            raise Undecided(f"{self} has a term inside its status, which is built only for a level whole-life cover")
        return discount(term) if lives is None else self.but(status=lives, term=term, cover="endowment")

    def commutation(self) -> Expr | None:
        deaths = _column(self, "MR", self.defer)
        if deaths is None or (self.cover != "term" and (self.growth == "D" or self.term is INFINITY)):
            return None
        parts = [] if self.cover == "pure" else [deaths]
        if self.cover != "term":
            survivors = Commutation(self.status.aged(self.defer + self.term), "D")
            parts.append(mul(self.term if self.growth else ONE, survivors))
        return div(add(*parts), Commutation(self.status, "D"))

    def conditions(self) -> list[Condition]:
        own = term_conditions(self.term) + term_conditions(self.defer) if self.cover == "pure" else super().conditions()
        return own + _status_conditions(self)


def pure_endowment(status: Status, years: Expr) -> Insurance:
    """`_n E_x`."""
    return Insurance(status, years, "pure")
