"""Drop the steps and premises that a proof can do without."""

import time
from collections.abc import Mapping

from opcheck.search.shorten.sums import plainer_sum
from opcheck.verifier import solver
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, Proof, Replay, Step, opening
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.syntax import read_condition
from opcheck.verifier.term import negate

_STEPS = 40_000


def pruned(claim: Claim, proof: Proof, proved: Mapping[str, Claim], deadline: float) -> Proof:
    return _Shortener(proved, deadline).trimmed(opening(claim), proof)


def _first_keep(proof: Proof) -> int | None:
    return next((index for index, step in enumerate(proof) if step["rule"] == "keep"), None)


class _Shortener(Replay):
    def __init__(self, proved: Mapping[str, Claim], deadline: float) -> None:
        super().__init__(proved)
        self.deadline = deadline
        self.lemmas: dict[str, Proof] = {}

    def z3(self, case: Case, step: Step) -> None:
        """Z3's answer stands as long as its premises do."""
        if "using" in step:
            self.premises(case, list(map(read_condition, step["using"])))
        else:
            super().z3(case, step)

    def refute(self, case: Case, proof: Proof) -> None:
        """What follows a `keep` depends on nothing before it, so only that step's own premises can break."""
        keep = _first_keep(proof)
        if keep is None:
            super().refute(case, proof)
            return
        for step in proof[:keep]:
            case = self.advance(case, step)
        self.premises(case, list(map(read_condition, proof[keep]["using"])))

    def holds(self, case: Case, proof: Proof) -> bool:
        try:
            self.refute(case, proof)
        except (Rejected, Unfinished):
            return False
        return True

    def trimmed(self, case: Case, proof: Proof) -> Proof:
        if case.absurd:
            return [{"rule": "evident"}]
        if time.monotonic() > self.deadline:
            return proof
        end, cases = _first_keep(proof), [case]
        steps = proof[: -1 if end is None else end]
        for step in steps:
            cases.append(self.after(cases[-1], step))
        if end is None:
            return self.needed_steps(steps, cases, self.last(cases[-1], proof[-1]))
        if (key := str(proof[end:])) not in self.lemmas:
            self.lemmas[key] = self.trimmed(self.advance(cases[-1], proof[end]), proof[end + 1 :])
        return self.needed_steps(steps, cases, [proof[end], *self.lemmas[key]])

    def after(self, case: Case, step: Step) -> Case:
        return case.assuming(read_condition(step["claim"])) if step["rule"] == "have" else self.advance(case, step)

    def needed_steps(self, steps: Proof, cases: list[Case], rest: Proof) -> Proof:
        """Work backwards, dropping ever longer runs of steps for as long as that succeeds."""
        end, run = len(steps), 1
        while end:
            start = max(0, end - run)
            if time.monotonic() < self.deadline and self.holds(cases[start], rest):
                end, run = start, 2 * run
            elif run > 1:
                run = 1
            else:
                end, rest = start, [self.with_short_proof(cases[start], steps[start]), *rest]
        return rest

    def with_short_proof(self, case: Case, step: Step) -> Step:
        if step["rule"] not in ("have", "lemma"):
            return step
        denial = negate(read_condition(step["claim"]))
        if step["rule"] == "have":
            return {**step, "proof": self.trimmed(case.assuming(denial), step["proof"])}
        return {
            **step,
            "proof": self.trimmed(Case((*map(read_condition, step["given"]), denial), DEFAULT_DEGREE), step["proof"]),
        }

    def last(self, case: Case, step: Step) -> Proof:
        if case.absurd:
            return [{"rule": "evident"}]
        if step["rule"] == "sum":
            return [plainer_sum(case, step, self.deadline)]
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
                answer = solver.ask(list(map(read_condition, fewer)), step["degree"], step["engine"], _STEPS, 1)
                using = fewer if answer.status == "unsat" else using
        return using
