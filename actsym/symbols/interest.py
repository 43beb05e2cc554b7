"""Nominal rates, streams of payments, annuities-certain, and symbols at another rate."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Symbol

from actsym.errors import Undecided
from actsym.symbols.calculus import integral, series
from actsym.symbols.names import d, delta, i, v
from actsym.symbols.node import INFINITY, ONE, ZERO, Condition, Index, Quantity, evaluated, index
from actsym.symbols.written import add, div, mul, power, sub


def discount(years: Expr) -> Expr:
    years = index(years)
    return ONE if years is ZERO else power(v, years)


def frequency_conditions(freq: Expr) -> list[Condition]:
    return [] if freq in (ONE, INFINITY) else [Condition("whole", freq), Condition("positive", freq)]


def term_conditions(term: Expr, freq: Expr = INFINITY) -> list[Condition]:
    """A term is not negative, and holds a whole number of periods."""
    if term is INFINITY or term is ZERO:
        return []
    return [Condition("nonnegative", term)] + ([] if freq is INFINITY else [Condition("whole", index(term * freq))])


class Nominal(Quantity):
    """`i^(m)` or `d^(m)`, as `letter` says."""

    letter: str
    freq: Index

    def definition(self) -> Expr:
        m = self.freq
        if m is INFINITY:
            return delta
        return mul(m, sub(power(add(1, i), 1 / m), 1) if self.letter == "i" else sub(1, power(v, 1 / m)))

    def conditions(self) -> list[Condition]:
        return [Condition("positive", self.freq)] if self.freq.is_Rational else frequency_conditions(self.freq)


def nominal(letter: str, freq: Expr) -> Expr:
    """`i^(m)` or `d^(m)`, written as `i`, `d` or `δ` where it is one of those."""
    return delta if freq is INFINITY else {"i": i, "d": d}[letter] if freq is ONE else Nominal(letter, freq)


class UddFactor(Quantity):
    """`α(m)` or `β(m)`, as `letter` says."""

    letter: str
    freq: Index

    def definition(self) -> Expr:
        rate, rate_in_advance = nominal("i", self.freq), nominal("d", self.freq)
        return div(mul(i, d) if self.letter == "α" else sub(i, rate), mul(rate, rate_in_advance))

    def conditions(self) -> list[Condition]:
        return [*frequency_conditions(self.freq), Condition("nonzero", i)]


class Stream(Quantity):
    """What annuities and insurances share: periods of 1/`freq` years (∞: continuous), for `term` years after `defer`.

    `growth` is "" (level), "I" or "D", and the amount changes `steps` times a year: 1 in `(IĀ)`, ∞ in `(ĪĀ)`.
    Subclasses declare these fields, each in its own order.
    """

    @property
    def end(self) -> Expr:
        return INFINITY if self.term is INFINITY else self.defer + self.term

    def level(self, term: Expr, defer: Expr) -> Expr:
        return self.but(term=term, defer=defer, growth="", steps=ONE)

    def amount(self, elapsed: Expr) -> Expr:
        """The amount in the step that starts `elapsed` years after the deferment."""
        return index({"": ONE, "I": elapsed + 1 / self.steps, "D": self.term - elapsed}[self.growth])

    def by_steps(self) -> Expr:
        """A stream that changes less often than it pays, as a sum of level streams."""
        steps = self.steps
        if steps is INFINITY or (steps is not ONE and self.freq is not INFINITY):
            raise Undecided(f"{self} changes its amount at other times than it pays, which is not built")
        return series(
            self,
            0,
            self.term * steps - 1,
            lambda k: mul(self.amount(k / steps), self.level(1 / steps, self.defer + k / steps)),
        )

    def conditions(self) -> list[Condition]:
        needs = frequency_conditions(self.freq) + term_conditions(self.term, self.freq) + term_conditions(self.defer)
        return needs + (
            frequency_conditions(self.steps) + term_conditions(self.term, self.steps) if self.growth else []
        )


class Payments(Stream):
    """An annuity of 1 a year. `letter` is "a" or "s"; `timing` is "due", "immediate" or "complete".

    A continuous annuity has `freq` ∞ and is always "due".
    """

    @classmethod
    def normalise(cls, values: dict[str, Any]) -> None:
        if values["freq"] is INFINITY:
            values["timing"] = "due"

    def worth(self, time: Expr) -> Expr:
        """The present value of 1 that is due at `time`."""
        raise NotImplementedError

    def present_value(self) -> Expr:
        m, late = self.freq, int(self.timing != "due")
        if self.growth and self.steps != m:
            return self.by_steps()
        if m is INFINITY:
            return integral(self, 0, self.term, lambda t: mul(self.amount(t), self.worth(self.defer + t)))
        last = INFINITY if self.term is INFINITY else self.term * m - 1 + late
        total = series(self, late, last, lambda k: mul(self.amount((k - late) / m), self.worth(self.defer + k / m)))
        return mul(div(1, m), total)


class Certain(Payments):
    """An annuity-certain or, with `term` ∞, a perpetuity."""

    term: Index
    timing: str = "due"
    freq: Index = ONE
    defer: Index = ZERO
    growth: str = ""
    steps: Index = ONE
    letter: str = "a"

    def worth(self, time: Expr) -> Expr:
        return discount(time)

    def definition(self) -> Expr:
        if self.letter == "s":
            return mul(power(add(1, i), index(self.defer + self.term)), self.but(letter="a"))
        return self.present_value()


class AtRate(Quantity):
    """`BODY @ rate`: the body valued at another yearly rate of interest."""

    body: Expr
    rate: Expr

    def conditions(self) -> list[Condition]:
        return [Condition("positive", self.rate if isinstance(self.rate, Symbol) else evaluated(add(1, self.rate)))]


class Moment(Quantity):
    """`^2 A_x`: the body valued at `order` times the force of interest."""

    body: Expr
    order: Index = 2


class Payment(Quantity):
    """`[t; S]`: the amount S at time t, which counts as its present value."""

    time: Index
    amount: Expr

    def definition(self) -> Expr:
        return mul(self.amount, discount(self.time))
