"""Drop the steps and premises that a proof can do without. The kernel checks the result afresh."""

import time
from collections.abc import Mapping

from opcheck.formula.parser import parse_condition
from opcheck.formula.term import negate
from opcheck.kernel import solver
from opcheck.kernel.case import Case
from opcheck.kernel.checker import Proof, Rejected, Replay, Step, opening
from opcheck.kernel.claims import Claim

_STEPS = 40_000


def shortened_proof(claim: Claim, proof: Proof, proved: Mapping[str, Claim], deadline: float) -> Proof:
    return _Shortener(proved, deadline).trimmed(opening(claim), proof)


class _Shortener(Replay):
    def __init__(self, proved: Mapping[str, Claim], deadline: float) -> None:
        super().__init__(proved)
        self.deadline = deadline

    def z3(self, case: Case, step: Step) -> None:
        """Z3's answer stands as long as its premises do."""
        if "using" in step:
            self.premises(case, list(map(parse_condition, step["using"])))
        else:
            super().z3(case, step)

    def holds(self, case: Case, proof: Proof) -> bool:
        try:
            self.refute(case, proof)
        except Rejected:
            return False
        return True

    def trimmed(self, case: Case, proof: Proof) -> Proof:
        if case.absurd:
            return [{"rule": "evident"}]
        if time.monotonic() > self.deadline:
            return proof
        cases = [case]
        for step in proof[:-1]:
            cases.append(
                case.assuming(parse_condition(step["claim"])) if step["rule"] == "have" else self.advance(case, step)
            )
            case = cases[-1]
        rest = self.last(case, proof[-1])
        for step, before in reversed(list(zip(proof[:-1], cases, strict=False))):
            if time.monotonic() < self.deadline and self.holds(before, rest):
                continue
            if step["rule"] == "have":
                step = {
                    **step,
                    "proof": self.trimmed(before.assuming(negate(parse_condition(step["claim"]))), step["proof"]),
                }
            rest = [step, *rest]
        return rest

    def last(self, case: Case, step: Step) -> Proof:
        if case.absurd:
            return [{"rule": "evident"}]
        if step["rule"] == "z3" and "using" in step:
            return [{**step, "using": self.needed(step)}]
        step = step | {key: self.trimmed(branch, step[key]) for key, branch in self.branches(case, step).items()}
        for key in ("no", "yes") if step["rule"] == "cases" else ():
            if time.monotonic() < self.deadline and self.holds(case, step[key]):
                return step[key]
        return [step]

    def needed(self, step: Step) -> list[str]:
        using = step["using"]
        for premise in sorted(using, key=len, reverse=True):
            fewer = [other for other in using if other != premise]
            if time.monotonic() < self.deadline:
                answer = solver.ask(list(map(parse_condition, fewer)), step["degree"], step["engine"], _STEPS, 1)
                using = fewer if answer.status == "unsat" else using
        return using
