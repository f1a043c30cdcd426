"""A record as JSON, and back. docs/certificates.md describes the format."""

import json
import os
from typing import Any

from opcheck.engine.questions import all_properties, derived_formula
from opcheck.engine.record import Record
from opcheck.errors import InputError, InvalidCertificateError
from opcheck.files import read_text
from opcheck.notation.parser import parse, parse_condition
from opcheck.verifier.claims import AXIOMS, Problem
from opcheck.verifier.findings import WORST_FIRST, Finding
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term

FORMAT = 1


def finding_document(finding: Finding, proofs: bool) -> dict[str, Any]:
    fields = {
        "verdict": finding.verdict,
        "method": finding.method or None,
        "message": finding.message or None,
        "witness": None if finding.witness is None else dict(finding.witness),
        "proof": finding.proof if proofs else None,
    }
    return {key: value for key, value in fields.items() if value is not None}


def problem_document(problem: Problem) -> dict[str, Any]:
    return {
        "format": FORMAT,
        **{kind: show(formula) for kind, formula in problem.formulas.items()},
        "where": list(map(show, problem.where)),
        "set": {name: show(value) for name, value in problem.values.items()},
    }


def to_document(record: Record, proofs: bool) -> dict[str, Any]:
    document = problem_document(record.problem)
    if (derived := derived_formula(record.problem)) and record.derived is not None:
        document[derived[0]] = show(record.derived)
    document["verdict"] = record.verdict
    document["properties"] = {name: finding_document(f, proofs) for name, f in record.properties.items()}
    if record.symmetry is not None:
        document["directional"] = {"refuted": True, "proved": False}.get(record.symmetry.verdict)
        document["symmetry"] = finding_document(record.symmetry, proofs)
    if record.asymmetry is not None:
        document["asymmetry"] = {"at_least": record.asymmetry[0], "at": dict(record.asymmetry[1])}
    if proofs and record.example is not None:
        document["in_range"] = {name: show(value) for name, value in record.example.items()}
    if proofs and record.derivation is not None:
        document["derivation"] = record.derivation.proof
    return document


def to_text(document: dict[str, Any]) -> str:
    """One line for each field and each property: readable at the top, compact in the proofs."""

    def block(fields: dict[str, Any], indent: str) -> str:
        values = {k: block(v, "  ") if k == "properties" else json.dumps(v) for k, v in fields.items()}
        return "{\n" + ",\n".join(f"{indent}  {json.dumps(k)}: {v}" for k, v in values.items()) + f"\n{indent}}}"

    return block(document, "") + "\n"


def read_document(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        document = json.loads(read_text(path), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this isn't JSON ({error.msg})") from None
    except RecursionError:
        raise InputError(f"{path} nests too deeply to be a certificate") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(document, dict) or type(document.get("format")) is not int or "properties" not in document:
        raise InputError(f"{path} is not a certificate: those come from `opcheck certify -o` or `opcheck check -o`")
    if document["format"] != FORMAT:
        raise InputError(f"{path} has format {document['format']}; this opcheck reads format {FORMAT}: upgrade it")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With a key given twice, a reader might see one formula while another is checked."""
    if len(fields := dict(pairs)) != len(pairs):
        raise ValueError("a key appears twice in one object")
    return fields


def from_document(document: dict[str, Any]) -> Record:
    """What a document claims. None of it is checked yet."""
    try:
        return _record(document)
    except KeyError as error:
        raise InvalidCertificateError(f"the field {error} is missing") from None
    except (InputError, TypeError, AttributeError, ValueError) as error:
        raise InvalidCertificateError(f"a field is malformed: {error}") from None


def read_point(values: Any) -> dict[str, Term]:
    return {name: parse(value) for name, value in values.items()}


def _record(document: dict[str, Any]) -> Record:
    formulas = {kind: parse(document[kind]) for kind in AXIOMS if kind in document}
    if len(formulas) != 1 and set(formulas) != {"tnorm", "implication"}:
        raise ValueError("a certificate is about one operator, or about a t-norm and an implication")
    if not isinstance(document["where"], list):
        raise ValueError("where must be a list")
    problem = Problem(formulas, tuple(map(parse_condition, document["where"])), read_point(document["set"]))
    if set(document["properties"]) != set(names := all_properties(problem)):
        raise ValueError(f"the properties must be {', '.join(names)}")
    derived = None
    if named := derived_formula(problem):  # a plain composition may pass the parser's limits
        derived = named[1] if document[named[0]] == show(named[1]) else parse(document[named[0]])
    allowed = {"format", *formulas, "where", "set", "in_range", "verdict", "properties"}
    allowed |= {named[0], "derivation"} if named else set()
    allowed |= {"directional", "symmetry", "asymmetry"} if len(formulas) == 2 else set()
    if stray := sorted(set(document) - allowed):  # it would look checked, and not be
        raise ValueError(f"{stray[0]!r} has no place in this certificate")
    gap = document.get("asymmetry")
    return Record(
        problem,
        read_point(document["in_range"]) if "in_range" in document else None,
        {name: _finding(document["properties"][name]) for name in names},
        derived,
        Finding("proved", proof=document["derivation"]) if "derivation" in document else None,
        _finding(document["symmetry"]) if "symmetry" in document else None,
        None if gap is None else (float(gap["at_least"]), {k: show(v) for k, v in read_point(gap["at"]).items()}),
    )


def _finding(fields: dict[str, Any]) -> Finding:
    if fields["verdict"] not in WORST_FIRST:
        raise ValueError(f"{fields['verdict']!r} is not a verdict")
    witness = (
        {name: show(value) for name, value in read_point(fields["witness"]).items()} if "witness" in fields else None
    )
    return Finding(
        fields["verdict"], str(fields.get("method", "")), str(fields.get("message", "")), witness, fields.get("proof")
    )
