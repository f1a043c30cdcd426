"""Replay a proof: a list of steps which shows that a case has no point. docs/certificates.md lists the rules."""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any

from opcheck.verifier import solver
from opcheck.verifier.calculus import slide
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished, require, well_formed
from opcheck.verifier.evaluate import Evaluator, between
from opcheck.verifier.facts import FACTS
from opcheck.verifier.reductions import DENYING, PROVING, obligations
from opcheck.verifier.sums import check_sum, summands_of
from opcheck.verifier.syntax import is_name, read_condition, read_number
from opcheck.verifier.term import Term, all_of, eq, implies, le, negate, substitute, var

Step = dict[str, Any]
Proof = list[Step]
Box = dict[str, tuple[Fraction, Fraction]]
DEFAULT_DEGREE, MAX_DEGREE = 3, 64
_BRANCHES = {"have": ["proof"], "lemma": ["proof"], "cases": ["yes", "no"], "slide": ["inside", "end"]}
_REPLAY_STEPS = (2_000_000, 50_000_000, 4_000_000_000)


def check(claim: Claim, proof: Proof, proved: Mapping[str, Claim]) -> None:
    """Return only if the claim is true. The proof may use the claims in `proved`, which must be checked already."""
    with well_formed():
        if claim.is_pointwise:
            Replay(proved).refute(opening(claim), proof)
        else:
            _reduce(claim, proof, PROVING, proved)


def check_denial(claim: Claim, proof: Proof) -> None:
    """Return only if the claim is false for every parameter value in its range."""
    with well_formed():
        _reduce(claim, proof, DENYING, {})


def _reduce(claim: Claim, proof: Proof, rules: Collection[str], proved: Mapping[str, Claim]) -> None:
    (step,) = proof
    require(step["rule"] in rules, f"the rule {step['rule']!r} can't decide this claim")
    for part, own in zip(obligations(claim, step), step["parts"], strict=True):
        check(part, own, proved)


def opening(claim: Claim) -> Case:
    """The counterexamples to a claim."""
    return Case((*claim.domain, negate(claim.statement)), DEFAULT_DEGREE)


def replaced(case: Case, name: str, value: Term) -> Case:
    return Case((substitute(h, {name: value}) for h in case.hypotheses), case.degree)


def moved(case: Case, name: str, conditions: tuple[Term, ...]) -> Case:
    """What is known once a variable has taken another value, at which the conditions hold."""
    return Case((*(h for h in case.hypotheses if name not in h.variables), *conditions), case.degree)


def halves(box: Box, name: str) -> tuple[Box, Box]:
    low, high = box[name]
    return {**box, name: (low, (low + high) / 2)}, {**box, name: ((low + high) / 2, high)}


def fails_throughout(condition: Term, box: Box) -> bool:
    return Evaluator({name: between(*ends) for name, ends in box.items()}, 64).truth(condition) is False


def steps_of(proof: Proof) -> Iterator[Step]:
    """Every step, at any depth."""
    for step in proof:
        yield step
        inner = [step[key] for key in _BRANCHES.get(step["rule"], ())]
        for branch in step["parts"] if step["rule"] in (*PROVING, *DENYING) else inner:
            yield from steps_of(branch)


def _point(step: Step) -> dict[str, Term]:
    require(all(map(is_name, step["at"])), "a step replaces something that is no variable")
    return {name: read_number(value) for name, value in step["at"].items()}


