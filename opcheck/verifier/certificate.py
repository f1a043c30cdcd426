"""A record as JSON, and the replay that makes a record of it again. docs/certificates.md describes the format."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from opcheck.verifier.claims import Claim
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.errors import Rejected, require, well_formed
from opcheck.verifier.findings import Finding, confirm_proof, confirm_witness, example_in, proof_of
from opcheck.verifier.kinds import KINDS, LETTERS
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import is_name, read_condition, read_formula, read_number, read_statement
from opcheck.verifier.term import FALSE, POINT_VARIABLES, Term

Document = dict[str, Any]
REGION_FORMAT = 4  # see `partition_file`
FORMATS = (1, 2, 3, REGION_FORMAT)  # the third is written only for arbitrary operators and inverses
_SECTIONS = ("properties", "continuity")
_HEARSAY = "as the file has it; a replay can't confirm that"


def shown(terms: Mapping[str, Term]) -> dict[str, str]:
    return {name: show(term) for name, term in terms.items()}


def read_values(texts: Mapping[str, str]) -> dict[str, Term]:
    return {name: read_number(text) for name, text in texts.items()}


def problem_document(problem: Problem) -> Document:
    subject: Document = shown(problem.formulas)
    if problem.statements:
        *lemmas, claim = map(show, problem.statements)
        subject = {"let": subject, **({"lemmas": lemmas} if lemmas else {}), "claim": claim}
    if problem.arbitrary or problem.assumptions:
        subject = {"any": dict(problem.arbitrary), "assume": list(map(show, problem.assumptions)), **subject}
    if problem.neutral is not None:
        subject["neutral"] = show(problem.neutral)
    return {"format": 1, **subject, "where": list(map(show, problem.where)), "set": shown(problem.values)}


def _finding_document(finding: Finding, law: Term, proofs: bool) -> Document:
    fields = {
        "statement": show(law),
        "verdict": finding.verdict,
        "method": finding.method or None,
        "message": finding.message or None,
        "witness": None if finding.witness is None else dict(finding.witness),
        "proof": finding.proof if proofs else None,
    }
    return {key: value for key, value in fields.items() if value is not None}


def _section(problem: Problem, name: str) -> str:
    return "continuity" if name in problem.continuities else "properties"


def to_document(record: Record, proofs: bool) -> Document:
    """With proofs it is the saved file. Without, it has only ever gained fields, and so keeps format 1."""
    problem, document = record.problem, problem_document(record.problem)
    if problem.derived and record.derived is not None:
        document[problem.derived[0]] = show(record.derived)
    document["verdict"] = record.verdict
    if record.rests_on:
        document["rests_on"] = record.rests_on
    if problem.statements and (witness := record.properties["claim"].witness) is not None:
        document["witness"] = dict(witness)
    if problem.assumptions and record.verdict == "proved":
        document["assumptions_used"] = record.assumptions_used
    if record.shown_by is not None:
        document["example"] = shown(example_in(proof_of(record.shown_by)))
    for name, finding in record.properties.items():
        document.setdefault(_section(problem, name), {})[name] = _finding_document(finding, problem.laws[name], proofs)
    if record.symmetry is not None:
        document["directional"] = {"refuted": True, "proved": False}.get(record.symmetry.verdict)
        document["symmetry"] = _finding_document(record.symmetry, problem.laws["SYM"], proofs)
    if record.asymmetry is not None:
        document["asymmetry"] = {"at_least": record.asymmetry[0], "at": dict(record.asymmetry[1])}
    if proofs:
        document["format"] = 3 if problem.is_abstract else 2
        document |= {} if record.specimen is None else {"specimen": _finding_document(record.specimen, FALSE, True)}
        document |= {} if record.example is None else {"in_range": shown(record.example)}
        document |= {} if record.derivation is None else {"derivation": record.derivation.proof}
    return document


def to_text(document: Document) -> str:
    """One line for each field and each property: readable at the top, compact in the proofs."""

    def block(fields: Document, indent: str) -> str:
        values = {k: block(v, "  ") if k in (*_SECTIONS, "covers") and v else json.dumps(v) for k, v in fields.items()}
        if fields.get("parts"):
            values["parts"] = "[\n    " + ",\n    ".join(map(json.dumps, fields["parts"])) + "\n  ]"
        return "{\n" + ",\n".join(f"{indent}  {json.dumps(k)}: {v}" for k, v in values.items()) + f"\n{indent}}}"

    return block(document, "") + "\n"


def from_text(text: str) -> Document:
    """Raises ValueError if this is no certificate of a known format."""
    document = json.loads(text, object_pairs_hook=_without_repeats)
    if not isinstance(document, dict) or type(document.get("format")) is not int or "properties" not in document:
        raise ValueError("it is not a certificate: those come from the option -o of certify, check, prove and region")
    if document["format"] not in FORMATS:
        raise ValueError(f"it has format {document['format']}; this opcheck reads up to {FORMATS[-1]}: upgrade it")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    """With a key given twice, a reader might see one formula while another is checked."""
    if len(fields := dict(pairs)) != len(pairs):
        raise ValueError("a key appears twice in one object")
    return fields


def replay(document: Document) -> Record:
    """Check all that a document states, with no search and no trust in its verdicts. Its messages are dropped."""
    with well_formed("a field"):
        require(document["format"] != REGION_FORMAT, "its format is that of a region")
        record = _replayed(document, read_problem(document))
        expected = to_document(record, proofs=True)
        for field in document:  # a stray one would look checked, and not be
            require(field in expected, f"{field!r} has no place in this certificate")
        require(document["format"] >= 3 or not record.problem.is_abstract, "its format has no arbitrary operators")
        if document["format"] > 1:  # the version is that of the Z3 that was asked just now
            require(set(document.get("rests_on", ())) == set(record.rests_on), "rests_on isn't what the proofs give")
        for field in ("verdict", "directional", "witness", "example", "assumptions_used"):
            stated, found = document.get(field), expected.get(field)
            require(stated == found, f"{field} is {stated!r}, but the findings give {found!r}")
    return record


def read_problem(document: Document) -> Problem:
    require(
        all(isinstance(document.get(key, []), list) for key in ("where", "lemmas", "assume")), "a field must be a list"
    )
    where, values = tuple(map(read_condition, document["where"])), read_values(document["set"])
    arbitrary = dict(document.get("any", {}).items())
    require(all(kind in CLASSES for kind in arbitrary.values()), "a class is unknown")
    texts = document["let"] if "claim" in document else {kind: document[kind] for kind in KINDS if kind in document}
    formulas = {name: read_formula(text, arbitrary) for name, text in texts.items()}
    names = {*arbitrary, *(formulas if "claim" in document else (LETTERS[kind] for kind in formulas))}
    require(all(is_name(name) and name not in POINT_VARIABLES for name in names), "an operator is misnamed")
    assumptions = tuple(read_statement(text, names) for text in document.get("assume", ()))
    problem = Problem(formulas, where, values, arbitrary=arbitrary, assumptions=assumptions)
    if "claim" in document:
        texts = (*document.get("lemmas", ()), document["claim"])
        return replace(problem, statements=tuple(read_statement(text, names) for text in texts))
    one_or_pair = len(formulas) == 1 or set(formulas) == {"tnorm", "implication"}
    require(one_or_pair, "a certificate is about one operator, a t-norm and an implication, or a claim")
    neutral = read_number(document["neutral"]) if "neutral" in document and "uninorm" in formulas else None
    return replace(problem, neutral=neutral)


def _replayed(document: Document, problem: Problem) -> Record:
    placed = [(key, name, fields) for key in _SECTIONS for name, fields in document.get(key, {}).items()]
    require(all(key == _section(problem, name) for key, name, _ in placed), "a property is out of place")
    stated, findings = {name: fields for _, name, fields in placed}, dict[str, Finding]()
    require(set(problem.decisive) <= set(stated) <= set(problem.properties), "a property is missing or unknown")
    for name in in_proof_order(tuple(n for n in problem.properties if n in stated)):
        findings[name] = replayed_finding(name, problem.laws[name], problem.claim(name), stated[name], findings)
    findings = {name: findings[name] for name in problem.properties if name in findings}
    example = read_values(document["in_range"]) if "in_range" in document else None
    fields = document.get("specimen")
    specimen = fields and replayed_finding("the example", FALSE, problem.statement(FALSE), fields, {})
    if problem.derived is None:
        return Record(problem, example, findings, specimen=specimen)
    name, plain = problem.derived
    unsimplified = {show(term): term for term in (plain, problem.strict_composition if problem.is_pair else plain)}
    derived = unsimplified.get(document[name]) or read_formula(document[name], problem.arbitrary)
    further, derivation, symmetry, gap = problem.with_formula(name, derived), None, None, None
    if document[name] not in unsimplified or "derivation" in document:
        fields = {"verdict": "proved", "proof": document["derivation"]}
        derivation = replayed_finding(name, problem.laws[name], further.claim(name), fields, {})
    if problem.is_pair and "symmetry" in document:
        symmetry = replayed_finding("symmetry", problem.laws["SYM"], further.claim("SYM"), document["symmetry"], {})
    if problem.is_pair and "asymmetry" in document:
        gap = float(document["asymmetry"]["at_least"]), shown(read_values(document["asymmetry"]["at"]))
    return Record(problem, example, findings, derived, derivation, symmetry, gap, specimen)


def replayed_finding(name: str, law: Term, claim: Claim, fields: Document, earlier: Mapping[str, Finding]) -> Finding:
    require(fields.get("statement", show(law)) == show(law), f"{name} is {law}, and not what the file says")
    verdict = fields["verdict"]
    allowed = {"proved": {"proof"}, "refuted": {"witness", "proof"}}.get(verdict, set())
    stray = set(fields) - {"statement", "verdict", "method", "message", *allowed}
    require(not stray, f"{name} is called {verdict!r}, but has the field {min(stray, default='')!r}")
    try:
        if verdict == "proved":
            return confirm_proof(claim, fields.get("proof"), earlier)  # type: ignore[arg-type]
        if verdict == "refuted":
            return confirm_witness(claim, read_values(fields.get("witness", {})), fields.get("proof"))
    except Rejected as reason:
        what = f"the proof of {name} fails" if verdict == "proved" else f"the witness for {name} doesn't refute it"
        raise Rejected(f"{what}: {reason}") from None
    return Finding(verdict, "", _HEARSAY)
