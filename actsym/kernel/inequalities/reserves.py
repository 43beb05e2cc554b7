"""The sign of a reserve, once proved from the trend of q, as the textbooks tell it. Nothing here decides a claim."""

from __future__ import annotations

from sympy import Expr

from actsym import symbols as s
from actsym.kernel.inequalities.search import Proof
from actsym.problem import Relation
from actsym.results import Step


def of_reserve(relation: Relation, proof: Proof) -> tuple[Step, ...]:
    """No steps unless the claim compares the reserve of a plain yearly insurance with 0."""
    reserve, zero = (relation.left, relation.right)[:: -1 if relation.left == 0 else 1]
    if zero != 0 or not isinstance(reserve, s.Reserve) or relation.op == "!=" or not proof.rests_on("mortality"):
        return ()
    cover = reserve.premium.benefit
    if not isinstance(cover, s.Insurance) or type(cover.status) is not s.Life or cover.cover == "pure":
        return ()
    if reserve.premium != s.premium(s.Insurance(cover.status, cover.term, cover.cover)):
        return ()
    rising = (relation.op[0] == ">") == (reserve is relation.left)

    def compared(larger: Expr, smaller: Expr) -> Relation:
        """With the sign of the claim, in its direction."""
        first, second = (larger, smaller) if reserve is relation.left else (smaller, larger)
        return Relation(first, relation.op, second)

    trend = f"as q {'rises' if rising else 'falls'} with age"
    at_issue, later = reserve.premium.annuity, reserve.future_premiums
    if cover.cover == "endowment" or cover.term is s.INFINITY:
        k = s.fresh([reserve])
        survival = Relation(s.Survival(at_issue.status, k), ">=" if rising else "<=", s.Survival(later.status, k))
        return (
            Step(Relation(reserve, "=", s.sub(1, s.div(later, at_issue))), "the reserve in annuities"),
            Step(compared(at_issue, later), f"term by term: {survival}, {trend}"),
            Step(relation, "compare the ratio of the annuities with 1"),
        )
    new = s.premium(reserve.future_benefits)
    return (
        Step(Relation(reserve, "=", s.mul(s.sub(new, reserve.premium), later)), "the premium difference formula"),
        Step(Relation(reserve.premium, "=", _mean_cost(reserve, s.ZERO)), "a weighted mean of v q"),
        Step(Relation(new, "=", _mean_cost(reserve, reserve.time)), "the same mean, without the first years"),
        Step(
            compared(new, reserve.premium),
            f"the years left out have the {'lowest' if rising else 'highest'} q, {trend}",
        ),
        Step(relation, "the reserve has the sign of the premium difference, and is 0 at the end of the term"),
    )


def _mean_cost(reserve: s.Reserve, start: Expr) -> Expr:
    cover, k = reserve.premium.benefit, s.fresh([reserve])
    life, last = cover.status.aged(k), cover.term - 1
    weight = s.Commutation(life, "D")
    return s.div(s.Sum(k, s.mul(weight, s.v, s.Death(life)), start, last), s.Sum(k, weight, start, last))
