"""Share the time among questions: cheap attempts on all of them first, dearer ones on those that remain."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from opcheck.engine.questions import Question, broken_foundation, in_proof_order, left_open, with_formula
from opcheck.engine.worker import Clock, Unfinished, Worker
from opcheck.errors import InputError
from opcheck.verifier.claims import ADEQUACY, Problem
from opcheck.verifier.findings import Finding
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term, eq


class Round(NamedTuple):
    task: str
    effort: int
    seconds: float  # for one question, at most
    share: float  # of the time left, for all questions together


QUICK = (Round("hunt", 0, 3, 1), Round("prove", 0, 12, 1))
_THOROUGH = (Round("hunt", 1, 3, 0.4), Round("prove", 1, 20, 0.6))
_SAMPLE, _LONG_HUNT = Round("sample", 0, 1e6, 0.9), Round("hunt", 2, 4, 0.4)
ROUNDS = {
    "auto": (*QUICK, *_THOROUGH, _SAMPLE, _LONG_HUNT, Round("prove", 2, 1e6, 1)),
    "analytic": (*QUICK, *_THOROUGH, _LONG_HUNT, Round("prove", 2, 1e6, 1)),
    "grid": (QUICK[0], _THOROUGH[0], _SAMPLE),
}


def rounds_of(method: str) -> tuple[Round, ...]:
    if method not in ROUNDS:
        raise InputError(f"the method must be auto, analytic or grid, not {method!r}")
    return ROUNDS[method]


class Inquiry:
    """The findings on one problem so far."""

    def __init__(self, problem: Problem, worker: Worker, clock: Clock) -> None:
        self.problem, self.worker, self.clock = problem, worker, clock
        self.findings: dict[Question, Finding] = {}

    def call(self, task: str, *arguments: Any, seconds: float = 1e6) -> Any:
        return self.worker.call(task, self.problem, *arguments, seconds=seconds, clock=self.clock)

    def example(self) -> dict[str, Term] | None:
        """Values in the range, or None if time ran out first. An empty range is an error."""
        try:
            found = self.call("example")
        except Unfinished:
            return None
        if found is None:
            conditions = " and ".join(map(show, self.problem.where))
            raise InputError(f"the range is empty: found no value that meets {conditions}")
        return found

    def verdict(self, question: Question) -> str:
        return self.finding(question).verdict

    def finding(self, question: Question) -> Finding:
        if foundation := broken_foundation(question, self.findings):
            return left_open(foundation)
        found = self.findings.get(question, Finding("unknown"))
        if found.verdict == "unknown" and not found.message:
            reason = "the time limit was reached" if self.clock.left < 1 else "found no proof and no counterexample"
            return Finding("unknown", "", reason)
        return found

    def is_open(self, question: Question) -> bool:
        return self.verdict(question) in ("unknown", "sampled") and not broken_foundation(question, self.findings)

    def run(self, questions: Sequence[Question], rounds: Iterable[Round], until_refuted: bool = False) -> None:
        for each in rounds:
            for index, question in enumerate(questions):
                if until_refuted and any(self.verdict(q) == "refuted" for q in questions):
                    return
                if self.is_open(question):
                    # In the first rounds most questions end at once, so one may take more than an equal part.
                    waiting = sum(map(self.is_open, questions[index:]))
                    parts = min(waiting, 2) if each in QUICK else waiting
                    self._attempt(question, each, min(each.seconds, self.clock.left * each.share / parts))

    def _attempt(self, question: Question, how: Round, seconds: float) -> None:
        arguments = {"hunt": (how.effort,), "prove": (self.usable(question), how.effort), "sample": ()}[how.task]
        try:
            found = self.call(how.task, question, *arguments, seconds=seconds)
        except Unfinished as reason:
            found = Finding("unknown", "", str(reason))
        if found and (found.verdict != "unknown" or (found.message and self.verdict(question) == "unknown")):
            self.findings[question] = found

    def usable(self, question: Question) -> list[str]:
        order = in_proof_order(ADEQUACY)
        earlier = order[: order.index(question)] if question in order else []
        return [name for name in earlier if self.verdict(name) == "proved"]

    def shortened(self, name: str, finding: Finding) -> Finding:
        if finding.proof is None or finding.proof == [{"rule": "evident"}]:
            return finding
        try:
            found = self.call("shorten", name, finding.proof, self.usable(name), seconds=0.8 * self.clock.left)
        except Unfinished:
            return finding
        return found if found.verdict == "proved" else finding

    def simplified(self, formula: Term, name: str | None = None, share: float = 0.3) -> tuple[Term, Finding | None]:
        """The simplest formula that the kernel proves equal to this one, with that proof.

        With a `name`, the claim is the kernel's claim of that name; otherwise it is a plain equation.
        """
        clock = Clock(max(1e-3, min(20, self.clock.left * share)))
        try:
            proposals = self.call("simplify", formula, seconds=clock.left)
        except Unfinished:
            return formula, None
        for proposal in proposals:
            trial = Inquiry(with_formula(self.problem, name, proposal) if name else self.problem, self.worker, clock)
            question = name or eq(formula, proposal)
            trial.run([question], [QUICK[1]._replace(share=0.7), *_THOROUGH[1:] * (proposal is proposals[-1])])
            if trial.verdict(question) == "proved":
                return proposal, trial.finding(question)
        return formula, None
