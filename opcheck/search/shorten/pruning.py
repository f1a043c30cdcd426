"""Drop the steps and premises that a proof can do without."""

import itertools
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from opcheck.search import work
from opcheck.search.shorten.sums import plainer_sum
from opcheck.verifier.case import Case
from opcheck.verifier.checker import Replay, opening
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.printer import show
from opcheck.verifier.steps import (
    EVIDENT,
    Z3,
    Cases,
    Closing,
    Inference,
    Keep,
    Lemma,
    Proof,
    Step,
    Sum,
    split,
    subproofs,
    with_subproofs,
)
from opcheck.verifier.term import Term

_STEPS = 40_000


def pruned(claim: Claim, proof: Proof, proved: Mapping[str, Claim]) -> Proof:
    return _Shortener(proved).trimmed(opening(claim), proof)


def up_to_keep(proof: Proof) -> tuple[list[Inference], Keep | None, Proof]:
    """What follows a `keep` depends on nothing before it."""
    inferences, last = split(proof)
    for index, step in enumerate(inferences):
        if isinstance(step, Keep):
            return inferences[:index], step, proof[index + 1 :]
    return inferences, None, [last]


class _Shortener(Replay):
    def __init__(self, proved: Mapping[str, Claim]) -> None:
        super().__init__(proved)
        self.lemmas: dict[str, Proof] = {}

    def z3(self, case: Case, step: Z3) -> None:
        """Z3's answer stands as long as its premises do."""
        if step.using is None:
            super().z3(case, step)
        else:
            self.premises(case, step.using)

    def refute(self, case: Case, proof: Proof) -> None:
        before, keep, _ = up_to_keep(proof)
        if keep is None:
            super().refute(case, proof)
            return
        for step in before:
            self.refute_subcases(case, step)
            case = self.after(case, step)
        self.premises(case, keep.using)

    def after(self, case: Case, step: Inference) -> Case:
        work.charge(0.5)
        return super().after(case, step)

    def close(self, case: Case, step: Closing) -> None:
        work.charge(1)
        super().close(case, step)

    def refute_subcases(self, case: Case, step: Inference | Closing) -> None:
        if not isinstance(step, Lemma):  # its proof stands wherever it is cited
            super().refute_subcases(case, step)

    def holds(self, case: Case, proof: Proof) -> bool:
        if work.is_spent():
            return False
        try:
            self.refute(case, proof)
        except (Rejected, Unfinished):
            return False
        return True

    def trimmed(self, case: Case, proof: Proof) -> Proof:
        if case.absurd:
            return [EVIDENT]
        if work.is_spent():
            return proof
        steps, keep, rest = up_to_keep(proof)
        cases = list(itertools.accumulate(steps, self.after, initial=case))
        if keep is None:
            return self.needed_steps(steps, cases, self.last(cases[-1], split(rest)[1]))
        if (key := str([keep, *rest])) not in self.lemmas:
            self.lemmas[key] = self.trimmed(self.after(cases[-1], keep), rest)
        return self.needed_steps(steps, cases, [keep, *self.lemmas[key]])

    def needed_steps(self, steps: list[Inference], cases: list[Case], rest: Proof) -> Proof:
        """Work backwards, dropping ever longer runs of steps for as long as that succeeds."""
        end, run = len(steps), 1
        while end:
            start = max(0, end - run)
            if self.holds(cases[start], rest):
                end, run = start, 2 * run
            elif run > 1:
                run = 1
            else:
                end, rest = start, [self.trimmed_inside(cases[start], steps[start]), *rest]
        return rest

    def trimmed_inside(self, case: Case, step: Inference | Closing) -> Step:
        return with_subproofs(step, map(self.trimmed, self.subcases(case, step), subproofs(step)))

    def last(self, case: Case, step: Closing) -> Proof:
        if case.absurd:
            return [EVIDENT]
        if isinstance(step, Sum):
            return [plainer_sum(case, step)]
        if isinstance(step, Z3) and step.using:
            return [replace(step, using=self.needed(step, step.using))]
        shorter = self.trimmed_inside(case, step)
        for branch in (shorter.no, shorter.yes) if isinstance(shorter, Cases) else ():
            if self.holds(case, branch):
                return branch
        return [shorter]

    def needed(self, step: Z3, using: list[Term]) -> list[Term]:
        for premise in sorted(using, key=lambda premise: len(show(premise)), reverse=True):
            fewer = [other for other in using if other is not premise]
            with suppress(work.OutOfWork):
                using = fewer if work.ask_z3(fewer, step.degree, step.engine, _STEPS).status == "unsat" else using
        return using
