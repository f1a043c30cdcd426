"""Divide a parameter's range: search guesses the parts, and the verifier decides each."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace

from opcheck.engine.clock import Clock
from opcheck.engine.rounds import QUICK, THOROUGH
from opcheck.engine.schedule import Inquiry
from opcheck.errors import InputError
from opcheck.search.regions.spans import LINE, Span
from opcheck.verifier import partition
from opcheck.verifier.findings import THROUGHOUT, Finding, establishes
from opcheck.verifier.partition import Division, Part, Stretch
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.steps import Counter
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, any_of, conjuncts, implies, negate, substitute

_TASKS = "opcheck.engine.region_tasks"
_PROVING = (*QUICK, *THOROUGH)
_SURVEYS = 3
_CUTS = 2  # how often a span that isn't settled in one piece may be divided


def divide(problem: Problem, clock: Clock) -> Division:
    problem = _with_ties_removed(problem)
    if len(problem.parameters) != 1:
        fix = "fix all but one with --set" if problem.parameters else "give one a range with --where"
        count, what = len(problem.parameters) or "no", "pair" if problem.is_pair else "claim"
        raise InputError(f"region follows one parameter, but this {what} has {count} free ones: {fix}")
    name, found = problem.parameters[0], _Mapper(problem, clock.part(share=0.95)).parts()
    wording, parts = _Wording(problem, clock), [part for _, part in found]
    words = dict(zip(("holds", "fails"), ("adequate", "inadequate"), strict=True)) if problem.is_pair else {}
    sets = {
        words.get(status, status): wording.plain(
            partition.union(problem, parts, status), _merged(problem, found, status)
        )
        for status in ("holds", "fails")
    }
    sets["undecided"] = wording.rest(any_of(*sets.values()), _merged(problem, found, "undecided"))
    stretches = []
    for part in parts:
        status, failed = partition.status(problem, part), partition.failed(problem, part)
        witness = (
            {v: text for v, text in (part.findings[failed].witness or {}).items() if v != name} if failed else None
        )
        condition = wording.plain(all_of(part.condition, *problem.range), part.condition)
        stretches.append(Stretch(condition, words.get(status, status), failed, witness))
    findings = [*(f for part in parts for f in part.findings.values()), *wording.inquiry.findings.values()]
    return Division(problem, name, stretches, sets, max((finding.solver for finding in findings), default=""))


def fails_throughout(problem: Problem, witness: Mapping[str, str], clock: Clock) -> Finding | None:
    """The proof, if one is found, that a point at which a claim fails for some parameter values does so for all."""
    claim = problem.claim("claim")
    step = Counter({name: read_number(witness[name]) for name in claim.variables})
    found = Inquiry(problem, clock).call("deny", "claim", step, 0, QUICK[1].work, module=_TASKS)
    return found if found is not None and establishes(found, claim, THROUGHOUT) else None


def _with_ties_removed(problem: Problem) -> Problem:
    """Two parameters that the range sets equal are one."""
    for tie in conjuncts(problem.where):
        if tie.op == "eq" and all(side.op == "var" and side.name in problem.parameters for side in tie.args):
            kept, dropped = sorted(tie.args, key=lambda side: (len(side.name), side.name))
            at = {dropped.name: kept}
            formulas = {kind: substitute(f, at) for kind, f in problem.formulas.items()}
            where = tuple(dict.fromkeys(substitute(c, at) for c in conjuncts(problem.where) if c is not tie))
            statements = tuple(substitute(statement, at) for statement in problem.statements)
            return _with_ties_removed(replace(problem, formulas=formulas, where=where, statements=statements))
    return problem


def _merged(problem: Problem, found: list[tuple[Span, Part]], status: str) -> Term:
    spans: list[Span] = []
    for span in (span for span, part in found if partition.status(problem, part) == status):
        touches = spans and spans[-1].high is span.low and (spans[-1].has_high or span.has_low)
        spans.append(spans.pop().through(span) if touches else span)
    return any_of(*(span.condition(problem.parameters[0]) for span in spans))


class _Wording:
    """Says sets of values as plainly as can be proved right."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.range, self.inquiry = conjuncts(problem.range), Inquiry(Problem({}), clock)

    def inclusion(self, smaller: Term, larger: Term) -> Finding:
        self.inquiry.run([implies(smaller, larger)], QUICK[1:])
        return self.inquiry.finding(implies(smaller, larger))

    def in_range(self, condition: Term) -> Term:
        needed = (c for c in self.range if condition is not FALSE and self.inclusion(condition, c).verdict != "proved")
        return all_of(condition, *needed)

    def plain(self, values: Term, guess: Term) -> Term:
        guess = self.in_range(guess)
        return values if guess is values else partition.restated(values, guess, self.inclusion(guess, values))

    def rest(self, decided: Term, marked: Term) -> Term:
        """What is undecided: the spans so marked, if nothing else is left."""
        marked = self.in_range(marked)
        covered = self.inclusion(all_of(*self.range), any_of(decided, marked)).verdict == "proved"
        return marked if covered else all_of(*self.range, negate(decided))


