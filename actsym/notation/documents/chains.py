"""The formulas of a document as chains of syntax trees, followed across rows and displays."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from actsym.errors import InputError
from actsym.notation.documents.pages import Kind, Page, page_of
from actsym.notation.documents.spans import Opener, Span, spans
from actsym.notation.latex import Macros
from actsym.notation.latex.clauses import Clause, is_relation
from actsym.notation.latex.reader import condition, display
from actsym.notation.latex.tokens import Token
from actsym.notation.latex.tree import tree
from actsym.notation.syntax import Row

PROSE_BEFORE = 600  # characters before a formula in which its assumptions may be named
PROSE_IN_A_CHAIN = 300  # characters between two displays, beyond which the second no longer continues the first


@dataclass(frozen=True)
class Side:
    """One expression of a chain with the sign before it. `tree` is the reason instead, where it cannot be read."""

    sign: str
    tree: Row | str
    line: int
    defines: bool = False


@dataclass(frozen=True)
class Chain:
    """`a = b <= c`. The `conditions` are written beside it, and one that is None cannot be read.

    `passed_over` is a reason not to judge it at all. It runs from the offset `start` to `end`, after the `prose`.
    """

    sides: tuple[Side, ...]
    line: int
    start: int
    end: int
    prose: str
    conditions: tuple[Row | None, ...] = ()
    notes: tuple[str, ...] = ()
    passed_over: str = ""


@dataclass(frozen=True)
class Comment:
    """Statements of a problem file that the author has addressed to actsym."""

    text: str
    line: int


@dataclass
class _Draft:
    """A chain that the next display may still continue."""

    clause: Clause
    span: Span
    notes: list[str] = field(default_factory=list)
    conditions: list[Clause] = field(default_factory=list)
    passed_over: str = ""


def read_document(text: str, kind: Kind, opener: Opener | None = None) -> list[Chain | Comment]:
    """Every relation in the text, and every `actsym:` comment, in order. A symbol that is only mentioned is no chain."""
    page = page_of(text, kind)
    reader = _Reader(page)
    for span in spans(page.text, reader.macros, opener):
        reader.read(span)
    reader.hear(len(page.text))
    return [each for found in reader.found for each in ([found] if isinstance(found, Comment) else _chain(found, page))]


class _Reader:
    def __init__(self, page: Page) -> None:
        self.page = page
        self.macros: Macros = {}
        self.comments = deque(page.comments)
        self.found: list[_Draft | Comment] = []
        self.latest: list[_Draft] = []  # the formulas of the latest piece of mathematics
        self.displayed: _Draft | None = None  # the last chain of the latest display
        self.skipping = self.off = False

    def hear(self, until: int) -> None:
        """Take in the comments up to an offset. A `skip` at the end of a formula's line is about that formula."""
        while self.comments and self.comments[0][0] < until:
            at, said = self.comments.popleft()
            line = self.page.line(at)
            if said in ("off", "on"):
                self.off = said == "off"
            elif said.split()[:1] != ["skip"]:
                self.found.append(Comment(said, line))
            elif self.latest and self.page.line(self.latest[-1].span.end - 1) == line:
                for draft in self.latest:
                    draft.passed_over = _SKIPPED
            else:
                self.skipping = True

    def read(self, span: Span) -> None:
        self.hear(span.end)
        notes: list[str] = []
        try:
            clauses = display(self.page.text, span.start, span.end, self.macros, notes)
        except InputError as error:
            clauses, span = [], Span(span.start, span.end, span.displayed, error.message)
        if span.flaw and not clauses:
            clauses = [Clause([Token("=", span.start, kind="SIGN")])]
        claims = [clause for clause in clauses if clause.role != "condition"]
        conditions = [clause for clause in clauses if clause.role == "condition"]
        drafts = [self.draft(clause, span, first=clause is clauses[0]) for clause in claims]
        for k, draft in enumerate(drafts):
            draft.span = span
            draft.notes += notes
            draft.conditions += conditions + [claim for claim in claims[max(k - 1, 0) : k] if claim.role == "premise"]
            draft.passed_over = _SKIPPED if self.skipping or self.off else draft.passed_over or span.flaw
        self.latest = drafts
        self.skipping &= not any(clause.sides()[1] for clause in claims)
        if span.displayed and drafts:
            self.displayed = drafts[-1]

    def draft(self, clause: Clause, span: Span, first: bool) -> _Draft:
        above = self.displayed if span.displayed else self.latest[-1] if self.latest else None
        if above and first and not span.flaw:
            prose = self.page.text[above.span.end : min(span.start, above.span.end + 10 * PROSE_IN_A_CHAIN)].strip()
            adjacent = not any(map(str.isalpha, prose))
            resumes = span.displayed and is_relation(clause.terminals[0]) and len(prose) <= PROSE_IN_A_CHAIN
            if above.clause.runs_on_to(clause) and (adjacent or resumes):
                above.clause.extend(clause)
                return above
        draft = _Draft(clause, span)
        self.found.append(draft)
        return draft


_SKIPPED = "a comment says to skip it"


def _chain(draft: _Draft, page: Page) -> Iterator[Chain]:
    parts, signs = draft.clause.sides()
    if not signs:
        return
    start = draft.clause.terminals[0]
    sides = [
        Side(sign.text if k else "", _tree(part), page.line(sign.at), sign.kind == "DEFINES")
        for k, (part, sign) in enumerate(zip(parts, [start, *signs], strict=True))
    ]
    conditions = tuple(map(_condition, draft.conditions))
    notes = tuple(dict.fromkeys(draft.notes))
    prose = page.text[max(start.at - PROSE_BEFORE, 0) : start.at + 100]
    yield Chain(
        tuple(sides), page.line(start.at), start.at, draft.span.end, prose, conditions, notes, draft.passed_over
    )


def _tree(terminals: list[Token]) -> Row | str:
    try:
        return tree(terminals) if terminals else "one side of it is missing"
    except InputError as error:
        return error.message


def _condition(clause: Clause) -> Row | None:
    try:
        return condition(clause)
    except InputError:
        return None
