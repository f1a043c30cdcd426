"""Decide all of a problem's claims, and gather the findings into a record."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.engine.crew import beside
from opcheck.engine.messages import INSIDE_TOO
from opcheck.engine.rounds import GLANCE, QUICK, THOROUGH, Round, rounds_of
from opcheck.engine.schedule import THEOREMS, Inquiry
from opcheck.engine.theorem_messages import contradiction
from opcheck.errors import InputError
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Unfinished
from opcheck.verifier.findings import Finding, proof_of, worded
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Gap, Record
from opcheck.verifier.steps import EVIDENT, Instantiate, has_rule
from opcheck.verifier.term import FALSE, Term

# What doesn't make the verdict gets a fixed amount of work.
_SYMMETRY = (GLANCE, Round("prove", 0, 2500), Round("hunt", 1, 1000))
_CONTINUITY, _JUSTIFYING, _SHORTENING = 5000, 20_000, 8000


class _Asides(NamedTuple):
    """What a record has besides the findings that make its verdict."""

    derived: Term | None
    derivation: Finding | None = None
    symmetry: Finding | None = None
    asymmetry: Gap | None = None
    specimen: Finding | None = None


def investigate(
    problem: Problem, method: str, clock: Clock, extras: bool = True, known: Mapping[Claim, Finding] = {}
) -> Record:
    """`known` has findings that the verifier has confirmed already."""
    rounds, names = rounds_of(method), problem.properties if extras else problem.decisive
    inquiry, asides = Inquiry(problem, clock), _Asides(problem.derived and problem.derived[1])
    inquiry.findings |= {name: known[problem.claim(name)] for name in names if known and problem.claim(name) in known}
    continuities = [name for name in names if name in problem.continuities]
    if (example := inquiry.example()) is not None:
        _check_generators(inquiry, names)
        with beside(partial(_asides, inquiry, continuities, rounds), clock) as side:
            inquiry.persist([name for name in in_proof_order(names) if name not in continuities], rounds)
            is_refuted = problem.arbitrary and any(inquiry.verdict(name) == "refuted" for name in problem.decisive)
            asides = side() if _is_total(inquiry) and not is_refuted else asides
    if problem.is_pair and not _is_total(inquiry):  # a hole may come to light late
        asides = _Asides(problem.strict_composition)
    return Record(problem, example, {name: _with_advice(inquiry, name) for name in names}, *asides)


def _asides(main: Inquiry, continuities: list[str], rounds: tuple[Round, ...], clock: Clock) -> _Asides:
    """The derived formula and its direction. The findings on continuity go to the main inquiry."""
    problem, asides, inquiry = main.problem, _Asides(None), Inquiry(main.problem, clock)
    if problem.is_abstract:
        return _Asides(problem.derived and problem.derived[1], specimen=_specimen(inquiry))
    if problem.derived:
        name, plain = problem.derived
        asides = _Asides(*Inquiry(problem, clock.part(share=0.6)).simplified(plain, name))
    if problem.is_pair and asides.derived:
        direction = Inquiry(problem.with_formula("gmp", asides.derived), clock)
        direction.run(["SYM"], _SYMMETRY)
        gap = direction.call("asymmetry") if direction.verdict("SYM") == "refuted" else None
        asides = asides._replace(symmetry=direction.finding("SYM"), asymmetry=gap)
    inquiry.run(continuities, [how._replace(work=min(how.work, _CONTINUITY)) for how in rounds if how.effort < 2])
    main.findings.update((name, inquiry.finding(name)) for name in continuities)
    return asides


def _check_generators(inquiry: Inquiry, names: tuple[str, ...]) -> None:
    claims = map(inquiry.problem.claim, names if inquiry.problem.is_abstract else ())
    for function, claim in {g: each for each in claims for g in each.theory.generators}.items():
        with suppress(Unfinished):
            if fault := workers.call("fault_of_generator", claim, function, clock=inquiry.clock, module=THEOREMS):
                raise InputError(f"{function} has no inverse, which needs it continuous and strictly monotone: {fault}")


def _specimen(inquiry: Inquiry) -> Finding | None:
    """A counterexample to False is an example that meets the assumptions. A proof of False is an error."""
    if not inquiry.claim(FALSE).theory.has_hypotheses:
        return None
    inquiry.run([FALSE], (*QUICK, THOROUGH[0]))
    if (finding := inquiry.finding(FALSE)).verdict == "proved":
        raise InputError(contradiction(inquiry.problem, finding))
    return finding if finding.verdict == "refuted" else None


def reason(record: Record) -> str:
    """The properties that share the record's verdict, each with its message."""
    findings = {name: record.properties[name] for name in record.problem.decisive}
    return "; ".join(f"{n} is {f.verdict}: {f.message}" for n, f in findings.items() if f.verdict == record.verdict)