class Replay:
    def __init__(self, proved: Mapping[str, Claim]) -> None:
        self.proved = proved

    def refute(self, case: Case, proof: Proof) -> None:
        require(isinstance(proof, list) and bool(proof), "a case has no proof")
        for step in proof[:-1]:
            case = self.advance(case, step)
        self.close(case, proof[-1])

    def advance(self, case: Case, step: Step) -> Case:
        match step["rule"]:
            case "have":
                claim = read_condition(step["claim"])
                self.refute(case.assuming(negate(claim)), step["proof"])
                return case.assuming(claim)
            case "fact":
                return case.assuming(FACTS[step["name"]].at(*map(read_number, step["at"])))
            case "use":
                require(step["property"] in self.proved, f"{step['property']} is used, but isn't proved before")
                used = self.proved[step["property"]]
                return case.assuming(substitute(implies(all_of(*used.domain), used.statement), _point(step)))
            case "lemma":
                given, claim = list(map(read_condition, step["given"])), read_condition(step["claim"])
                self.refute(Case((*given, negate(claim)), DEFAULT_DEGREE), step["proof"])
                return case.assuming(substitute(implies(all_of(*given), claim), _point(step)))
            case "substitute":
                name, value = step["variable"], read_number(step["value"])
                self.premises(case, [eq(var(name), value)])
                return replaced(case, name, value)
            case "keep":
                return Case(self.premises(case, list(map(read_condition, step["using"]))), case.degree)
            case "powers":
                return Case(case.hypotheses, self.degree(step, 1))
        raise Rejected(f"the rule {step['rule']!r} can't stand before the end of a case")

    def close(self, case: Case, step: Step) -> None:
        match step["rule"]:
            case "evident":
                require(case.absurd, "a contradiction that is called evident is not")
            case "cases" | "slide":
                for key, branch in self.branches(case, step).items():
                    self.refute(branch, step[key])
            case "sum":
                check_sum(case, summands_of(step))
            case "z3":
                self.z3(case, step)
            case "enclose":
                self.enclose(case, step)
            case rule:
                raise Rejected(f"the rule {rule!r} can't end a case")

    def degree(self, step: Step, least: int) -> int:
        require(type(step["degree"]) is int and least <= step["degree"] <= MAX_DEGREE, "a degree is out of range")
        return step["degree"]

    def premises(self, case: Case, conditions: list[Term]) -> list[Term]:
        for condition in conditions:
            require(case.entails(condition), f"{condition} is relied on, but isn't known there")
        return conditions

    def z3(self, case: Case, step: Step) -> None:
        using = self.premises(case, list(map(read_condition, step["using"]))) if "using" in step else [*case.hypotheses]
        require(step["engine"] in solver.ENGINES, "a step names an unknown engine")
        # The other engine is for a later Z3, which may find a different one quicker.
        for steps in _REPLAY_STEPS:
            for engine in sorted(solver.ENGINES, key=lambda e: e != step["engine"]):
                status = solver.ask(using, self.degree(step, 0), engine, steps, 5 + steps / 100_000).status
                if status == "unsat":
                    return
                require(status != "sat", "conditions that are called contradictory are not")
        raise Unfinished("Z3 gave no answer on a step")

    def branches(self, case: Case, step: Step) -> dict[str, Case]:
        """For a step that branches: cases of which one has a point if `case` has, by the key of their proofs."""
        if step["rule"] == "cases":
            condition = read_condition(step["on"])
            return {"yes": case.assuming(condition), "no": case.assuming(negate(condition))}
        if step["rule"] != "slide":
            return {}
        name, walls = step["variable"], list(map(read_number, step["walls"]))
        low, high = (read_number(step[key]) if key in step else None for key in ("low", "high"))
        outcomes = slide(name, read_number(step["excess"]), step["strict"] is True, walls, low, high, case.degree)
        self.premises(case, list(outcomes.start))
        return {"inside": moved(case, name, outcomes.inside), "end": moved(case, name, outcomes.end)}

    def enclose(self, case: Case, step: Step) -> None:
        box: Box = {}
        for name, (low, high) in step["box"].items():
            low, high = read_number(low), read_number(high)
            require(low.op == high.op == "num", "the ends of a box must be rational")
            self.premises(case, [le(low, var(name)), le(var(name), high)])
            box[name] = low.value, high.value
        condition = all_of(*self.premises(case, list(map(read_condition, step["using"]))))
        self.bisect(condition, box, iter(step["cuts"].split()))

    def bisect(self, condition: Term, box: Box, cuts: Iterator[str]) -> None:
        cut = next(cuts, "")
        if cut == ".":
            require(fails_throughout(condition, box), "a box that is called empty may not be")
            return
        require(cut in box, "a part of the box is left out")
        for half in halves(box, cut):
            self.bisect(condition, half, cuts)
