"""Whatever is printed reads back to the same expression, over the whole vocabulary."""

import pickle
import random

import pytest
import sympy
from sympy import Rational, Symbol

import actsym
from actsym import render
from actsym import symbols as s
from actsym.notation import read_expression, read_settings

x, y, z, n, t, h, m, f, k, j, x_r = sympy.symbols("x y z n t h m f k j x_r")
AGES = [x, x, y, x + t, x + 1, x + t + 1, x + n - 1, 40, 40 + t, 5, x_r, x + Rational(1, 2), x + k / m, s.omega - 1]
TERMS = [n, n, t, n - t, n - t - 1, 1, 2, 20, 2 * n, x_r - x, s.omega - x, t + 1, 1 / m, Rational(1, 2)]
VOCABULARY = read_settings(
    "decrements 1, 2, ad\npopulation f\nunknown _t V^T, P_1, S^p, ^L C\nlet G(y) = v^y l_y\nlet _t W = t + 1"
).vocabulary
NAMES = "F_<t+1>|_<t+1>V^T|P_1|S^p|^L C|G(x+1)|_n W|i'|α|S|x_r|i|v|d|δ|n|t|ω|0.0500|4.5%|2|1000|P^*|K_<s,t>|Ṽ_t"


class Formulas:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *options):
        return self.random.choice(options)

    def age(self):
        return self.pick(*AGES)

    def term(self):
        return self.pick(*TERMS)

    def freq(self):
        return self.pick(1, 1, 1, m, 12, s.INFINITY)

    def life(self):
        return self.pick(*[s.Life(self.age())] * 5, s.Select(x + t, "", x), s.Select(40, "", 40))

    def joint(self):
        return self.pick(self.life(), self.life(), s.Life(self.age(), "f"), s.Joint((self.life(), self.life())))

    def status(self):
        two, three = (self.life(), self.life()), (s.Life(x), s.Life(y), self.life())
        groups = [s.AtLeast(two), s.AtLeast(three, 2), s.Joint((s.AtLeast(two), s.Life(z)))]
        return self.pick(self.joint(), self.joint(), self.joint(), self.pick(*groups))

    def ordered(self):
        parts = [self.life() for _ in range(self.pick(2, 3))]
        place = self.random.randrange(len(parts))
        parts[place] = s.Marked(parts[place], self.pick(1, 2))
        return s.Joint(tuple(parts))

    def stream(self, finite=False):
        growth = self.pick("", "", "", "I", "D")
        term = self.term() if finite or growth == "D" else self.pick(self.term(), s.INFINITY)
        steps = self.pick(1, 1, m, s.INFINITY) if growth else 1
        return {"term": term, "freq": self.freq(), "defer": self.pick(0, 0, f, t + 1), "growth": growth, "steps": steps}

    def annuity(self):
        two = (self.life(), self.life())
        special = [s.Reversion(two), s.AtLeast((self.life(), s.Term(self.term()))), s.Exactly(two, 1)]
        status, letter = self.pick(self.status(), self.status(), self.pick(*special)), self.pick("a", "a", "s")
        timing = self.pick("due", "due", "immediate", "complete" if letter == "a" else "due")
        return s.Annuity(status, timing=timing, letter=letter, **self.stream(letter == "s"))

    def certain(self):
        letter = self.pick("a", "s")
        return s.Certain(timing=self.pick("due", "immediate"), letter=letter, **self.stream(letter == "s"))

    def insurance(self):
        cover = self.pick("term", "endowment", "pure")
        status = self.pick(self.status(), self.status(), self.ordered()) if cover == "term" else self.status()
        return s.Insurance(status, cover=cover, **self.stream(cover != "term"))

    def premium(self):
        plain = s.Insurance(self.joint(), self.pick(n, 20), self.pick("term", "endowment", "pure"))
        premium = s.premium(self.pick(plain, self.insurance(), s.Annuity(self.life(), defer=n)), self.freq())
        return self.pick(premium, premium, premium.but(years=self.pick(h, 10, h + 1)))

    def reserve(self):
        reserve = s.Reserve(self.premium(), self.pick(t, 0, 5, t + 1))
        return self.pick(reserve, reserve, s.Zillmer(reserve, self.pick(h, 5, h + 1)))

    def probability(self):
        single = s.Single(self.age(), self.pick("1", "ad"))
        return self.pick(
            s.Survival(self.pick(self.status(), single), self.term()),
            s.Death(self.pick(self.status(), self.ordered(), single), self.term(), self.pick(0, self.term())),
            s.Death(s.Life(self.age()), self.term(), cause=self.pick("1", "2", "ad")),
            s.Expectation(self.status(), self.pick(s.INFINITY, self.term()), self.pick(1, s.INFINITY)),
        )

    def column(self):
        status, cause = self.joint(), ""
        if status == s.Life(x):
            cause = self.pick("", "2")
        return self.pick(
            s.Lives(status, cause),
            s.Deaths(status, self.term(), cause),
            s.Force(status, cause),
            s.CentralRate(status, self.term(), cause),
            s.Lived(status, self.pick(s.INFINITY, self.term())),
            s.FutureYears(status),
            s.Commutation(status, self.pick(*"DNSCMR"), self.pick(1, s.INFINITY)),
        )

    def rate(self):
        return self.pick(s.Nominal(self.pick("i", "d"), self.pick(m, 12)), s.UddFactor(self.pick("α", "β"), m))

    def name(self):
        return read_expression(self.pick(*NAMES.split("|")), VOCABULARY)

    def symbol(self):
        kinds = [self.annuity, self.certain, self.insurance, self.premium, self.reserve, self.probability, self.column]
        return self.pick(*kinds, self.rate, self.name, self.name, self.name)()

    def formula(self, depth=2):
        if not depth:
            return self.symbol()
        one, other = self.formula(depth - 1), self.formula(self.random.randrange(depth))
        return self.pick(
            *[s.add(one, other), s.sub(one, other), s.mul(one, other), s.mul(other, one), s.div(one, other)] * 2,
            s.neg(one),
            s.power(one, self.pick(2, -1, n, n - t, Rational(1, 2), 1 / m)),
            self.pick(s.exp(s.neg(one)), s.log(one), s.Extreme("min", (one, other)), s.Payment(t + 1, one)),
            self.pick(s.Sum, s.Product, s.Integral)(t, one, self.pick(0, 1), self.pick(n - 1, s.INFINITY)),
            self.pick(s.Derivative(t, one, t), s.Derivative(s.i, one, s.i), s.Limit(m, one, s.INFINITY)),
            self.pick(s.AtRate(one, self.pick(j, s.mul(2, j))), s.Moment(self.insurance())),
        )


