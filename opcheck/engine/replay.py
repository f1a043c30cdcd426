"""Check everything that a saved certificate claims, with no search and no trust in its verdicts."""

from dataclasses import replace
from typing import Any

from opcheck.engine.document import from_document, read_point, to_document
from opcheck.engine.questions import derived_formula, in_proof_order, with_formula
from opcheck.engine.record import Record
from opcheck.engine.schedule import Inquiry
from opcheck.engine.worker import Clock, Unfinished, shared_worker
from opcheck.errors import InvalidCertificateError, NotCertifiedError
from opcheck.verifier.findings import Finding


def replay(document: dict[str, Any], clock: Clock) -> Record:
    record = from_document(document)
    stated = to_document(record, proofs=False)
    for field in ("verdict", "directional"):
        if document.get(field) != stated.get(field):
            raise InvalidCertificateError(
                f"{field} is {document.get(field)!r}, but the findings give {stated.get(field)!r}"
            )
    try:
        with shared_worker() as worker:
            return _replayed(record, Inquiry(record.problem, worker, clock))
    except Unfinished as reason:
        raise NotCertifiedError(f"the replay didn't finish: {reason}") from None


def _replayed(record: Record, inquiry: Inquiry) -> Record:
    derived = derived_formula(record.problem)
    decided = any(f.verdict != "unknown" for f in record.properties.values()) or record.derivation or record.symmetry
    if decided and (record.example is None or not inquiry.call("is_well_posed", record.example)):
        raise InvalidCertificateError(
            "the range isn't shown to hold a value, or it or a fixed value is about more than parameters"
        )
    for name in in_proof_order(tuple(record.properties)):
        inquiry.findings[name] = _confirmed(inquiry, name, record.properties[name])
    record = replace(record, properties={name: inquiry.findings[name] for name in record.properties})
    if derived is None or record.derived is None:
        return replace(record, derivation=None, symmetry=None, asymmetry=None)
    further = Inquiry(with_formula(record.problem, derived[0], record.derived), inquiry.worker, inquiry.clock)
    derivation = symmetry = None
    if record.derived is not derived[1]:
        if not further.call("is_well_posed", record.example or {}):
            raise InvalidCertificateError(f"{derived[0]} has a variable that the operators lack")
        derivation = _confirmed(further, derived[0], record.derivation or Finding("proved"))
    if record.symmetry is not None and derived[0] == "gmp":
        symmetry = _confirmed(further, "SYM", record.symmetry)
    gap = record.asymmetry
    if gap and not (derived[0] == "gmp" and further.call("confirm_gap", gap[0], read_point(gap[1]))):
        raise InvalidCertificateError("the GMP is not as asymmetric as stated")
    return replace(record, derivation=derivation, symmetry=symmetry)


def _confirmed(inquiry: Inquiry, name: str, stated: Finding) -> Finding:
    if stated.verdict == "proved":
        found = inquiry.call("confirm_proof", name, stated.proof, inquiry.usable(name))
        if found.verdict != "proved":
            raise InvalidCertificateError(f"the proof of {name} fails: {found.message}")
        return found
    if stated.verdict == "refuted":
        if (found := inquiry.call("confirm_witness", name, read_point(stated.witness or {}))) is None:
            raise InvalidCertificateError(f"the witness for {name} doesn't refute it")
        return found
    if stated.witness is not None or stated.proof is not None:
        raise InvalidCertificateError(f"{name} is called {stated.verdict}, but has a witness or a proof")
    return stated
