"""Replace Z3's word in a proof by leaves that carry their own reason. The verifier checks the result afresh."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial

from opcheck.search.reasons.alternatives import as_written, by_normal_forms, have
from opcheck.search.reasons.budget import Budget, Spent
from opcheck.search.reasons.comparisons import EVIDENT, by_comparisons, easy_sum
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, Proof, Replay, Step, opening, steps_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.reductions import obligations
from opcheck.verifier.solver import is_multiplied_out
from opcheck.verifier.syntax import read_condition
from opcheck.verifier.term import COMPARISONS, conjuncts, negate, subterms

QUICK, THOROUGH = 16_000, 400_000  # work for one leaf
Lazy = Callable[[], Case]  # most leaves need only their own premises, so a case is built on demand


def asks_z3(proof: Proof) -> bool:
    return any(step["rule"] == "z3" for step in steps_of(proof))


def with_reasons(claim: Claim, proof: Proof, proved: Mapping[str, Claim], work: int, deadline: float) -> Proof:
    """A leaf for which no reason is found in time stays as it is."""
    if not claim.is_pointwise or "parts" in proof[0]:
        parts = zip(obligations(claim, proof[0]), proof[0]["parts"], strict=True)
        return [{**proof[0], "parts": [with_reasons(part, own, proved, work, deadline) for part, own in parts]}]
    return _Reasoner(proved, work, deadline).reasoned(cache(lambda: opening(claim)), proof)


class _Reasoner(Replay):
    def __init__(self, proved: Mapping[str, Claim], work: int, deadline: float) -> None:
        super().__init__(proved)
        self.work, self.deadline = work, deadline
        self.hopeless: set[str] = set()

    def refute(self, case: Case, proof: Proof) -> None:
        """Inner proofs are not checked here."""

    def reasoned(self, case: Lazy, proof: Proof) -> Proof:
        if not asks_z3(proof):
            return proof
        steps = []
        for step in proof[:-1]:
            if step["rule"] in ("have", "lemma"):
                step = {**step, "proof": self.reasoned(cache(partial(_denying, case, step)), step["proof"])}
            steps.append(step)
            case = cache(partial(self.after, case, step))
        last = proof[-1]
        if last["rule"] == "z3":
            return [*steps, *(self.leaf(case, last) or [last])]
        branches = cache(lambda: self.branches(case(), last))
        keys = [key for key in ("yes", "no", "inside", "end") if key in last]
        return [*steps, last | {k: self.reasoned(partial(lambda k: branches()[k], k), last[k]) for k in keys}]

    def after(self, case: Lazy, step: Step) -> Case:
        return self.advance(case(), step)

    def leaf(self, case: Lazy, step: Step) -> Proof | None:
        budget = Budget(self.work, self.deadline)
        if str(step) not in self.hopeless:
            with suppress(Spent):
                budget.spend(0)
                if proof := _reason(case, step, budget):
                    return proof
        self.hopeless |= {str(step)} if "using" in step else set()
        return None


def _denying(case: Lazy, step: Step) -> Case:
    denial = negate(read_condition(step["claim"]))
    if step["rule"] == "have":
        return case().assuming(denial)
    return Case((*map(read_condition, step["given"]), denial), DEFAULT_DEGREE)


def _reason(lazy: Lazy, step: Step, budget: Budget) -> Proof | None:
    using = list(map(read_condition, step["using"])) if "using" in step else list(lazy().hypotheses)
    is_plain = all(c.op in COMPARISONS for c in using)
    if is_plain and (proof := easy_sum(tuple(using))):
        return proof
    case = lazy()
    stated = [c for c in using if c not in case.hypotheses and c.op not in COMPARISONS]
    steps, case = [have(c, EVIDENT) for c in stated], case.assuming(*stated)
    switches = ("div", "min", "max", "abs", "piecewise")
    if not step["degree"]:
        proof = as_written(case, budget)
    elif is_plain and not any(t.op in switches and t.args[-1].op != "num" for t in subterms(*using)):
        proof = by_comparisons(case, using, budget)
    else:
        powers = (t for t in subterms(*using) if t.op == "pow" and is_multiplied_out(t, step["degree"]))
        if (degree := max((int(t.args[1].value) for t in powers), default=0)) > case.degree:
            steps, case = [*steps, {"rule": "powers", "degree": degree}], Case(case.hypotheses, degree)
        proof = by_normal_forms(case, conjuncts(using), budget)
    return proof and [*steps, *proof]
