"""Decide all of a problem's claims, and gather the findings into a record."""

from dataclasses import replace

from opcheck.engine.clock import Clock
from opcheck.engine.schedule import QUICK, Inquiry, Round, rounds_of
from opcheck.verifier.findings import Finding, worded
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Gap, Record
from opcheck.verifier.term import Term

_SHORTENING_SECONDS = 20
_CONTINUITY_SECONDS = 15  # where it doesn't make the verdict


def investigate(problem: Problem, method: str, clock: Clock, extras: bool = True) -> Record:
    rounds, names = rounds_of(method), problem.properties if extras else problem.decisive
    inquiry = Inquiry(problem, clock)
    example = inquiry.example()
    questions = in_proof_order(names) if example is not None else []
    asides = [name for name in questions if name in problem.continuities]
    questions = [name for name in questions if name not in asides]
    inquiry.run(questions, rounds[:2])
    derived, derivation = _derived(inquiry, example is not None)
    inquiry.run(questions, rounds[2:])
    later = Inquiry(problem, clock.part(_CONTINUITY_SECONDS))
    later.findings = inquiry.findings
    later.run(asides, rounds)
    symmetry, gap = None, None
    if problem.is_pair and derived is not None and example is not None and _is_total(inquiry):
        symmetry, gap = _direction(Inquiry(problem.with_formula("gmp", derived), clock))
    findings = {name: _with_advice(inquiry, name) for name in names}
    return Record(problem, example, findings, derived, derivation, symmetry, gap)


def reason(record: Record) -> str:
    """The properties that share the record's verdict, each with its message."""
    findings = {name: record.properties[name] for name in record.problem.decisive}
    return "; ".join(f"{n} is {f.verdict}: {f.message}" for n, f in findings.items() if f.verdict == record.verdict)


def derived_formula(problem: Problem, clock: Clock) -> Term:
    """The GMP of a pair, with no more decided than that needs."""
    inquiry = Inquiry(problem, clock)
    in_time = inquiry.example() is not None
    inquiry.run(problem.foundations("gmp"), QUICK[:1])
    return _derived(inquiry, in_time)[0] or problem.composition


def shortened(record: Record, seconds: float) -> Record:
    """The same, with the steps left out that its proofs don't need. That is worth its time only for a reader."""
    if seconds < 1:
        return record
    clock, findings = Clock(min(seconds, _SHORTENING_SECONDS)), dict(record.properties)
    inquiry, derivation = Inquiry(record.problem, clock), record.derivation
    inquiry.findings.update(findings)
    for name in sorted(findings, key=lambda n: len(str(findings[n].proof))):
        findings[name] = inquiry.shortened(name, findings[name])
    if derivation and record.problem.derived:
        derivation = Inquiry(record.with_derived, clock).shortened(record.problem.derived[0], derivation)
    return replace(record, properties=findings, derivation=derivation)


def _derived(inquiry: Inquiry, in_time: bool) -> tuple[Term | None, Finding | None]:
    if inquiry.problem.derived is None:
        return None, None
    name, plain = inquiry.problem.derived
    return inquiry.simplified(plain, name) if in_time and _is_total(inquiry) else (plain, None)


def _is_total(inquiry: Inquiry) -> bool:
    return all(inquiry.verdict(axiom) != "refuted" for axiom in inquiry.problem.range_axioms)


def _direction(inquiry: Inquiry) -> tuple[Finding, Gap | None]:
    inquiry.run(["SYM"], [QUICK[0], Round("prove", 0, 3, 1), Round("hunt", 1, 1, 1)])
    gap = inquiry.call("asymmetry", seconds=2) if inquiry.verdict("SYM") == "refuted" else None
    return inquiry.finding("SYM"), gap


def _with_advice(inquiry: Inquiry, name: str) -> Finding:
    """A hole in an operator comes with a repair, if one is found."""
    finding, kind = inquiry.finding(name), inquiry.problem.range_axioms.get(name)
    advice = kind and finding.witness is not None and inquiry.call("repair", kind, finding.witness, seconds=5)
    return worded(finding, f"{finding.message}. {advice}") if advice else finding
