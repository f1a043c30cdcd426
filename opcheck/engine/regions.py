"""Have the kernel decide each piece of a guessed partition."""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from opcheck.engine.questions import in_proof_order
from opcheck.engine.schedule import QUICK, Inquiry, Round
from opcheck.engine.worker import Clock, Unfinished, Worker
from opcheck.notation.parser import parse
from opcheck.search.regions.spans import LINE, Span
from opcheck.verifier.claims import ADEQUACY, Problem
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term, all_of, substitute

_PROVING = (*QUICK, Round("hunt", 1, 2, 0.3), Round("prove", 1, 15, 0.7))
_SURVEYS = 3
_CUTS = 2  # how often a span that isn't settled in one piece may be divided


class Part(NamedTuple):
    condition: Term
    status: str  # adequate, inadequate or undecided
    failed: str | None = None
    witness: Mapping[str, str] | None = None  # may depend on the parameter


class Mapper:
    def __init__(self, problem: Problem, worker: Worker, clock: Clock) -> None:
        self.problem, self.worker, self.clock = problem, worker, clock
        self.name = problem.parameters[0]
        self.whole = Inquiry(problem, worker, clock)
        self.suspects = in_proof_order(ADEQUACY)
        self.faulty: dict[Term, bool] = {}  # values that a proof attempt found out about

    def parts(self) -> list[tuple[Span, Part]]:
        """Spans, in order, that cover the range."""
        if self.whole.example() is None:
            return [(LINE, Part(all_of(*self.problem.where), "undecided"))]
        first = Inquiry(self.problem, self.worker, Clock(self.clock.left / 3 + 1e-3))
        first.run(self.suspects, QUICK)
        self.whole.findings = {name: f for name, f in first.findings.items() if f.verdict == "proved"}
        self.suspects = [name for name in self.suspects if name not in self.whole.findings]
        found = [(LINE, Part(all_of(*self.problem.where), "undecided"))]
        for _ in range(_SURVEYS):
            known = dict(self.faulty)
            try:
                cells = self.whole.call("survey", self.suspects, known, seconds=self.clock.left / 2)
            except Unfinished:
                break
            found = list(self.decided(cells))
            if self.faulty == known or all(part.status != "undecided" for _, part in found):
                break
        return found

    def decided(self, cells: list[tuple[Span, bool | None]]) -> Iterator[tuple[Span, Part]]:
        for faulty, group in itertools.groupby(cells, key=lambda cell: cell[1]):
            if faulty is not None:  # None lies outside the range
                yield from self.settled([span for span, _ in group], faulty, _CUTS)

    def settled(self, spans: list[Span], faulty: bool, cuts: int) -> Iterator[tuple[Span, Part]]:
        """Decide adjacent spans at once if possible, and otherwise one by one."""
        span = spans[0].through(spans[-1])
        part = self.failing(span) if faulty else self.holding(span)
        if part.status != "undecided" or self.clock.left < 1:
            yield span, part
        elif len(spans) > 1:
            for each in spans:
                yield from self.settled([each], faulty, cuts)
        elif cuts and not span.is_point and (middle := self.middle(span)):
            below, point, above = span.cut([middle])
            yield from self.settled([below, point], faulty, cuts - 1)
            yield from self.settled([above], faulty, cuts - 1)
        else:
            yield span, part

    def middle(self, span: Span) -> Term | None:
        try:
            found = self.within(span).call("example")
        except Unfinished:
            return None
        return found and found[self.name]

    def within(self, span: Span) -> Inquiry:
        where = (*self.problem.where, span.condition(self.name))
        clock = Clock(max(self.clock.left / 2, 1e-3))
        return Inquiry(Problem(self.problem.formulas, where, self.problem.values), self.worker, clock)

    def holding(self, span: Span) -> Part:
        inquiry = self.within(span)
        inquiry.findings = dict(self.whole.findings)  # what holds on the whole range holds on a part
        inquiry.run(self.suspects, _PROVING, until_refuted=True)
        for name in self.suspects:
            if (witness := inquiry.finding(name).witness) is not None:
                if span.is_point:
                    return Part(span.condition(self.name), "inadequate", name, self.point_of(witness))
                self.faulty[parse(witness[self.name])] = True
        proved = all(inquiry.verdict(name) == "proved" for name in ADEQUACY)
        return Part(span.condition(self.name), "adequate" if proved else "undecided")

    def point_of(self, witness: Mapping[str, str]) -> dict[str, str]:
        return {name: value for name, value in witness.items() if name != self.name}

    def failing(self, span: Span) -> Part:
        inquiry = self.within(span)
        try:
            proposals = inquiry.call("span_witnesses", self.suspects, span, seconds=min(8, inquiry.clock.left / 2))
        except Unfinished:
            proposals = []
        proposals = [(n, w) for n, w in proposals if n in ADEQUACY and set(w) == set(self.problem.claim(n).variables)]
        for rounds in (_PROVING[1:2], _PROVING[3:]):
            for name, witness in proposals:
                fails = substitute(self.problem.claim(name).failure, witness)
                inquiry.run([fails], rounds)
                if inquiry.verdict(fails) == "proved":
                    return Part(span.condition(self.name), "inadequate", name, {v: show(t) for v, t in witness.items()})
        return Part(span.condition(self.name), "undecided")
