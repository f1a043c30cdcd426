"""Replay a proof: a list of steps which shows that a case has no point. docs/certificates.md lists the rules."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import assert_never

from opcheck.verifier import solver
from opcheck.verifier.calculus import Outcomes, slide
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished, require, well_formed
from opcheck.verifier.evaluate import Evaluator, between
from opcheck.verifier.facts import FACTS
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import (
    Z3,
    Cases,
    Closing,
    Denying,
    Enclose,
    Evident,
    Fact,
    Have,
    Inference,
    Instantiate,
    Keep,
    Lemma,
    Powers,
    Proof,
    Proving,
    Reduction,
    Slide,
    Substitute,
    Sum,
    Use,
    reduction_of,
    split,
    subproofs,
)
from opcheck.verifier.sums import check_sum
from opcheck.verifier.term import Term, all_of, eq, implies, le, negate, substitute, var

Box = dict[str, tuple[Fraction, Fraction]]
DEFAULT_DEGREE, MAX_DEGREE = 3, 64
_REPLAY_STEPS = (2_000_000, 50_000_000, 4_000_000_000)


def check(claim: Claim, proof: Proof, proved: Mapping[str, Claim]) -> None:
    """Return only if the claim is true. The proof may use the claims in `proved`, which must be checked already."""
    with well_formed():
        if isinstance(step := reduction_of(proof), Proving) and (
            isinstance(step, Instantiate) or not claim.is_pointwise
        ):
            _check_parts(claim, step, proved)
        elif claim.is_pointwise and not claim.theory.generators and not claim.statement.has_operator:
            Replay(proved).refute(opening(claim), proof)
        else:
            raise Rejected("this proof's rule can't prove this claim")


def check_denial(claim: Claim, proof: Proof) -> Denying:
    """Return, with the proof's one step, only if the claim is false for every parameter value in its range."""
    if not isinstance(step := reduction_of(proof), Denying):
        raise Rejected("this proof's rule can't refute a claim")
    with well_formed():
        _check_parts(claim, step, {})
    return step


def _check_parts(claim: Claim, step: Reduction, proved: Mapping[str, Claim]) -> None:
    for part, own in zip(obligations(claim, step, proved), step.parts, strict=True):
        check(part, own, proved)


def opening(claim: Claim) -> Case:
    """The counterexamples to a claim."""
    return Case((*claim.domain, negate(claim.statement)), DEFAULT_DEGREE)


def replaced(case: Case, name: str, value: Term) -> Case:
    return Case((substitute(h, {name: value}) for h in case.hypotheses), case.degree)


def moved(case: Case, name: str, conditions: tuple[Term, ...]) -> Case:
    """What is known once a variable has taken another value, at which the conditions hold."""
    return Case((*(h for h in case.hypotheses if name not in h.variables), *conditions), case.degree)


def outcomes_of(step: Slide, degree: int) -> Outcomes:
    return slide(step.variable, step.excess, step.strict, step.walls, step.low, step.high, degree)


def halves(box: Box, name: str) -> tuple[Box, Box]:
    low, high = box[name]
    return {**box, name: (low, (low + high) / 2)}, {**box, name: ((low + high) / 2, high)}


def fails_throughout(condition: Term, box: Box) -> bool:
    return Evaluator({name: between(*ends) for name, ends in box.items()}, 64).truth(condition) is False


