"""Answering problems and documents, and printing what comes back in the chosen format."""

from __future__ import annotations

import json
import re
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Self

import click

from actsym import workers
from actsym.cli import console
from actsym.errors import InputError
from actsym.render import to_json
from actsym.render.outline import UNDECIDED
from actsym.render.report_text import tally
from actsym.workers import Answered
from actsym.workers.jobs import Read, Show

FAILED, BAD_INPUT, UNSETTLED = 1, 2, 3
DOCUMENT_STATUSES = ("valid", "invalid", "unknown", "skipped")


class Output:
    """Prints each result as it arrives. A subclass for each format says how."""

    def __init__(self, details: bool, timeout: float) -> None:
        self.details, self.timeout = details, timeout
        self.worker = workers.Worker()
        self._outcomes: set[int] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        self.worker.close()
        if kind is None:
            self.close()

    @property
    def exit_status(self) -> int:
        return next((status for status in (BAD_INPUT, FAILED, UNSETTLED) if status in self._outcomes), 0)

    def problem(self, read: Read, name: str = "") -> None:
        """Answer the tasks that `read` gives. `name` is that of their file."""
        self.report(name, lambda: workers.answer(self.worker, read, self.shower(name, False), self.timeout), False)

    def document(self, document: workers.Document, name: str) -> None:
        def findings() -> list[Answered]:
            with console.progress(name) as advance:
                return workers.proofread(self.worker, document, self.shower(name, True), self.timeout, advance)

        self.report(name, findings, True)

    def refuse(self, error: InputError, name: str) -> None:
        self._outcomes.add(BAD_INPUT)
        self.end(name, [], 0.0, error, False)

    def report(self, name: str, work: Callable[[], Iterable[Answered]], is_document: bool) -> None:
        start, error, answers = time.perf_counter(), None, []
        try:
            for answered in work():
                answers.append(answered)
                self.each(answered, name, is_document)
                if not answered.ok:
                    self._outcomes.add(UNSETTLED if answered.status in UNDECIDED else FAILED)
        except InputError as fault:
            error = fault
            self._outcomes.add(BAD_INPUT)
        self.end(name, answers, time.perf_counter() - start, error, is_document)

    def shower(self, name: str, is_document: bool) -> Show:
        """The function with which the worker prints a result."""
        raise NotImplementedError

    def each(self, answered: Answered, name: str, is_document: bool) -> None:
        """Print a result."""

    def end(self, name: str, answers: list[Answered], seconds: float, error: InputError | None, counts: bool) -> None:
        """Print what follows the results of one file."""
        if error is not None:
            console.complain(error, name)

    def close(self) -> None:
        """Print what follows the last file."""


class Text(Output):
    def __init__(self, details: bool, timeout: float) -> None:
        super().__init__(details, timeout)
        self.terminal = console.terminal(sys.stdout, details)
        self._statuses: list[str] = []

    def shower(self, name: str, is_document: bool) -> Show:
        return partial(self.terminal.finding, name=name) if is_document else self.terminal.result

    def each(self, answered: Answered, name: str, is_document: bool) -> None:
        if name and not is_document:
            place = self.terminal.paint(self.terminal.spell(f"{name}:{answered.line}"), "faint")
            click.echo("\n" * bool(self._statuses) + place)
            self._statuses.append(answered.summary)
        if answered.shown:
            click.echo(answered.shown)

    def end(self, name: str, answers: list[Answered], seconds: float, error: InputError | None, counts: bool) -> None:
        super().end(name, answers, seconds, error, counts)
        if counts and error is None:
            if macros := _unknown_macros(answers):
                click.echo(self.terminal.spell(f"{name}: formulas with unknown macros were skipped: {macros}"))
            click.echo(self.terminal.spell(f"{name}: {tally((each.status for each in answers), DOCUMENT_STATUSES)}"))

    def close(self) -> None:
        if len(self._statuses) > 1:
            click.echo(f"\n{len(self._statuses)} tasks: {tally(self._statuses)}")


def _unknown_macros(answers: list[Answered]) -> str:
    """Each with the line of its first use."""
    lines: dict[str, int] = {}
    for answered in answers:
        if named := re.search(r"unknown macro `([^`]+)`", answered.reason):
            lines.setdefault(named[1], answered.line)
    return ", ".join(f"{macro} (line {line})" for macro, line in lines.items())


class Json(Output):
    def shower(self, name: str, is_document: bool) -> Show:
        return to_json.result

    def end(self, name: str, answers: list[Answered], seconds: float, error: InputError | None, counts: bool) -> None:
        reply = {"id": name or None} | to_json.reply([each.shown for each in answers], seconds, error)
        console.write_utf8(json.dumps(reply, ensure_ascii=not console.terminal(sys.stdout).unicode) + "\n")


class Typeset(Output):
    """One document for all the results, from a module with `opening`, `heading`, `result` and `CLOSING`."""

    _opened = False

    @property
    def printer(self) -> Any:
        raise NotImplementedError

    def shower(self, name: str, is_document: bool) -> Show:
        return partial(self.printer.result, details=self.details)

    def _write(self, *parts: str) -> None:
        console.write_utf8("".join(part + "\n" for part in [self.printer.opening()] * (not self._opened) + [*parts]))
        self._opened = True

    def each(self, answered: Answered, name: str, is_document: bool) -> None:
        if not is_document or not answered.ok or self.details:
            self._write(*[self.printer.heading(f"{name}, line {answered.line}")] * bool(name), answered.shown)

    def end(self, name: str, answers: list[Answered], seconds: float, error: InputError | None, counts: bool) -> None:
        super().end(name, answers, seconds, error, counts)
        if counts and error is None:
            self._write(self.printer.heading(f"{name}: {tally((each.status for each in answers), DOCUMENT_STATUSES)}"))

    def close(self) -> None:
        if self._opened:
            self._write(self.printer.CLOSING)


class Latex(Typeset):
    @property
    def printer(self) -> Any:
        from actsym.render import report_latex

        return report_latex


class Html(Typeset):
    @property
    def printer(self) -> Any:
        from actsym.render import report_html

        return report_html


FORMATS: dict[str, type[Output]] = {"json": Json, "latex": Latex, "html": Html}
