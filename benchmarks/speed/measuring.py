"""A row of the table, and the clock."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    ratio: float
    target: str = ""

    def __str__(self) -> str:
        return f"| {self.what} | {self.measured} | {self.ratio:.{1 if self.ratio >= 5 else 2}f} | {self.target} |"


HEADING = "| What | Measured | Ratio | Target |\n| --- | --- | --: | --- |"


def cpu_seconds(work: Callable[..., Any], *arguments: Any) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.{1 if seconds < 0.1 else 0}f} ms"


def expect(found: object, wanted: object) -> None:
    """The time of a wrong answer is of no interest."""
    if found != wanted:
        raise SystemExit(f"the benchmark got {found!r} in place of {wanted!r}")
