"""The proofs of the catalogue's axioms, as `proofs/regenerate.py` has saved them. The verifier checks each on use."""

import hashlib
import json
import os
from functools import cache

from opcheck.verifier.claims import Claim
from opcheck.verifier.printer import show
from opcheck.verifier.proof_json import ProofJson

FILE = os.path.join(os.path.dirname(__file__), "shipped_proofs.txt")  # on each line a claim's key, and its proof


def key_of(claim: Claim) -> str:
    """It depends on what is claimed, not on what an operator is called."""
    text = "; ".join(map(show, (*claim.domain, claim.statement)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def _text() -> bytes:
    with open(FILE, "rb") as file:
        return b"\n" + file.read()


def shipped_proof(claim: Claim) -> ProofJson | None:
    start = _text().find(key := f"\n{key_of(claim)} ".encode()) if claim.is_pointwise else -1
    return None if start < 0 else json.loads(_text()[start + len(key) : _text().index(b"\n", start + 1)])
