"""What a worker does for the constructions. Nothing that these tasks return is trusted."""

from opcheck.search.propose import proposals
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term


def residuum(problem: Problem, with_sympy: bool, deadline: float) -> Term | None:
    return proposals.residuum(problem, with_sympy)


def tidier(problem: Problem, formula: Term, deadline: float) -> list[Term]:
    return proposals.tidier(problem, formula)


def inverse(problem: Problem, function: Term, with_sympy: bool, deadline: float) -> Term | None:
    return proposals.inverse(problem, function, with_sympy)


def limit(problem: Problem, function: Term, end: Term, deadline: float) -> Term | None:
    return proposals.limit(function, end)
