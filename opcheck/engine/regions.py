"""Divide the range of some parameters: search guesses the parts and their wording, and the verifier decides each."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.engine.division import Division, division_of
from opcheck.engine.region_line import LineMapper
from opcheck.engine.region_parts import TASKS, Parts
from opcheck.engine.region_space import SpaceMapper, charted
from opcheck.engine.rounds import QUICK, THOROUGH
from opcheck.engine.schedule import Inquiry
from opcheck.errors import InputError
from opcheck.search.regions.guesses import Chart
from opcheck.verifier.case import Case
from opcheck.verifier.domain import holds
from opcheck.verifier.findings import Finding, establishes
from opcheck.verifier.partition import STATUSES, Part, Partition, cover, status, unworded
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, any_of, conjuncts, eq, implies, negate, substitute, var

MOST_PARAMETERS = 3
_POLISHING = 20_000  # units of work for one proof
Guesses = Callable[[str, Mapping[str, Term]], Iterable[Term]]  # wordings of one status's set, given the earlier sets


def divide(
    problem: Problem,
    clock: Clock,
    stated: Term | None = None,
    report: Callable[[int, int], None] = lambda *_: None,
    most: int = MOST_PARAMETERS,
) -> Division:
    """`stated` is a condition that is claimed to be the exact one. `report` hears of the parts done, and of all."""
    problem = _with_ties_removed(problem) if stated is None else problem
    _check_parameters(problem, most if stated is None else len(problem.parameters))
    parts = Parts(problem, clock.part(share=0.9))
    if (example := parts.whole.example()) is None:
        return division_of(Partition(problem, None, [], {"holds": FALSE, "fails": FALSE, "undecided": TRUE}, {}))
    parts.try_the_whole_range()
    wording = _Wording(parts, clock, example, stated)
    if not parts.suspects:
        return division_of(wording.partition([parts.part(parts.whole)], lambda *_: []), (), wording.in_range)
    chart = charted(parts, stated, Chart())
    if len(problem.parameters) == 1 and None not in (
        ends := parts.whole.call("ends", chart, stated, module=TASKS) or []
    ):
        spans = (line := LineMapper(parts, chart, ends)).spans()
        in_order = [part for _, part in spans]
        partition = wording.partition(in_order, lambda wanted, _: [line.merged(spans, wanted)])
        return division_of(partition, in_order, wording.in_range)
    for found in SpaceMapper(parts, chart, stated, report).stages():
        if stated is None and any(map(parts.is_open, found)) and parts.clock.left:
            continue
        if wording.partition(found, partial(wording.short, found)).verdict != "unknown":
            break
    return division_of(wording.partition(found, partial(wording.short, found)), (), wording.in_range)


def _check_parameters(problem: Problem, most: int) -> None:
    count, what = len(problem.parameters), "pair" if problem.is_pair else "claim" if problem.statements else "operator"
    if not count:
        raise InputError(f"this {what} has no free parameter, so there is no range to divide: give one with --where")
    if count > most:
        raise InputError(
            f"region follows at most {most} parameters, but this {what} has {count} free ones "
            f"({', '.join(problem.parameters)}): fix some with --set"
        )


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


class _Wording:
    """Says sets of values as plainly as can be proved right."""

    def __init__(self, parts: Parts, clock: Clock, example: dict[str, Term], stated: Term | None) -> None:
        self.parts, self.problem, self.example, self.stated = parts, parts.problem, example, stated
        self.inquiry, self.anywhere = Inquiry(parts.problem, clock), Inquiry(Problem({}), clock)

    def in_range(self, condition: Term) -> Term:
        bounds = [] if condition is FALSE else conjuncts(self.problem.range)
        self.anywhere.run([implies(condition, bound) for bound in bounds], QUICK)
        return all_of(condition, *(b for b in bounds if self.anywhere.verdict(implies(condition, b)) != "proved"))

    def short(self, found: Sequence[Part], wanted: str, sets: Mapping[str, Term]) -> Iterable[Term]:
        if not any(map(self.parts.is_open, found)) and wanted != "holds":
            yield FALSE if wanted == "undecided" else negate(sets["holds"])
        exact = unworded(self.problem, found, sets, wanted)
        yield from self.inquiry.call("wordings", exact, share=1 / 3, module=TASKS) or []
        if wanted == "undecided":  # at the least, without the cases in which a side would have no value
            yield negate(any_of(sets["holds"], sets["fails"]))
            yield Case(self.problem.range, 1).residue(exact)

    def partition(self, found: Sequence[Part], guesses: Guesses) -> Partition:
        decided = [part for part in found if not self.parts.is_open(part)]
        if self.stated is not None:
            claimed = dict(zip(STATUSES, (self.stated, negate(holds(self.stated)), FALSE), strict=True))
            if (partition := self._worded(decided, lambda wanted, _: [claimed[wanted]])).verdict == "proved":
                return partition
        partition = self._worded(decided, guesses)
        if self.stated is None:
            return partition
        if (wrong := self._value_in(partition.mistakes)) is None and (part := self._disputed(partition)):
            wrong = self._value_in((partition := self._worded([*decided, part], guesses)).mistakes)
        return replace(partition, counterexample=wrong)

    def _worded(self, decided: Sequence[Part], guesses: Guesses) -> Partition:
        sets: dict[str, Term] = {}
        covers: dict[str, Finding] = {}
        for wanted in STATUSES:
            options: list[tuple[Term, Finding]] = []
            plain = unworded(self.problem, decided, sets, wanted)
            for guess in guesses(wanted, sets):
                if guess is plain:
                    options = [] if all(finding.solver for _, finding in options) else options
                    break
                self.inquiry.run(
                    [question := cover(self.problem, decided, sets | {wanted: guess}, wanted)], (*QUICK, THOROUGH[1])
                )
                options += [(guess, self.inquiry.finding(question))] * (self.inquiry.verdict(question) == "proved")
                if options and (not options[-1][1].solver or wanted != "holds"):
                    break
            sets[wanted] = plain
            if options:  # one that needs no solver is worth a longer wording
                sets[wanted], covers[wanted] = options[-1]
        return Partition(self.problem, self.example, decided, sets, covers, self.stated)

    def _value_in(self, condition: Term) -> dict[str, Term] | None:
        return None if condition is FALSE else self.inquiry.call("value_in", condition, share=1 / 2, module=TASKS)

    def _disputed(self, partition: Partition) -> Part | None:
        """A single value that the stated condition leaves out, and at which the claims hold."""
        assert self.stated is not None
        if (values := self._value_in(all_of(partition.sets["undecided"], negate(holds(self.stated))))) is None:
            return None
        inquiry = self.parts.within(all_of(*(eq(var(name), value) for name, value in values.items())))
        inquiry.clock = self.inquiry.clock.part(share=1 / 2)
        self.parts.attempt(inquiry, QUICK)
        return part if status(self.problem, part := self.parts.part(inquiry)) == "holds" else None


def polished(partition: Partition, clock: Clock) -> Partition:
    """The same, with reasons in place of Z3's word and no needless steps, as far as that goes."""
    problem, calls = partition.problem, {}
    for index, part in enumerate(partition.parts):
        proved = {name: finding for name, finding in part.findings.items() if finding.verdict == "proved"}
        for name, finding in part.findings.items():
            scope = problem if establishes(finding, problem.claim(name), "proved") else problem.within(part.condition)
            earlier = {n: proved[n] for n in problem.earlier(name) if n in proved and scope is not problem}
            if finding.proof and (scope is not problem or name != "TC"):  # which may cite what differs between parts
                calls[index, name] = scope.claim(name), finding, earlier
    calls |= {(-1, each): (partition.cover(each), finding, {}) for each, finding in partition.covers.items()}
    results = workers.call_each("polish", [(*call, _POLISHING) for call in calls.values()], clock, TASKS)
    better = {key: result for key, result in zip(calls, results, strict=True) if isinstance(result, Finding)}
    parts = [
        Part(part.condition, {name: better.get((index, name), finding) for name, finding in part.findings.items()})
        for index, part in enumerate(partition.parts)
    ]
    return replace(partition, parts=parts, covers={k: better.get((-1, k), f) for k, f in partition.covers.items()})
