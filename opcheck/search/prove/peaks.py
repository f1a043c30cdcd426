"""Where an excess rises to one peak and falls again, treat its two sides apart. Each is then a plain slide."""

from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.signs import normalised
from opcheck.search.prove.sliding import excesses
from opcheck.symbolic.solving import isolated
from opcheck.verifier.calculus import derivative
from opcheck.verifier.normal import POSITIVE
from opcheck.verifier.term import POINT_VARIABLES


def on_either_side_of_a_peak(branch: Branch, depth: int) -> Outcome:
    """A slide to the peak must bound the excess on every wall, which a logarithm at 0 doesn't allow."""
    for excess, is_suspect in dict.fromkeys(excesses(branch)):
        for name in sorted(excess.variables.intersection(POINT_VARIABLES)) if is_suspect else ():
            slope = normalised(branch, derivative(branch.term(excess), name, branch.case.degree))
            turning = [f for f in branch.unsigned(slope) if branch.expected(f.product) is None] if slope else []
            if len(turning) == 1 and isolated(turning[0], name):
                apart = branch.fork()
                apart.barred |= {on_either_side_of_a_peak}
                proof = apart.split(branch.saying(turning[0].product, POSITIVE), depth)
                return proof and branch.ending(*proof)
    return None
