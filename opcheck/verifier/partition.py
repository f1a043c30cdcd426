"""A parameter's range in parts: where a problem's claims hold, and where one of them fails."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from opcheck.verifier.claims import Claim
from opcheck.verifier.findings import THROUGHOUT, Finding, establishes
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, all_of, any_of, eq, implies, var


class Part(NamedTuple):
    """The values in the range that meet a condition, with the findings on them or on the whole range."""

    condition: Term
    findings: Mapping[str, Finding]


class Stretch(NamedTuple):
    """A part, as it is shown."""

    condition: Term
    status: str
    failed: str | None = None
    witness: Mapping[str, str] | None = None  # may depend on the parameter


class Division(NamedTuple):
    problem: Problem
    parameter: str
    parts: list[Stretch]
    sets: dict[str, Term]  # by status: where the claims hold, where one fails, and the rest
    rests_on: str = ""  # the solver, if a proof behind the division takes its word


def failed(problem: Problem, part: Part) -> str | None:
    """A property that is confirmed to fail at every value of the part."""
    narrow, ends = problem.within(part.condition), part.condition.args[1:]
    is_point = any(
        part.condition is eq(var(name), end) and not end.variables for name in problem.parameters for end in ends
    )
    outcomes = (THROUGHOUT, "refuted") if is_point and len(problem.parameters) == 1 else (THROUGHOUT,)
    for name in (name for name in problem.decisive if name in part.findings):
        if any(establishes(part.findings[name], narrow.claim(name), outcome) for outcome in outcomes):
            return name
    return None


def status(problem: Problem, part: Part) -> str:
    def is_proved(name: str) -> bool:
        scopes = (problem, problem.within(part.condition))
        return name in part.findings and any(establishes(part.findings[name], p.claim(name), "proved") for p in scopes)

    return "holds" if all(map(is_proved, problem.decisive)) else "fails" if failed(problem, part) else "undecided"


def union(problem: Problem, parts: Sequence[Part], wanted: str) -> Term:
    """The values that are confirmed to have this status."""
    return any_of(*(all_of(part.condition, *problem.range) for part in parts if status(problem, part) == wanted))


def inclusion(smaller: Term, larger: Term) -> Claim:
    return Problem({}).statement(implies(smaller, larger))


def restated(values: Term, plainer: Term, evidence: Finding) -> Term:
    """A plainer condition, if it is proved to hold for no further value."""
    return plainer if establishes(evidence, inclusion(plainer, values), "proved") else values
