"""Jobs of many tasks that give one answer at the end, and report their progress on the way."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from actsym import questions
from actsym.errors import LimitError
from actsym.results import Result
from actsym.workers.jobs import READING, Answered, Read, Show, as_input_error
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
    with as_input_error():
        tell((0, 0, work(lambda done, total: tell((done, total, None)))))


def proofread(
    text: str, kind: Any, settings: tuple[str, ...], folder: Path | None, timeout: float, progress: Progress
) -> list[Result]:
    from actsym.tasks.documents import verify_document

    return verify_document(text, kind, timeout, progress, questions.opener(folder), settings="\n".join(settings))


def shown(work: Callable[[Progress], list[Result]], show: Show, progress: Progress) -> list[Answered]:
    return [Answered.of(result, show) for result in work(progress)]


def mark(worker: Worker, key: Read, answers: str, timeout: float, progress: Progress) -> str:
    """The marks as CSV. An answer that costs its worker is marked `unknown`, and the next worker goes on from there."""
    from actsym.tasks.mark import Mark

    marks: list[Mark] = []
    seconds = PATIENCE * max(timeout, READING)
    while True:
        total, sheet = 0, ""
        try:
            job = worker.stream(_mark, key, answers, timeout, marks, timeout=PATIENCE * timeout, first=seconds)
            for total, new, sheet in job:  # noqa: B007
                marks += new
                progress(len(marks), total)
            return sheet
        except WorkerLost as loss:
            if len(marks) >= total:
                raise LimitError(f"the marking stopped: {loss}") from None
            marks.append(Mark("unknown", str(loss)))


def _mark(tell: Tell, key: Read, answers: str, timeout: float, marks: list[Any]) -> None:
    from actsym.tasks.mark import Marking

    with as_input_error():
        marking = Marking(key(), answers, timeout)
        total = len(marking.answers)
        tell((total, [], ""))
        for answer in marking.answers[len(marks) :]:
            marks.append(marking.mark(answer))
            tell((total, marks[-1:], ""))
        tell((total, [], marking.csv(marks)))
