"""Decide all of a problem's claims, and gather the findings into a record."""

from collections.abc import Callable
from dataclasses import replace

from opcheck.engine.clock import Clock
from opcheck.engine.lanes import Lanes
from opcheck.engine.schedule import QUICK, Inquiry, Round, rounds_of
from opcheck.verifier.findings import Finding, worded
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Gap, Record
from opcheck.verifier.term import Term

_Stage = Callable[[Clock], None]
_SHORTENING_SECONDS = _JUSTIFYING_SECONDS = 20
_CONTINUITY_SECONDS = 15  # where it doesn't make the verdict


def investigate(problem: Problem, method: str, clock: Clock, extras: bool = True) -> Record:
    rounds, names = rounds_of(method), problem.properties if extras else problem.decisive
    inquiry = Inquiry(problem, clock)
    for name in names:  # now, while the workers may still be loading
        problem.claim(name)
    example = inquiry.example()
    study = _Study(inquiry, in_proof_order(names), rounds)
    if example is not None:
        study.run()
    if not _is_total(inquiry):  # a hole may come to light after the work on the derived formula began
        study = _Study(inquiry, [], rounds)
        study.derived = problem.strict_composition if problem.is_pair else study.derived
    findings = {name: _with_advice(inquiry, name) for name in names}
    return Record(problem, example, findings, study.derived, study.derivation, study.symmetry, study.gap)


class _Study:
    """The stages of the work on one problem, the most urgent first. Those on the derived formula may run beside."""

    def __init__(self, inquiry: Inquiry, names: list[str], rounds: tuple[Round, ...]) -> None:
        self.inquiry, self.problem, self.rounds = inquiry, inquiry.problem, rounds
        self.asides = [name for name in names if name in self.problem.continuities]
        self.questions = [name for name in names if name not in self.asides]
        self.derived = self.problem.derived and self.problem.derived[1]
        self.derivation: Finding | None = None
        self.symmetry: Finding | None = None
        self.gap: Gap | None = None

    def run(self) -> None:
        after: dict[_Stage, _Stage | None] = {self._quick: None, self._derive: None}
        after |= {self._thorough: self._quick, self._continuity: self._thorough}
        after |= {self._direction: self._derive} if self.problem.is_pair else {}

        def wanted(stage: _Stage) -> bool:
            return stage not in (self._derive, self._direction) or _is_total(self.inquiry)

        lanes = Lanes(lambda stage, clock: stage(clock), wanted, lambda stage, other: after[stage] == other)
        lanes.run(list(after), self.inquiry.clock)

    def _quick(self, clock: Clock) -> None:
        self.inquiry.within(clock).run(self.questions, self.rounds[:2])

    def _thorough(self, clock: Clock) -> None:
        self.inquiry.within(clock).run(self.questions, self.rounds[2:])

    def _continuity(self, clock: Clock) -> None:
        self.inquiry.within(clock.part(_CONTINUITY_SECONDS)).run(self.asides, self.rounds)

    def _derive(self, clock: Clock) -> None:
        if self.problem.derived:
            name, plain = self.problem.derived
            self.derived, self.derivation = self.inquiry.within(clock).simplified(plain, name)

    def _direction(self, clock: Clock) -> None:
        inquiry = Inquiry(self.problem.with_formula("gmp", self.derived or self.problem.composition), clock)
        inquiry.run(["SYM"], [QUICK[0], Round("prove", 0, 3, 1), Round("hunt", 1, 1, 1)])
        self.gap = inquiry.call("asymmetry", seconds=2) if inquiry.verdict("SYM") == "refuted" else None
        self.symmetry = inquiry.finding("SYM")


def reason(record: Record) -> str:
    """The properties that share the record's verdict, each with its message."""
    findings = {name: record.properties[name] for name in record.problem.decisive}
    return "; ".join(f"{n} is {f.verdict}: {f.message}" for n, f in findings.items() if f.verdict == record.verdict)


def derived_formula(problem: Problem, clock: Clock) -> Term:
    """The GMP of a pair, with no more decided than that needs."""
    inquiry = Inquiry(problem, clock)
    in_time = inquiry.example() is not None
    inquiry.run(problem.foundations("gmp"), QUICK[:1])
    is_total = in_time and _is_total(inquiry)
    return inquiry.simplified(problem.composition, "gmp")[0] if is_total else problem.strict_composition


def polished(record: Record, clock: Clock) -> Record:
    """The same, with reasons in place of Z3's word and no needless steps. That is worth its time only for a reader."""
    record = justified(record, clock.part(_JUSTIFYING_SECONDS, 0.6))
    return record if clock.left < 1 else _shortened(record, clock.part(_SHORTENING_SECONDS))


def justified(record: Record, clock: Clock) -> Record:
    if not record.rests_on:
        return record
    inquiry, derived = Inquiry(record.problem, clock), Inquiry(record.with_derived, clock)
    inquiry.findings.update(record.properties.items())
    findings, derivation, symmetry = dict(record.properties), record.derivation, record.symmetry
    waiting = [name for name, finding in findings.items() if finding.solver]
    for index, name in enumerate(waiting):
        findings[name] = inquiry.justified(name, findings[name], 0.8 / min(len(waiting) - index, 3))
    if derivation and record.problem.derived:
        derivation = derived.justified(record.problem.derived[0], derivation, 0.6)
    symmetry = symmetry and derived.justified("SYM", symmetry, 0.8)
    return replace(record, properties=findings, derivation=derivation, symmetry=symmetry)


def without_solver(record: Record) -> Record:
    """What is left when no proof may rest on Z3."""
    why = "the only proof that was found rests on {}, and reasons are required"
    refused = {name: Finding("unknown", "", why.format(solver)) for name, solver in record.rests_on.items()}
    if record.problem.derived and record.problem.derived[0] in refused:
        record = replace(record, derived=record.problem.derived[1], derivation=None, symmetry=None, asymmetry=None)
    findings = {name: refused.get(name, finding) for name, finding in record.properties.items()}
    return replace(record, properties=findings, symmetry=record.symmetry and refused.get("symmetry", record.symmetry))


def _shortened(record: Record, clock: Clock) -> Record:
    findings = dict(record.properties)
    inquiry, derivation = Inquiry(record.problem, clock), record.derivation
    inquiry.findings.update(findings)
    for name in sorted(findings, key=lambda n: len(str(findings[n].proof))):
        findings[name] = inquiry.shortened(name, findings[name])
    if derivation and record.problem.derived:
        derivation = Inquiry(record.with_derived, clock).shortened(record.problem.derived[0], derivation)
    return replace(record, properties=findings, derivation=derivation)


def _is_total(inquiry: Inquiry) -> bool:
    return all(inquiry.verdict(axiom) != "refuted" for axiom in inquiry.problem.range_axioms)


def _with_advice(inquiry: Inquiry, name: str) -> Finding:
    """A hole in an operator comes with a repair, if one is found."""
    finding, kind = inquiry.finding(name), inquiry.problem.range_axioms.get(name)
    advice = kind and finding.witness is not None and inquiry.call("repair", kind, finding.witness, seconds=5)
    return worded(finding, f"{finding.message}. {advice}") if advice else finding
