"""The ways to prove an equation, from the one that teaches most to the one that always works."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Symbol

from actsym import kernel
from actsym import symbols as s
from actsym.errors import Undecided
from actsym.problem import Relation, Settings
from actsym.results import Step
from actsym.rules import algebra, derivations, meanings
from actsym.rules.chains import Chain, listed
from actsym.rules.pool import Instance
from actsym.rules.scene import Scene
from actsym.rules.search import Search, link

Proposal = Chain | tuple[Step, ...] | None

GIVEN = "given"
LONGEST_QUOTE = 32  # characters
_METHODS = {
    "arithmetic": "arithmetic, on the values given",
    "weighting and summing": "weight the given for each year, and add",
    "solving the recursion": "solve the recursion",
}


def routes(claim: Relation, scene: Scene, derive: bool) -> Iterator[tuple[Step, ...]]:
    """Proposals, not yet checked."""
    start = _with_values(claim, scene.settings)
    inner = Relation(start[0].end, "=", start[1].end)
    if inner != claim:
        scene = replace(scene, context=(*scene.context, inner.left, inner.right))
    for found in _chains(inner, scene, derive and inner == claim):
        if isinstance(found, Chain):
            chain = start[0].followed_by(found).followed_by(start[1].backwards())
            yield chain.steps
        elif found:
            yield found


def _with_values(claim: Relation, settings: Settings) -> tuple[Chain, Chain]:
    """Each side with the letters that a given fixes put in."""
    fixing = [given.relation for given in settings.givens if given.letter is None and _fixes_a_letter(given.relation)]
    chains = Chain(claim.left), Chain(claim.right)
    for given in fixing:
        chains = tuple(  # type: ignore[assignment]
            chain.then(meanings.tidy(s.substitute(chain.end, {given.left: given.right})), _cited(given), [given])
            if given.left in chain.end.free_symbols
            else chain
            for chain in chains
        )
    return chains


def _cited(given: Relation) -> str:
    """A short given is quoted, so that the reader need not look it up."""
    text = str(given)
    return f"{GIVEN} {text}" if len(text) <= LONGEST_QUOTE else GIVEN


def _fixes_a_letter(given: Relation) -> bool:
    plain = isinstance(given.left, Symbol) and given.left not in s.RATES and not algebra.symbols_in(given.right)
    return given.op == "=" and plain and not given.right.has(given.left)


def _chains(claim: Relation, scene: Scene, derive: bool) -> Iterator[Proposal]:
    if derive and (rule := derivations.recognised(claim, scene)):
        yield derivations.from_the_book(claim, scene, rule)
    if not scene.equal(claim.left, claim.right):
        yield from _from_hypotheses(claim, scene)
    else:
        with suppress(Undecided):
            search = Search(claim, scene, derive)
            yield _short_proof(search)
            scene = replace(scene, before=search.pool.before)
            if search.itself:
                yield from _derived(claim, scene, search.itself, search.spellings)
            elif search.pool.held_back:
                yield _short_proof(Search(claim, scene, derive, wide=True))
        from actsym.rules import series

        yield series.by_series(claim.left, claim.right, scene)
        yield _in_commutation(claim, scene)
    yield from _from_definitions(claim, scene)


def _derived(claim: Relation, scene: Scene, itself: Instance, spellings: list[Instance]) -> Iterator[Proposal]:
    """For a claim that is a rule: the book's derivation; or, if the rule is turned about, first the rule as it stands."""
    if itself.rule and itself.rule.lines:
        yield derivations.from_the_book(claim, scene, itself, *spellings)
    if {claim.left, claim.right}.isdisjoint({itself.relation.left, itself.relation.right}):
        for steps in routes(itself.relation, scene, derive=False):
            yield (*steps, Step(claim, "rearrange", (itself.relation,)))


def _short_proof(search: Search) -> Proposal:
    """A chain; or else the identities one by one, and the claim as what they give together."""
    chain = search.chain()
    if not search.together or (len(search.together) == 1 and not search.together[0].name.startswith(GIVEN)):
        return chain
    cited = (
        Step(each.relation, GIVEN if each in search.scene.givens else each.name)
        for each in search.together
        if each.relation != search.claim
    )
    steps = tuple(cited)
    return (*steps, Step(search.claim, {0: GIVEN, 1: "rearrange"}.get(len(steps), "solve these together")))


