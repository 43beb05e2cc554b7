"""`verify`: each link of a derivation is judged against the line before, so that one slip marks one line."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Expr

from actsym import kernel, limits, render, rules
from actsym import symbols as s
from actsym.errors import OutOfTime, Undecided
from actsym.problem import Link, Relation, Settings, Verify
from actsym.results import LineResult, Result, Status, Step
from actsym.tasks import domains
from actsym.tasks.judge import Verdict, judge
from actsym.tasks.verify import faults

LINE_SECONDS = 6.0  # one hard line must leave time for the others
_RISING, _FALLING = {"<", "<="}, {">", ">="}


def run(task: Verify) -> Result:
    lines: list[LineResult] = []
    verdicts: list[Verdict] = []
    for link, earlier in _with_earlier_lines(task.links):
        line, verdict = _judged(link, earlier, task)
        if verdict.status == "inconsistent":
            return Result(task="verify", status="inconsistent", read=_read(task), reason=verdict.reason)
        lines.append(line)
        verdicts.append(verdict)
    for k, line in enumerate(lines):
        if line.status != "invalid":
            continue
        with suppress(OutOfTime, Undecided):
            lines[k] = _explained(line, lines[:k], _earlier(task.links, k), task.settings)
    return _summary(task, lines, verdicts)


def _read(task: Verify) -> tuple[Relation, ...]:
    return tuple(link.relation for link in task.links)


def _earlier(links: tuple[Link, ...], k: int) -> tuple[Expr, ...]:
    """The lines of the chain before this link's own two. It may rely on their domain."""
    start = k
    while start and links[start].continues:
        start -= 1
    return tuple(link.relation.left for link in links[start:k])


def _with_earlier_lines(links: tuple[Link, ...]) -> Iterator[tuple[Link, tuple[Expr, ...]]]:
    return ((link, _earlier(links, k)) for k, link in enumerate(links))


def _judged(link: Link, earlier: tuple[Expr, ...], task: Verify) -> tuple[LineResult, Verdict]:
    line = LineResult(link.line, link.relation, "unknown", continues=link.continues)
    try:
        with limits.time_limit(LINE_SECONDS):
            verdict = _verdict(link.relation, earlier, task.settings)
    except OutOfTime:
        verdict = Verdict("unknown", reason="the time limit was reached")
    except Undecided as error:
        verdict = Verdict("unknown", reason=str(error))
    if verdict.status == "proved":
        return replace(line, status="valid", why=_why(link.relation, verdict, task)), verdict
    status: Status = "invalid" if verdict.status == "refuted" else "unknown"
    return replace(line, status=status, why=verdict.reason, counterexample=verdict.counterexample), verdict


def _verdict(relation: Relation, earlier: tuple[Expr, ...], settings: Settings) -> Verdict:
    if earlier and not _has_room(earlier, relation.left, settings):
        earlier = ()
    gap = domains.gap(relation.left, relation.right, settings, earlier)
    if gap is not None and gap.counterexample is not None:
        return Verdict("refuted", counterexample=gap.counterexample, reason=f"this line is not defined: {gap.reason}")
    return judge(relation, settings, earlier, rounded=True)


def _has_room(earlier: tuple[Expr, ...], last: Expr, settings: Settings) -> bool:
    """False after a line that turned a term round, whose domain and the chain's meet at most at an edge."""
    return domains.gap(earlier[0], s.add(*earlier[1:], last), settings) is None


def _why(relation: Relation, verdict: Verdict, task: Verify) -> str:
    theorem = verdict.theorem
    if theorem is not None and theorem.under:
        return theorem.under if theorem.under.startswith("series") else f"exact under {theorem.under}"
    if verdict.provisos:
        return "arithmetic, to the digits shown"
    with suppress(OutOfTime, Undecided), limits.time_limit(1.0):
        return rules.justify(relation, task.settings, task.lemmas)
    return "from the definitions"


def _explained(line: LineResult, before: list[LineResult], earlier: tuple[Expr, ...], settings: Settings) -> LineResult:
    """A false line with its fault and repair; or with credit, if it only carries on from an earlier false one."""
    if not line.continues and (source := _carried_from(line, before, settings)) is not None:
        why = f"carried on from line {source}: it follows from that line, though neither is true"
        return replace(line, status="valid", why=why, counterexample=None)
    slip = faults.slip(line.relation, settings, earlier, either_side=not line.continues)
    if slip is None:
        return replace(line, fault=faults.changed_part(line.relation, settings, earlier))
    return replace(line, why=slip.name, suggestion=slip.relation, fault=slip.fault)


def _carried_from(line: LineResult, before: list[LineResult], settings: Settings) -> int | None:
    """The line of the latest wrong chain, if this claim follows from what that chain concluded."""
    wrong = next((k for k in reversed(range(len(before))) if before[k].status == "invalid"), None)
    if wrong is None or line.relation.op not in ("=", "≈"):
        return None
    start, end = wrong, wrong
    while start and before[start].continues:
        start -= 1
    while end + 1 < len(before) and before[end + 1].continues:
        end += 1
    conclusion = Relation(before[start].relation.left, "=", before[end].relation.right)
    is_equation = all(each.relation.op in ("=", "≈") for each in before[start : end + 1])
    return before[wrong].line if is_equation and faults.follows(line.relation, conclusion, settings) else None


def _summary(task: Verify, lines: list[LineResult], verdicts: list[Verdict]) -> Result:
    wrong = next((line for line in lines if line.status == "invalid"), None)
    open_ = next((line for line in lines if line.status == "unknown"), None)
    proved = [(line, verdict) for line, verdict in zip(lines, verdicts, strict=True) if verdict.status == "proved"]
    result = Result(
        task="verify",
        status="invalid" if wrong else "unknown" if open_ else "valid",
        read=_read(task),
        lines=tuple(lines),
        steps=tuple(Step(_as_true(line.relation, verdict), line.why) for line, verdict in proved),
        notes=tuple(dict.fromkeys([*(note for verdict in verdicts for note in verdict.notes), *_turns(lines)])),
    )
    if wrong is not None:
        if open_ is not None and open_.line < wrong.line:
            result = replace(result, notes=(*result.notes, f"line {open_.line}, before it, could not be decided"))
        return replace(result, first_error=wrong.line, counterexample=wrong.counterexample, suggestion=wrong.suggestion)
    if open_ is not None:
        return replace(result, reason=f"line {open_.line}: {open_.why}")
    theorems: list[kernel.Theorem] = [verdict.theorem for verdict in verdicts if verdict.theorem]
    conditions = render.conditions(dict.fromkeys(need for theorem in theorems for need in theorem.conditions))
    return replace(result, conditions=conditions)


def _as_true(relation: Relation, verdict: Verdict) -> Relation:
    return replace(relation, op="≈") if verdict.provisos else relation


def _turns(lines: list[LineResult]) -> Iterator[str]:
    """Each link of `a < b > c` may hold, but the chain does not compare a with c."""
    signs: set[str] = set()
    for line in lines:
        signs = (signs if line.continues else set()) | {line.relation.op}
        if signs & _RISING and signs & _FALLING:
            yield f"the chain turns round at line {line.line}, so it does not compare its two ends"
            signs = set()
