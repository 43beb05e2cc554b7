"""The examples in the README and under docs/ are run, page by page, in a folder of their own.

- An `act` block is a problem file: every task must succeed, or meet its `expect`.
- A `pycon` block is a doctest. The blocks of one page share their names.
- In a `console` block, each `$` command that calls actsym must print what follows it, on either stream.
- `$ cat NAME` and what follows it make that file, as does any block with `title="NAME"` after its language.

In expected output, `...` stands for any text.
"""

import doctest
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import actsym

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)(`{3,})(\w*)([^\n`]*)\n(.*?)^\1\2$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    """The line, language, title and text of each fenced block."""
    text = page.read_text(encoding="utf-8")
    for block in FENCE.finditer(text):
        title = re.search(r'title="([^"]+)"', block[4])
        yield text.count("\n", 0, block.start()) + 1, block[3], title and title[1], textwrap.dedent(block[5])


def problem_faults(text):
    path = Path("example.act")
    path.write_text(text, encoding="utf-8")
    try:
        return [str(result) for result in actsym.run(path, timeout=60) if not result.ok]
    except actsym.InputError as error:
        return [str(error)]


def python_faults(text, names):
    test, report = doctest.DocTestParser().get_doctest(text, names, "pycon", None, 0), []
    doctest.DocTestRunner(optionflags=LOOSELY, verbose=False).run(test, out=report.append, clear_globs=False)
    names.update(test.globs)
    return report


def console_faults(text):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, expected in COMMAND.findall(text):
        if shown := re.fullmatch(r"cat (\S+)", command):
            Path(shown[1]).write_text(expected, encoding="utf-8")
        elif re.search(r"(^|\| *)actsym (?!serve)", command, re.MULTILINE):
            printed = subprocess.run(
                command,
                shell=True,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                env=os.environ | {"PATH": path, "PYTHONUTF8": "1"},
            ).stdout
            if not doctest.OutputChecker().check_output(expected, printed, LOOSELY):
                yield f"$ {command}\nexpected:\n{expected}printed:\n{printed}"


@each_page
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "worked_problems").symlink_to(ROOT / "worked_problems")
    names = {"actsym": actsym}
    checks = {"act": problem_faults, "pycon": lambda text: python_faults(text, names), "console": console_faults}
    faults = []
    for line, language, title, text in blocks(page):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        if language in checks:
            faults += [f"{page.name}:{line}\n{fault}" for fault in checks[language](text)]
    if faults:
        pytest.fail("\n\n".join(faults), pytrace=False)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", page.read_text(encoding="utf-8")))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