def _from_hypotheses(claim: Relation, scene: Scene) -> Iterator[Proposal]:
    """For a claim that needs a given or a law."""
    from actsym.rules import laws, series

    relations = [given.relation for given in scene.settings.givens if given.letter is None]
    givens = tuple(Instance(_cited(relation), relation) for relation in relations if relation.op in ("=", "~"))
    if givens:
        scene = replace(scene, givens=givens)
    if givens and scene.equal(claim.left, claim.right):
        with suppress(Undecided):
            yield _short_proof(Search(claim, scene))
        if not scene.settings.laws:
            yield series.by_series(claim.left, claim.right, scene)
    if scene.settings.laws:
        yield laws.by_the_law(claim.left, claim.right, scene)


def _in_commutation(claim: Relation, scene: Scene) -> Chain | None:
    left, right = (Chain(side).then(s.in_commutation(side), "commutation forms") for side in (claim.left, claim.right))
    middle = link(left.end, right.end, scene) if left.steps or right.steps else None
    return middle and left.followed_by(middle).followed_by(right.backwards())


def _from_definitions(claim: Relation, scene: Scene) -> Iterator[Chain]:
    """Everything in sums and integrals of the table; the kernel's algebra does the rest."""
    from actsym.rules import series

    def is_opened(node: Expr) -> bool:
        return series.is_compound(node) or (meanings.is_series(node) and not isinstance(node, s.Certain))

    ends = series.Ends(Chain(claim.left), Chain(claim.right)).opened(scene, is_opened, inside=True)
    if not (ends.left.steps or ends.right.steps):
        ends = ends.opened(scene, lambda node: isinstance(node, s.Survival | s.Death | s.Nominal | s.Certain), True)
    attempts = [(ends, scene.settings)]
    if scene.settings.assumptions:
        with suppress(Undecided):
            worked = series.within_years(ends, scene)
            applied = any("under" in why for why in worked.left.names + worked.right.names)
            attempts[:0] = [(worked, replace(scene.settings, assumptions=frozenset()))] * applied
    for ends, settings in attempts:
        yield ends.left.meeting(ends.right, last_resort(Relation(ends.left.end, "=", ends.right.end), settings, None))


def by_signs(claim: Relation, scene: Scene) -> tuple[Step, ...]:
    """An inequality that is plain once its symbols are replaced by their definitions."""
    from actsym.rules import series

    def which(node: Expr) -> bool:
        return not isinstance(node, s.Force | s.Lives) and not (scene.settings.laws and node.has(s.Life))

    ends = series.Ends(Chain(claim.left), Chain(claim.right))
    ends = ends.changed(lambda node: meanings.meaning(node, scene.point) if which(node) else None)
    before, after = ends.left.steps, ends.right.backwards().steps
    middle = Relation(ends.left.end, claim.op, ends.right.end)
    if not scene.confirms(step.relation for step in before + after):
        return ()
    return (*before, Step(middle, last_resort(middle, scene.settings, None)), *after)


def _signs(claim: Relation, settings: Settings) -> str:
    """The facts that the sign of the difference may rest on."""
    nodes = list(s.walk(claim.left, claim.right))
    of_lives = any(isinstance(node, s.Life) for node in nodes)
    of_interest = any(node in s.RATES or isinstance(node, meanings.INTEREST) for node in nodes)
    facts = ["apply the law" if settings.laws else "survivors are never negative and never increase"] * of_lives
    facts += ["i > 0"] * (of_interest and settings.positive_rate) + ["from the givens"] * any(
        given.relation.left.has(s.Quantity) for given in settings.givens
    )
    return listed(facts) or "algebra"


def last_resort(claim: Relation, settings: Settings, theorem: kernel.Theorem | None) -> str:
    """What the kernel did, in a few words."""
    if theorem and theorem.under:
        return f"the start of the {theorem.under}" if theorem.method == "series" else f"under {theorem.under}"
    if theorem and theorem.method in _METHODS:
        return _METHODS[theorem.method]
    if claim.op not in ("=", "~", "≈"):
        return _signs(claim, settings)
    nodes = list(s.walk(claim.left, claim.right))
    kinds = {
        s.Limit: "take the limit",
        s.Derivative: "differentiate",
        s.Integral: "integrate",
        s.Product: "the factors cancel" if any(isinstance(node, s.Lives) for node in nodes) else "multiply out",
        s.Sum: "sum the series",
        s.Moment: "the rate (1 + i)^k - 1 has k times the force of interest",
    }
    if any(isinstance(node, s.Sum) and node.body.has(s.Integral) for node in nodes):
        kinds[s.Integral] = "integrate year by year"
    names = [name for kind, name in kinds.items() if any(isinstance(node, kind) for node in nodes)][:1]
    names += ["apply the law"] * bool(settings.laws) + [f"under {name}" for name in sorted(settings.assumptions)]
    names += ["from the givens"] * any(given.relation.op == "=" for given in settings.givens)
    return listed(names) or ("from the definitions" if any(map(algebra.is_symbol, nodes)) else "algebra")
