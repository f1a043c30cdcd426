"""Decide single parts of a range. The two mappers choose the parts."""

from collections.abc import Iterable, Sequence

from opcheck.engine.clock import Clock
from opcheck.engine.rounds import QUICK, Round
from opcheck.engine.schedule import Inquiry
from opcheck.verifier.findings import Finding
from opcheck.verifier.partition import Part, status
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.steps import Reduction
from opcheck.verifier.term import TRUE, Term

TASKS = "opcheck.engine.region_tasks"


class Parts:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        self.whole = Inquiry(problem, clock)
        self.lemmas = [name for name in problem.properties if name.startswith("lemma")]
        self.suspects = in_proof_order(problem.decisive)  # less those that hold on the whole range
        self.is_refuted = False  # somewhere in it

    def try_the_whole_range(self) -> None:
        first = Inquiry(self.problem, self.clock.part(share=1 / 3))
        first.run([*self.lemmas, *self.suspects], QUICK)
        self.whole.findings = {name: f for name, f in first.findings.items() if f.verdict == "proved"}
        self.suspects = [name for name in self.suspects if name not in self.whole.findings]
        self.is_refuted = any(first.verdict(name) == "refuted" for name in self.suspects)

    def within(self, condition: Term, share: float = 1 / 2) -> Inquiry:
        inquiry = Inquiry(self.problem.within(condition), self.clock.part(share=share))
        inquiry.findings = dict(self.whole.findings)  # what holds on the whole range holds on a part
        return inquiry

    def attempt(self, inquiry: Inquiry, rounds: Sequence[Round]) -> None:
        inquiry.run(self.lemmas, rounds)
        inquiry.run(self.suspects, rounds, until_refuted=True)

    def part(self, inquiry: Inquiry) -> Part:
        condition = TRUE if inquiry is self.whole else inquiry.problem.where[-1]
        return Part(condition, {str(name): found for name, found in inquiry.findings.items()})

    def is_open(self, part: Part) -> bool:
        return status(self.problem, part) == "undecided"

    def denied(self, inquiry: Inquiry, steps: Iterable[tuple[str, Reduction]], how: Round) -> bool:
        """Whether one of these steps shows that its property fails throughout the inquiry's range."""
        for name, step in steps:
            if isinstance(found := inquiry.call("deny", name, step, how.effort, how.work, module=TASKS), Finding):
                inquiry.findings[name] = found
                return True
        return False
