"""The classes of t-norms. Each is a combination of a few plain claims."""

from dataclasses import replace
from typing import NamedTuple

from opcheck.catalogue.known import unused
from opcheck.engine.decisions import Decider, Evidence, Sets, alternatives, members_of, narrowed
from opcheck.recognition.classes import GENERATED_TNORM
from opcheck.recognition.placing import Case, Placement, built
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_statement
from opcheck.verifier.term import FALSE, TRUE, all_of, any_of, negate


class _Property(NamedTuple):
    sets: Sets
    evidence: list[Evidence]
    lack: str  # what is said of a t-norm that lacks it

    def opposite(self, lack: str) -> "_Property":
        return _Property(Sets(self.sets.fails, self.sets.holds, self.sets.undecided), self.evidence, lack)

    @property
    def failure(self) -> Case:
        findings = (f for each in self.evidence if isinstance(each, Record) for f in each.properties.values())
        witness, message = next(((f.witness, f.message) for f in findings if f.witness is not None), ({}, ""))
        return Case(self.sets.fails, "refuted", self.evidence, witness=witness, message=message, cause=self.lack)


def place_tnorm(subject: Problem, decider: Decider) -> dict[str, Placement]:
    letter, formula = unused("T", subject), subject.formulas["tnorm"]

    def decided(problem: Problem, lack: str) -> _Property:
        sets, evidence = decider.share(1 / 3).decide(problem)
        return _Property(sets, [evidence], lack)

    def asked(text: str, lack: str) -> _Property:
        law = read_statement(text.replace("T", letter), [letter])
        return decided(replace(subject, formulas={letter: formula}, statements=(law,)), lack)

    continuous = asked("Continuous(T)", "it is not continuous")
    falling = asked("Implies(0 < x & x < 1, T(x, x) < x)", "it has an idempotent element between 0 and 1")
    positive = asked("Implies(0 < x, 0 < T(x, x))", "it has a zero divisor")
    copula = decided(replace(subject, formulas={"copula": formula}), "an axiom fails")
    # The powers of x fall to a limit. It is idempotent, and so 0, unless the t-norm jumps just above it.
    from_right = [] if continuous.sets.holds is TRUE else [asked("RightContinuous(T)", "")]
    either = [each for each in (continuous, *from_right) if each.sets.holds is not FALSE]
    grounds = [evidence for each in either for evidence in each.evidence]
    converging = _Property(Sets(holds=any_of(*(each.sets.holds for each in either))), grounds, "")
    strict = _with_all("strict t-norm", [continuous, falling, positive], subject, decider)
    nilpotent = _with_all(
        "nilpotent t-norm", [continuous, falling, positive.opposite("it has no zero divisor")], subject, decider
    )
    return {
        "continuous": _with_all("continuous t-norm", [continuous], subject, decider),
        "archimedean": _with_all("Archimedean t-norm", [falling, converging], subject, decider),
        "strict": _with_generator(strict, subject, decider),
        "nilpotent": _with_generator(nilpotent, subject, decider),
        "copula": _with_all("copula", [copula], subject, decider),
    }


def _with_all(noun: str, needed: list[_Property], subject: Problem, decider: Decider) -> Placement:
    holds = decider.plain(subject, all_of(*(each.sets.holds for each in needed)))
    fails = decider.plain(subject, *(each.sets.fails for each in needed))
    cases = [Case(holds, "proved", [e for each in needed for e in each.evidence])] * (holds is not FALSE)
    failures = [each.failure for each in needed if each.sets.fails is not FALSE]
    cases += [case for case in failures if case.members is TRUE][:1] or failures
    return Placement(noun, Sets(holds, fails, decider.plain(subject, negate(any_of(holds, fails)))), cases)


def _with_generator(placement: Placement, subject: Problem, decider: Decider) -> Placement:
    cases = []
    for members in alternatives(placement.sets.holds):
        part = narrowed(subject, members)
        found = built(part, GENERATED_TNORM, [], decider.share(1 / 2))
        parts, evidence = found.parts if found.verdict == "proved" else {}, placement.cases[0].evidence
        cases.append(Case(members_of(part, subject), "proved", [*evidence, *found.evidence], parts))
    return placement._replace(cases=[*cases, *(case for case in placement.cases if case.verdict != "proved")])
