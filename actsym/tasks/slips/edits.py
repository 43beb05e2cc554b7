"""The small edits that undo familiar slips. Each is named by what was written, then what was meant."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from sympy import Add, Basic, Expr, Integer, Mul, Symbol

from actsym import symbols as s
from actsym.symbols import INFINITY, ONE, ZERO

Edits = Iterator[tuple[Basic, str]]

_COVERS = {"endowment": "endowment", "term": "term", "pure": "pure endowment"}
_GROWTHS = {"": "level", "I": "increasing", "D": "decreasing"}
_COLUMNS = {"D": "NC", "N": "DMS", "S": "NR", "C": "DM", "M": "NCR", "R": "MS"}
_PLACES = {
    "age": "age", "term": "term", "years": "term", "defer": "deferment", "time": "duration",
    "low": "lower limit", "high": "upper limit",
}  # fmt: skip


@dataclass
class Material:
    """What a claim mentions, which is what its writer may have mixed up or left out."""

    sides: tuple[Expr, ...]
    causes: tuple[str, ...] = ()

    @cached_property
    def nodes(self) -> list[Basic]:
        return list(s.walk(*self.sides))

    @cached_property
    def letters(self) -> list[Symbol]:
        free = set().union(*[side.free_symbols for side in self.sides]) - set(s.RATES)
        return [node for node in self.nodes if node in free]

    @cached_property
    def frequencies(self) -> list[Expr]:
        return list(dict.fromkeys([ONE, *(node.freq for node in self.nodes if hasattr(node, "freq"))]))

    @cached_property
    def spans(self) -> list[Expr]:
        """Terms, deferments and durations."""
        found = [getattr(node, name, ZERO) for node in self.nodes for name in ("term", "defer", "time", "years")]
        found += [node.exp for node in self.nodes if node.is_Pow and node.base == s.v]
        found += [letter for life in self.nodes if isinstance(life, s.Life) for letter in _durations(life.age)]
        bound = [side for side in self.sides if side.is_Symbol and side not in s.RATES]
        return self._free(span for span in [ONE, *bound, *found] if span not in (ZERO, INFINITY))[:5]

    @cached_property
    def statuses(self) -> list[s.Status]:
        found = [node.status for node in self.nodes if hasattr(node, "status")]
        return self._free(status for status in found if status.has_table)[:4]

    @cached_property
    def symbols(self) -> list[Expr]:
        return s.quantities(*self.sides)[:12]

    def _free(self, nodes: Iterator[Basic]) -> list[Basic]:
        return [node for node in dict.fromkeys(nodes) if node.free_symbols <= set(self.letters)]

    def factors(self, bound: tuple[Symbol, ...]) -> Iterator[tuple[Expr, str]]:
        """Factors that get lost. Inside a sum or integral, only those likeliest there."""
        spans = list(bound[-1:]) or self.spans
        yield from ((factor, "discount factor") for factor in dict.fromkeys([s.v, *map(s.discount, spans)]))
        yield s.add(1, s.i), "interest factor"
        pairs = [(status, span) for span in spans for status in self.statuses]
        yield from ((s.Survival(*pair), "survival factor") for pair in pairs)
        if bound:
            yield from ((s.Force(status.aged(span)), "force of mortality") for status, span in pairs)
            yield from ((s.Death(status.aged(span)), "death probability") for status, span in pairs)
            yield bound[-1], "factor"
            return
        yield from ((s.pure_endowment(*pair), "survival and discount factor") for pair in pairs)
        yield from ((s.Death(status), "death probability") for status in self.statuses)
        yield from ((s.Lives(status), "factor") for status in self.statuses)
        yield from ((s.sub(1, s.pure_endowment(*pair)), "factor") for pair in pairs if len(self.frequencies) > 1)
        rates = [s.nominal(letter, freq) for freq in self.frequencies for letter in "di"]
        amounts = [letter for letter in self.letters if letter.name not in s.AGE_LETTERS]
        numbers = [Integer(2), *(freq for freq in self.frequencies[1:] if freq is not INFINITY)]
        yield from ((factor, "factor") for factor in dict.fromkeys([*rates, *amounts, *numbers, *self.symbols]))
        yield from [(s.div(s.i, s.delta), "factor")] * (INFINITY in self.frequencies)

    @cached_property
    def terms(self) -> list[Expr]:
        """Terms that get lost."""
        found = [ONE, s.d, s.i, *map(s.discount, self.spans), *self.symbols, *self.spans]
        found += [s.pure_endowment(status, span) for status in self.statuses for span in self.spans]
        found += [s.mul(factor, s.Death(status)) for status in self.statuses for factor in (ONE, s.v)]
        found += [s.div(1, freq) for freq in self.frequencies if freq is not INFINITY]
        found += [s.mul(span, symbol) for span in self.spans[1:3] for symbol in self._at_ends(span)]
        lives = tuple(status for status in self.statuses if isinstance(status, s.Life))
        groups = [s.Joint(node.parts) for node in self.nodes if isinstance(node, s.Group) and not s.is_ordered(node)]
        single = [symbol for symbol in self.symbols if getattr(symbol, "status", None) in lives]
        found += [symbol.but(status=group) for group in groups[:2] for symbol in single]
        found += [unsigned(term) for side in self.sides for term in Add.make_args(side)]
        return list(dict.fromkeys(found))

    def _at_ends(self, span: Expr) -> list[Expr]:
        """What the last term of an increasing benefit multiplies: `n v^n`, `n _n E_x`, `n M_<x+n>`."""
        columns = [s.Commutation(status.aged(span), letter) for status in self.statuses[:1] for letter in "NM"]
        return [s.discount(span), *(s.pure_endowment(status, span) for status in self.statuses[:1]), *columns]


def _durations(age: Expr) -> list[Symbol]:
    return sorted((letter for letter in age.free_symbols if letter.name not in s.AGE_LETTERS), key=str)


def unsigned(term: Expr) -> Expr:
    first = Mul.make_args(term)[0]
    return s.neg(term) if first.is_Number and first < 0 else term


def look_alikes(node: Basic, near: Material) -> Edits:
    """Symbols that are written nearly alike."""
    if node in s.RATES:
        others = [s.d, s.i, s.v, s.delta, *(s.nominal(c, freq) for freq in near.frequencies[1:] for c in "di")]
        yield from ((other, f"{node} for {other}") for other in dict.fromkeys(others) if other != node)
        yield from [(s.add(1, s.i), "discounting for accumulating")] * (node == s.v)
    elif node == s.add(1, s.i):
        yield s.v, "accumulating for discounting"
    elif isinstance(node, s.Nominal):
        others = [s.nominal(letter, freq) for freq in [node.freq, *near.frequencies, INFINITY] for letter in "di"]
        yield from ((other, f"{node} for {other}") for other in dict.fromkeys(others) if other != node)
    elif isinstance(node, s.UddFactor):
        other = "αβ".replace(node.letter, "")
        yield node.but(letter=other), f"{node.letter} for {other}"
    elif isinstance(node, s.Stream):
        yield from _stream_alikes(node)
    elif isinstance(node, s.OnStatus):
        yield from _table_alikes(node)
    elif isinstance(node, s.Premium) and node.years is not INFINITY and node.benefit.term is INFINITY:
        yield s.Survival(node.benefit.status, node.years), "P for p"
    elif isinstance(node, s.Moment):
        yield node.body, "second moment for first"
        yield s.power(node.body, 2), "second moment for square"
    elif node.is_Pow and node.exp == 2 and isinstance(node.base, s.Stream):
        yield s.Moment(node.base), "square for second moment"
    elif isinstance(node, s.Group):
        yield from _group_alikes(node)
    elif isinstance(node, s.Life):
        yield from _life_alikes(node, near)
    if isinstance(node, s.Stream) and any(isinstance(other, s.Moment) for other in near.nodes):
        yield s.power(node, 2), "a missing square"
        yield s.Moment(node), "first moment for second"
    if hasattr(node, "freq") and not isinstance(node, s.Nominal):
        for freq in dict.fromkeys([*near.frequencies, INFINITY]):
            if freq != node.freq and (freq in (ONE, INFINITY) or not isinstance(node, s.OnStatus)):
                yield node.but(freq=freq), f"{_how_often(node.freq)} for {_how_often(freq)}"
    if hasattr(node, "cause"):
        causes = [cause for cause in ("", *near.causes) if cause != node.cause]
        yield from ((node.but(cause=cause), "the wrong decrement") for cause in causes)


def _life_alikes(life: s.Life, near: Material) -> Edits:
    if isinstance(life, s.Single):
        yield from ((life.but(table=cause), "the wrong decrement") for cause in near.causes)
    elif isinstance(life, s.Select):
        yield s.Life(life.age, life.table), "select for ultimate"
        yield life.but(selected=life.age), "the wrong age at selection"
    for other in near.nodes if not isinstance(life, s.Single) else ():
        if isinstance(other, s.Select):
            name = "the wrong age at selection" if isinstance(life, s.Select) else "ultimate for select"
            yield other.but(age=life.age), name


def _how_often(freq: Expr) -> str:
    return "yearly" if freq is ONE else "continuous" if freq is INFINITY else f"{freq}-thly"


def _stream_alikes(node: s.Stream) -> Edits:
    if isinstance(node, s.Payments):
        timing = "immediate" if node.timing == "due" else "due"
        yield node.but(timing=timing), f"{node.timing} for {timing}"
        if node.letter == "s":
            yield node.but(letter="a"), "accumulated for present value"
        elif node.term is not INFINITY:
            yield node.but(letter="s"), "present for accumulated value"
    elif node.term is not INFINITY:
        yield from ((node.but(cover=cover), f"{_COVERS[node.cover]} for {name}") for cover, name in _COVERS.items())
    yield from ((node.but(growth=growth), f"{_GROWTHS[node.growth]} for {name}") for growth, name in _GROWTHS.items())
    if isinstance(node, s.Annuity) and node.term is not INFINITY:
        yield s.Certain(*node.args[1:]), "a life annuity for an annuity-certain"
    if isinstance(node, s.Insurance) and node.cover == "pure":
        yield s.Survival(node.status, node.term), "an extra discount factor"


def _table_alikes(node: s.OnStatus) -> Edits:
    if isinstance(node, s.Survival):
        yield s.Death(node.status, node.term), "p for q"
        yield from [(s.pure_endowment(node.status, node.term), "a missing discount factor")] * (node.term is not ONE)
    elif isinstance(node, s.Death):
        yield from [(s.Survival(node.status, node.term), "q for p")] * (node.defer is ZERO)
        if node.defer is ZERO and node.term is not ONE:
            yield node.but(term=ONE, defer=node.term), "a term for a deferment"
        elif node.defer is not ZERO:
            yield node.but(term=node.defer, defer=ZERO if node.term is ONE else node.term), "a deferment for a term"
            yield node.but(status=node.status.aged(node.defer), defer=ZERO), "an extra survival factor"
        if node.cause and type(node.status) is s.Life:
            single = s.Single(node.status.age, node.cause)
            yield node.but(status=single, cause=""), "a dependent for an independent rate"
        elif isinstance(node.status, s.Single):
            life, cause = s.Life(node.status.age), node.status.table
            yield node.but(status=life, cause=cause), "an independent for a dependent rate"
    elif isinstance(node, s.Commutation):
        yield from ((node.but(letter=letter), f"{node.letter} for {letter}") for letter in _COLUMNS[node.letter])
        yield from [(s.Lives(node.status), "D for l")] * (node.letter == "D")
    elif isinstance(node, s.Lives):
        yield s.Deaths(node.status, cause=node.cause), "l for d"
        yield s.Commutation(node.status, "D"), "l for D"
        yield s.Lived(node.status), "l for L"
    elif isinstance(node, s.Deaths):
        yield s.Lives(node.status, node.cause), "d for l"
    elif isinstance(node, s.Lived):
        yield s.Lives(node.status), f"{'T' if node.term is INFINITY else 'L'} for l"


def _group_alikes(node: s.Group) -> Edits:
    if s.is_ordered(node):
        bare = [part.part if isinstance(part, s.Marked) else part for part in node.parts]
        for k, part in enumerate(bare):
            for place in range(1, len(bare) + 1):
                yield s.joint(*bare[:k], s.Marked(part, place), *bare[k + 1 :]), "the wrong order of deaths"
    elif isinstance(node, s.Reversion):
        yield s.Reversion(node.parts[::-1]), "the lives exchanged"
    elif isinstance(node, s.Joint):
        yield s.AtLeast(node.parts), "joint life for last survivor"
        yield from ((s.joint(*node.parts[:k], *node.parts[k + 1 :]), "an extra life") for k in range(len(node.parts)))
    elif isinstance(node, s.Exactly):
        yield s.AtLeast(*node.args), "exactly for at least"
    else:
        yield s.Joint(node.parts), "last survivor for joint life"
        yield s.Exactly(*node.args), "at least for exactly"


def off_by_one(node: Basic, near: Material) -> Edits:
    yield from _indices_changed(node, lambda value: [value + 1, value - 1], "{} off by one")
    for step in (ONE, -ONE):
        if isinstance(node, s.Group):
            yield node.aged(step), "ages off by one"
        elif isinstance(node, s.Stream) and hasattr(node, "status") and node.term is not INFINITY:
            yield node.but(status=node.status.aged(step), term=node.term - step), "age and term off by one"
        elif isinstance(node, s.Range) and node.high is not INFINITY:
            yield node.but(low=node.low + step, high=node.high + step), "limits off by one"


def wrong_index(node: Basic, near: Material) -> Edits:
    def others(value: Expr) -> list[Expr]:
        terms = Add.make_args(value)
        found = [value - k * term for term in terms for k in (1, 2) if len(terms) > 1] + [-value] * (len(terms) > 1)
        pairs = permutations(near.letters[:6], 2)
        found += [value.xreplace({old: new}) for old, new in pairs if value.has(old) and _same_kind(old, new)]
        return found + [value + sign * span for span in near.spans[1:4] for sign in (1, -1)]

    yield from _indices_changed(node, others, "the wrong {}")
    if getattr(node, "defer", ZERO) is not ZERO:
        yield node.but(defer=ZERO), "an extra deferment"
    if isinstance(node, s.Annuity | s.Insurance | s.Expectation):
        if node.term is not INFINITY:
            yield node.but(term=INFINITY), "temporary for whole life"
        for span in near.spans:
            if node.term is not INFINITY:
                yield node.but(status=node.status.aged(span), term=node.term - span), "the wrong age and term"
                continue
            yield node.but(term=span), "whole life for temporary"
            if isinstance(node, s.Insurance):
                yield node.but(term=span, cover="endowment"), "whole life for endowment"
    if hasattr(node, "status"):
        for status in near.statuses:
            yield node.but(status=status), f"the wrong {'age' if _people(status) == _people(node.status) else 'life'}"


def _people(status: s.Status) -> list[set[str]]:
    return [{letter.name for letter in life.age.free_symbols} & s.AGE_LETTERS for life in status.lives()]


def _same_kind(old: Symbol, new: Symbol) -> bool:
    return (old.name in s.AGE_LETTERS) == (new.name in s.AGE_LETTERS)


def _indices_changed(node: Basic, changes: Callable[[Expr], list[Expr]], name: str) -> Edits:
    if node.is_Pow and node.exp != -1 and not node.exp.has(s.Quantity):
        yield from ((_raised(node.base, new), name.format("exponent")) for new in changes(s.index(node.exp)))
    elif node == s.v:
        yield from ((s.discount(new), name.format("exponent")) for new in changes(ONE) if new != 0)
    elif isinstance(node, s.Sequence):
        for place in ("left", "lower", "arguments"):
            for value in getattr(node, place)[:1]:
                rest = getattr(node, place)[1:]
                yield from ((node.but(**{place: (new, *rest)}), name.format("index")) for new in changes(value))
    for field in filter(_PLACES.__contains__, getattr(node, "fields", ())):
        value = getattr(node, field)
        if value is not INFINITY and (field != "defer" or value is not ZERO):
            yield from ((node.but(**{field: new}), name.format(_PLACES[field])) for new in changes(value))


def _raised(base: Expr, exponent: Expr) -> Expr:
    return ONE if exponent == 0 else s.power(base, exponent)


def wrong_letter(node: Basic, near: Material) -> Edits:
    if node.is_Integer and node != -1:
        yield from ((node + step, "a number off by one") for step in (1, -1) if node + step != 0)
    elif node in s.RATES:
        amounts = (other for other in near.letters if other.name not in s.AGE_LETTERS)
        yield from ((other, f"{node} for {other}") for other in amounts)
    elif isinstance(node, Symbol):
        yield from ((other, f"{node} for {other}") for other in near.letters)
        yield from ((s.add(node, step), "a factor off by one") for step in (1, -1))
    elif isinstance(node, s.Quantity) and not isinstance(node, s.Binder) and node not in near.sides:
        yield from ((other, f"{node} for {other}") for other in near.symbols if not isinstance(other, s.Binder))
    elif isinstance(node, s.Life) and node.age.is_Add and (years := node.age.as_coeff_Add()[0]) > 0:
        times = (other for other in near.letters if other.name not in s.AGE_LETTERS)
        yield from ((node.but(age=node.age - years + time), f"{years} for {time}") for time in times)
    if isinstance(node, s.Annuity) and node.letter == "a":
        yield s.Insurance(node.status, node.term, "endowment", node.freq), "an annuity for an insurance"
    elif isinstance(node, s.Insurance):
        yield s.Annuity(node.status, node.term, "due", node.freq), "an insurance for an annuity"
        yield s.premium(node), "a single for a yearly premium"
    elif isinstance(node, s.Premium):
        yield node.benefit, "a yearly for a single premium"


def within(node: Basic, near: Material, edit: Callable[[Basic, Material], Edits]) -> Edits:
    """The edits of a node and, for a symbol, of its status, benefit or premium."""
    yield from ((new, name) for new, name in edit(node, near) if new != node)
    for field in ("status", "part", "benefit", "premium", "reserve"):
        if field in getattr(node, "fields", ()):
            inner = getattr(node, field)
            for new, name in within(inner, near, edit):
                if isinstance(new, s.Status) or type(new) is type(inner):
                    yield _with_part(node, field, new), name
    if isinstance(node, s.Group):
        for k, part in enumerate(node.parts):
            for new, name in within(part, near, edit):
                yield node.but(parts=(*node.parts[:k], new, *node.parts[k + 1 :])), name


def _with_part(node: s.Node, field: str, new: Basic) -> Basic:
    if isinstance(node, s.Premium) and node.years == s.usual_years(node.benefit):
        return s.premium(new, node.freq)
    return node.but(**{field: new})
