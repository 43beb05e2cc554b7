"""How closely to work, and how much work is left. Work is counted, not timed, so that a search repeats exactly."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from flint import ctx

from actsym.errors import ActsymError
from actsym.limits import check_time

PRECISION = 128


class Exhausted(ActsymError):
    """The allowance is spent. It is no `Undecided`, so that nothing tries another way."""


@dataclass
class Effort:
    """Integrals and endless sums aim at `bits` correct bits. A unit of work takes about a microsecond."""

    bits: int = 64
    allowance: float = float("inf")
    spent: int = 0


_current: ContextVar[Effort] = ContextVar("effort")


@contextmanager
def working(effort: Effort) -> Iterator[None]:
    token = _current.set(effort)
    try:
        with ctx.workprec(PRECISION):
            yield
    finally:
        _current.reset(token)


def bits() -> int:
    return _current.get().bits


def spend(units: int) -> None:
    check_time()
    effort = _current.get()
    effort.spent += units
    if effort.spent > effort.allowance:
        raise Exhausted
