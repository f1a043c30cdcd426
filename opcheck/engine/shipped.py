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
def _proofs() -> dict[bytes, bytes]:
    with open(FILE, "rb") as file:
        return {key: proof for key, _, proof in (line.partition(b" ") for line in file)}


def shipped_proof(claim: Claim) -> ProofJson | None:
    proof = _proofs().get(key_of(claim).encode()) if claim.is_pointwise else None
    return json.loads(proof) if proof else None
