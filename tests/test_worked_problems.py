"""Every worked problem ends as its file records, and the index lists each under its title."""

import re
from pathlib import Path

import pytest

import actsym
from actsym.notation import read_problem

ROOT = Path(__file__).parent.parent / "worked_problems"
FILES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.act"))


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", FILES)
def test_every_task_ends_as_recorded(name):
    """Run from text, as the page does, so that a problem can open no file."""
    results = actsym.run(text_of(name), timeout=120)
    assert [f"line {result.line}: {result}" for result in results if not result.ok] == []


def test_every_answer_is_recorded():
    """`find` and `simplify` succeed with any answer, so only an `expect` makes them a test."""
    tasks = [(name, task) for name in FILES for task in read_problem(text_of(name))]
    asking = [(name, task) for name, task in tasks if type(task).__name__ in ("Find", "Simplify")]
    assert asking
    assert [(name, task.line) for name, task in asking if task.expect is None] == []


def test_the_index_lists_each_file_under_its_title():
    listed = re.findall(r"(?m)^- \[(.+)\]\((.+\.act)\)$", text_of("README.md"))
    assert listed == [(text_of(name).partition("\n")[0].removeprefix("# "), name) for name in FILES]
