"""Signs that take more than the facts."""

from actsym.kernel.cases import Case
from actsym.kernel.forms import Form
from actsym.problem import Relation
from actsym.results import Step


def sign(case: Case, form: Form) -> int:
    return case.facts.sign(form)


def prove(case: Case, relation: Relation, goal: Form, wanted: int) -> tuple[Step, ...] | None:
    return None if sign(case, goal) & ~wanted else ()
