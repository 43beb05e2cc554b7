"""The errors that actsym raises."""


class ActsymError(Exception):
    """The base of every error that actsym raises on purpose."""


class InputError(ActsymError, ValueError):
    """Bad input: what is wrong, where (from 1), and what to write instead. `source` is the text of that line."""

    def __init__(self, message: str, line: int = 1, column: int = 1, source: str = "") -> None:
        super().__init__(message, line, column, source)
        self.message, self.line, self.column, self.source = message, line, column, source

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.message}"


class LimitError(InputError):
    """Input past one of the limits in `actsym.limits`; the message names it."""


class Undecided(ActsymError):
    """The work cannot be finished. A task turns this into `unknown`, with the message as its reason."""


class OutOfTime(ActsymError):
    """The task's time limit has passed. It is no `Undecided`, so that no search swallows it and carries on."""