class _Mapper:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock, self.name = problem, clock, problem.parameters[0]
        self.whole = Inquiry(problem, clock)
        self.suspects = in_proof_order(problem.decisive)
        self.faulty: dict[Term, bool] = {}  # values that a proof attempt found out about

    def parts(self) -> list[tuple[Span, Part]]:
        """Spans, in order, that cover the range."""
        if self.whole.example() is None:
            return [(LINE, Part(TRUE, {}))]
        first = Inquiry(self.problem, self.clock.part(share=1 / 3))
        first.run(self.suspects, QUICK)
        self.whole.findings = {name: f for name, f in first.findings.items() if f.verdict == "proved"}
        self.suspects = [name for name in self.suspects if name not in self.whole.findings]
        found = [(LINE, self.part(LINE, self.whole))]
        # With no suspect, a survey only cuts the range at the values that the problem states.
        stated = self.whole.call("survey", [], {}, module=_TASKS) if self.suspects else None
        if stated and self.problem.statements and first.verdict("claim") == "refuted":
            inside = [span for span, faulty in stated if faulty is not None]
            span = inside[0].through(inside[-1]) if inside else LINE
            if not span.is_point and not self.is_open(part := self.failing(span, share=1 / 8)):
                return [(span, part)]  # a survey could take faults that grow thin for a boundary
        for turn in range(_SURVEYS if self.suspects else 0):
            known = dict(self.faulty)
            cells = self.whole.call("survey", self.suspects, known, share=1 / 2, module=_TASKS)
            if (cells := cells or (None if turn else stated)) is None:
                break
            found = list(self.decided(cells))
            if self.faulty == known or not any(self.is_open(part) for _, part in found):
                break
        return found

    def part(self, span: Span, inquiry: Inquiry) -> Part:
        return Part(span.condition(self.name), {str(name): found for name, found in inquiry.findings.items()})

    def is_open(self, part: Part) -> bool:
        return partition.status(self.problem, part) == "undecided"

    def decided(self, cells: list[tuple[Span, bool | None]]) -> Iterator[tuple[Span, Part]]:
        for faulty, group in itertools.groupby(cells, key=lambda cell: cell[1]):
            if faulty is not None:  # None lies outside the range
                yield from self.settled([span for span, _ in group], faulty, _CUTS)

    def settled(self, spans: list[Span], faulty: bool, cuts: int) -> Iterator[tuple[Span, Part]]:
        """Decide adjacent spans at once if possible, and otherwise one by one."""
        span = spans[0].through(spans[-1])
        part = self.failing(span) if faulty and not span.is_point else self.holding(span)
        if not self.is_open(part) or not self.clock.left:
            yield span, part
        elif len(spans) > 1:
            for each in spans:
                yield from self.settled([each], faulty, cuts)
        elif cuts and not span.is_point and (examples := self.within(span).call("examples")):
            pieces = span.cut([examples[0][self.name]])
            middle = len(pieces) - 1 - span.has_high
            for half in filter(None, (pieces[:middle], pieces[middle:])):
                yield from self.settled(half, faulty, cuts - 1)
        else:
            yield span, part

    def within(self, span: Span, share: float = 1 / 2) -> Inquiry:
        return Inquiry(self.problem.within(span.condition(self.name)), self.clock.part(share=share))

    def holding(self, span: Span) -> Part:
        inquiry = self.within(span)
        inquiry.findings = dict(self.whole.findings)  # what holds on the whole range holds on a part
        inquiry.run(self.suspects, _PROVING, until_refuted=True)
        for name in () if span.is_point else self.suspects:
            if (witness := inquiry.finding(name).witness) is not None:
                self.faulty[read_number(witness[self.name])] = True
        return self.part(span, inquiry)

    def failing(self, span: Span, share: float = 1 / 2) -> Part:
        inquiry = self.within(span, share)
        steps = inquiry.call("denials", self.suspects, span, share=1 / 2, module=_TASKS)
        for how, (name, step) in itertools.product((_PROVING[1], _PROVING[3]), steps or []):
            if found := inquiry.call("deny", name, step, how.effort, how.work, module=_TASKS):
                inquiry.findings[name] = found
                break
        return self.part(span, inquiry)
