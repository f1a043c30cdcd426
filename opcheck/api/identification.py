"""`opcheck.identify`: is an operator new?"""

from collections.abc import Callable, Mapping
from typing import Any

from opcheck.api.certificate import Certificate
from opcheck.api.region import Region
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.families import resolve_kinds
from opcheck.catalogue.known import Match
from opcheck.catalogue.names import canonical_kind
from opcheck.catalogue.options import Options
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.engine.decisions import Decider, Evidence, Sets
from opcheck.engine.regions import MOST_PARAMETERS
from opcheck.errors import InputError
from opcheck.notation.write.sentences import as_text
from opcheck.present.text import identification as words
from opcheck.progress import Progress
from opcheck.recognition.placing import Case, Placement
from opcheck.recognition.survey import Survey, Team, survey
from opcheck.results import AlwaysTrue, Result
from opcheck.verifier.certificate import problem_document
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, conjuncts


class Identification(Result, AlwaysTrue):
    """The known operators that a formula equals, and the classes that it is in."""

    _MADE_BY = "opcheck.identify"
    _survey: Survey

    @property
    def equals(self) -> list[str]:
        """The operators that it is proved to equal, as they are typed. Of a family: those that all of it equals."""
        found = self._survey
        exact = (match for match in found.matches or () if match.exception is FALSE and found.subject is found.given)
        return [match.name for match in exact if match.verdict == "proved" and match.members is TRUE]

    @property
    def classes(self) -> dict[str, dict[str, Any]]:
        """By class: a `verdict`, with the `parts` that build it or the `reason` why none do. A family has `cases`."""
        return {name: self._placed(placement) for name, placement in self._survey.classes.items()}

    @property
    def is_decided(self) -> bool:
        """Whether nothing was left open."""
        return self._survey.is_decided

    @property
    def certificates(self) -> dict[str, Certificate | Region]:
        """The evidence for each answer, by a name such as `equals_goguen`, `in_R` or `not_in_SN`."""
        return {name: as_result(each) for name, each in self._survey.evidence.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        found = self._survey
        document = problem_document(found.given) | {
            "axioms": self._sets(found.axioms.sets, show),
            "equals": self.equals,
        }
        document |= {"matches": list(map(self._matched, found.matches or ())), "classes": self.classes}
        document |= {} if found.ruled_out is None else {"not_ruled_out": found.not_ruled_out}
        solver = words.solvers(found.evidence.values())
        return document | {"is_decided": self.is_decided} | ({"rests_on": solver} if solver else {})

    def _within_kind(self, members: Term) -> str:
        """Nothing was asked about the other values in range, so a condition mustn't take them in."""
        found = self._survey
        if members is FALSE or found.subject is found.given:
            return show(members)
        return show(all_of(*dict.fromkeys(conjuncts([found.axioms.sets.holds, members]))))

    def _matched(self, match: Match) -> dict[str, Any]:
        fields = {"name": match.name, "verdict": match.verdict, "where": self._within_kind(match.members)}
        return fields | ({} if match.exception is FALSE else {"except": show(match.exception)})

    def _sets(self, sets: Sets, written: Callable[[Term], str]) -> dict[str, Any]:
        conditions = {name: written(each) for name, each in sets._asdict().items() if self._survey.given.parameters}
        return {"verdict": sets.verdict, **conditions}

    def _placed(self, placement: Placement) -> dict[str, Any]:
        cases = [_case(placement, case) for case in placement.cases]
        if self._survey.given.parameters:
            places = (self._within_kind(case.members) for case in placement.cases)
            cases = [{"where": place, **own} for place, own in zip(places, cases, strict=True)]
            return self._sets(placement.sets, self._within_kind) | {"cases": cases}
        return (cases[0] if cases else {}) | self._sets(placement.sets, self._within_kind)

    def __str__(self) -> str:
        return words.summary(self._survey)

    def _shortfall(self) -> str:
        return "" if self.equals else "this one equals no known operator: test .equals instead"


def as_result(evidence: Evidence) -> Certificate | Region:
    if isinstance(evidence, Record):
        return Certificate._of(_record=evidence, _timeout=DEFAULT_TIMEOUT)
    return Region._of(_division=evidence)


def _case(placement: Placement, case: Case) -> dict[str, Any]:
    if case.verdict == "proved":
        return {"verdict": "proved", "parts": {name: show(part) for name, part in case.parts.items()}}
    law: dict[str, Any] = {} if case.law is TRUE else {"law": show(case.law)}
    law |= {"witness": dict(case.witness)} if case.witness else {}
    return {"verdict": case.verdict, "reason": as_text(words.reason(placement, case)), **law}


def subject_of(kind: str, formula: Any, options: Options) -> tuple[Problem, Operator | None]:
    """The problem, and the catalogue's entry if the formula was given by its bare name."""
    problem, (given,) = resolve_kinds({canonical_kind(kind): formula}, options)
    if problem.arbitrary:
        given._require_member()
        raise InputError("an operator is identified by its formula, which can't call an arbitrary operator")
    if len(problem.parameters) > MOST_PARAMETERS:
        raise InputError(
            f"a family may have {MOST_PARAMETERS} free parameters here, but this one has "
            f"{', '.join(problem.parameters)}: fix some with --set"
        )
    return problem, given if given.name else None


def identify(
    kind: str,
    formula: Any,
    *,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    progress: bool | None = None,
) -> Identification:
    """Name the catalogue's operators that a formula equals, and place an implication or a t-norm in the known classes.

    For a family, say which members are known operators, and for which values it is in each class.
    """
    clock, (problem, itself) = clock_for(timeout), subject_of(kind, formula, Options(where, values))
    with Progress(progress) as bar:
        team = Team(Decider(clock), lambda: clock.left, bar)
        return Identification._of(_survey=survey(problem, itself, team, bool(problem.parameters)))
