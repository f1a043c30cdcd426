"""Share the time among claims: cheap attempts on all of them first, dearer ones on those that remain."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from opcheck.engine import workers
from opcheck.engine.clock import FOREVER, Clock
from opcheck.engine.lanes import Lanes
from opcheck.engine.settled import recalled, remember
from opcheck.errors import InputError
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import EVIDENT
from opcheck.verifier.term import FALSE, Term, eq

Question = str | Term  # stands for a claim: one of the problem's by its name, or any statement
LEFT_TO_PROVE = "left to prove"  # as the method of an unknown finding, it says that the message is a statement


class Round(NamedTuple):
    task: str
    effort: int
    seconds: float  # for one question, at most
    share: float  # of the time left, for all questions together


QUICK = (Round("hunt", 0, 3, 1), Round("prove", 0, 12, 1))
_THOROUGH = (Round("hunt", 1, 3, 0.4), Round("prove", 1, 20, 0.6))
_SAMPLE, _LONG_HUNT = Round("sample", 0, FOREVER, 0.9), Round("hunt", 2, 4, 0.4)
ROUNDS = {
    "auto": (*QUICK, *_THOROUGH, _SAMPLE, _LONG_HUNT, Round("prove", 2, FOREVER, 1)),
    "analytic": (*QUICK, *_THOROUGH, _LONG_HUNT, Round("prove", 2, FOREVER, 1)),
    "grid": (QUICK[0], _THOROUGH[0], _SAMPLE),
}


def rounds_of(method: str) -> tuple[Round, ...]:
    if method not in ROUNDS:
        raise InputError(f"the method must be auto, analytic or grid, not {method!r}")
    return ROUNDS[method]


class _Attempt(NamedTuple):
    turn: int
    how: Round
    question: Question


def left_open(foundation: str) -> Finding:
    return Finding("unknown", "", f"not examined, because {foundation} is refuted")


class Inquiry:
    """The findings on one problem so far."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        self.findings: dict[Question, Finding] = {}
        self.remainders: dict[Question, str] = {}

    def within(self, clock: Clock) -> "Inquiry":
        """The same findings, to be added to in this time."""
        inquiry = Inquiry(self.problem, clock)
        inquiry.findings, inquiry.remainders = self.findings, self.remainders
        return inquiry

    def claim(self, question: Question) -> Claim:
        return self.problem.claim(question) if isinstance(question, str) else self.problem.statement(question)

    def call(self, task: str, *arguments: Any, seconds: float = FOREVER, module: str = workers.SEARCH) -> Any:
        """What an untrusted task finds about the problem, or None if it doesn't finish."""
        try:
            return workers.call(task, self.problem, *arguments, seconds=seconds, clock=self.clock, module=module)
        except (Unfinished, Rejected):
            return None

    def example(self) -> dict[str, Term] | None:
        """Values in the range, or None if time ran out first. A range in which none is found is an error."""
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
        found = self.findings.get(question, Finding("unknown"))
        if found.verdict == "unknown" and not found.message:
            reason = workers.OUT_OF_TIME if self.clock.left < 1 else "found no proof and no counterexample"
            found = Finding("unknown", "", reason)
        if found.verdict in ("unknown", "sampled") and question in self.remainders:
            return replace(found, message=f"{found.message}; {LEFT_TO_PROVE}: {self.remainders[question]}")
        return found

    def _broken_foundation(self, question: Question) -> str | None:
        broken = [n for n in self.problem.range_axioms if n in self.findings and self.findings[n].verdict == "refuted"]
        names = self.problem.foundations(question) if broken and isinstance(question, str) else []
        return next((n for n in names if n in broken), None)

    def is_open(self, question: Question) -> bool:
        found = self.findings.get(question)
        return (found is None or found.verdict in ("unknown", "sampled")) and not self._broken_foundation(question)

    def run(self, questions: Sequence[Question], rounds: Iterable[Round], until_refuted: bool = False) -> None:
        def wanted(attempt: _Attempt) -> bool:
            stopped = until_refuted and any(self.verdict(q) == "refuted" for q in questions)
            return not stopped and self.is_open(attempt.question)

        def awaits(attempt: _Attempt, other: _Attempt) -> bool:
            alike = attempt.how.task == other.how.task
            if attempt.question == other.question:  # to cut a search short costs a worker, so the quick hunt goes first
                return alike or other.how == QUICK[0] or attempt.turn > other.turn + 1
            return alike and attempt.how.task == "prove" and attempt.question == questions[-1]  # it may use the others

        def work(attempt: _Attempt, clock: Clock) -> None:
            _, how, question = attempt
            waiting = max(1, sum(map(self.is_open, questions[questions.index(question) :])))
            # In the first rounds most questions end at once, so one may take more than an equal part.
            parts = min(waiting, 2) if how in QUICK else waiting
            self._attempt(question, how, min(how.seconds, clock.left * how.share / parts), clock)

        rounds = list(rounds)
        for question in filter(self.is_open, questions) if self.clock.left else ():
            if known := recalled(self.claim(question), {how.task for how in rounds}):
                self.findings[question] = known
        attempts = [_Attempt(turn, how, q) for turn, how in enumerate(rounds) for q in questions if self.is_open(q)]
        if attempts:
            Lanes(work, wanted, awaits).run(attempts, self.clock)

    def _attempt(self, question: Question, how: Round, seconds: float, clock: Clock) -> None:
        claim = self.claim(question)
        arguments = (self.usable(question), clock.job) if how.task == "prove" else ()
        try:
            found = workers.call(
                how.task, claim, how.effort, *arguments, seconds=seconds, clock=clock, subject=(how.task, claim)
            )
        except Unfinished as reason:
            found = Finding("unknown", "", str(reason))
        except Rejected as reason:
            found = Finding("unknown", "", f"the search proposed evidence that the verifier rejected: {reason}")
        if found and found.method == LEFT_TO_PROVE:
            self.remainders[question], found = found.message, None
        known = self.findings.get(question, Finding("unknown")).verdict
        if (
            found
            and known in ("unknown", "sampled")
            and (found.verdict != "unknown" or found.message and known == "unknown")
        ):
            self.findings[question] = found
            remember(claim, how.task, found)

    def usable(self, question: Question) -> dict[str, Finding]:
        earlier = self.problem.earlier(question) if isinstance(question, str) else []
        return {name: self.findings[name] for name in earlier if self.verdict(name) == "proved"}

    def justified(self, name: str, finding: Finding, share: float) -> Finding:
        if not finding.solver:
            return finding
        try:
            arguments = self.claim(name), finding, self.usable(name)
            return workers.call("justify", *arguments, seconds=share * self.clock.left, clock=self.clock)
        except (Unfinished, Rejected):
            return finding

    def shortened(self, name: str, finding: Finding) -> Finding:
        if finding.verdict != "proved" or proof_of(finding) == [EVIDENT]:
            return finding
        try:
            arguments = self.claim(name), proof_of(finding), self.usable(name)
            return workers.call("shorten", *arguments, seconds=0.8 * self.clock.left, clock=self.clock)
        except (Unfinished, Rejected):
            return finding

    def simplified(self, formula: Term, name: str | None = None, share: float = 0.3) -> tuple[Term, Finding | None]:
        """The simplest formula that is proved equal to this one, with that proof.

        With a `name`, the claim is the problem's claim of that name; otherwise it is a plain equation.
        """
        clock = self.clock.part(20, share)
        proposals = self.call("simplify", formula, seconds=clock.left) or []
        for proposal in proposals:
            trial = Inquiry(self.problem.with_formula(name, proposal) if name else self.problem, clock)
            question = name or eq(formula, proposal)
            trial.run([question], [QUICK[1]._replace(share=0.7), *_THOROUGH[1:] * (proposal is proposals[-1])])
            if trial.verdict(question) == "proved":
                return proposal, trial.finding(question)
        return formula, None
