"""The rulebook, and the steps of a proof. Everything here only proposes; the kernel checks each step."""

from actsym.rules.book import Rule, rulebook
from actsym.rules.chains import downhill
from actsym.rules.pool import Instance, instances
from actsym.rules.proof import explain, justify

__all__ = ["Instance", "Rule", "downhill", "explain", "instances", "justify", "rulebook"]