def derived_formula(problem: Problem, clock: Clock) -> Term:
    """The GMP of a pair, with no more decided than that needs."""
    inquiry = Inquiry(problem, clock)
    in_time = inquiry.example() is not None
    inquiry.run(problem.foundations("gmp"), [GLANCE])
    is_total = in_time and _is_total(inquiry)
    return inquiry.simplified(problem.composition, "gmp")[0] if is_total else problem.strict_composition


def polished(record: Record, clock: Clock) -> Record:
    """The same, with reasons in place of Z3's word and no needless steps. That is worth its time only for a reader."""
    record = justified(record, clock.part(share=0.6), _JUSTIFYING)
    return _redone(record, "shorten", _is_long, _SHORTENING, clock)


def justified(record: Record, clock: Clock, work: float = math.inf) -> Record:
    return _redone(record, "justify", lambda finding: bool(finding.solver), work, clock)


def _is_long(finding: Finding) -> bool:
    proof = proof_of(finding)
    return finding.verdict == "proved" and proof != [EVIDENT] and not has_rule(proof, Instantiate)


def _redone(record: Record, task: str, is_due: Callable[[Finding], bool], work: float, clock: Clock) -> Record:
    """With what a task makes of each finding that is due. One on which it fails stays as it is."""
    proved = {name: finding for name, finding in record.properties.items() if finding.verdict == "proved"}
    calls = {
        name: (record.problem.claim(name), finding, {n: proved[n] for n in record.problem.earlier(name) if n in proved})
        for name, finding in record.properties.items()
    }
    if record.derivation and record.problem.derived:
        calls["derivation"] = record.with_derived.claim(record.problem.derived[0]), record.derivation, {}
    if record.symmetry:
        calls["symmetry"] = record.with_derived.claim("SYM"), record.symmetry, {}
    due = {name: (*call, work) for name, call in calls.items() if is_due(call[1])}
    results = zip(due, workers.call_each(task, due.values(), clock), strict=True)
    findings = {name: call[1] for name, call in calls.items()} | {n: r for n, r in results if isinstance(r, Finding)}
    derivation, symmetry = findings.pop("derivation", record.derivation), findings.pop("symmetry", None)
    return replace(record, properties=findings, derivation=derivation, symmetry=symmetry)


def without_solver(record: Record) -> Record:
    """What is left when no proof may rest on Z3."""
    why = "the only proof that was found rests on {}, and reasons are required"
    refused = {name: Finding("unknown", "", why.format(solver)) for name, solver in record.rests_on.items()}
    if record.problem.derived and record.problem.derived[0] in refused:
        record = replace(record, derived=record.problem.derived[1], derivation=None, symmetry=None, asymmetry=None)
    findings = {name: refused.get(name, finding) for name, finding in record.properties.items()}
    return replace(record, properties=findings, symmetry=record.symmetry and refused.get("symmetry", record.symmetry))


def _is_total(inquiry: Inquiry) -> bool:
    return all(inquiry.verdict(axiom) != "refuted" for axiom in inquiry.problem.range_axioms)


def _with_advice(inquiry: Inquiry, name: str) -> Finding:
    """A hole in an operator comes with a repair, if one is found."""
    finding, kind = inquiry.finding(name), inquiry.problem.range_axioms.get(name)
    advice = (
        kind
        and finding.witness is not None
        and not inquiry.problem.is_abstract
        and inquiry.call("repair", kind, finding.witness, share=0.5)
    )
    on_edge, link, inside = finding.message.partition(INSIDE_TOO)
    return worded(finding, f"{on_edge}. {advice}{link}{inside}") if advice else finding
