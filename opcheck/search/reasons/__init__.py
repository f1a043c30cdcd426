"""Replace Z3's word in a proof by leaves that carry their own reason. The verifier checks the result afresh."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial

from opcheck.search import work
from opcheck.search.reasons.alternatives import as_written, by_normal_forms
from opcheck.search.reasons.comparisons import by_comparisons, easy_sum
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE as DEFAULT_DEGREE
from opcheck.verifier.checker import Replay, opening
from opcheck.verifier.claims import Claim
from opcheck.verifier.reductions import obligations
from opcheck.verifier.solver import is_multiplied_out
from opcheck.verifier.steps import (
    EVIDENT,
    Z3,
    Closing,
    Have,
    Inference,
    Powers,
    Proof,
    Step,
    has_rule,
    reduction_of,
    split,
    subproofs,
    with_subproofs,
)
from opcheck.verifier.steps import steps_of as steps_of
from opcheck.verifier.syntax import read_condition as read_condition
from opcheck.verifier.term import COMPARISONS, conjuncts, subterms
from opcheck.verifier.term import negate as negate

QUICK, THOROUGH = 800, 15_000  # units of work for one leaf
Lazy = Callable[[], Case]  # most leaves need only their own premises, so a case is built on demand


def with_reasons(claim: Claim, proof: Proof, proved: Mapping[str, Claim], units: int) -> Proof:
    """A leaf for which no reason is found in so many units of work stays as it is."""
    if step := reduction_of(proof):
        parts = zip(obligations(claim, step, proved), step.parts, strict=True)
        return [with_subproofs(step, (with_reasons(part, own, proved, units) for part, own in parts))]
    return _Reasoner(proved, units).reasoned(cache(lambda: opening(claim)), proof)


class _Reasoner:
    def __init__(self, proved: Mapping[str, Claim], units: int) -> None:
        self.replay, self.units = Replay(proved), units
        self.hopeless: set[str] = set()

    def reasoned(self, case: Lazy, proof: Proof) -> Proof:
        if not has_rule(proof, Z3):
            return proof
        (inferences, last), steps = split(proof), []
        for step in inferences:
            steps.append(self.with_reasons_inside(case, step))
            case = cache(partial(self.after, case, step))
        if isinstance(last, Z3):
            return [*steps, *(self.leaf(case, last) or [last])]
        return [*steps, self.with_reasons_inside(case, last)]

    def with_reasons_inside(self, case: Lazy, step: Inference | Closing) -> Step:
        subcases = cache(lambda: self.replay.subcases(case(), step))
        inner = (self.reasoned(partial(lambda k: subcases()[k], k), own) for k, own in enumerate(subproofs(step)))
        return with_subproofs(step, inner)

    def after(self, case: Lazy, step: Inference) -> Case:
        return self.replay.after(case(), step)

    def leaf(self, case: Lazy, step: Z3) -> Proof | None:
        if str(step) not in self.hopeless:
            with suppress(work.OutOfWork), work.limit(self.units):
                if proof := _reason(case, step):
                    return proof
        self.hopeless |= {str(step)} if step.using is not None else set()
        return None


def _reason(lazy: Lazy, step: Z3) -> Proof | None:
    using = list(lazy().hypotheses) if step.using is None else step.using
    is_plain = all(c.op in COMPARISONS for c in using)
    if is_plain and (proof := easy_sum(tuple(using))):
        return proof
    case = lazy()
    stated = [c for c in using if c not in case.hypotheses and c.op not in COMPARISONS]
    steps: Proof = [Have(c, [EVIDENT]) for c in stated]
    case = case.assuming(*stated)
    switches = ("div", "min", "max", "abs", "piecewise")
    if not step.degree:
        proof = as_written(case)
    elif is_plain and not any(t.op in switches and t.args[-1].op != "num" for t in subterms(*using)):
        proof = by_comparisons(case, using)
    else:
        powers = (t for t in subterms(*using) if t.op == "pow" and is_multiplied_out(t, step.degree))
        if (degree := max((int(t.args[1].value) for t in powers), default=0)) > case.degree:
            steps, case = [*steps, Powers(degree)], Case(case.hypotheses, degree)
        proof = by_normal_forms(case, conjuncts(using))
    return proof and [*steps, *proof]
