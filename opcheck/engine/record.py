"""Everything that a certificate holds, and how it is found."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from opcheck.engine.questions import (
    all_properties,
    decisive_properties,
    derived_formula,
    in_proof_order,
    is_pair,
    with_formula,
)
from opcheck.engine.schedule import QUICK, Inquiry, Round, rounds_of
from opcheck.engine.worker import Clock, Unfinished, shared_worker
from opcheck.verifier.claims import Problem
from opcheck.verifier.findings import Finding, worst
from opcheck.verifier.term import Term

_SHORTENING_SECONDS = 20


@dataclass(frozen=True)
class Record:
    problem: Problem
    example: Mapping[str, Term] | None  # shows that the range isn't empty
    properties: Mapping[str, Finding]
    derived: Term | None = None  # the GMP of a pair, or the natural negation of an implication
    derivation: Finding | None = None  # the proof that `derived` is right, unless it is the plain composition
    symmetry: Finding | None = None  # of the GMP
    asymmetry: tuple[float, Mapping[str, str]] | None = None
    spare_seconds: float = 0  # what was left of the time limit, for shortening the proofs

    @cached_property
    def shortened(self) -> "Record":
        """The same, with the steps left out that its proofs don't need. That is worth its time only for a reader."""
        if self.spare_seconds < 1:
            return self
        clock, findings = Clock(min(self.spare_seconds, _SHORTENING_SECONDS)), dict(self.properties)
        with shared_worker() as worker:
            inquiry = Inquiry(self.problem, worker, clock)
            inquiry.findings.update(findings)
            for name in sorted(findings, key=lambda n: len(str(findings[n].proof))):
                findings[name] = inquiry.shortened(name, findings[name])
            derivation, named = self.derivation, derived_formula(self.problem)
            if derivation and named and self.derived is not None:
                further = Inquiry(with_formula(self.problem, named[0], self.derived), worker, clock)
                derivation = further.shortened(named[0], derivation)
        return replace(self, properties=findings, derivation=derivation, spare_seconds=0)

    @property
    def verdict(self) -> str:
        return worst(self.properties[name].verdict for name in decisive_properties(self.problem))


def investigate(problem: Problem, method: str, clock: Clock) -> Record:
    rounds, names = rounds_of(method), all_properties(problem)
    with shared_worker() as worker:
        inquiry = Inquiry(problem, worker, clock)
        example = inquiry.example()
        questions = in_proof_order(names) if example is not None else []
        inquiry.run(questions, rounds[:2])
        record = derive(inquiry, Record(problem, example, {}))
        inquiry.run(questions, rounds[2:])
        if is_pair(problem) and _is_total(inquiry) and record.derived is not None:
            record = _with_direction(Inquiry(with_formula(problem, "gmp", record.derived), worker, clock), record)
    return replace(record, properties={name: inquiry.finding(name) for name in names}, spare_seconds=clock.left)


def derive(inquiry: Inquiry, record: Record) -> Record:
    if (derived := derived_formula(inquiry.problem)) is None:
        return record
    name, plain = derived
    formula, proof = (
        inquiry.simplified(plain, name) if record.example is not None and _is_total(inquiry) else (plain, None)
    )
    return replace(record, derived=formula, derivation=proof)


def _is_total(inquiry: Inquiry) -> bool:
    return all(inquiry.verdict(name) != "refuted" for name in ("T0", "I0"))


def _with_direction(inquiry: Inquiry, record: Record) -> Record:
    inquiry.run(["SYM"], [QUICK[0], Round("prove", 0, 3, 1), Round("hunt", 1, 1, 1)])
    try:
        gap = inquiry.call("asymmetry", seconds=2) if inquiry.verdict("SYM") == "refuted" else None
    except Unfinished:
        gap = None
    return replace(record, symmetry=inquiry.finding("SYM"), asymmetry=gap)
