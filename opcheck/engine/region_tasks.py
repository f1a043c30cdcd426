"""What a worker does for a region."""

from collections.abc import Sequence

from opcheck.search.prove import find_proof
from opcheck.search.regions.spans import Span
from opcheck.search.regions.survey import Survey
from opcheck.search.regions.witnesses import witnesses
from opcheck.verifier.findings import Finding, confirm_denial
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.reductions import Step, obligations
from opcheck.verifier.term import Term


def survey(
    problem: Problem, suspects: Sequence[str], known: dict[Term, bool], deadline: float
) -> list[tuple[Span, bool | None]]:
    return Survey(problem, suspects, deadline).cells(known)


def denials(problem: Problem, suspects: Sequence[str], span: Span, deadline: float) -> list[tuple[str, Step]]:
    """Claims that seem to fail on the whole span, each with the step that would show it."""
    found = witnesses(problem, suspects, span, deadline)
    return [(name, {"rule": "counter", "at": {v: show(t) for v, t in point.items()}}) for name, point in found]


def deny(problem: Problem, name: str, step: Step, effort: int, deadline: float) -> Finding | None:
    claim, parts = problem.claim(name), []
    for part in obligations(claim, step):
        if (proof := find_proof(part, {}, effort, deadline).proof) is None:
            return None
        parts.append(proof)
    return confirm_denial(claim, [{**step, "parts": parts}])
