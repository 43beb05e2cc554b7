"""Limits on input, and the time limit of a task."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from actsym.errors import OutOfTime

FORMULA_LENGTH = 100_000  # characters in one statement or formula
FILE_SIZE = 20_000_000  # bytes in one file
NESTING = 60  # brackets, groups and definitions within one another
NUMBER_DIGITS = 1_000  # digits in one number, typed or computed from typed numbers
EXPANSION = 200_000  # tokens or nodes that macros and definitions may expand to
TIMEOUT = 10.0  # seconds for one task

_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Within this block `check_time` raises after `seconds`. An enclosing limit that ends sooner still holds."""
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    """Every loop that may run long calls this: unlike a signal, it works in threads and on Windows."""
    if time.monotonic() > _deadline.get():
        raise OutOfTime("the time limit was reached")
