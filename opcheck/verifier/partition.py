"""A range in parts: where a problem's claims hold, and where one of them fails. All of a Partition is confirmed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.errors import require
from opcheck.verifier.findings import THROUGHOUT, Finding, establishes
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, Term, all_of, any_of, eq, implies, negate, var
from opcheck.verifier.witness import truth_at, well_posed

STATUSES = ("holds", "fails", "undecided")


class Part(NamedTuple):
    """The values in the range that meet a condition, with the findings on them or on the whole range."""

    condition: Term
    findings: Mapping[str, Finding]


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


def evidence(problem: Problem, part: Part) -> dict[str, Finding]:
    """The findings that a decided part's status rests on."""
    if status(problem, part) == "fails" and (fault := failed(problem, part)):
        return {fault: part.findings[fault]}
    return {name: finding for name, finding in part.findings.items() if finding.verdict == "proved"}


def unworded(problem: Problem, parts: Sequence[Part], sets: Mapping[str, Term], wanted: str) -> Term:
    """The set of this status that needs no proof: its parts together, or for "undecided" what the other sets leave."""
    if wanted == "undecided":
        return negate(any_of(holds(sets["holds"]), holds(sets["fails"])))
    return any_of(*(part.condition for part in parts if status(problem, part) == wanted))


def cover(problem: Problem, parts: Sequence[Part], sets: Mapping[str, Term], wanted: str) -> Term:
    """What any other wording needs: that the parts cover the set, or for "undecided" that the sets cover the range."""
    if wanted == "undecided":
        return any_of(*(sets[each] for each in STATUSES))
    return implies(holds(sets[wanted]), unworded(problem, parts, sets, wanted))


@dataclass(frozen=True)
class Partition:
    """Within the range, the claims hold where `sets["holds"]` is true, and one fails where `sets["fails"]` is."""

    problem: Problem
    example: Mapping[str, Term] | None  # shows that the range isn't empty
    parts: Sequence[Part]
    sets: Mapping[str, Term]  # by status
    covers: Mapping[str, Finding]  # by status, for each set that isn't `unworded`
    stated: Term | None = None  # the condition that is claimed to be the exact one
    counterexample: Mapping[str, Term] | None = None  # values at which it is not

    def __post_init__(self) -> None:
        problem, conditions = self.problem, [*(part.condition for part in self.parts), *self.sets.values()]
        require(not problem.is_abstract, "a range with arbitrary operators or inverses can't be divided")
        require(problem.parameters, "there is no parameter, and so no range to divide")
        for condition in (*conditions, *filter(None, [self.stated])):
            is_plain = condition.variables <= set(problem.parameters) and not condition.has_operator
            require(is_plain, f"{condition} is no condition on the parameters")
        if self.parts or self.covers:
            require(
                self.example is not None and well_posed(problem, self.example), "the range isn't shown to hold a value"
            )
        require(all(status(problem, part) != "undecided" for part in self.parts), "a part isn't decided")
        require(tuple(self.sets) == STATUSES and set(self.covers) <= set(STATUSES), "a set is missing, or out of place")
        for each in STATUSES:
            if each in self.covers:
                require(establishes(self.covers[each], self.cover(each), "proved"), f"the set {each!r} isn't confirmed")
            else:
                require(self.sets[each] is unworded(problem, self.parts, self.sets, each), f"{each!r} needs a proof")
        if self.counterexample is not None:
            is_in_range = well_posed(problem, self.counterexample)
            require(is_in_range and truth_at(self.mistakes, self.counterexample), "the condition isn't wrong there")

    def cover(self, wanted: str) -> Claim:
        return self.problem.statement(cover(self.problem, self.parts, self.sets, wanted))

    @property
    def mistakes(self) -> Term:
        """Where the stated condition is shown to be wrong. One that has no value is not met."""
        if self.stated is None:
            return FALSE
        is_met = holds(self.stated)
        return any_of(all_of(is_met, holds(self.sets["fails"])), all_of(negate(is_met), holds(self.sets["holds"])))

    @property
    def verdict(self) -> str:
        """On whether the claims hold exactly when the stated condition is met or, without one, `sets["holds"]`."""
        if self.counterexample is not None:
            return "refuted"
        return "proved" if self.sets["undecided"] is FALSE and self.stated in (None, self.sets["holds"]) else "unknown"

    @property
    def rests_on(self) -> str:
        """The solver, if a proof takes its word."""
        findings = (finding for part in self.parts for finding in evidence(self.problem, part).values())
        return max((finding.solver for finding in (*findings, *self.covers.values())), default="")

    @property
    def upshot(self) -> str:
        """The verdict, with what it is about: a bare "proved" would be taken to say that the claims hold."""
        if self.verdict == "unknown":
            return self.verdict
        condition = self.sets["holds"] if self.stated is None else self.stated
        return f"{self.verdict} that, within the range, it holds exactly when {condition}"
