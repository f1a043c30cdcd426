"""The latest claims that were settled, so that a loop over implications proves its t-norm's axioms once."""

import pickle
from collections.abc import Container

from opcheck.verifier.claims import Claim
from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.steps import Use, has_rule

_MOST = 2000
_settled: dict[Claim, tuple[str, Finding]] = {}


def remember(claim: Claim, task: str, finding: Finding) -> None:
    """Only what stands alone, and what more time wouldn't improve."""
    cites_others = has_rule(proof_of(finding), Use)
    if finding.verdict in ("proved", "refuted") and not cites_others and not finding.solver:
        if len(_settled) >= _MOST:
            _settled.clear()
        _settled[claim] = task, _own_copy(finding)


def recalled(claim: Claim, tasks: Container[str]) -> Finding | None:
    """What one of these tasks has found before."""
    task, finding = _settled.get(claim, ("", None))
    return _own_copy(finding) if finding and task in tasks else None


def _own_copy(finding: Finding) -> Finding:
    """A caller may alter the proof or the witness that it is handed."""
    return pickle.loads(pickle.dumps(finding))
