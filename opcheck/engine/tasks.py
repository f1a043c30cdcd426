"""What the worker does. A finding of proved or refuted is made here only, and only after the kernel's check."""

import time
from collections.abc import Mapping, Sequence

from opcheck.engine.questions import Question, claim_of
from opcheck.engine.summary import method_of
from opcheck.search import refute
from opcheck.search.asymmetry import widest_gap
from opcheck.search.prove import find_proof
from opcheck.search.regions.spans import Span
from opcheck.search.regions.survey import Survey
from opcheck.search.regions.witnesses import witnesses
from opcheck.search.shorten import shortened_proof
from opcheck.search.simplify import simpler_forms
from opcheck.verifier import checker
from opcheck.verifier.claims import Problem
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.findings import Finding
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term, substitute
from opcheck.verifier.witness import refutes, well_posed

_HINTS = 12


def example(problem: Problem, deadline: float) -> dict[str, Term] | None:
    """Parameter values that show the range not to be empty."""
    found = refute.parameter_values(problem.range, problem.parameters, 1)
    return found[0] if found and well_posed(problem, found[0]) else None


def is_well_posed(problem: Problem, values: Mapping[str, Term], deadline: float) -> bool:
    return well_posed(problem, values)


def confirm_witness(problem: Problem, question: Question, witness: refute.Point, deadline: float) -> Finding | None:
    claim = claim_of(problem, question)
    if not refutes(claim, witness):
        return None
    values = {name: show(witness[name]) for name in (*claim.variables, *claim.parameters)}
    return Finding("refuted", "exact witness", refute.describe(claim, witness, problem), values)


def confirm_proof(
    problem: Problem, question: Question, proof: checker.Proof, proved: Sequence[str], deadline: float
) -> Finding:
    try:
        checker.check(claim_of(problem, question), proof, {name: problem.claim(name) for name in proved})
    except checker.Rejected as reason:
        return Finding("unknown", "rejected proof", str(reason))
    return Finding("proved", method_of(proof), proof=proof)


def _refutation(problem: Problem, question: Question, witness: refute.Point | None, deadline: float) -> Finding | None:
    if witness is None:
        return None
    return confirm_witness(problem, question, refute.simplest(claim_of(problem, question), witness), deadline)


def hunt(problem: Problem, question: Question, effort: int, deadline: float) -> Finding | None:
    return _refutation(problem, question, refute.find_witness(claim_of(problem, question), effort, deadline), deadline)


def sample(problem: Problem, question: Question, deadline: float) -> Finding | None:
    outcome = refute.sample(claim_of(problem, question), deadline)
    if isinstance(outcome, refute.Sampled):
        return Finding("sampled", "grid", outcome.message)
    return _refutation(problem, question, outcome, deadline)


def prove(problem: Problem, question: Question, proved: Sequence[str], effort: int, deadline: float) -> Finding:
    claim = claim_of(problem, question)
    searching = time.monotonic() + 0.75 * (deadline - time.monotonic())  # the rest is for the check
    attempt = find_proof(claim, {name: problem.claim(name) for name in proved}, effort, searching)
    if attempt.proof:
        return confirm_proof(problem, question, attempt.proof, proved, deadline)
    for hint in attempt.hints[-_HINTS:][::-1]:  # a thin fault hides where the proof got stuck
        if time.monotonic() < deadline and (
            found := _refutation(problem, question, refute.witness_near(claim, hint), deadline)
        ):
            return found
    return Finding("unknown", "", f"no proof for the case {attempt.left_open}" if attempt.left_open else "")


def shorten(problem: Problem, name: str, proof: checker.Proof, proved: Sequence[str], deadline: float) -> Finding:
    trimming = time.monotonic() + 0.7 * (deadline - time.monotonic())
    shorter = shortened_proof(problem.claim(name), proof, {n: problem.claim(n) for n in proved}, trimming)
    return confirm_proof(problem, name, shorter, proved, deadline)


def simplify(problem: Problem, formula: Term, deadline: float) -> list[Term]:
    """Unproved proposals, the best first."""
    return simpler_forms(problem, formula, deadline)


def survey(
    problem: Problem, suspects: Sequence[str], known: dict[Term, bool], deadline: float
) -> list[tuple[Span, bool | None]]:
    return Survey(problem, suspects, deadline).cells(known)


def span_witnesses(
    problem: Problem, suspects: Sequence[str], span: Span, deadline: float
) -> list[tuple[str, refute.Point]]:
    return witnesses(problem, suspects, span, deadline)


def asymmetry(problem: Problem, deadline: float) -> tuple[float, dict[str, str]] | None:
    return widest_gap(problem)


def confirm_gap(problem: Problem, gap: float, point: refute.Point, deadline: float) -> bool:
    claim = problem.claim("SYM")
    return refutes(claim, point) and 0 < gap <= approximate(substitute(claim.sides[0] - claim.sides[1], point)) + 1e-12


def inverse(problem: Problem, function: Term, with_sympy: bool, deadline: float) -> Term | None:
    from opcheck.search.propose import proposals as _proposals

    return _proposals.inverse(problem, function, with_sympy)


def residuum(problem: Problem, with_sympy: bool, deadline: float) -> Term | None:
    from opcheck.search.propose import proposals as _proposals

    return _proposals.residuum(problem, with_sympy, deadline)


def limit(problem: Problem, function: Term, end: Term, deadline: float) -> Term | None:
    from opcheck.search.propose import proposals as _proposals

    return _proposals.limit(function, end)


def tidier(problem: Problem, formula: Term, deadline: float) -> list[Term]:
    from opcheck.search.propose import proposals as _proposals

    return _proposals.tidier(problem, formula, deadline)
