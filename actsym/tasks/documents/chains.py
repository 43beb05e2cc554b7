"""The verdict on a formula or chain of a document, from the findings on its links."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import cast

from actsym import limits
from actsym.errors import InputError, OutOfTime, Undecided
from actsym.notation.documents import Chain
from actsym.problem import Operator, Relation
from actsym.results import LineResult, Result, Status
from actsym.tasks.documents.context import Context, Reading
from actsym.tasks.documents.identities import own_symbols
from actsym.tasks.documents.links import Finding, Link

BEFORE, AFTER = 500, 200  # characters round a formula in which another may state what it takes for granted
_WORST_FIRST: tuple[Status, ...] = ("invalid", "unknown", "skipped", "valid")


def check(chain: Chain, context: Context, neighbours: list[Chain], timeout: float) -> Result:
    if chain.passed_over:
        return Result(task="verify", status="skipped", reason=chain.passed_over, line=chain.line)
    checker = _Checker(chain, context, neighbours)
    with suppress(OutOfTime), limits.time_limit(timeout):
        checker.run()
    return checker.result()


class _Read:
    """A chain under one reading. Side k and the one after it make link k."""

    def __init__(self, chain: Chain, reading: Reading) -> None:
        self.chain, self.reading = chain, reading
        self.notes = list(chain.notes)
        self.sides = [reading.expression(side.tree, self.notes) for side in chain.sides]
        self.conditions = reading.conditions(chain)

    def link(self, k: int, start: int | None = None) -> Link | None:
        """Link k, or the relation from an earlier side to its end. None where a side cannot be read."""
        start = k if start is None else start
        left, right = self.sides[start], self.sides[k + 1]
        if isinstance(left, str) or isinstance(right, str):
            return None
        relation = Relation(left, cast(Operator, self.chain.sides[k + 1].sign), right)
        before = tuple(side for side in self.sides[max(start - 3, 0) : start] if not isinstance(side, str))
        return Link(relation, self.reading.task.settings, before, self.conditions, self.chain.prose)


class _Checker:
    def __init__(self, chain: Chain, context: Context, neighbours: list[Chain]) -> None:
        self.chain, self.context, self.neighbours = chain, context, neighbours
        self.links: list[Link | None] = [None] * (len(chain.sides) - 1)
        self.findings = [Finding("unknown", "the time limit was reached")] * len(self.links)
        self.notes: list[str] = []

    @cached_property
    def stated(self) -> _Read:
        return _Read(self.chain, self.context.stated)

    @cached_property
    def others(self) -> list[_Read]:
        """The other readings that make a difference to this chain."""
        found = [_Read(self.chain, reading) for reading in self.context.others]
        return [read for read in found if read.sides != self.stated.sides]

    @cached_property
    def nearby(self) -> list[Relation]:
        """The values and hypotheses that are stated close to the chain."""
        chain, found = self.chain, []
        for other in self.neighbours:
            if other is not chain and chain.start - BEFORE < other.end and other.start < chain.end + AFTER:
                read = _Read(other, self.context.stated)
                links = [link for k in range(len(read.sides) - 1) if (link := read.link(k))]
                found += [link.relation for link in links if link.excuse and not own_symbols(link.relation.left)]
        return list(dict.fromkeys(found))

    def run(self) -> None:
        self.notes = self.stated.notes
        for k in range(len(self.links)):
            try:
                self.findings[k] = self.finding(k)
            except (Undecided, InputError) as error:
                self.findings[k] = Finding("unknown", getattr(error, "message", str(error)))
        self.blame_sides()

    def finding(self, k: int) -> Finding:
        self.links[k] = link = self.stated.link(k)
        if link and (proof := link.proof()):
            return proof
        rivals = [
            (read, rival)
            for read in self.others
            if (rival := read.link(k)) and (not link or rival.relation != link.relation)
        ]
        for read, rival in rivals:
            if proof := rival.proof():
                self.links[k], under = rival, f"with `{read.reading.statement}`"
                return replace(proof, why=under, conditions=(*proof.conditions, under))
        if link is None:
            return Finding("skipped", next(side for side in self.stated.sides[k : k + 2] if isinstance(side, str)))
        if self.chain.sides[k + 1].defines:
            return Finding("skipped", "it is a definition")
        for read, rival in rivals:
            if read.reading.statement == "convention japan":
                self.links[k] = link = rival
        return link.doubt([] if link.excuse else self.nearby)

    def blame_sides(self) -> None:
        """One wrong side breaks two links, and is reported once. A chain that holds without it needs no small edit."""
        for k, (into, out) in enumerate(pairwise(self.findings)):
            if into.counterexample and out.counterexample and self.findings[k] is into:
                bridge = self.stated.link(k + 1, start=k)
                if bridge and bridge.relation.op == self.chain.sides[k + 1].sign and bridge.proof():
                    why = into.why if into.slip else "the chain holds without this step"
                    self.findings[k] = replace(into, status="invalid", why=why)
                    self.findings[k + 1] = Finding("valid", "it follows from the side before the wrong one")

    def result(self) -> Result:
        lines = tuple(self.lines())
        counted = self.findings[self.opens_with_a_name() :]
        status = next(status for status in _WORST_FIRST if any(finding.status == status for finding in counted))
        worst = next(finding for finding in counted if finding.status == status)
        conditions = [condition for finding in counted for condition in finding.conditions if status == "valid"]
        return Result(
            task="verify",
            status=status,
            read=tuple(line.relation for line in lines) or None,
            conditions=tuple(dict.fromkeys(conditions)),
            notes=tuple(dict.fromkeys(self.notes)),
            reason="" if status == "valid" else worst.why,
            counterexample=worst.counterexample if status == "invalid" else None,
            suggestion=worst.slip.relation if worst.slip else None,
            lines=lines,
            first_error=next((line.line for line in lines if line.status == "invalid"), None),
            line=self.chain.line,
        )

    def opens_with_a_name(self) -> bool:
        """In `X = a = b` the first link only gives the rest a name."""
        first = self.links[0]
        if len(self.links) == 1 or first is None or self.findings[0].status != "skipped":
            return False
        return self.chain.sides[1].defines or first.relation.left in own_symbols(first.relation.left)

    def lines(self) -> Iterator[LineResult]:
        for k, (link, finding) in enumerate(zip(self.links, self.findings, strict=True)):
            if link:
                slip = finding.slip
                yield LineResult(
                    self.chain.sides[k + 1].line,
                    link.relation,
                    finding.status,
                    finding.why,
                    continues=k > 0 and self.links[k - 1] is not None,
                    counterexample=finding.counterexample if finding.status == "invalid" else None,
                    suggestion=slip.relation if slip else None,
                    fault=slip.fault if slip else None,
                )
