"""What the ways in ask, made into tasks."""

from __future__ import annotations

from pathlib import Path

from actsym import files
from actsym.problem import Task


def problem(text: str, folder: Path | None = None, confined: bool = False) -> list[Task]:
    """A problem file's tasks. It may name files from `folder`, only inside it if `confined`, and none without one."""
    from actsym import notation

    return notation.read_problem(text, None if folder is None else files.opener(folder, confined))
