"""Terms as FLINT's polynomials in their parts that are not arithmetic, and back."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from opcheck.verifier.sums import multiplied_out, unknowns_of
from opcheck.verifier.term import Term, make, num


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def signed_sum(parts: Sequence[tuple[int, Term]]) -> Term:
    """The parts with their signs, the added ones first."""
    return make("add", *(part for sign, part in parts if sign > 0), *(-part for sign, part in parts if sign < 0))


class Polynomials:
    def __init__(self, terms: list[Term]) -> None:
        self.unknowns = unknowns_of(terms)
        self._values = multiplied_out(terms)
        self.context = self._values[terms[0]].context()

    def of(self, term: Term) -> fmpq_mpoly:
        """A term in the same unknowns."""
        return self._values[term] if term in self._values else multiplied_out([*self.unknowns, term])[term]

    def term(self, polynomial: fmpq_mpoly) -> Term:
        parts = []
        for exponents, c in polynomial.terms():
            powers = [u if k == 1 else u ** int(k) for u, k in zip(self.unknowns, exponents, strict=False) if k]
            parts.append((1 if c > 0 else -1, make("mul", *[num(abs(fraction(c)))] * (abs(c) != 1), *powers)))
        return signed_sum(parts)
