"""The statements that ask for something, and `expect`."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, get_args

from sympy import Expr

from actsym.notation.formulas import meaning, parse
from actsym.notation.reader import Reader
from actsym.notation.spans import Span, scan_brackets
from actsym.notation.vocabulary import Vocabulary
from actsym.problem import Check, Find, Link, Prove, Relation, Simplify, Task, Verify
from actsym.results import Status

COMMA = r"(?<!\\)[,，、](?!(?<=\d,)\d{3}(?!\d))"
"""A comma that separates items, and not the thousands of a number."""

_RELATION = r"[=<>≈~≤≥≦≧≠≒＝＜＞]|!=|\\(?:[lg]eq?q?|neq?|approx|doteq|fallingdotseq|simeq|sim|lt|gt)(?![a-zA-Z])"
_STARTS_WITH_RELATION = re.compile(rf"[\s&$]*(?:{_RELATION})")
_THEREFORE = re.compile(r"\s*(?:<?==?>|[⇒⇔⟹⟺∴]|\\(?:therefore|Rightarrow|Leftrightarrow|implies|iff)\b)")
_ENDS_OPEN = re.compile(r"(?:[-+*/=×·−≈]|\\times|\\cdot)$")
_GOES_ON = re.compile(r"[\s&]*(?:[+*/×·]|\\times|\\cdot\b)")


class Formulas:
    """Reads the formulas of statements under one vocabulary, and keeps the notes."""

    def __init__(self, vocabulary: Vocabulary, notes: list[str]) -> None:
        self.vocabulary, self.notes = vocabulary, notes

    def expression(self, span: Span) -> Expr:
        return meaning(parse(span), Reader.expression, self.vocabulary, self.notes)

    def expressions(self, span: Span) -> tuple[Expr, ...]:
        return tuple(map(self.expression, span.split(COMMA + r"(?:\s*and\b)?|\sand\s")[0]))

    def relations(self, span: Span) -> tuple[Relation, ...]:
        return meaning(parse(span), Reader.relations, self.vocabulary, self.notes)


def clauses(body: Span, *words: str) -> tuple[Span, dict[str, Span]]:
    """What comes before the first of the words, and what follows each."""
    parts, found = body.split(rf"(?:,\s*|(?<!\S))(?:{'|'.join(words)})(?::|(?=\s|$))")
    following: dict[str, Span] = {}
    for word, clause in zip((word.strip(",: \n") for word in found), parts[1:], strict=True):
        if word in following or not clause.text:
            raise clause.error(f"`{word}` comes once, with something after it")
        following[word] = clause
    return parts[0], following


def _prove(body: Span, read: Formulas) -> dict[str, Any]:
    claim, following = clauses(body, "for", "when", "if")
    for word, clause in following.items():
        raise clause.error(f"`prove` takes no `{word}`; put `assume {clause.text}` on a line above")
    return {"links": read.relations(claim)}


def _target(body: Span, read: Formulas, *words: str) -> dict[str, Any]:
    target, following = clauses(body, "in", *words)
    fields: dict[str, Any] = {"expr": read.expression(target)}
    if allowed := following.get("in"):
        allowed = allowed.cut(len("terms of")) if allowed.text.startswith("terms of ") else allowed
        if re.fullmatch(r"commutation(\s+(symbols|functions|columns))?", allowed.text):
            fields["commutation"] = True
        else:
            fields["symbols"] = read.expressions(allowed)
    if choices := following.get("choices"):
        fields["choices"] = _choices(choices, read)
    return fields


def _choices(span: Span, read: Formulas) -> tuple[tuple[str, Expr], ...]:
    found: dict[str, Expr] = {}
    for choice in span.split(r"(?<!\\)[;；]|[,\n](?=\s*\w+[:：]\s)")[0]:
        label = re.match(r"(\w+)\s*[:：]|\((\w)\)\s", choice.text)
        if not choice.text:
            continue
        if label is None or (label[1] or label[2]) in found:
            raise choice.error("each choice has a label of its own, as in `choices A: 0.06; B: 0.065`")
        found[label[1] or label[2]] = read.expression(choice.cut(label.end()))
    return tuple(found.items())


def _check(body: Span, read: Formulas) -> dict[str, Any]:
    """A key for marking has no answer yet, `check against KEY` or `check ? against KEY`, and stands for its own."""
    answer, following = clauses(body, "against", "using")
    if "against" not in following:
        raise body.error("write `check ANSWER against KEY`", len(body.text))
    using = read.expressions(following["using"]) if "using" in following else None
    key = read.expression(following["against"])
    return {"answer": key if answer.text in ("", "?") else read.expression(answer), "key": key, "using": using}


def _verify(body: Span, read: Formulas) -> dict[str, Any]:
    links: list[Link] = []
    last: Expr | None = None
    waiting: Span | None = None  # a line with no relation, which the next must continue
    for line in _lines(body):
        sides, signs = meaning(parse(line), Reader.chain, read.vocabulary, read.notes)
        continues = sides[0] is None and waiting is None
        if sides[0] is not None and waiting is not None:
            break
        if sides[0] is None and last is None:
            raise line.error("this line continues a chain, but no formula comes before it")
        last = last if sides[0] is None else sides[0]
        for sign, side in zip(signs, sides[1:], strict=True):
            links.append(Link(Relation(last, sign.text, side), line.place(sign.at)[0], continues))  # type: ignore[arg-type]
            last, continues = side, True
        waiting = None if signs else line
    if waiting is not None:
        raise waiting.error("this line claims nothing; give it a relation, or start the next line with `=`")
    return {"links": tuple(links)}


def _lines(body: Span) -> list[Span]:
    """The lines of a derivation. One that is broken inside a bracket or at an operator is joined up again."""
    texts = body.text.split("\n")
    groups: list[list[int]] = []
    brackets: list[str] = []
    filled = [k for k, text in enumerate(texts) if text.strip()]
    for place, k in enumerate(filled):
        following = texts[filled[place + 1]] if place + 1 < len(filled) else ""
        if groups and (brackets or _carries_on(texts[groups[-1][-1]], texts[k], following)):
            groups[-1].append(k)
        else:
            groups.append([k])
        scan_brackets(texts[k], brackets)
    spans = [
        Span(
            "\n".join(texts[group[0] : group[-1] + 1]), body.line + group[0], 1 if group[0] else body.column, body.lines
        )
        for group in groups
    ]
    return [span.cut(arrow.end() if (arrow := _THEREFORE.match(span.text)) else 0) for span in spans]


def _carries_on(before: str, text: str, following: str) -> bool:
    if _ENDS_OPEN.search(before[-8:]) or _GOES_ON.match(text):
        return True
    if not text.lstrip(" \t&").startswith(("-", "−")) or Span.whole(text).split(_RELATION + r"(?<![_^]<)")[1].count(
        "="
    ):
        return False
    deeper = len(text) - len(text.lstrip()) > len(before) - len(before.lstrip()) > 0
    return deeper or not _STARTS_WITH_RELATION.match(following)


READERS: dict[str, tuple[type[Task], Callable[[Span, Formulas], dict[str, Any]]]] = {
    "prove": (Prove, _prove),
    "verify": (Verify, _verify),
    "simplify": (Simplify, _target),
    "find": (Find, lambda body, read: _target(body, read, "choices")),
    "check": (Check, _check),
}
"""For each keyword, the kind of task and how to read its own fields."""


def expectation(body: Span, read: Formulas) -> dict[str, Any]:
    """The fields of `Expect` that one `expect` statement sets."""
    word, _, rest = body.text.partition(" ")
    if word == "answer":
        return {"answer": read.expression(body.cut(len(word)))}
    if word == "choice" and re.fullmatch(r"\s*\w+", rest):
        return {"choice": rest.strip()}
    if line := re.fullmatch(r"invalid\s+at\s+(?:line\s+)?([0-9]{1,9})", body.text):
        return {"status": "invalid", "first_error": int(line[1])}
    if body.text in get_args(Status):
        return {"status": body.text}
    raise body.error("expect a status (`expect refuted`), `invalid at LINE`, `choice LABEL` or `answer FORMULA`")
