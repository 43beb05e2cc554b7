"""Finding the data that ships with the package."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """`grammars` or `worked_problems`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
