"""What is known of signs at one moment, with proofs, and the algebra that this allows."""

from fractions import Fraction

from opcheck.present.coq.facts import Fact, by, chain, congruent, linear
from opcheck.present.coq.identities import Identities
from opcheck.present.coq.signs import NONPOSITIVE, NONZERO, SignTable, has_signs
from opcheck.present.coq.terms import MAX_EXPONENT, A, B, minus, node
from opcheck.present.coq.values import value
from opcheck.verifier.algebra import Product
from opcheck.verifier.normal import Normaliser, Signs
from opcheck.verifier.term import ONE, Term, var

GAP = var("d")
# Up to which power numbers are worked out. The first is tried first, since Coq is slow with many digits.
NUMBER_DEGREES = (64, Normaliser.number_degree)


class KnownSigns(Normaliser, Identities):
    """The verifier's Normaliser, with a proof of each sign that it knows."""

    def __init__(self, degree: int, number_degree: int) -> None:
        super().__init__(degree)
        self.number_degree, self.table = number_degree, SignTable({})

    def multiplies_out(self, base: Product, n: Fraction) -> bool:
        """Whether both the normal form and Coq's `ring` take the n-th power for a product."""
        return n.denominator == 1 and abs(n) <= (self.degree if base.powers else min(self.number_degree, MAX_EXPONENT))

    def sign(self, term: Term, wanted: Signs) -> Fact:
        return self.table.fact(term, wanted)

    def nonzero(self, term: Term) -> Fact:
        sine = term.args[0] if term.op == "add" and term.args[1] in (ONE, node("neg", ONE)) else term
        if sine.op == "sin" and sine is not term and 0 in self.table.possible(term):  # what a squared cosine became
            both = by("sin_short", self.sign(node("cos", *sine.args), NONZERO))
            return by("first_of" if term.args[1] is ONE else "second_of", both)
        return self.sign(term, NONZERO)

    def ordered(self, gap: Fact, signs: Signs, conclusion: Term) -> Fact:
        """A comparison of a and b, from an equation for a - b whose right side has these signs."""
        lemma = linear([node("eq", minus(A, B), GAP), has_signs(GAP, signs)], conclusion)
        return by(lemma, gap, self.sign(gap.right, signs))

    def at_most(self, low: Product, high: Product) -> Fact:
        gap = self.identity(minus(value(low), value(high)), value(low - high))
        return self.ordered(gap, NONPOSITIVE, node("le", A, B))

    def ending(self, equation: Fact, product: Product) -> Fact:
        """The equation, with its right side multiplied out to this form."""
        return chain(equation, self.identity(equation.right, value(product)))

    def starting(self, argument: Term, equation: Fact) -> Fact:
        """An equation f(a) = b, with an argument that multiplies out to a in its place."""
        change = self.identity(argument, equation.left.args[0])
        return chain(congruent(node(equation.left.op, argument), change), equation)
