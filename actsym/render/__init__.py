"""Expressions and results as plain text, LaTeX, MathML and JSON."""

from typing import Any

from actsym.render import to_json
from actsym.render.domains import condition, conditions
from actsym.render.order import arranged
from actsym.render.to_plain import PLAIN
from actsym.results import Result
from actsym.symbols import PRINTERS, Condition

__all__ = ["arranged", "conditions", "plain"]


def plain(thing: Any) -> str:
    """An expression, status, relation, chain of relations, condition or result, in plain notation."""
    if isinstance(thing, Result):
        return repr(thing)
    return condition(thing) if isinstance(thing, Condition) else PLAIN.write(thing)


PRINTERS.update(plain=plain, json=to_json.result)
