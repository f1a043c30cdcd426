"""What it takes to be the residuum of an operator."""

from opcheck.verifier.term import Term, X, Y, Z, all_of, any_of, apply, le, lt


def is_supremum(tnorm: Term, implication: Term) -> Term:
    """Every z below I(x, y) has T(x, z) <= y, and no z above it has."""
    value = apply(tnorm, X, Z)
    sides = any_of(le(implication, Z), le(value, Y)), any_of(le(Z, implication), lt(Y, value))
    return all_of(le(0, implication), le(implication, 1), *sides)
