"""Which sets of laws give which others. Only what follows from no earlier proof or example is searched for."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from opcheck.engine.clock import Clock
from opcheck.engine.crew import in_parallel
from opcheck.engine.rounds import QUICK, ROUNDS, THOROUGH
from opcheck.engine.schedule import Inquiry, Question
from opcheck.engine.theorem_messages import contradiction
from opcheck.errors import InputError
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected
from opcheck.verifier.findings import Finding, example_in, proof_of
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.steps import Example
from opcheck.verifier.term import FALSE, Term
from opcheck.verifier.theorems import exemplified

Laws = tuple[str, ...]
IMPOSSIBLE = "(impossible)"  # stands for False, which follows from laws that nothing meets. No law has such a label.


class Arrow(NamedTuple):
    given: Laws
    law: str
    record: Record


class Member(NamedTuple):
    """Formulas for the arbitrary operators, with the laws that they are confirmed to have and to lack."""

    formulas: Mapping[str, Term]
    holds: frozenset[str]
    fails: Mapping[str, Mapping[str, str]]  # each with its witness
    record: Record  # the refutation that found it, which shows that it is in its class
    solver: str


@dataclass
class Map:
    setting: Problem  # the operators, and what is assumed throughout
    laws: Mapping[str, Term]
    most: int
    arrows: list[Arrow] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)

    @property
    def conclusions(self) -> list[str]:
        """Continuity can be assumed of an arbitrary operator, but not decided."""
        return [name for name, law in self.laws.items() if self.setting.statement(law).is_pointwise]

    def sets(self) -> Iterator[Laws]:
        sizes = range(min(self.most, len(self.laws)) + 1)
        return (given for size in sizes for given in itertools.combinations(self.laws, size))

    def questions(self) -> list[tuple[Laws, str]]:
        conclusions = self.conclusions
        return [(given, law) for given in self.sets() for law in conclusions if law not in given]

    def chain(self, given: Laws, law: str, arrows: Sequence[Arrow] | None = None) -> list[Arrow] | None:
        """Arrows that lead from these laws to that one, in their order. None if there are none."""
        known: dict[str, list[Arrow]] = {name: [] for name in given}
        while law not in known and IMPOSSIBLE not in known:
            usable = (a for a in (self.arrows if arrows is None else arrows) if a.law not in known)
            if not (new := [arrow for arrow in usable if known.keys() >= set(arrow.given)]):
                return None
            for arrow in new:
                earlier = {step[:2]: step for name in arrow.given for step in known[name]}
                known.setdefault(arrow.law, [*earlier.values(), arrow])
        return known[law] if law in known else known[IMPOSSIBLE]

    def counterexample(self, given: Laws, law: str) -> Member | None:
        return next((m for m in self.members if m.holds.issuperset(given) and law in m.fails), None)

    def is_open(self, given: Laws, law: str) -> bool:
        return self.chain(given, law) is None and self.counterexample(given, law) is None

    def problem(self, given: Iterable[str], law: str) -> Problem:
        assumptions = (*self.setting.assumptions, *(self.laws[name] for name in given))
        return replace(self.setting, statements=(self.laws.get(law, FALSE),), assumptions=assumptions)


def chart(laws: Map, timeout: float, size: int, report: Callable[[int], None]) -> None:
    """Fill the map in. A quick pass comes first, since a later example often answers a hard question.

    The questions about one set of laws are asked together, so the result is the same for a crew of any size.
    """
    questions, groups = laws.questions(), ([IMPOSSIBLE], laws.conclusions)
    for is_quick, given, group in itertools.product((True, False), laws.sets(), groups):
        if due := [law for law in group if laws.is_open(given, law)]:
            records = in_parallel(partial(_decided, laws, given, is_quick, timeout), due, size, lambda _: None)
            laws.arrows += [Arrow(given, law, record) for law, record in records.items() if record.verdict == "proved"]
            refuted = [law for law, record in records.items() if record.verdict == "refuted"]
            for law in refuted:
                if laws.is_open(given, law):
                    laws.members.append(_member(laws, given, law, records[law], Clock(timeout)))
            report(sum(not laws.is_open(*question) for question in questions))
    _prune(laws)


def _decided(laws: Map, given: Laws, is_quick: bool, timeout: float, law: str, clock: Clock) -> Record:
    inquiry = Inquiry(laws.problem(given, law), clock.part(timeout))
    if is_quick:
        inquiry.run(["claim"], QUICK)
    else:
        inquiry.persist(["claim"], ROUNDS["analytic"])
    finding = inquiry.finding("claim")
    if finding.verdict == "proved" and law != IMPOSSIBLE:
        inquiry.run([FALSE], (QUICK[0], THOROUGH[0]))
    elif finding.verdict == "proved" and not given:
        raise InputError(contradiction(inquiry.problem, finding))
    specimen = inquiry.finding(FALSE) if inquiry.verdict(FALSE) == "refuted" else None
    return Record(inquiry.problem, {}, {"claim": finding}, specimen=specimen)


class _AboutMember(Inquiry):
    """Each law is decided for the formulas, as the verifier states it for an example: a call keeps its domain."""

    def __init__(self, setting: Problem, formulas: dict[str, Term], clock: Clock) -> None:
        super().__init__(Problem({}), clock)
        self._setting, self._example = setting, Example(formulas, {})

    def claim(self, question: Question) -> Claim:
        assert isinstance(question, Term)
        return exemplified(replace(self._setting, assumptions=(question,)).statement(FALSE), self._example)[-2]

    def can_state(self, law: Term) -> bool:
        try:
            return bool(self.claim(law))
        except Rejected:
            return False


def _member(laws: Map, given: Laws, law: str, record: Record, clock: Clock) -> Member:
    refutation = record.properties["claim"]
    formulas = example_in(proof_of(refutation))
    inquiry = _AboutMember(laws.setting, formulas, clock)
    rest = {name: each for name, each in laws.laws.items() if name not in (*given, law) and inquiry.can_state(each)}
    inquiry.run(list(rest.values()), (*QUICK, *THOROUGH))
    findings: dict[str, Finding] = {name: inquiry.finding(each) for name, each in rest.items()} | {law: refutation}
    holds = frozenset([*given, *(name for name, finding in findings.items() if finding.verdict == "proved")])
    fails = {name: finding.witness or {} for name, finding in findings.items() if finding.verdict == "refuted"}
    return Member(formulas, holds, {IMPOSSIBLE: {}, **fails}, record, max(f.solver for f in findings.values()))


def _prune(laws: Map) -> None:
    """Drop each arrow that the others give, and each member that refutes nothing which the others don't."""
    for arrow in sorted(laws.arrows, key=lambda arrow: -len(arrow.given)):
        rest = [other for other in laws.arrows if other is not arrow]
        laws.arrows = laws.arrows if laws.chain(arrow.given, arrow.law, rest) is None else rest
    questions = [*laws.questions(), *((given, IMPOSSIBLE) for given in laws.sets())]
    refuted = [question for question in questions if laws.counterexample(*question)]
    for member in laws.members[::-1]:
        without = replace(laws, members=[other for other in laws.members if other is not member])
        if all(without.counterexample(*question) for question in refuted):
            laws.members = without.members
