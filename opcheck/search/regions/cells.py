"""Why a condition is true at a point: the signs there from which it follows by normal forms."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from flint import arb

from opcheck.search import work
from opcheck.search.refute import precise
from opcheck.search.refute.precise import Precise
from opcheck.symbolic.rationals import Exact, bits
from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.case import Case
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import ANY, NEGATIVE, NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.term import FALSE, TRUE, ZERO, Term, eq, le, lt, ne
from opcheck.verifier.written import written

Cell = dict[Factor, Signs]
DEGREE = 12  # up to which powers are multiplied out
_ROUGH_BITS, _ROUGHNESS = 150, 1e-50


def is_rough(value: Exact) -> bool:
    """Whether a fraction only stands for an algebraic number that is near it."""
    return isinstance(value, Fraction) and bits(value) > _ROUGH_BITS and 1e-9 < abs(value) < 1e9


@contextmanager
def values_at(place: Mapping[str, Exact]) -> Iterator[Precise]:
    with precise.at(place, 1024) as values:
        rough = {name: values.ball(value) + arb(0, _ROUGHNESS) for name, value in place.items() if is_rough(value)}
        yield values.moved(rough) if rough else values


def term_of(product: Product) -> Term:
    return written(product, DEGREE)


def sign_at(term: Term, values: Precise) -> int | None:
    return None if (value := values.value(term)) is None else precise.sign(value)


def saying(left: Term, signs: Signs, right: Term = ZERO) -> Term:
    """The comparison that gives left - right these signs."""
    if signs in (NULL, POSITIVE | NEGATIVE):
        return (eq if signs == NULL else ne)(left, right)
    compare = le if 0 in signs else lt
    return compare(right, left) if 1 in signs else compare(left, right)


def case_of(known: Sequence[Term], cell: Cell) -> Case:
    work.spend(1 + len(cell) / 4)
    return Case((*known, *(saying(term_of(factor.product), signs) for factor, signs in cell.items())), DEGREE)


def cell_of(condition: Term, known: Sequence[Term], values: Precise) -> Cell | None:
    """None if the condition isn't true there, or if its normal forms don't show it."""
    cell: Cell = {}
    case = case_of(known, cell)
    while (residue := case.residue(condition)) is not TRUE:
        work.spend(2)
        factor = _obstacle(case, residue, values)
        if (
            case.absurd
            or factor is None
            or factor in cell
            or (sign := sign_at(term_of(factor.product), values)) is None
        ):
            return None
        cell[factor] = frozenset({sign})
        case = case.assuming(saying(term_of(factor.product), cell[factor]))
    return None if case.absurd else cell


def _obstacle(case: Case, condition: Term, values: Precise) -> Factor | None:
    if (condition := case.residue(condition)) in (TRUE, FALSE):
        return None
    if condition.op not in SIGNS:
        decisive = [part for part in condition.args if values.truth(part) == (condition.op == "or")]
        return next(filter(None, (_obstacle(case, part, values) for part in (*decisive, *condition.args))), None)
    try:
        difference = case.difference(condition)
    except Stuck as stuck:
        return _obstacle(case, stuck.condition, values)
    unsigned = [factor for factor, _ in difference.powers if len(case.factor_signs(factor)) > 1]
    return min(unsigned, key=lambda f: (sign_at(term_of(f.product), values) != 0, len(f.key)), default=None)


def widened(cell: Cell, condition: Term, known: Sequence[Term]) -> Cell:
    """With each sign left out, or made as weak as it can be, the longest factors first."""
    for factor in sorted(cell, key=lambda factor: -len(factor.key)):
        for signs in (ANY, *(cell[factor] | {other} for other in sorted(ANY - cell[factor], key=abs, reverse=True))):
            trial = {f: own for f, own in (cell | {factor: signs}).items() if own != ANY}
            if case_of(known, trial).residue(condition) is TRUE:
                cell = trial
                break
    return cell
