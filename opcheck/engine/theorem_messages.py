"""What is said of assumptions that can't be met."""

from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import Instantiate, steps_of


def contradiction(problem: Problem, finding: Finding) -> str:
    """The assumptions that a proof of False uses, each with the point at which it does."""
    steps = (step for step in steps_of(proof_of(finding)) if isinstance(step, Instantiate))
    uses = []
    for instance in (each for step in steps for each in step.instances if each.of.startswith("assumption")):
        point = ", ".join(f"{name} = {value}" for name, value in instance.at.items())
        uses.append(f"{problem.assumptions[int(instance.of.split()[1]) - 1]}{f' at {point}' if point else ''}")
    return f"the assumptions can't be met: see {'; and '.join(dict.fromkeys(uses))}"
