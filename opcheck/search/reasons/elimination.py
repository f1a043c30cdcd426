"""Find a sum among many equations: remove the unknowns that they give, and put the equations back in afterwards."""

from collections.abc import Sequence

from flint import fmpq_mpoly

from opcheck.search.reasons.comparisons import FAR, MANY, easy_sum, one_sum
from opcheck.symbolic.polynomials import Polynomials
from opcheck.verifier.steps import Proof, Sum, Summand
from opcheck.verifier.sums import gap, value_of
from opcheck.verifier.term import Term, make

_Combination = dict[Term, fmpq_mpoly]  # multiples of the gaps of equations


def after_elimination(comparisons: Sequence[Term]) -> Proof | None:
    ring = Polynomials([gap(c) for c in comparisons])
    gaps, solved = {c: ring.of(gap(c)) for c in comparisons}, list[tuple[int, fmpq_mpoly, _Combination]]()
    while (found := _solvable(gaps)) is not None:
        equation, index = found
        own, taken = _reduced(ring.of(gap(equation)), solved)
        solved.append((index, own, {equation: own**0} | {other: -multiple for other, multiple in taken.items()}))
        gaps = {c: _reduced(polynomial, solved[-1:])[0] for c, polynomial in gaps.items() if c is not equation}
    originals = {make(c.op, 0, ring.term(polynomial)): c for c, polynomial in gaps.items()}
    proof = easy_sum(tuple(originals)) or one_sum(list(originals), FAR, MANY)
    if not proof or not isinstance(proof[0], Sum):
        return None
    summands = [Summand(each.times, [originals[c] for c in each.of], each.square) for each in proof[0].terms]
    _, multiples = _reduced(ring.of(make("add", *map(value_of, summands))), solved)
    return [Sum(summands + [Summand(ring.term(-m), [equation]) for equation, m in multiples.items() if m])]


def _solvable(gaps: dict[Term, fmpq_mpoly]) -> tuple[Term, int] | None:
    """An equation, the plainest, and an unknown that it has only as a summand."""
    for equation in sorted((c for c in gaps if c.op == "eq"), key=lambda c: (gaps[c].total_degree(), len(gaps[c]))):
        for index, degree in enumerate(gaps[equation].degrees()):
            if degree == 1 and gaps[equation].derivative(index).is_constant():
                return equation, index
    return None


def _reduced(
    polynomial: fmpq_mpoly, solved: Sequence[tuple[int, fmpq_mpoly, _Combination]]
) -> tuple[fmpq_mpoly, _Combination]:
    """Without the unknowns that are solved for, and the multiples of equations that were taken off for that."""
    taken: _Combination = {}
    for index, zero, combination in solved:
        values = list(zero.context().gens())
        values[index] -= zero / zero.derivative(index)
        rest = polynomial.compose(*values)
        for equation, multiple in combination.items():
            taken[equation] = taken.get(equation, 0) + (polynomial - rest) / zero * multiple
        polynomial = rest
    return polynomial, taken
