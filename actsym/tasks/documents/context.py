"""The settings in force at a place in a document, and the ways in which its symbols may be meant."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from sympy import Expr

from actsym.errors import InputError, Undecided
from actsym.notation import read_settings
from actsym.notation.documents import Chain, Comment
from actsym.notation.formulas import expression_of, relations_of
from actsym.notation.syntax import Row
from actsym.problem import Relation, Task


@dataclass(frozen=True)
class Reading:
    """The author's settings, with at most one further `statement` that the author may have left to the prose."""

    task: Task
    statement: str = ""

    def expression(self, tree: Row | str, notes: list[str]) -> Expr | str:
        """What a side means, or why it cannot be read."""
        try:
            return tree if isinstance(tree, str) else expression_of(tree, self.task.vocabulary, notes, latex=True)
        except InputError as error:
            return error.message
        except Undecided as error:
            return str(error)

    def conditions(self, chain: Chain) -> tuple[Relation, ...] | None:
        """The conditions written beside a chain; None if one of them cannot be read."""
        found: list[Relation] = []
        for tree in chain.conditions:
            if tree is None:
                return None
            try:
                found += relations_of(tree, self.task.vocabulary, [], latex=True)
            except (InputError, Undecided):
                return None
        return tuple(found)


@dataclass
class Context:
    """`statements` are the lines of a problem file. A document in Japanese may follow the Japanese convention."""

    statements: str
    opener: Callable[[str], bytes] | None
    japanese: bool
    stated: Reading = field(init=False)

    def __post_init__(self) -> None:
        self.stated = Reading(read_settings(self.statements, self.opener))

    def adding(self, comment: Comment) -> Context:
        try:
            return Context(f"{self.statements}\n{comment.text}", self.opener, self.japanese)
        except InputError as error:
            raise type(error)(
                f"in this actsym comment, {error.message}", comment.line, error.column, error.source
            ) from None

    @cached_property
    def others(self) -> list[Reading]:
        """The readings with one more vocabulary."""
        found = []
        for statement in ["convention japan"] * self.japanese + ["decrements 1, 2", "use pension"]:
            with suppress(InputError):
                found.append(Reading(read_settings(f"{self.statements}\n{statement}", self.opener), statement))
        return found
