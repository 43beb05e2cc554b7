"""Reading one formula, in plain notation or LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from sympy import Expr

from actsym.notation import plain
from actsym.notation.bounds import check_length
from actsym.notation.reader import Reader
from actsym.notation.spans import Span
from actsym.notation.syntax import Row
from actsym.notation.vocabulary import Formula, PolicyNeeded, Vocabulary
from actsym.problem import Relation

Value = TypeVar("Value")

_LATEX = re.compile(r"[\\$&]|\{\s*\}\s*[_^]")


def parse(span: Span) -> Formula:
    with span.locating():
        check_length(span.text)
        if not _LATEX.search(span.text):
            return Formula(plain.parse(span.text), False, span)
        from actsym.notation import latex

        return Formula(latex.parse(span.text), True, span)


def meaning(formula: Formula, read: Callable[[Reader, Row], Value], vocabulary: Vocabulary, notes: list[str]) -> Value:
    with formula.span.locating():
        return read(Reader(vocabulary, notes, formula.row, formula.latex), formula.row)


def read_expression(text: str, vocabulary: object = None, notes: list[str] | None = None) -> Expr:
    """The expression that a formula stands for, under a task's `vocabulary`. Doubtful readings are added to `notes`."""
    formula = parse(Span.whole(text))
    with formula.span.locating():
        return expression_of(formula.row, vocabulary, notes, formula.latex)


def read_relations(text: str, vocabulary: object = None, notes: list[str] | None = None) -> tuple[Relation, ...]:
    """The links of a relation or chain: `a = b = c` has two."""
    formula = parse(Span.whole(text))
    with formula.span.locating():
        return relations_of(formula.row, vocabulary, notes, formula.latex)


def expression_of(row: Row, vocabulary: object = None, notes: list[str] | None = None, latex: bool = True) -> Expr:
    """`read_expression` for a syntax tree. The column of an error is its offset, from 1."""
    return _alone(Reader.expression, row, vocabulary, notes, latex)


def relations_of(
    row: Row, vocabulary: object = None, notes: list[str] | None = None, latex: bool = True
) -> tuple[Relation, ...]:
    return _alone(Reader.relations, row, vocabulary, notes, latex)


def _alone(
    read: Callable[[Reader, Row], Value], row: Row, vocabulary: object, notes: list[str] | None, latex: bool
) -> Value:
    known = vocabulary if isinstance(vocabulary, Vocabulary) else Vocabulary()
    notes = [] if notes is None else notes
    try:
        return read(Reader(known, notes, row, latex), row)
    except PolicyNeeded:
        return read(Reader(replace(known, default_policy=True), notes, row, latex), row)
