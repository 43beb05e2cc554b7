"""The verdict on one relation of a document. It is a misprint only when no other account of it is left."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr

from actsym import kernel
from actsym import symbols as s
from actsym.problem import Relation, Settings
from actsym.results import Counterexample, Status
from actsym.tasks.documents.identities import has_figures, has_lives, why_no_identity
from actsym.tasks.judge import Verdict, judge, within_a_year
from actsym.tasks.slips import Slip, suggest

ASSUMPTIONS = ("udd", "constant-force", "woolhouse2", "woolhouse3")
_UNIFORM = re.compile(r"\b(UDD|DUD)\b|uniform|gleichvert|一様|均匀|равномер", re.IGNORECASE)


@dataclass(frozen=True)
class Finding:
    """A `skipped` finding with a counterexample is false as it stands, but nothing yet shows it to be a misprint."""

    status: Status
    why: str = ""
    conditions: tuple[str, ...] = ()
    counterexample: Counterexample | None = None
    slip: Slip | None = None


@dataclass(frozen=True)
class Link:
    """A relation with what surrounds it.

    `context` is the sides before it in its chain. `conditions` are written beside it, and are None if they cannot be
    read. `nearby` is what the formulas round it suppose, and `prose` is the text that leads up to it.
    """

    relation: Relation
    settings: Settings
    context: tuple[Expr, ...]
    conditions: tuple[Relation, ...] | None
    prose: str

    @cached_property
    def stated(self) -> Settings:
        return self.settings.given(*self.conditions or ())

    @cached_property
    def excuse(self) -> str:
        return why_no_identity(self.relation)

    def proof(self) -> Finding | None:
        """Valid as it stands, under its conditions, or under a standard assumption."""
        for settings, under in self.attempts():
            theorem = kernel.decide(self.relation, settings, self.context)
            if isinstance(theorem, kernel.Theorem):
                return Finding("valid", under, (*Verdict("proved", theorem).conditions, *[under] * bool(under)))
        return None

    def attempts(self) -> Iterator[tuple[Settings, str]]:
        yield self.settings, ""
        if self.conditions:
            yield self.stated, "for " + ", ".join(map(str, self.conditions))
        if self.is_fractional and not self.settings.assumptions and self.relation.op != "≈":
            for name in ASSUMPTIONS:
                yield self.stated.assuming(name), f"under {name}"
            if self.durations and not self.conditions:
                in_a_year = Relation(s.add(*self.durations), "<=", s.ONE)
                for name in ASSUMPTIONS[:2]:
                    yield self.stated.given(in_a_year).assuming(name), f"under {name}, for {in_a_year}"

    @cached_property
    def nodes(self) -> list[Expr]:
        return list(s.walk(self.relation.left, self.relation.right))

    @cached_property
    def durations(self) -> list[Expr]:
        """The letters that may be parts of a year, in a formula about survival alone."""
        if any(isinstance(node, s.Stream | s.Binder | s.Commutation) for node in self.nodes):
            return []
        letters = {letter for node in self.nodes if isinstance(node, s.OnStatus) for letter in node.free_symbols}
        return sorted((letter for letter in letters if letter.name not in s.AGE_LETTERS), key=str)

    @property
    def is_fractional(self) -> bool:
        has_life = any(map(has_lives, (self.relation.left, self.relation.right)))
        return has_life and bool(self.durations or any(map(within_a_year, self.nodes)))

    def doubt(self, nearby: list[Relation]) -> Finding:
        """What to say of a relation that has no proof. `nearby` is what the formulas round it suppose."""
        if self.excuse and not self.is_arithmetic:
            return Finding("skipped", self.excuse)
        verdict = judge(self.relation, self.stated, self.context, rounded=True)
        if verdict.status == "proved":
            return Finding("valid", conditions=verdict.conditions)
        if self.excuse:
            return Finding("skipped", self.excuse)
        if verdict.status == "inconsistent":
            return Finding("skipped", verdict.reason)
        if verdict.status == "unknown":
            return Finding("unknown", verdict.reason)
        if self.conditions is None:
            return Finding("skipped", "the condition beside it cannot be read")
        for supposed in [*([each] for each in nearby), *[nearby] * (len(nearby) > 1)]:
            if kernel.holds(self.relation, self.stated.given(*supposed), self.context):
                return Finding("skipped", "it holds where " + " and ".join(map(str, supposed)))
        if verdict.notes:
            return Finding("skipped", verdict.notes[-1])
        if slip := self.slip():
            return Finding("invalid", slip.name, counterexample=verdict.counterexample, slip=slip)
        why = "it is no identity and no small edit makes it one, so it may be a hypothesis or a definition"
        return Finding("skipped", why, counterexample=verdict.counterexample)

    @property
    def is_arithmetic(self) -> bool:
        """Whether it can be worked out: from figures alone, or from the author's table, law and givens."""
        settings = self.settings
        has_data = bool(settings.table or settings.laws or settings.givens)
        return has_figures(self.relation.left, self.relation.right) and (has_data or not self.relation.free_symbols)

    def slip(self) -> Slip | None:
        slip = suggest(self.relation, self.stated, self.context)
        if slip is None and self.is_fractional and not self.settings.assumptions and _UNIFORM.search(self.prose):
            slip = suggest(self.relation, self.stated.assuming("udd"), self.context)
            return replace(slip, name=f"{slip.name}, under udd") if slip else None
        is_hypothesis = (
            slip and slip.relation.op != self.relation.op and slip.relation.op[0] in ("=", self.relation.op[0])
        )
        return None if is_hypothesis else slip
