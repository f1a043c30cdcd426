"""What a worker does for a region."""

import itertools
from collections.abc import Sequence

from opcheck.search.reduce import steps_for_all
from opcheck.search.reduce.effort import Effort
from opcheck.search.regions.spans import Span
from opcheck.search.regions.survey import Survey
from opcheck.search.regions.witnesses import witnesses
from opcheck.verifier.findings import Finding, confirm_denial
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import write_proof
from opcheck.verifier.steps import Counter, Reduction
from opcheck.verifier.term import Term


def survey(
    problem: Problem, suspects: Sequence[str], known: dict[Term, bool], deadline: float
) -> list[tuple[Span, bool | None]]:
    return Survey(problem, suspects, deadline).cells(known)


def denials(problem: Problem, suspects: Sequence[str], span: Span, deadline: float) -> list[tuple[str, Reduction]]:
    """Claims that seem to fail on the whole span, each with the step that would show it."""
    found = witnesses(problem, suspects, span, deadline)
    steps: list[tuple[str, Reduction]] = [(name, Counter(point)) for name, point in found]
    for name in (name for name in suspects if not problem.claim(name).is_pointwise):
        steps += [(name, step) for step in itertools.islice(steps_for_all(problem.claim(name), deadline), 2)]
    return steps


def deny(problem: Problem, name: str, step: Reduction, effort: int, deadline: float) -> Finding | None:
    proof = Effort(effort, deadline).completed(problem.claim(name), step)
    return confirm_denial(problem.claim(name), write_proof(proof)) if proof else None
