"""What the kernel answers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from actsym.results import Step
from actsym.symbols import Condition


@dataclass(frozen=True)
class Theorem:
    """A relation holds wherever its `conditions` do. Only the kernel makes one.

    `under` names the approximation that makes a `≈` exact. `trace` holds steps that no rule would find, such as the
    base case and the step of an induction.
    """

    list_conditions: Callable[[], tuple[Condition, ...]] = field(repr=False, compare=False)
    method: str = "algebra"
    under: str = ""
    trace: tuple[Step, ...] = ()
    narrowed: bool = False  # the proof added a condition that the symbols themselves do not state

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        return self.list_conditions()

    def needing(self, *more: Condition) -> Theorem:
        return replace(self, list_conditions=lambda: (*self.conditions, *more))


@dataclass(frozen=True)
class Unproved:
    reason: str
    inconsistent: bool = False
    empty: bool = False  # there is no case in which the claim is defined

    def __bool__(self) -> bool:
        return False