@pytest.mark.parametrize("printer", [render.plain, render.latex])
@pytest.mark.parametrize(("depth", "count"), [(0, 400), (2, 100)])
def test_printed_formulas_read_back(printer, depth, count):
    formulas = Formulas(depth)
    for _ in range(count):
        formula = formulas.formula(depth)
        text = printer(formula)
        assert s.evaluated(read_expression(text, VOCABULARY)) == s.evaluated(formula), text


def test_formulas_survive_pickling():
    formulas = Formulas(7)
    for _ in range(100):
        formula = s.evaluated(formulas.formula())
        assert pickle.loads(pickle.dumps(formula)) == formula


def test_a_parsed_formula_is_a_sympy_expression():
    formula = actsym.parse("1 - d ä_<x:n> + sum(t = 1..n, v^t)")
    assert formula.free_symbols == {x, n, Symbol("d"), Symbol("v")}
    assert formula.subs({n: 10, x: 40}) == actsym.parse("1 - d ä_<40:10> + sum(t = 1..10, v^t)")
    assert formula.subs(t, 3) == formula
    assert actsym.parse(sympy.latex(formula)) == formula
    assert sympy.expand((actsym.parse("A_x") + 1) ** 2) == actsym.parse("A_x^2 + 2 A_x + 1")
