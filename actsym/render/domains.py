"""A domain in few words: `0 <= t <= n`, without what is evident or follows from the rest."""

from __future__ import annotations

from collections.abc import Iterable

from sympy import Add, Expr, Symbol

from actsym import symbols as s
from actsym.render.order import has_age
from actsym.render.to_plain import PLAIN
from actsym.symbols import Condition

_SIGNS = {"nonnegative": ("<=", ">="), "positive": ("<", ">")}


def condition(need: Condition) -> str:
    """One condition, as it stands."""
    if need.kind == "alive":
        return f"{PLAIN.write(s.Lives(need.subject))} > 0"
    if need.kind == "whole":
        return f"{PLAIN.write(need.subject)} whole"
    if need.kind == "nonzero":
        return f"{PLAIN.write(need.subject)} != 0"
    small, large = _sides(need.subject)
    if small.is_Number:
        return f"{PLAIN.write(large)} {_SIGNS[need.kind][1]} {PLAIN.write(small)}"
    return f"{PLAIN.write(small)} {_SIGNS[need.kind][0]} {PLAIN.write(large)}"


def conditions(needs: Iterable[Condition]) -> tuple[str, ...]:
    """Ranges first, then whole numbers, survivors and denominators."""
    kept = [need for need in dict.fromkeys(needs) if need.kind == "alive" or not need.subject.is_Number]
    natural = {need.subject for need in kept if need.kind in _SIGNS and isinstance(need.subject, Symbol)}
    for need in sorted(kept, key=lambda need: -len(need.subject.free_symbols)):
        if _follows(need, [other for other in kept if other is not need], natural):
            kept.remove(need)
    whole = sorted(PLAIN.write(need.subject) for need in kept if need.kind == "whole")
    return (
        *_ranges([need for need in kept if need.kind in _SIGNS]),
        *(f"{text} whole" for text in whole),
        *(condition(need) for kind in ("alive", "nonzero") for need in kept if need.kind == kind),
    )


def _sides(subject: Expr) -> tuple[Expr, Expr]:
    """`n - t` as t and n."""
    terms = Add.make_args(subject)
    taken = [term for term in terms if term.as_coeff_Mul()[0] < 0]
    return Add(*map(s.neg, taken)), Add(*[term for term in terms if term not in taken])


def _evidently_nonnegative(expr: Expr, natural: set[Symbol]) -> bool:
    terms = (term.as_coeff_Mul() for term in Add.make_args(expr))
    return all(
        number >= 0 and (rest == 1 or rest in natural or (isinstance(rest, Symbol) and has_age(rest)))
        for number, rest in terms
    )


def _follows(need: Condition, others: list[Condition], natural: set[Symbol]) -> bool:
    subject = need.subject
    if need.kind == "alive":
        older = (other.subject for other in others if other.kind == "alive")
        return any(
            life.but(age=subject.age) == subject and _evidently_nonnegative(life.age - subject.age, natural)
            for life in older
        )
    if need.kind == "whole":
        whole = {other.subject for other in others if other.kind == "whole"}
        terms = (term.as_coeff_mul() for term in Add.make_args(subject))
        return all(number.is_Integer and whole.issuperset(factors) for number, factors in terms)
    if need.kind == "nonzero":
        return Condition("positive", subject) in others
    natural = natural - {subject}
    for bound in [Condition("nonnegative", s.ZERO), *(other for other in others if other.kind in _SIGNS)]:
        gap = subject - bound.subject
        strict = need.kind == "nonnegative" or bound.kind == "positive" or gap.as_coeff_Add()[0] > 0
        if strict and _evidently_nonnegative(gap, natural):
            return True
    return False


def _ranges(needs: list[Condition]) -> list[str]:
    """A letter's lower bound joins the first upper bound on it."""
    texts = {need: condition(need) for need in needs}
    for lower in needs:
        least, letter = _sides(lower.subject)
        upper = next((need for need in needs if need in texts and _sides(need.subject)[0] == letter), None)
        if least.is_Number and not letter.is_Number and upper and lower in texts and texts[upper] == condition(upper):
            texts[upper] = f"{PLAIN.write(least)} {_SIGNS[lower.kind][0]} {texts[upper]}"
            del texts[lower]
    return list(texts.values())
