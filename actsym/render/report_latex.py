"""Results as LaTeX."""

from __future__ import annotations

from collections.abc import Iterator

from actsym.render.outline import MARKS, Row, case_sentence, case_tables, outline, script_runs, tone
from actsym.render.to_latex import LATEX, Latex, escaped
from actsym.render.to_plain import Plain
from actsym.results import Counterexample, Result

WIDEST = 100  # characters of working and reason, in plain notation, that fit on one line of the page

_OPENING = r"""\documentclass{article}
\usepackage{amsmath}
\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}
\allowdisplaybreaks
\begin{document}
"""
CLOSING = r"\end{document}"


def opening() -> str:
    return _OPENING


def result(found: Result, details: bool = False) -> str:
    """Paragraphs and displays, to be put in a document that loads amsmath."""
    said = outline(found)
    parts = []
    if said.question is not None:
        parts.append(rf"\textbf{{{found.task.capitalize()}}} \[ {LATEX.write(said.question)} \]")
    if said.rows:
        parts.append(_working(said.rows, details))
    verdict = _phrase(said.verdict.removeprefix(found.status))
    parts.append(rf"\textbf{{{found.status.capitalize()}}}{verdict}.")
    parts += [rf"\[ {LATEX.write(answer)} \]" for answer in said.answers]
    parts += map(escaped, said.remarks)
    for row in said.rows:
        parts += _against(row.counterexample, row.suggestion, f"In line {row.line}, ")
    parts += _against(said.counterexample, said.suggestion, "Here ")
    parts += [rf"\emph{{Note:}} {escaped(note)}" for note in said.notes]
    return "\n\n".join(parts) + "\n"


def heading(text: str) -> str:
    return rf"\subsection*{{{escaped(text)}}}"


def _working(rows: list[Row], details: bool) -> str:
    """Reasons stand in a column of their own where all of it fits, and else each under its line."""
    beside = max(len(row.formula(Plain)) for row in rows) + max(len(row.why) for row in rows) <= WIDEST
    lines = []
    for row in rows:
        margin = rf"\text{{{row.line} {escaped(MARKS[tone(row.status)])}}}\quad " if row.status else ""
        why = row.why and rf"\text{{\small {_phrase(row.why)}}}"
        formula = (r"\quad " if row.left is None else "") + row.formula(Latex)
        lines.append(f"{margin}&{formula}" + (f" && {why}" if why and beside else ""))
        lines += [rf"&\hspace{{6em}}{why}"] if why and not beside else []
        lines += [rf"&\hspace{{6em}}\text{{by }} {LATEX.write(used)}" for used in row.instances if details]
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"


def _against(case: Counterexample | None, suggestion: object, lead: str) -> Iterator[str]:
    if case is not None:
        yield lead + _phrase(case_sentence(case))
        for table in case_tables(case):
            ages, *rows = (" & ".join(f"{{{_phrase(cell)}}}" for cell in row) + r" \\" for row in table)
            columns = "l|" + "r" * (len(table[0]) - 1)
            yield "\n".join([rf"\begin{{tabular}}{{{columns}}}", ages + r" \hline", *rows, r"\end{tabular}"])
        yield f"The left side is {escaped(case.left)} and the right side is {escaped(case.right)}."
    if suggestion is not None:
        yield rf"Did you mean \(\displaystyle {LATEX.write(suggestion)}\)?"


def _phrase(text: str) -> str:
    return "".join(
        rf"\({{}}{place}{{\text{{{escaped(run)}}}}}\)" if place else escaped(run) for place, run in script_runs(text)
    )
