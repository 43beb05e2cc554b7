"""Work that improves a result which is already in hand, and may be left off."""

from collections.abc import Iterator
from contextlib import contextmanager

from actsym.errors import OutOfTime
from actsym.limits import check_time, time_limit


@contextmanager
def for_at_most(seconds: float) -> Iterator[None]:
    """Leaves the block quietly when the time is up. The task's own limit still ends the task."""
    try:
        with time_limit(seconds):
            yield
    except OutOfTime:
        check_time()
