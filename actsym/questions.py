"""What people ask at the command line, in Python or on the page, made into tasks.

Each way of asking is rewritten as a problem file, so there is one reader. A formula or a setting that arrives by itself
is put on one line, and so can never add a statement.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from actsym import files, limits, render
from actsym.errors import InputError
from actsym.problem import Check, Task, Verify

SETTINGS = (
    "use", "convention", "decrements", "population", "table", "unknown", "policy", "let", "law", "assume", "given",
)  # fmt: skip
"""In the order in which they are stated: each may use the names that those before it bring."""

SETTING = re.compile(rf"[ \t]*({'|'.join(SETTINGS)}|rule):?\s", re.IGNORECASE)
TASK = re.compile(r"^[ \t]*(prove|verify|simplify|find|check)\b", re.MULTILINE | re.IGNORECASE)

_MACRO = re.compile(r"\s*\\(?:(?:re)?newcommand|def)\b")
_NUMBERS = re.compile(r"^[ \t]*(given|table|law)\b", re.MULTILINE | re.IGNORECASE)
_ENCLOSED = re.compile(r"\([^()]*\)|\{[^{}]*\}|[_^]<[^<>]*>")
_RELATION = re.compile(r"[=＝<>≈≒≤≦≥≧≠]|\]\s*~|\\(?:[lgn]eq?|[lg]t|approx|doteq|sim)(?![a-z])")


def opener(folder: Path | None, confined: bool = False) -> Callable[[str], bytes] | None:
    return None if folder is None else files.opener(folder, confined)


def problem(text: str, folder: Path | None = None, confined: bool = False) -> list[Task]:
    """A problem file's tasks. It may name files from `folder`, only inside it if `confined`, and none without one."""
    from actsym import notation

    return notation.read_problem(text, opener(folder, confined))


def one_line(formula: Any) -> str:
    """Text without its comments and line breaks, or a SymPy expression in plain notation."""
    text = formula if isinstance(formula, str) else render.plain(formula)
    return " ".join(line.partition("#")[0].strip() for line in text.splitlines()).strip()


def listed(keyword: str, items: Any, separator: str = ", ") -> str:
    """A clause such as ` in A_x, d`; nothing where there are no items."""
    texts = list(map(one_line, _several(items)))
    return f" {keyword} {separator.join(texts)}" if texts else ""


def statements(settings: Mapping[str, Any]) -> tuple[str, ...]:
    """The settings as lines of a problem file. Each is one text, or several."""
    if strange := settings.keys() - SETTINGS:
        raise TypeError(f"{strange.pop()!r} is not a setting; the settings are {', '.join(SETTINGS)}")
    return tuple(
        f"{keyword} {_source(str(value)) if keyword in ('table', 'use') else one_line(value)}"
        for keyword in SETTINGS
        for value in _several(settings.get(keyword))
    )


def _several(items: Any) -> Iterable[Any]:
    return () if items is None else items if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def _source(name: str) -> str:
    """A table or library: a word as it is, and a file's name in quotes."""
    name = name.strip('"')
    if '"' in name or len(name.splitlines()) > 1:
        raise InputError("the name of a table or library cannot hold a quotation mark or a line break")
    return name if name.isidentifier() else f'"{name}"'


def single(statement: str, settings: Sequence[str]) -> list[Task]:
    """The one task that a statement sets. Files are named from the current folder."""
    return problem("\n".join([*settings, statement]), Path())


def answer_check(answer: Any, key: Any, using: Any, settings: Sequence[str]) -> list[Task]:
    """The answer may be a student's, so it is read apart: it cannot bring a key or a `using` of its own."""
    from actsym import notation

    (task,) = single(f"check 0 against {one_line(key)}{listed('using', using)}", settings)
    assert isinstance(task, Check)
    notes = list(task.notes)
    expr = notation.read_expression(one_line(answer), task.vocabulary, notes)
    return [replace(task, answer=expr, notes=tuple(notes))]


def has_relation(formula: str) -> bool:
    """Whether a relation sign stands outside every bracket and script."""
    for _ in range(limits.NESTING):
        formula = _ENCLOSED.sub("", formula)
    return bool(_RELATION.search(formula))


def derivation(text: str, settings: Sequence[str] = (), folder: Path | None = None) -> list[Task]:
    """A problem file, or just the lines of a derivation after any settings. Line numbers remain those of `text`."""
    return _with_statement("verify", text, settings, folder)


def draft(text: str) -> list[Task]:
    """Whatever is typed on the page.

    Without a task, several lines are verified and a relation is proved; an expression is found from any givens, or
    else simplified.
    """
    lines = text.split("\n")
    body = [line for line in lines[_preamble(lines) :] if one_line(line)]
    alone = "find" if _NUMBERS.search(text) else "simplify"
    keyword = "verify" if len(body) != 1 else "prove" if has_relation(body[0]) else alone
    return _with_statement(keyword, text, (), None)


def _preamble(lines: list[str]) -> int:
    """How many of the first lines are settings, macros and comments."""
    others = (k for k, line in enumerate(lines) if one_line(line) and not (SETTING.match(line) or _MACRO.match(line)))
    return next(others, len(lines))


def _with_statement(keyword: str, text: str, settings: Sequence[str], folder: Path | None) -> list[Task]:
    lines = re.split(r"\r\n|\r|\n", text)
    start = len(lines) if TASK.search(text) else _preamble(lines)
    body = [keyword, *(" " + line for line in lines[start:])] if lines[start:] else []

    def origin(line: int) -> int:
        line -= len(settings)
        return max(line - (line > start + 1), 1)

    try:
        found = problem("\n".join([*settings, *lines[:start], *body]), folder)
    except InputError as error:
        added = int(error.line > len(settings) + start + 1)
        raise type(error)(
            error.message, origin(error.line), max(error.column - added, 1), error.source[added:]
        ) from None
    return [_renumbered(task, origin) for task in found]


def _renumbered(task: Task, origin: Callable[[int], int]) -> Task:
    if isinstance(task, Verify):
        task = replace(task, links=tuple(replace(link, line=origin(link.line)) for link in task.links))
    return replace(task, line=origin(task.line))
