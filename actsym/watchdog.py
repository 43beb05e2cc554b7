"""Stopping work that is past its time limit and does not look at the clock itself, as inside SymPy."""

from __future__ import annotations

import contextvars
import ctypes
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from actsym import limits
from actsym.errors import OutOfTime

TICK = 0.1  # seconds between looks at the clock

Made = TypeVar("Made")


class _Watch:
    """Work is interrupted once it is overdue at two looks in a row, and so has passed up its chance to stop."""

    def __init__(self) -> None:
        self.context = contextvars.copy_context()
        self.warned = False

    def is_overdue(self) -> bool:
        warned, self.warned = self.warned, False
        try:
            self.context.copy().run(limits.check_time)
        except OutOfTime:
            self.warned = not warned
            return warned
        return False


def by_signal(work: Callable[..., Made], *arguments: Any) -> Made:
    """For the main thread of a process of our own. A signal also stops Python's arithmetic on long integers."""
    if sys.platform == "win32":
        return by_thread(work, *arguments)
    watch = _Watch()

    def look(*_: object) -> None:
        if watch.is_overdue():
            raise OutOfTime("the time limit was reached")

    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, TICK, TICK)
    try:
        return watch.context.run(work, *arguments)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def by_thread(work: Callable[..., Made], *arguments: Any) -> Made:
    """For any thread of the user's process, whose signals are not ours to take."""
    watch, finished = _Watch(), threading.Event()
    worker = ctypes.c_ulong(threading.get_ident())

    def look() -> None:
        while not finished.wait(TICK):
            if watch.is_overdue() and not finished.is_set():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(OutOfTime))

    watcher = threading.Thread(target=look, name="actsym watchdog", daemon=True)
    watcher.start()
    try:
        return watch.context.run(work, *arguments)
    finally:
        finished.set()
        watcher.join()
