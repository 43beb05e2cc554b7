"""Jobs of many tasks that give one answer at the end, and report their progress on the way."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from actsym import questions, tasks
from actsym.errors import InputError, LimitError
from actsym.results import Result
from actsym.workers.jobs import READING, Answered, Show
from actsym.workers.process import Tell, Worker, WorkerLost

Progress = Callable[[int, int], None]

PATIENCE = 5  # time limits that may pass between two reports of progress


def at_length(worker: Worker, work: Callable[[Progress], Any], progress: Progress, timeout: float) -> Any:
    """What `work(progress)` returns, run in the worker."""
    seconds, done, outcome = PATIENCE * max(timeout, READING), 0, None
    try:
        for done, total, outcome in worker.stream(_at_length, work, timeout=seconds, first=seconds):  # noqa: B007
            if total:
                progress(done, total)
    except WorkerLost as loss:
        raise LimitError(f"the work stopped after {done} items: {loss}") from None
    return outcome


def _at_length(tell: Tell, work: Callable[[Progress], Any]) -> None:
    try:
        tell((0, 0, work(lambda done, total: tell((done, total, None)))))
    except InputError:
        raise
    except Exception as error:
        raise InputError(tasks.own_fault(error)) from None


def proofread(
    text: str, kind: Any, settings: tuple[str, ...], folder: Path | None, timeout: float, progress: Progress
) -> list[Result]:
    from actsym.tasks.documents import verify_document

    return verify_document(text, kind, timeout, progress, questions.opener(folder), settings="\n".join(settings))


def shown(work: Callable[[Progress], list[Result]], show: Show, progress: Progress) -> list[Answered]:
    return [Answered.of(result, show) for result in work(progress)]


def mark(key: str, folder: Path, answers: str, timeout: float, progress: Progress) -> str:
    from actsym.tasks.mark import mark

    return mark(questions.problem(key, folder), answers, timeout, progress)
