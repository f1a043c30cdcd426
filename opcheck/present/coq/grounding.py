"""From conditions as the verifier writes them to the same as a reader sees them."""

from collections.abc import Mapping

from opcheck.present.coq.facts import Fact
from opcheck.present.coq.forms import Stage
from opcheck.present.coq.identities import unspelled
from opcheck.present.coq.logic import Logic
from opcheck.present.coq.syntax import coq, swapped
from opcheck.verifier.statements import plain
from opcheck.verifier.term import COMPARISONS, Term, substitute, var

Point = Mapping[str, Term]
_DEGREE = 16  # as for a witness in the verifier
_NUMBER_DEGREE = 64  # a higher power of a number is worked out only for a tie, since Coq is slow with many digits


def at(term: Term, point: Point) -> Term:
    """A term in Coq's shape, with the verifier's terms for its variables. No number is folded."""
    return swapped(term, {var(name): coq(value) for name, value in point.items()})


def evaluating(*conditions: Term) -> Logic:
    """Logic that knows the truth of those parts of the conditions that have no variables."""
    rough, exact = Stage(_DEGREE), Stage(_DEGREE)
    rough.number_degree, rough.literals = _NUMBER_DEGREE, exact.literals
    seen, waiting = set(), list(conditions)
    while waiting:
        if (part := waiting.pop()) not in seen:
            seen.add(part)
            if part.variables:
                waiting += () if part.op in COMPARISONS else part.args
            else:
                exact.residue(rough.residue(plain(part)))
    return exact.logic


def established(shape: Term, condition: Term, point: Point, facts: Mapping[Term, Fact]) -> Fact:
    """A condition at a point, by logic and by evaluation. `shape` is how it is to be spelled."""
    folded = substitute(condition, point)
    return unspelled(evaluating(folded, *facts).deduce(coq(folded), *facts.values()), at(shape, point))
