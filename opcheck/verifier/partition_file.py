"""A partition as JSON, and the replay that makes one of it again. docs/certificates.md describes the format."""

from opcheck.verifier.certificate import (
    REGION_FORMAT,
    Document,
    problem_document,
    read_problem,
    read_values,
    replayed_finding,
    shown,
)
from opcheck.verifier.errors import Rejected, require, well_formed
from opcheck.verifier.findings import THROUGHOUT, Finding, confirm_denial, confirm_proof, establishes
from opcheck.verifier.partition import STATUSES, Part, Partition, cover, evidence
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.syntax import read_condition


def _finding_document(problem: Problem, name: str, finding: Finding) -> Document:
    if establishes(finding, problem.claim(name), THROUGHOUT):
        return {"verdict": THROUGHOUT, "proof": finding.proof}
    fields = {"verdict": finding.verdict, "witness": finding.witness and dict(finding.witness), "proof": finding.proof}
    return {key: value for key, value in fields.items() if value is not None}


def partition_document(partition: Partition) -> Document:
    """What is proved on the whole range stands once, under `properties`."""
    problem, throughout, parts = partition.problem, Document(), []
    for part in partition.parts:
        own, narrow = Document(), problem.within(part.condition)
        for name, finding in evidence(problem, part).items():
            is_general = establishes(finding, problem.claim(name), "proved")
            (throughout if is_general else own)[name] = _finding_document(narrow, name, finding)
        parts.append({"where": show(part.condition), "properties": own})
    optional = {
        "exactly_when": partition.stated and show(partition.stated),
        "counterexample": partition.counterexample and shown(partition.counterexample),
        "rests_on": partition.rests_on or None,
        "in_range": partition.example and shown(partition.example),
    }
    return {
        **problem_document(problem),
        "format": REGION_FORMAT,
        "verdict": partition.verdict,
        **shown(partition.sets),
        **{key: value for key, value in optional.items() if value is not None},
        "properties": throughout,
        "parts": parts,
        "covers": {status: finding.proof for status, finding in partition.covers.items()},
    }


def replay_partition(document: Document) -> Partition:
    """Check all that a document states, with no search and no trust in its verdicts."""
    with well_formed("a field"):
        problem = read_problem(document)
        throughout = _findings(problem, document["properties"], {})
        parts = []
        for fields in document["parts"]:
            require(set(fields) == {"where", "properties"}, "a part has the fields where and properties, and no other")
            condition = read_condition(fields["where"])
            parts.append(Part(condition, _findings(problem.within(condition), fields["properties"], throughout)))
        sets = {status: read_condition(document[status]) for status in STATUSES}
        covers = {
            status: confirm_proof(problem.statement(cover(problem, parts, sets, status)), proof, {})
            for status, proof in document["covers"].items()
        }
        example, wrong = (read_values(document[k]) if k in document else None for k in ("in_range", "counterexample"))
        stated = read_condition(document["exactly_when"]) if "exactly_when" in document else None
        partition = Partition(problem, example, parts, sets, covers, stated, wrong)
        expected = partition_document(partition)
        for field in document:  # a stray one would look checked, and not be
            require(field in expected, f"{field!r} has no place in this certificate")
        solvers = (fields.get("rests_on", "").split()[:1] for fields in (document, expected))  # of any version
        require(next(solvers) == next(solvers), "rests_on isn't what the proofs give")
        require(document["verdict"] == partition.verdict, f"the findings give the verdict {partition.verdict!r}")
    return partition


def _findings(problem: Problem, stated: Document, earlier: dict[str, Finding]) -> dict[str, Finding]:
    require(set(stated) <= set(problem.properties), "a property is unknown")
    # A proof could cite the finding that it replaces, and so hide that it rests on a solver.
    require(earlier.keys().isdisjoint(stated), "a part restates what stands for the whole range")
    findings = dict(earlier)
    for name in in_proof_order(tuple(n for n in problem.properties if n in stated)):
        claim, fields = problem.claim(name), stated[name]
        require(fields["verdict"] in ("proved", "refuted", THROUGHOUT), f"{name} isn't decided")
        require(set(fields) <= {"verdict", "witness", "proof"}, f"{name} has a field out of place")
        if fields["verdict"] != THROUGHOUT:
            findings[name] = replayed_finding(name, problem.laws[name], claim, fields, findings)
            continue
        require("witness" not in fields, f"{name} has its witness in its proof, and no other")
        try:
            findings[name] = confirm_denial(claim, fields["proof"])
        except Rejected as reason:
            raise Rejected(f"the refutation of {name} fails: {reason}") from None
    return findings
