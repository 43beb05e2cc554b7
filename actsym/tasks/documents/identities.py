"""Whether a relation in a document is offered as an identity at all. Much is data, a definition or a hypothesis."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Basic, Expr, Symbol

from actsym import render
from actsym import symbols as s
from actsym.problem import Relation

_YOUNGEST = 10
_INDEX_LETTERS = frozenset("nmtkhsrjuf")


def own_symbols(*sides: Expr) -> list[Basic]:
    """The free sequences, the letters that are no rate, age, term or index, and numbered names such as `P_1`."""
    nodes = list(dict.fromkeys(node for side in sides for node in _printed(side)))
    placed = [
        node for node in nodes if isinstance(node, s.Node) and not isinstance(node, s.Binder | s.Defined | s.Payment)
    ]
    indices = {letter for node in placed for letter in node.free_symbols}
    indices |= {
        letter for node in nodes if isinstance(node, s.Binder) for part in node.args[2:] for letter in part.free_symbols
    }
    indices |= {node.letter for node in nodes if isinstance(node, s.Binder)}
    known = {*s.RATES, s.omega}
    return [
        node
        for node in nodes
        if isinstance(node, s.Sequence)
        or _is_numbered(node, nodes)
        or (
            isinstance(node, Symbol) and node not in known | indices and node.name not in _INDEX_LETTERS | s.AGE_LETTERS
        )
    ]


def _printed(node: Basic) -> Iterator[Basic]:
    """The nodes, but for the insides of names that a comment or a library has defined."""
    yield node
    for part in () if isinstance(node, s.Defined) else node.args:
        yield from _printed(part)


def _is_numbered(node: Basic, nodes: list[Basic]) -> bool:
    """`P_1`, `S_t` and `a_1` read as standard symbols, at an age that nobody means."""
    benefit = node.benefit if isinstance(node, s.Premium) else node
    if not isinstance(benefit, s.Commutation | s.Annuity | s.Insurance) or not isinstance(benefit.status, s.Life):
        return False
    start, rest = benefit.status.age.as_coeff_Add()
    ranges = {other.letter: other.low for other in nodes if isinstance(other, s.Range)}
    letters = {each for letter in rest.free_symbols for each in ranges.get(letter, letter).free_symbols}
    return bool(start < _YOUNGEST) and not any(letter.name in s.AGE_LETTERS or letter == s.omega for letter in letters)


def has_lives(expr: Expr) -> bool:
    return any(isinstance(node, s.Status) for node in s.walk(expr))


def is_actuarial(expr: Expr) -> bool:
    return any(
        node in s.RATES or isinstance(node, s.Status | s.Certain | s.Nominal | s.UddFactor | s.Payment)
        for node in s.walk(expr)
    )


def has_figures(*sides: Expr) -> bool:
    """Whether there is a decimal or a large amount outside every symbol: a figure that was looked up or rounded."""

    def visit(node: Basic) -> bool:
        if isinstance(node, s.Numeral) or (node.is_Rational and max(abs(node.p), node.q) > 48):
            return True
        parts = (node.body,) if isinstance(node, s.Binder) else () if isinstance(node, s.Node) else node.args
        return any(map(visit, parts))

    return any(map(visit, sides))


def why_no_identity(relation: Relation) -> str:
    """What a relation that does not always hold may be instead of a mistake. Empty if it can only be an identity."""
    sides = (relation.left, relation.right)
    if own := own_symbols(*sides):
        return f"{render.plain(own[0])} is the author's own symbol"
    if not any(map(is_actuarial, sides)):
        return "it has no actuarial symbol"
    if relation.op == "!=":
        return "it is a hypothesis or a remark"
    if has_figures(*sides) or any(map(_states_a_value, (relation, relation.mirrored()))):
        return "it is data, or worked out from data"
    if has_lives(relation.left) != has_lives(relation.right) and not any(side in (0, 1) for side in sides):
        return "it supposes something about mortality"
    return ""


def _states_a_value(relation: Relation) -> bool:
    """`ä_x = 10`, `p_x = 1`, `A_x/ä_x = 1/20`, `i > 0`; but not `1 = d ä_x + A_x`."""
    if is_actuarial(relation.right):
        return False
    is_balance = (
        relation.right in (0, 1)
        and relation.op == "="
        and (relation.left.is_Add or isinstance(relation.left, s.Binder))
    )
    return not is_balance
