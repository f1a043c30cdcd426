"""Many small questions about one operator or family, each with a bounded search and with its evidence kept."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from opcheck.engine.clock import Clock
from opcheck.engine.division import Division
from opcheck.engine.kept import Evidence, Kept
from opcheck.engine.regions import MOST_PARAMETERS, divide
from opcheck.engine.rounds import GLANCE, QUICK, THOROUGH, Round
from opcheck.engine.schedule import Inquiry
from opcheck.errors import InputError
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.findings import Finding
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Record
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, any_of, conjuncts, eq, make, substitute, var

PROVING = (*QUICK, *THOROUGH)
_TASKS = "opcheck.engine.recognition_tasks"


class Sets(NamedTuple):
    """A range in three parts, as conditions on the parameters within it. All of it is True, and none of it False."""

    holds: Term = FALSE
    fails: Term = FALSE
    undecided: Term = FALSE

    @property
    def verdict(self) -> str:
        if self.undecided is not FALSE:
            return "unknown"
        return "proved" if self.fails is FALSE else "refuted" if self.holds is FALSE else "depends"


class Decision(NamedTuple):
    sets: Sets
    evidence: Evidence


def narrowed(problem: Problem, condition: Term) -> Problem:
    """For the values that meet a condition. A parameter that it pins to a number gets that value."""
    values, rest = dict(problem.values), []
    for part in conjuncts([condition]):
        name, value = sorted(part.args, key=lambda side: side.op != "var") if part.op == "eq" else (part, part)
        if name.op == "var" and name.name not in values and value.is_constant:
            values[name.name] = value
        elif part not in conjuncts(problem.where):
            rest.append(part)
    where = (c for c in (*problem.where, *rest) if tidy(substitute(c, values)) is not TRUE)
    return replace(problem, where=tuple(where), values=values)


def members_of(part: Problem, whole: Problem) -> Term:
    """The condition that narrows the whole to this part of it."""
    pins = (eq(var(name), value) for name, value in part.values.items() if name not in whole.values)
    return all_of(*pins, *(c for c in part.where if c not in whole.where))


def alternatives(condition: Term) -> list[Term]:
    return [] if condition is FALSE else list(condition.args) if condition.op == "or" else [condition]


@dataclass(frozen=True)
class Decider:
    clock: Clock
    rounds: Sequence[Round] = PROVING
    memory: Kept | None = None

    def share(self, share: float) -> "Decider":
        return replace(self, clock=self.clock.part(share=share))

    def guess(self, task: str, problem: Problem, *arguments: Any) -> Any:
        """What an untrusted task finds, or None if it doesn't finish."""
        return Inquiry(problem, self.clock).call(task, *arguments, module=_TASKS)

    def glance(self, problem: Problem) -> Record:
        """After a quick hunt for a witness."""
        return self._record(problem, [GLANCE])

    def record(self, problem: Problem, rounds: Sequence[Round] | None = None) -> Record:
        """One verdict for the whole range."""
        return self._remembered(problem, Record, lambda: self._record(problem, rounds or self.rounds))

    def proved_by(self, task: str, problem: Problem, *arguments: Any) -> Record:
        """With the findings that a task of its own makes."""
        return self._remembered(problem, Record, lambda: self._record(problem, (), task, arguments))

    def decide(self, problem: Problem) -> Decision:
        """The values for which the problem's claims hold, and those for which one fails."""
        can_divide = 0 < len(problem.parameters) <= MOST_PARAMETERS and not problem.is_abstract
        record = self.record(problem, QUICK if can_divide else self.rounds)
        if record.verdict == "proved":
            return Decision(Sets(holds=TRUE), record)
        if not can_divide or record.example is None:
            is_false = record.verdict == "refuted" and not problem.parameters
            return Decision(Sets(fails=TRUE) if is_false else Sets(undecided=TRUE), record)
        division = self._remembered(problem, Division, lambda: divide(problem, self.clock))
        sets = list(division.partition.sets.values())
        is_whole = sum(each is not FALSE for each in sets) == 1
        return Decision(Sets(*(TRUE if is_whole and each is not FALSE else each for each in sets)), division)

    def plain(self, setting: Problem, *conditions: Term) -> Term:
        """The values in range that meet one of the conditions, as plainly as is proved to be the same."""
        union, values = tidy(any_of(*conditions)), Problem({}, setting.where, setting.values)
        if not union.variables or (guess := self.guess("plainest", values, union)) in (None, union):
            return union
        same = self._record(replace(values, statements=(make("equivalent", guess, union),)), QUICK[1:])
        return guess if same.verdict == "proved" else union

    def _record(self, problem: Problem, rounds: Sequence[Round], task: str = "", arguments: Any = ()) -> Record:
        inquiry, names = Inquiry(problem, self.clock), problem.properties if problem.statements else problem.decisive
        example = None
        with suppress(InputError):  # a part of a range in which no value is found is left open
            example = inquiry.example()
        if example is not None:
            found: dict[str, Finding] = (task and self.guess(task, problem, *arguments)) or {}
            inquiry.findings.update(found.items())
            inquiry.run(in_proof_order(names), rounds, until_refuted=True)
        findings = {name: inquiry.finding(name) for name in names}
        return Record(problem, example, findings, problem.derived and problem.derived[1])

    def _remembered(self, problem: Problem, sort: type, make: Callable[[], Any]) -> Any:
        if self.memory and (known := self.memory.recall(problem, sort.__name__, self.clock)):
            return known
        evidence = make()
        if self.memory:
            self.memory.keep(problem, sort.__name__, evidence)
        return evidence
