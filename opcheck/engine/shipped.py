"""The proofs of the catalogue's axioms, as `proofs/regenerate.py` has saved them. The verifier checks each on use."""

import hashlib
import json
from functools import cache
from pathlib import Path

from opcheck.verifier.claims import Claim
from opcheck.verifier.printer import show
from opcheck.verifier.proof_json import ProofJson

FILE = Path(__file__).with_name("shipped_proofs.txt")  # on each line a claim's key, and its proof as JSON


def key_of(claim: Claim) -> str:
    """It depends on what is claimed, not on what an operator is called."""
    text = "; ".join(map(show, (*claim.domain, claim.statement)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def _lines() -> dict[str, str]:
    return {line[:16]: line for line in FILE.read_text("utf-8").splitlines()} if FILE.exists() else {}


def shipped_proof(claim: Claim) -> ProofJson | None:
    line = _lines().get(key_of(claim)) if claim.is_pointwise else None
    return json.loads(line[16:]) if line else None
