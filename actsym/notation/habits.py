"""Loose habits of writing, rewritten as the notation they stand for. Each rewriting leaves a note."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from actsym.notation.shapes import (
    AGES,
    STANDARD,
    TERMS,
    base_of,
    letter,
    name_of,
    part,
    plainest,
    scripted,
    spell,
    ungrouped,
)
from actsym.notation.syntax import Bracket, Item, Name, Number, Row, Scripted, Sign, fault, is_sign, row

if TYPE_CHECKING:
    from actsym.notation.reader import Reader

_NOT_BUILT = re.compile(r"sin|cos|tan|abs|[Vv]ar|[Cc]ov|Pr|mod|for|and|[aA]ll|not|let|the|pow|APV|EPV|if|or|is|to")
_LONGEST_TERM = 130  # years: `10p_x` is a probability, and `1000p_x` a product


def tidy(group: Row, reader: Reader) -> list[Item]:
    items = [plainest(item) for item in ungrouped(group).items]
    if len(items) == 1:
        return items
    items = _thousands(items, reader)
    _hand_over(items, reader)
    if not reader.in_script:
        _bracket_growth(items, reader)
        if not reader.latex:
            _refuse_words(items)
            items = RunTogether(items, reader).rewritten()
    return items


def _thousands(items: list[Item], reader: Reader) -> list[Item]:
    """`100,000` and `100 000`."""
    done: list[Item] = []
    grouped = None
    for item in items:
        comma = len(done) > 1 and is_sign(done[-1], ",") and not item.spaced
        first = done[-1 - comma] if done and type(item) is Number else None
        if type(first) is not Number or type(item) is not Number:
            done.append(item)
        elif re.fullmatch(r"\d{3}(\.\d+)?", item.text) and re.fullmatch(
            r"\d+" if first is grouped else r"[1-9]\d{0,2}", first.text
        ):
            grouped = replace(first, text=first.text + item.text)
            done[-1 - comma :] = [grouped]
            reader.note("digits in groups of three are read as one number")
        else:
            both = f"{first.text}.{item.text}` for a decimal" if comma else f"{first.text} * {item.text}` for a product"
            raise fault(f"two numbers stand side by side; write `{both}", item)
    return done


def _hand_over(items: list[Item], reader: Reader) -> None:
    """In `v^t_tp_x` and `(1+i)_tV` the lower script can only belong to the next symbol."""
    for k, item in enumerate(items[:-1]):
        if type(item) is not Scripted or item.lower is None or item.base is None:
            continue
        following, base = scripted(items[k + 1]), item.base
        deferred = any(is_sign(each, "|") for each in item.lower.items)
        if following.left_lower or name_of(following) not in (STANDARD if deferred else tuple("pqEV")):
            continue
        if type(base) is Name and reader.defines(base):
            continue
        if (
            type(base) is Number
            or (type(base) is Bracket and not is_growth(base))
            or (letter(base) == "v" and (item.upper or not following.spaced))
            or (letter(base) in TERMS - {"s", "m"} and spell(item.lower).rstrip("|") == letter(base))
        ):
            items[k] = replace(item, lower=None) if item.upper or item.left_lower or item.left_upper else base
            items[k + 1] = replace(following, left_lower=item.lower, spaced=True)
            reader.note(f"the script after `{spell(items[k])}` is read as part of `{spell(items[k + 1])}`")


def is_growth(item: Item | None) -> bool:
    """`(IA)`, `(Dä)`, `(I^(m)ā)`."""
    if type(item) is not Bracket or item.opening != "(":
        return False
    inner = ungrouped(item.body).items
    if len(inner) != 2:
        return False
    first, second = map(plainest, inner)
    return name_of(first) in ("I", "D") and not scripted(first).lower and type(second) is Name and second.text in "asA"


def _bracket_growth(items: list[Item], reader: Reader) -> None:
    """`IA_x` is `(IA)_x`."""
    for k in range(len(items) - 2, -1, -1):
        first, second = items[k], items[k + 1]
        if type(first) is not Name or first.text not in ("I", "D") or first.primes or reader.defines(first):
            continue
        if type(second) is Scripted and second.lower and not (second.spaced or second.left_lower or second.left_upper):
            growth = Bracket("(", part([first, second.base or first], first), at=first.at)
            if is_growth(growth):
                items[k : k + 2] = [replace(second, base=growth, at=first.at, spaced=first.spaced)]
                reader.note(f"`{spell(first)}{spell(second)}` is read as `{spell(items[k])}`")


def _refuse_words(items: list[Item]) -> None:
    """A word must not turn into a product of free letters."""
    start = 0
    for end in range(1, len(items) + 1):
        following = items[end] if end < len(items) else None
        if following and not following.spaced and len(letter(items[end - 1])) == len(name_of(following)) == 1:
            continue
        if end - start > 1:
            word = "".join(name_of(item) for item in items[start:end])
            called = len(word) > 2 and type(following) is Bracket and not following.spaced and letter(items[end - 1])
            symbol = re.fullmatch(r"[vidfhjkmnrstu]*[pqEVaAlμ][xyzw]*", word)
            if _NOT_BUILT.fullmatch(word) or (word.isascii() and not symbol and (len(word) > 3 or called)):
                raise fault(
                    f"`{word}` is not a known function or symbol; names are single letters, and a product of "
                    f"letters is written with spaces, as `{' '.join(word[:4])}`",
                    items[start],
                )
        start = end


class RunTogether:
    """Symbols typed without their script marks, as in a chat message: `tpx`, `10p_x`, `t|qx`, `Ax:n`, `ä_x:n`."""

    def __init__(self, items: list[Item], reader: Reader) -> None:
        self.items, self.reader = items, reader
        self.done: list[Item] = []
        self.at = 0
        self.differentials = any(name_of(item) in ("∫", "int") and type(item) is Scripted for item in items)

    def rewritten(self) -> list[Item]:
        while self.at < len(self.items):
            start, item = self.at, self.items[self.at]
            self.at += 1
            if name_of(item) in STANDARD or is_growth(base_of(item)):
                typed = list(self.done[-4:])
                count = len(self.done)
                symbol = self._with_left(self._with_term(self._with_age(item)))
                if symbol is not item:
                    taken = typed[len(typed) - (count - len(self.done)) :] + self.items[start : self.at]
                    self.reader.note(f"`{''.join(map(spell, taken))}` is read as `{spell(symbol)}`")
                self._check_sum(symbol, item)
                item = symbol
            self.done.append(item)
        return self.done

    def _next(self, ahead: int = 0) -> Item | None:
        """The item that far ahead, if no space comes before it."""
        item = self.items[self.at + ahead] if self.at + ahead < len(self.items) else None
        return None if item is None or item.spaced else item

    def _with_age(self, item: Item) -> Item:
        symbol, base = scripted(item), base_of(item)
        if symbol.lower or (type(base) is Name and self.reader.defines(base, bare=True)) or self._is_differential(item):
            return item
        ages: list[Item] = []
        while (age := self._next(len(ages))) and letter(age) in AGES:
            ages.append(age)
        if not ages and type(age) is Number and type(item) is not Scripted:
            ages = [age]
        self.at += len(ages)
        return replace(symbol, lower=part(ages, item)) if ages else item

    def _is_differential(self, item: Item) -> bool:
        if letter(item) != "d":
            return False
        derivative = self.done and is_sign(self.done[-1], "/") and any(letter(each) == "d" for each in self.done[-3:])
        return bool(self.differentials or derivative)

    def _with_term(self, item: Item) -> Item:
        """What can only continue the lower script: `:n`, an angle, or the `+1` of `[x]+1`."""
        if type(item) is not Scripted or item.lower is None:
            return item
        taken = list(item.lower.items)
        select = type(taken[-1]) is Bracket and taken[-1].opening == "["
        while (sign := self._next()) is not None:
            if is_sign(sign, ":", "+" if select else ":") and type(value := self._next(1)) in (Name, Number):
                taken += [sign, value]  # type: ignore[list-item]
                self.at += 2
            elif is_sign(sign, "|", "⌉"):
                taken.append(sign)
                self.at += 1
            else:
                break
        return item if len(taken) == len(item.lower.items) else replace(item, lower=part(taken, item))

    def _with_left(self, item: Item) -> Item:
        symbol, done = scripted(item), self.done
        if item.spaced or symbol.left_lower or not (symbol.lower or name_of(item) == "V"):
            return item
        bar = next((k for k in (1, 2) if len(done) > k and is_sign(done[-k], "|")), 0)
        count = bar + 1 if bar else int(name_of(item) in tuple("pqEV"))
        taken = done[len(done) - count :]
        if not taken or not all(_is_years(each) or is_sign(each, "|") for each in taken):
            return item
        earlier = done[-count - 1] if len(done) > count else None
        if type(taken[0]) is Number and is_sign(earlier, "/"):
            return item
        del done[-count:]
        if not taken[0].spaced and len(done) > 1 and is_sign(earlier, "+", "-") and letter(done[-2]) in TERMS:
            whole = spell(part([*done[-2:], *taken], item))
            raise fault(f"write `_<{whole}>{spell(item)}`, or put spaces round the `{spell(earlier)}`", done[-2])
        return replace(symbol, left_lower=row(taken), at=taken[0].at, spaced=taken[0].spaced)

    def _check_sum(self, symbol: Item, typed: Item) -> None:
        """`qx+1` has two readings and no rule; `q_x+1` has a rule, which may surprise."""
        sign, value, after = self._next(), self._next(1), self._next(2)
        if type(symbol) is not Scripted or not symbol.lower or not is_sign(sign, "+", "-") or not _is_years(value):
            return
        if after is not None and (type(after) is not Sign or after.text in "*/|"):
            return
        inside = spell(replace(symbol, lower=part([*symbol.lower.items, sign, value], symbol)))  # type: ignore[list-item]
        outside = f"{spell(symbol)} {spell(sign)} {spell(value)}"
        if type(symbol.lower.items[-1]) is Sign:
            return
        if symbol.lower is not scripted(typed).lower:
            raise fault(f"this can be read two ways; write `{inside}` or `{outside}`", typed)
        if len(symbol.lower.items) == 1 and sign is not None and sign.at == symbol.lower.at + len(spell(symbol.lower)):
            self.reader.note(f"a script takes one letter or number, so this is `{outside}`, not `{inside}`")


def _is_years(item: Item | None) -> bool:
    return float(item.text) <= _LONGEST_TERM if type(item) is Number else letter(item) in TERMS
