"""Problems about arbitrary operators, written in the verifier's syntax, and proofs of the claims that they leave."""

from functools import cache

from opcheck.search import work
from opcheck.search.prove import Memory, attempt, search_for
from opcheck.search.reduce import find_reduction
from opcheck.search.theorems.deduction import find_deduction
from opcheck.verifier.problems import Problem
from opcheck.verifier.syntax import read_condition, read_formula, read_statement


def problem_of(claim, classes="", assume=(), let=None, where=(), lemmas=()):
    """The classes are written as in "T=tnorm I=implication"."""
    arbitrary = dict(pair.split("=") for pair in classes.split())
    formulas = {name: read_formula(text, arbitrary) for name, text in (let or {}).items()}
    statements, assumptions = (
        tuple(read_statement(text, {*arbitrary, *formulas}) for text in texts) for texts in ((*lemmas, claim), assume)
    )
    return Problem(formulas, tuple(map(read_condition, where)), {}, statements, None, arbitrary, assumptions)


@cache
def searched(claim, units=1500):
    """A proof, or None. No search for a counterexample comes first."""
    with work.uncounted(), work.limit(units):
        if claim.is_abstract:
            return find_deduction(claim, {}, 0, searched)
        return attempt(search_for(claim, 0)) if claim.is_pointwise else find_reduction(claim, 0, Memory())
