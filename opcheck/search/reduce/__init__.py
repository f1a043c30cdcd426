"""Search for the steps of `verifier.reductions`, which decide continuity and existence."""

from collections.abc import Iterator

from opcheck.search.prove import Memory
from opcheck.search.reduce import existence, jumps, pasting
from opcheck.search.reduce.effort import Effort
from opcheck.search.refute import Point
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Jump, Proof, Reduction
from opcheck.verifier.syntax import read_number as read_number


def find_reduction(claim: Claim, level: int, memory: Memory) -> Proof | None:
    effort = Effort(level, memory)
    steps = existence.exhibits(claim, effort) if claim.law.op == "exists" else pasting.pastings(claim, effort)
    return next(filter(None, (effort.completed(claim, step) for step in steps)), None)


def suspicions(claim: Claim, level: int) -> Iterator[tuple[Point, Reduction]]:
    """Values of the parameters at which the claim seems false, each with the step that would show it."""
    effort = Effort(level)
    return existence.exclusions(claim, effort) if claim.law.op == "exists" else jumps.jumps(claim, effort)


def find_denial(claim: Claim, level: int) -> tuple[Point, Proof] | None:
    """A witness, and the proof that goes with it."""
    for values, step in suspicions(claim, level):
        if proof := Effort(min(level, 1)).completed(claim.at(values), step):
            return (step.at if isinstance(step, Jump) else {}) | values, proof
    return None


def steps_for_all(claim: Claim) -> Iterator[Reduction]:
    """Steps that may deny the claim for every parameter value in its range."""
    effort = Effort(0)
    for values, step in suspicions(claim, 0):
        options = jumps.generalised(claim, values, step, effort) if isinstance(step, Jump) else [step]
        yield from (option for option in options if effort.looks_right(claim, option))


def grid_message(claim: Claim) -> str | Point | None:
    """What a dense search that finds no fault can say; or a hole in the operator."""
    return existence.sampled(claim, Effort(1)) if claim.law.op == "exists" else jumps.sampled(claim)
