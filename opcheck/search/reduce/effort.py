"""Quick looks at, and proofs of, the pointwise claims that a reduction leaves."""

from dataclasses import dataclass, field

from opcheck.search import work
from opcheck.search.prove import Memory, attempt, search_for
from opcheck.search.refute import Point, find_witness, simplest
from opcheck.verifier.claims import Claim
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Proof, Reduction, with_subproofs


@dataclass
class Effort:
    level: int
    memory: Memory = field(default_factory=Memory)

    def witness(self, claim: Claim, simple: bool = False) -> Point | None:
        found = find_witness(claim, min(self.level, 1))
        return simplest(claim, found) if simple and found else found

    def looks_true(self, claim: Claim) -> bool:
        return find_witness(claim, 0) is None and not work.is_spent()

    def looks_right(self, claim: Claim, step: Reduction) -> bool:
        return all(map(self.looks_true, obligations(claim, step)))

    def proof(self, claim: Claim, share: float = 1) -> Proof | None:
        with work.limit(share=share):
            return attempt(search_for(claim, self.level, {}, self.memory))
        return None

    def completed(self, claim: Claim, step: Reduction) -> Proof | None:
        """The step, with a proof of each claim that it leaves."""
        parts = []
        for part in obligations(claim, step):
            if (proof := self.proof(part)) is None:
                return None
            parts.append(proof)
        return [with_subproofs(step, parts)]
