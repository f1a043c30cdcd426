"""Confirm a condition at an exact point."""

from collections.abc import Mapping

from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities
from opcheck.verifier.syntax import is_name
from opcheck.verifier.term import FALSE, POINT_VARIABLES, TRUE, Term, all_of, substitute, subterms
from opcheck.verifier.theorems import CHOSEN

_PRECISIONS = (128, 1024, 8192)
_MAX_NORMALISED = 20_000


def truth_at(condition: Term, point: Mapping[str, Term]) -> bool | None:
    """Whether the point is real and meets the condition; None when that can't be told."""
    closed = all_of(*map(defined, point.values()), substitute(condition, point))
    if closed.variables or closed.has_operator or not all(value.is_constant for value in point.values()):
        return None
    for precision in _PRECISIONS:
        if (truth := Evaluator(precision=precision).truth(closed)) is not None:
            return truth
    # Balls can't show that two irrational numbers are equal, as at a pole of tan; normal forms often can.
    residue = Case((), 16).residue(closed) if closed.size <= _MAX_NORMALISED else closed
    return True if residue is TRUE else False if residue is FALSE else None


def well_posed(problem: Problem, example: Mapping[str, Term]) -> bool:
    """The formulas are in x and y, the range is about parameters, their values are real, and `example` is in range."""
    for key, formula in problem.formulas.items():
        own = {"x"} if not problem.statements and key.endswith("negation") else {"x", "y"}
        if formula.variables.intersection(POINT_VARIABLES) - own:
            return False
    about_parameters = (*problem.where, *filter(None, [problem.neutral]))
    if any(term.has_operator for term in about_parameters) or not _are_declared(problem):
        return False
    named = {*problem.values, *example}.union(*(term.variables for term in about_parameters))
    if named.intersection(POINT_VARIABLES) or set(example) != set(problem.parameters):
        return False
    # A value given to E or to lambda would be shown, but would reach no formula.
    if not all(map(is_name, problem.values)):
        return False
    return truth_at(all_of(*problem.range), {**problem.values, **example}) is True


def _are_declared(problem: Problem) -> bool:
    """Each arbitrary operator has a name of its own and gets its arguments, and the formulas call no other."""
    classes, formulas = problem.arbitrary, problem.formulas.values()
    taken = {*map(problem.symbol, problem.formulas), *problem.parameters, *problem.values, *POINT_VARIABLES, "inverse"}
    calls = arities(*formulas, *problem.statements, *problem.assumptions)
    return (
        all(is_name(name) and name not in taken and not name.startswith(CHOSEN) for name in classes)
        and all(count == CLASSES[classes[name]].arity for name, count in calls if name in classes)
        and all(term.name in classes for term in subterms(*formulas) if term.op == "operator")
    )


def refutes(claim: Claim, witness: Mapping[str, Term]) -> bool:
    is_complete = set(witness) == {*claim.variables, *claim.parameters}
    return is_complete and not claim.is_abstract and truth_at(claim.failure, witness) is True
