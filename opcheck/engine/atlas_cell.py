"""Decide one pair, with no more work than its line of the table needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from opcheck.engine.clock import Clock
from opcheck.engine.rounds import GLANCE, ROUNDS, Round
from opcheck.engine.schedule import Inquiry, Question
from opcheck.verifier.findings import Finding, worst
from opcheck.verifier.kinds import ADEQUACY, AXIOMS
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.term import Term

Findings = Mapping[Question, Finding]

_OF_THE_PAIR = in_proof_order(("TC", "MTC"))
# Work for the GMP, and again for its direction. Nobody will use a refuted pair, and most pairs are refuted.
_LEASH, _LEASH_IF_REFUTED = 4000, 1200


@dataclass(frozen=True)
class Cell:
    """Only a table entry: it carries no proof, so nothing can be exported from it."""

    verdict: str
    failed: dict[str, dict[str, str]]  # the witness for each property that was seen to fail
    unproved: list[str]  # of a pair that isn't refuted
    gmp: str | None  # None where an operator is undefined or leaves [0, 1]
    directional: bool | None
    rests_on: dict[str, str] = field(default_factory=dict)  # the solver of each property, the GMP or its symmetry

    @property
    def is_decided(self) -> bool:
        return self.verdict in ("proved", "refuted")


def decide_axioms(kind: str, formula: Term, clock: Clock) -> Findings:
    inquiry = Inquiry(Problem({kind: formula}), clock)
    inquiry.persist(AXIOMS[kind], ROUNDS["auto"], until_refuted=True)
    return inquiry.findings


def decide_pair(tnorm: Term, implication: Term, axioms: Findings, clock: Clock) -> tuple[Problem, dict[str, Finding]]:
    """With no parameter in the formulas, an axiom is the same claim in every pair, so its finding carries over."""
    inquiry = Inquiry(Problem({"tnorm": tnorm, "implication": implication}), clock)
    inquiry.findings.update(axioms)
    if all(finding.verdict != "refuted" for finding in axioms.values()):
        inquiry.persist(_OF_THE_PAIR, ROUNDS["auto"], until_refuted=True)
    return inquiry.problem, {name: inquiry.finding(name) for name in ADEQUACY}


def decide_cell(tnorm: Term, implication: Term, axioms: Findings, clock: Clock, seconds: float) -> Cell:
    problem, findings = decide_pair(tnorm, implication, axioms, clock.part(seconds))
    failed = {name: dict(found.witness or {}) for name, found in findings.items() if found.verdict == "refuted"}
    verdict = worst(found.verdict for found in findings.values())
    unproved = [] if failed else [name for name, found in findings.items() if found.verdict != "proved"]
    shown = {name: findings[name] for name in failed or findings}
    gmp = directional = None
    if not failed.keys() & {"T0", "I0"}:
        leash, own = _LEASH_IF_REFUTED if failed else _LEASH, clock.part(seconds)
        term, derivation = Inquiry(problem, own.part(share=0.6)).simplified(problem.composition, "gmp", leash)
        symmetry = Inquiry(problem.with_formula("gmp", term), own)
        symmetry.run(["SYM"], [GLANCE, Round("prove", 0, leash)])
        gmp, directional = show(term), {"refuted": True, "proved": False}.get(symmetry.verdict("SYM"))
        shown |= {"symmetry": symmetry.finding("SYM"), **({"gmp": derivation} if derivation else {})}
    return Cell(verdict, failed, unproved, gmp, directional, {name: f.solver for name, f in shown.items() if f.solver})
