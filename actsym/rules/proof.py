"""The steps of a true relation."""

from __future__ import annotations

from collections.abc import Sequence

from actsym import kernel
from actsym.problem import Lemma, Relation, Settings
from actsym.results import Step


def explain(
    relation: Relation, settings: Settings, lemmas: Sequence[Lemma] = (), theorem: kernel.Theorem | None = None
) -> tuple[Step, ...]:
    """Steps for a relation that the kernel has proved."""
    return (*(theorem.trace if theorem else ()), Step(relation, "from the definitions"))


def justify(relation: Relation, settings: Settings, lemmas: Sequence[Lemma] = ()) -> str:
    """The names of the identities behind one true link of a derivation."""
    return ", ".join(dict.fromkeys(step.why for step in explain(relation, settings, lemmas)))
