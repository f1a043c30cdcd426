"""Which properties a problem has, and how they depend on each other."""

from collections.abc import Mapping

from opcheck.verifier.claims import ADEQUACY, AXIOMS, IMPLICATION_EXTRAS, Claim, Problem
from opcheck.verifier.findings import Finding
from opcheck.verifier.term import Term, X, apply

Question = str | Term  # a property's name, or any condition on the unit cube and the range


def claim_of(problem: Problem, question: Question) -> Claim:
    return problem.claim(question) if isinstance(question, str) else problem.statement(question)


def is_pair(problem: Problem) -> bool:
    return {"tnorm", "implication"} <= set(problem.formulas)


def decisive_properties(problem: Problem) -> tuple[str, ...]:
    """Those that make the verdict."""
    return ADEQUACY if is_pair(problem) else next(AXIOMS[kind] for kind in problem.formulas if kind in AXIOMS)


def all_properties(problem: Problem) -> tuple[str, ...]:
    names = decisive_properties(problem)
    return (*names, *IMPLICATION_EXTRAS) if names == AXIOMS["implication"] else names


def in_proof_order(names: tuple[str, ...]) -> list[str]:
    """A proof may use the properties before it. TC often follows from MTC."""
    return sorted(names, key=lambda name: name == "TC")


def derived_formula(problem: Problem) -> tuple[str, Term] | None:
    """The name and the unsimplified form of the formula that is derived from these operators."""
    if is_pair(problem):
        return "gmp", problem.composition
    if "implication" in problem.formulas:
        return "natural_negation", apply(problem.formula("implication"), X, 0)
    return None


def with_formula(problem: Problem, name: str, formula: Term) -> Problem:
    return Problem({**problem.formulas, name: formula}, problem.where, problem.values)


def broken_foundation(question: Question, findings: Mapping[Question, Finding]) -> str | None:
    """The refuted range axiom of an operator that this property uses."""
    if not isinstance(question, str):
        return None
    own = next((axioms[:1] for axioms in AXIOMS.values() if question in axioms), ("T0", "I0"))
    return next((n for n in own if n != question and n in findings and findings[n].verdict == "refuted"), None)


def left_open(foundation: str) -> Finding:
    return Finding("unknown", "", f"not examined, because {foundation} is refuted")
