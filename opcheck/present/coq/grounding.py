"""From conditions as the verifier writes them to the same as a reader sees them."""

from collections.abc import Mapping

from opcheck.present.coq.facts import Fact
from opcheck.present.coq.forms import NormalForms
from opcheck.present.coq.identities import unspelled
from opcheck.present.coq.known_signs import NUMBER_DEGREES
from opcheck.present.coq.logic import Logic
from opcheck.present.coq.parts import outermost, swapped
from opcheck.present.coq.terms import coq
from opcheck.verifier.statements import plain
from opcheck.verifier.term import COMPARISONS, Term, substitute, var

Point = Mapping[str, Term]
_DEGREE = 16  # as for a witness in the verifier


def at(term: Term, point: Point) -> Term:
    """A term in Coq's shape, with the verifier's terms for its variables. No number is folded."""
    return swapped(term, {var(name): coq(value) for name, value in point.items()})


def evaluating(*conditions: Term) -> Logic:
    """Logic that knows the truth of those parts of the conditions that have no variables."""
    rough, exact = (NormalForms(_DEGREE, number_degree) for number_degree in NUMBER_DEGREES)
    rough.literals = exact.literals
    for part in outermost(conditions, lambda part: part.op in COMPARISONS or not part.variables):
        if not part.variables:
            exact.residue(rough.residue(plain(part)))
    return exact.logic


def established(shape: Term, condition: Term, point: Point, facts: Mapping[Term, Fact]) -> Fact:
    """A condition at a point, by logic and by evaluation. `shape` is how it is to be spelled."""
    folded = substitute(condition, point)
    return unspelled(evaluating(folded, *facts).deduce(coq(folded), *facts.values()), at(shape, point))
