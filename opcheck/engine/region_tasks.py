"""What a worker does for a region."""

import itertools
from collections.abc import Sequence

from opcheck.search import work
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

_GUESSING = 8000  # units of work for the steps that may deny a claim on a span


def survey(problem: Problem, suspects: Sequence[str], known: dict[Term, bool]) -> list[tuple[Span, bool | None]]:
    return Survey(problem, suspects).cells(known)


def denials(problem: Problem, suspects: Sequence[str], span: Span) -> list[tuple[str, Reduction]]:
    """Claims that seem to fail on the whole span, each with the step that would show it."""
    steps: list[tuple[str, Reduction]] = []
    with work.limit(_GUESSING):
        steps += [(name, Counter(point)) for name, point in witnesses(problem, suspects, span)]
        for name in (name for name in suspects if not problem.claim(name).is_pointwise):
            steps += [(name, step) for step in itertools.islice(steps_for_all(problem.claim(name)), 2)]
    return steps


def deny(problem: Problem, name: str, step: Reduction, effort: int, units: int) -> Finding | None:
    with work.limit(units):
        if proof := Effort(effort).completed(problem.claim(name), step):
            return confirm_denial(problem.claim(name), write_proof(proof))
    return None
