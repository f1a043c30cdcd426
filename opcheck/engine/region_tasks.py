"""What a worker does for a region."""

import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress

from opcheck.engine import tasks
from opcheck.search import reasons, work
from opcheck.search.reduce import steps_for_all
from opcheck.search.reduce.effort import Effort
from opcheck.search.refute import parameter_values
from opcheck.search.regions.cells import DEGREE
from opcheck.search.regions.chart import Charting
from opcheck.search.regions.guesses import Chart, Fault, Lead
from opcheck.search.regions.space import Space
from opcheck.search.regions.spans import Span
from opcheck.search.regions.survey import Survey, ends_of
from opcheck.search.regions.witnesses import witnesses
from opcheck.symbolic.rationals import complexity, to_point
from opcheck.verifier.case import Case
from opcheck.verifier.checker import opening
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected
from opcheck.verifier.findings import THROUGHOUT, Finding, confirm_denial, establishes, proof_of
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import write_proof
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import EVIDENT, Counter, Powers, Proof, Reduction, with_subproofs
from opcheck.verifier.term import Term, all_of
from opcheck.verifier.witness import truth_at

_GUESSING = 8000  # units of work for the steps that may deny a claim on a span
_CHARTING, _WORDING = 60_000, 5000


def chart(
    problem: Problem, suspects: Sequence[str], earlier: Chart, stated: Term | None, leads: Sequence[Lead]
) -> Chart:
    charting = Charting(problem, suspects, earlier, stated)
    with work.limit(_CHARTING):
        return charting.chart(leads)
    return charting.so_far()


def ends(problem: Problem, found: Chart, stated: Term | None) -> list[Term] | list[None]:
    """Where a chart of one parameter changes; or [None] if that is at a root for which there is no formula."""
    (name,) = problem.parameters
    if found.is_finished and not found.stubborn and ends_of(found.sound, name) is None:
        return [None]
    conditions = [*found.sound, *(fault.condition for fault in found.needed), *filter(None, [stated])]
    return [end for condition in conditions for end in ends_of([condition], name) or []]


def survey(
    problem: Problem, suspects: Sequence[str], known: dict[Term, bool], faults: Sequence[Fault], marks: list[Term]
) -> list[tuple[Span, bool | None]]:
    return Survey(problem, suspects, faults).cells(known, marks)


def denials(
    problem: Problem, suspects: Sequence[str], span: Span, faults: Sequence[Fault]
) -> list[tuple[str, Reduction]]:
    """Claims that seem to fail on the whole span, each with the step that would show it."""
    values = parameter_values(problem.range, problem.parameters, 12)
    charted = [(f.name, step) for f in faults if all(truth_at(f.condition, v) for v in values) for step in f.steps]
    steps: list[tuple[str, Reduction]] = []
    with work.limit(_GUESSING):
        steps += [(name, Counter(point)) for name, point in witnesses(problem, suspects, span, 1 if charted else 3)]
        for name in (name for name in suspects if not problem.claim(name).is_pointwise):
            steps += [(name, step) for step in itertools.islice(steps_for_all(problem.claim(name)), 2)]
    return [*steps, *charted]


def deny(problem: Problem, name: str, step: Reduction, effort: int, units: int) -> Finding | None:
    proof: Proof | None = None
    parts = obligations(problem.claim(name), step)
    with work.limit(units):
        if all(Case(opening(part).hypotheses, DEGREE).absurd for part in parts):  # as the chart has seen it
            evident: list[Proof] = [[EVIDENT] if opening(p).absurd else [Powers(DEGREE), EVIDENT] for p in parts]
            proof = [with_subproofs(step, evident)]
        elif Effort(0).looks_right(problem.claim(name), step):
            proof = Effort(effort).completed(problem.claim(name), step)
    return _reasoned(problem.claim(name), proof, reasons.QUICK, units) if proof else None


def _reasoned(claim: Claim, proof: Proof, per_leaf: int, units: int) -> Finding:
    with suppress(Rejected), work.limit(units):  # a fault in the search for reasons must not cost the proof
        return confirm_denial(claim, write_proof(reasons.with_reasons(claim, proof, {}, per_leaf)))
    return confirm_denial(claim, write_proof(proof))


def polish(claim: Claim, finding: Finding, earlier: Mapping[str, Finding], units: int) -> Finding:
    if establishes(finding, claim, THROUGHOUT):
        return _reasoned(claim, proof_of(finding), reasons.THOROUGH, units) if finding.solver else finding
    finding = tasks.justify(claim, finding, earlier, units) if finding.solver else finding
    return tasks.shorten(claim, finding, earlier, units / 4) if finding.verdict == "proved" else finding


def sides(problem: Problem) -> list[Term]:
    with work.limit(_WORDING):
        return Space(problem).sides()
    return []


def wordings(problem: Problem, condition: Term) -> list[Term]:
    """Conditions that seem to be the same within the range, the shortest first."""
    with work.limit(_WORDING):
        space = Space(problem)
        shortest = space.shortest(condition)
        return list(dict.fromkeys([space.with_roots(shortest), shortest]))
    return []


def value_in(problem: Problem, condition: Term) -> dict[str, Term] | None:
    """The simplest parameter values that are found to be in range and to meet a condition."""
    space = Space(problem.within(condition))
    with work.limit(_WORDING):
        _ = space.places or space.add_one_in(condition)
    places = sorted(space.places, key=lambda place: sum(map(complexity, place.values())))
    return next((point for point in map(to_point, places) if truth_at(all_of(*problem.range, condition), point)), None)
