"""The result of `region`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from opcheck.engine.document import problem_document
from opcheck.engine.regions import Mapper, Part
from opcheck.engine.schedule import QUICK, Inquiry
from opcheck.engine.worker import Clock, shared_worker
from opcheck.errors import InputError
from opcheck.notation.inputs import conjuncts
from opcheck.present.text.terminal import problem_rows
from opcheck.search.regions.spans import Span
from opcheck.verifier.claims import Problem
from opcheck.verifier.printer import show
from opcheck.verifier.term import TRUE, Term, all_of, any_of, implies, negate, substitute

if TYPE_CHECKING:
    import sympy

STATUSES = ("adequate", "inadequate", "undecided")


class Region:
    """A parameter's range in three sets. Membership of `adequate` and of `inadequate` is proved."""

    _problem: Problem
    _parameter: str
    _parts: list[Part]
    _sets: dict[str, Term]

    def __init__(self) -> None:
        raise TypeError("a Region comes from opcheck.region")

    @property
    def adequate(self) -> sympy.Basic:
        """The condition under which all eleven properties hold."""
        return self._condition("adequate")

    @property
    def inadequate(self) -> sympy.Basic:
        """The condition under which some property fails."""
        return self._condition("inadequate")

    @property
    def undecided(self) -> sympy.Basic:
        """The rest of the range."""
        return self._condition("undecided")

    def _condition(self, status: str) -> sympy.Basic:
        from opcheck.notation.symbolic import to_sympy

        return to_sympy(self._sets[status])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        parts = [
            {"where": show(part.condition), "status": part.status}
            | ({"failed": part.failed, "witness": dict(part.witness or {})} if part.failed else {})
            for part in self._parts
        ]
        sets = {status: show(condition) for status, condition in self._sets.items()}
        return {**problem_document(self._problem), "parameter": self._parameter, **sets, "parts": parts}

    def __str__(self) -> str:
        rows, width = problem_rows(self._problem), max(len(show(part.condition)) for part in self._parts)
        for part in self._parts:
            point = ", ".join(f"{name} = {value}" for name, value in (part.witness or {}).items())
            reason = f"{part.failed} fails at {point}" if part.failed else "proved" * (part.status == "adequate")
            rows.append(f"{show(part.condition):<{width}}  {part.status:<10}  {reason}".rstrip())
        return "\n".join(rows)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from opcheck.present.reports.notebook import region_html

        return region_html(self)


def find_region(problem: Problem, clock: Clock) -> Region:
    problem = _with_ties_removed(problem)
    if len(problem.parameters) != 1:
        fix = "fix all but one with --set" if problem.parameters else "give one a range with --where"
        raise InputError(
            f"region follows one parameter, but this pair has {len(problem.parameters) or 'no'} free ones: {fix}"
        )
    region, name = object.__new__(Region), problem.parameters[0]
    with shared_worker() as worker:
        found = Mapper(problem, worker, Clock(max(0.95 * clock.left, 1e-3))).parts()
        inquiry = Inquiry(Problem(problem.formulas, (), problem.values), worker, clock)
        sets = {status: _exact(inquiry, problem, _merged(found, status, name)) for status in STATUSES[:2]}
        sets["undecided"] = _rest(inquiry, problem, found, sets, name)
        parts = [part._replace(condition=_exact(inquiry, problem, part.condition)) for _, part in found]
    region._problem, region._parameter, region._parts, region._sets = problem, name, parts, sets
    return region


def _with_ties_removed(problem: Problem) -> Problem:
    """Two parameters that the range sets equal are one."""
    for tie in conjuncts(problem.where):
        if tie.op == "eq" and all(side.op == "var" and side.name in problem.parameters for side in tie.args):
            kept, dropped = sorted(tie.args, key=lambda side: (len(side.name), side.name))
            formulas = {kind: substitute(f, {dropped.name: kept}) for kind, f in problem.formulas.items()}
            where = [substitute(c, {dropped.name: kept}) for c in conjuncts(problem.where) if c is not tie]
            return _with_ties_removed(Problem(formulas, tuple(dict.fromkeys(where)), problem.values))
    return problem


def _merged(found: list[tuple[Span, Part]], status: str, name: str) -> Term:
    spans: list[Span] = []
    for span in (span for span, part in found if part.status == status):
        touches = spans and spans[-1].high is span.low and (spans[-1].has_high or span.has_low)
        spans.append(spans.pop().through(span) if touches else span)
    return any_of(*(span.condition(name) for span in spans))


def _proves(inquiry: Inquiry, statement: Term) -> bool:
    inquiry.run([statement], QUICK[1:])
    return inquiry.verdict(statement) == "proved"


def _exact(inquiry: Inquiry, problem: Problem, condition: Term) -> Term:
    """Each proof was for a span within the range, so the range stays in unless the span provably lies in it."""
    limits = [c for c in conjuncts(problem.range) if c is not TRUE and not _proves(inquiry, implies(condition, c))]
    return all_of(condition, *limits)


def _rest(inquiry: Inquiry, problem: Problem, found: list[tuple[Span, Part]], sets: dict[str, Term], name: str) -> Term:
    """What is undecided: the spans so marked, if the kernel agrees that nothing else is left."""
    marked, decided = _exact(inquiry, problem, _merged(found, "undecided", name)), any_of(*sets.values())
    if _proves(inquiry, implies(all_of(*problem.range), any_of(decided, marked))):
        return marked
    return all_of(*problem.range, negate(decided))
