"""The `actsym` command."""

import gc
import os
import sys

INTERRUPTED, PIPE_CLOSED = 130, 141  # the statuses that a shell gives for these two signals


def main() -> None:
    # Importing SymPy makes no garbage, and looking for some takes a fifth of the time.
    gc.disable()
    try:
        from actsym.cli.commands import actsym

        gc.freeze()
        gc.set_threshold(100_000)
        gc.enable()
        actsym(prog_name="actsym")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        _flush()


def _flush() -> None:
    """If the reader has gone, leave nothing for the interpreter to complain about as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