class Replay:
    """Only `refute` checks a whole proof. The other methods are its parts, by which others follow a proof too."""

    def __init__(self, proved: Mapping[str, Claim]) -> None:
        self.proved = proved

    def refute(self, case: Case, proof: Proof) -> None:
        inferences, last = split(proof)
        for step in inferences:
            self.refute_subcases(case, step)
            case = self.after(case, step)
        self.refute_subcases(case, last)
        self.close(case, last)

    def refute_subcases(self, case: Case, step: Inference | Closing) -> None:
        for subcase, proof in zip(self.subcases(case, step), subproofs(step), strict=True):
            self.refute(subcase, proof)

    def subcases(self, case: Case, step: Inference | Closing) -> list[Case]:
        """The case that each of the step's own proofs must close."""
        match step:
            case Have():
                return [case.assuming(negate(step.claim))]
            case Lemma():
                return [Case((*step.given, negate(step.claim)), DEFAULT_DEGREE)]
            case Cases():
                return [case.assuming(step.on), case.assuming(negate(step.on))]
            case Slide():
                outcomes = outcomes_of(step, case.degree)
                self.premises(case, list(outcomes.start))
                return [moved(case, step.variable, outcomes.inside), moved(case, step.variable, outcomes.end)]
            case Use() | Fact() | Substitute() | Keep() | Powers() | Evident() | Sum() | Z3() | Enclose():
                return []
            case _:
                assert_never(step)

    def after(self, case: Case, step: Inference) -> Case:
        """The case that is left, once the step's subcases are closed."""
        match step:
            case Have():
                return case.assuming(step.claim)
            case Fact():
                return case.assuming(FACTS[step.name].at(*step.at))
            case Use():
                require(step.property in self.proved, f"{step.property} is used, but isn't proved before")
                used = self.proved[step.property]
                require(not used.is_abstract, f"{step.property} holds only under its assumptions")
                return case.assuming(substitute(implies(all_of(*used.domain), used.statement), step.at))
            case Lemma():
                return case.assuming(substitute(implies(all_of(*step.given), step.claim), step.at))
            case Substitute():
                self.premises(case, [eq(var(step.variable), step.value)])
                return replaced(case, step.variable, step.value)
            case Keep():
                return Case(self.premises(case, step.using), case.degree)
            case Powers():
                require(1 <= step.degree <= MAX_DEGREE, "a degree is out of range")
                return Case(case.hypotheses, step.degree)
            case _:
                assert_never(step)

    def close(self, case: Case, step: Closing) -> None:
        """Return only if the case has no point outside the step's subcases."""
        match step:
            case Evident():
                require(case.absurd, "a contradiction that is called evident is not")
            case Cases() | Slide():
                pass
            case Sum():
                check_sum(case, step.terms)
            case Z3():
                self.z3(case, step)
            case Enclose():
                self.enclose(case, step)
            case _:
                assert_never(step)

    def premises(self, case: Case, conditions: list[Term]) -> list[Term]:
        for condition in conditions:
            require(case.entails(condition), f"{condition} is relied on, but isn't known there")
        return conditions

    def z3(self, case: Case, step: Z3) -> None:
        using = [*case.hypotheses] if step.using is None else self.premises(case, step.using)
        require(step.engine in solver.ENGINES, "a step names an unknown engine")
        require(0 <= step.degree <= MAX_DEGREE, "a degree is out of range")
        if solver.was_unsat(using, step.degree):
            return
        # The other engine is for a later Z3, which may find a different one quicker.
        for steps in _REPLAY_STEPS:
            for engine in sorted(solver.ENGINES, key=lambda e: e != step.engine):
                status = solver.ask(using, step.degree, engine, steps).status
                if status == "unsat":
                    return
                require(status != "sat", "conditions that are called contradictory are not")
        raise Unfinished("Z3 gave no answer on a step")

    def enclose(self, case: Case, step: Enclose) -> None:
        box: Box = {}
        for name, (low, high) in step.box.items():
            require(low.op == high.op == "num", "the ends of a box must be rational")
            self.premises(case, [le(low, var(name)), le(var(name), high)])
            box[name] = low.value, high.value
        self.bisect(all_of(*self.premises(case, step.using)), box, iter(step.cuts.split()))

    def bisect(self, condition: Term, box: Box, cuts: Iterator[str]) -> None:
        cut = next(cuts, "")
        if cut == ".":
            require(fails_throughout(condition, box), "a box that is called empty may not be")
            return
        require(cut in box, "a part of the box is left out")
        for half in halves(box, cut):
            self.bisect(condition, half, cuts)
