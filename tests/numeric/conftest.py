"""Problems written on one line."""

import pytest

from actsym.notation import read_problem


@pytest.fixture(scope="session")
def read():
    """The task in `setting; setting; formula`. The formula is a claim, or with `task="find"` an expression."""

    def read(text, task="prove", files=None):
        *settings, formula = text.split("; ")
        return list(read_problem("\n".join([*settings, f"{task} {formula}"]), files and files.__getitem__))[-1]

    return read
