"""Share the work among claims: cheap attempts on all of them first, dearer ones on those that remain.

An attempt depends only on the rounds before it, so the findings are the same however many workers there are.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.engine.rounds import QUICK, Result, Round
from opcheck.errors import InputError
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.findings import Finding
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, Term, eq
from opcheck.verifier.witness import well_posed

Question = str | Term  # stands for a claim: one of the problem's by its name, or any statement
THEOREMS = "opcheck.engine.theorem_tasks"
_TRIED = (
    "; tried were instances of the axioms and assumptions, and familiar members of the classes, changed and as they are"
)
_GROWTH = 3
_BEFORE_THE_GRID = 0.75  # of the time, so that a claim without a proof is still sampled


@dataclass
class _Progress:
    """How far the work on one question has come."""

    played: set[Round] = field(default_factory=set)
    exhausted: set[tuple[str, int]] = field(default_factory=set)  # tasks and efforts that are out of ideas
    remainder: str = ""
    memory: bytes = b""
    setback: str = ""  # why an attempt has failed, if the search is not the cause

    def is_due(self, how: Round) -> bool:
        return how not in self.played and how[:2] not in self.exhausted


def left_open(foundation: str) -> Finding:
    return Finding("unknown", "", f"not examined, because {foundation} is refuted")


class Inquiry:
    """The findings on one problem so far."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        self.findings: dict[Question, Finding] = {}
        self._progress: dict[Question, _Progress] = defaultdict(_Progress)

    def claim(self, question: Question) -> Claim:
        return self.problem.claim(question) if isinstance(question, str) else self.problem.statement(question)

    def call(self, task: str, *arguments: Any, share: float = 1, module: str = workers.SEARCH) -> Any:
        """What an untrusted task finds about the problem, or None if it doesn't finish."""
        try:
            return workers.call(task, self.problem, *arguments, clock=self.clock.part(share=share), module=module)
        except (Unfinished, Rejected):
            return None

    def example(self) -> dict[str, Term] | None:
        """Values in the range, or None if time ran out first. A range in which none is found is an error."""
        if not self.problem.where and not self.problem.parameters and well_posed(self.problem, {}):
            return {}
        found = self.call("examples")
        if found == []:
            conditions = " and ".join(map(show, self.problem.where))
            emptiness = Inquiry(Problem({}, self.problem.where, self.problem.values), self.clock)
            emptiness.run([FALSE], QUICK[1:])
            if emptiness.verdict(FALSE) == "proved":
                raise InputError(f"the range is empty: no value meets {conditions}")
            raise InputError(
                f"found no value that meets {conditions}, nor a proof that there is none; "
                "a range must hold a value that can be written as a formula, such as sqrt(2)"
            )
        return found and found[0]

    def verdict(self, question: Question) -> str:
        return self.finding(question).verdict

    def finding(self, question: Question) -> Finding:
        if foundation := self._broken_foundation(question):
            return left_open(foundation)
        progress = self._progress[question]
        reason = "found no proof and no counterexample" if self.clock.left else workers.OUT_OF_TIME
        reason += _TRIED if self.problem.arbitrary and progress.played else ""
        found = self.findings.get(question) or Finding("unknown", "", progress.setback or reason)
        if found.verdict in ("unknown", "sampled") and progress.remainder:
            return replace(found, message=f"{found.message}; left to prove: {progress.remainder}")
        return found

    def _broken_foundation(self, question: Question) -> str | None:
        broken = [n for n in self.problem.range_axioms if n in self.findings and self.findings[n].verdict == "refuted"]
        names = self.problem.foundations(question) if broken and isinstance(question, str) else []
        return next((n for n in names if n in broken), None)

    def is_open(self, question: Question) -> bool:
        found = self.findings.get(question)
        return (found is None or found.verdict in ("unknown", "sampled")) and not self._broken_foundation(question)

    def run(self, questions: Sequence[Question], rounds: Sequence[Round], until_refuted: bool = False) -> None:
        """The rounds in order, each for all the open questions at once."""
        if grid := next((how for how in rounds if how.task == "sample"), None):
            early = self.clock.part(share=_BEFORE_THE_GRID)
            for how in rounds[: rounds.index(grid)]:
                self._play(how, questions, until_refuted, early)
            self._play(grid, questions, until_refuted, self.clock)
        for how in rounds:
            self._play(how, questions, until_refuted, self.clock)

    def persist(self, questions: Sequence[Question], rounds: Sequence[Round], until_refuted: bool = False) -> None:
        """Then again with ever more work, for as long as there is time and some search was cut short."""
        self.run(questions, rounds, until_refuted)
        while self.clock.left and rounds:
            last = {how[:2]: how._replace(work=_GROWTH * how.work) for how in rounds if how.task != "glance"}
            rounds = [how for how in last.values() if self._play(how, questions, until_refuted, self.clock)]

    def _play(self, how: Round, questions: Sequence[Question], until_refuted: bool, clock: Clock) -> bool:
        """Says whether any question had a use for this round."""
        if until_refuted and any(self.verdict(question) == "refuted" for question in questions):
            return False
        due = [q for q in questions if self.is_open(q) and self._progress[q].is_due(how)]
        citing = [[q] for q in due if how.task == "prove" and self._citable(q)]  # each waits for those before it
        for group in filter(None, [[q for q in due if [q] not in citing], *citing]):
            modules = {q: THEOREMS if self.claim(q).is_abstract else workers.SEARCH for q in group}
            for module in dict.fromkeys(modules.values()):
                own = [q for q in group if modules[q] == module]
                calls = [(self.claim(q), how.effort, how.work, *self._context(how, q)) for q in own]
                for question, result in zip(
                    own, workers.call_each(how.task, calls, clock, module, how.work), strict=True
                ):
                    self._take(question, how, result)
        return bool(due)

    def _context(self, how: Round, question: Question) -> tuple[Any, ...]:
        return (self.usable(question), self._progress[question].memory) if how.task == "prove" else ()

    def _take(self, question: Question, how: Round, result: Result | Unfinished | Rejected) -> None:
        progress = self._progress[question]
        if isinstance(result, Rejected):
            progress.setback, result = (
                f"the search proposed evidence that the verifier rejected: {result}",
                Result(None),
            )
        elif isinstance(result, Unfinished):
            if str(result) == workers.OUT_OF_TIME:
                return
            progress.setback, result = str(result), Result(None)
        progress.played.add(how)
        progress.exhausted |= set() if result.is_cut_short else {how[:2]}
        progress.remainder, progress.memory = result.remainder or progress.remainder, result.memory or progress.memory
        if result.finding:
            self.findings[question] = result.finding

    def _citable(self, question: Question) -> list[str]:
        """Lemmas are stated to be used. Of a pair's properties, only the last has been seen to need the others."""
        earlier = self.problem.earlier(question) if isinstance(question, str) else []
        is_last = self.problem.is_pair and len(earlier) + 1 == len(self.problem.properties)
        return earlier if self.problem.statements or is_last else []

    def usable(self, question: Question) -> dict[str, Finding]:
        return {name: self.findings[name] for name in self._citable(question) if self.verdict(name) == "proved"}

    def simplified(self, formula: Term, name: str | None = None, work: int = 9000) -> tuple[Term, Finding | None]:
        """The simplest formula that is proved equal to this one, with that proof.

        With a `name`, the claim is the problem's claim of that name; otherwise it is a plain equation.
        """
        proposals = self.call("simplify", formula, work) or []
        for proposal in proposals:
            trial = Inquiry(self.problem.with_formula(name, proposal) if name else self.problem, self.clock)
            question = name or eq(formula, proposal)
            trial.run([question], [Round("prove", effort, work) for effort in range(1 + (proposal is proposals[-1]))])
            if trial.verdict(question) == "proved":
                return proposal, trial.finding(question)
        return formula, None
