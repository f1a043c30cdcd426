"""Write a formula's polynomials as a person would: 3 + 2*(1 - x)*(3 - 2*y), not 4*x*y + 9 - 6*x - 4*y.

The result has the same value wherever the formula has one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq_mpoly

from opcheck.symbolic.polynomials import Polynomials, fraction, signed_sum
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.printer import show
from opcheck.verifier.sums import is_arithmetic, unknowns_of
from opcheck.verifier.term import FUNCTIONS, POINT_VARIABLES, Term, make, num, replace, substitute, subterms

_TYPICAL = dict(zip(POINT_VARIABLES, (Fraction(k, 97) for k in (41, 67, 29, 73, 53)), strict=True))
_MOST_MONOMIALS, _MOST_REGROUPINGS, _LARGEST = 40, 150, 250
_BRACKET, _UNIT = 0.3, 0.6  # the length of a pair of brackets, and of a 1, beside that of a letter
_FAMILIARITY = 1.5  # what a spelling of the user's own may cost more
Sign = Callable[[Term], int]  # 1 or -1, or 0 if there is no telling


@lru_cache(maxsize=20_000)
def length(term: Term) -> float:
    brackets = sum(a.op == "add" for a in term.args) if term.op in ("mul", "neg") else 0
    return sum(map(length, term.args)) + _BRACKET * brackets if term.args else _UNIT if abs(term.value) == 1 else 1


@lru_cache(maxsize=20_000)
def typical_sign(term: Term) -> int:
    value = approximate(substitute(term, _TYPICAL)) if term.variables.issubset(_TYPICAL) else 0
    return (value > 0) - (value < 0)


def signed_parts(term: Term) -> list[tuple[int, Term]]:
    """A sum's parts, each without its sign."""
    if term.op == "add":
        return [part for a in term.args for part in signed_parts(a)]
    if term.op == "neg" or term.value < 0:
        return [(-1, term.args[0] if term.args else -term)]
    if term.op in ("mul", "div") and term.args[0].op != "add" and (first := signed_parts(term.args[0])[0])[0] < 0:
        return [(-1, make(term.op, first[1], *term.args[1:]))]
    return [(1, term)]


def opposite(term: Term) -> Term:
    (sign, first), *more = parts = signed_parts(term)
    return _negated(first) if sign > 0 and not more else signed_sum([(-sign, part) for sign, part in parts])


class Quotient(NamedTuple):
    """A rational number, times the factors above the line, over those below it."""

    coefficient: Fraction
    above: tuple[Term, ...] = ()
    below: tuple[Term, ...] = ()

    def times(self, other: Quotient) -> Quotient:
        return Quotient(self.coefficient * other.coefficient, self.above + other.above, self.below + other.below)

    @property
    def magnitude(self) -> Term:
        top, bottom = abs(self.coefficient).as_integer_ratio()
        above, below = _multiplied(top, self.above), _multiplied(bottom, self.below)
        return above / below if bottom != 1 or self.below else above


def _multiplied(number: int, factors: tuple[Term, ...]) -> Term:
    def place(factor: Term) -> tuple[object, ...]:
        is_last = factor.op in FUNCTIONS and factor is not make("exp", 1)  # log(2)*x could be misread
        is_moving = not factor.variables.isdisjoint(POINT_VARIABLES)
        return is_last, is_moving, factor.op == "add", max(factor.variables, default="")

    powers = [f if (k := factors.count(f)) == 1 else f**k for f in sorted(dict.fromkeys(factors), key=place)]
    return make("mul", *[num(number)] * (number != 1), *powers) if number else num(0)


class Factoring:
    """A factor is written the way round that `sign` calls positive, and as in `spellings` if it occurs there."""

    def __init__(self, spellings: Iterable[Term] = (), sign: Sign = typical_sign) -> None:
        self.spellings = [t for t in subterms(*spellings) if t.op == "add" and t.size <= 30]
        self.sign = sign
        self._done: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if term not in self._done:
            if term.op in ("add", "mul", "neg", "div"):
                self._done[term] = self.sum_of([self.product(term)])
            else:
                self._done[term] = make(term.op, *map(self, term.args)) if term.args else term
        return self._done[term]

    def product(self, term: Term) -> Quotient:
        if term.op == "num":
            return Quotient(term.value)
        if term.op == "add":
            return self._polynomial(replace(term, {u: self(u) for u in unknowns_of([term])}))
        if term.op == "div" and (bottom := self.product(term.args[1])).coefficient:
            return self.product(term.args[0]).times(Quotient(1 / bottom.coefficient, bottom.below, bottom.above))
        if term.op == "pow" and is_arithmetic(term) and not term.is_constant:
            factors = [term.args[0]] * int(term.args[1].value)
        elif term.op in ("mul", "neg"):
            factors = list(term.args)
        else:
            return Quotient(Fraction(1), (term if term.op == "div" else self(term),))
        product = Quotient(Fraction(-1 if term.op == "neg" else 1))
        for factor in factors:
            product = product.times(self.product(factor))
        return product

    def _polynomial(self, term: Term) -> Quotient:
        if term.size > _LARGEST or any(
            t.op == "pow" and t.args[1].value > 4 and t.args[0].args for t in subterms(term)
        ):
            return Quotient(Fraction(1), (term,))
        unknowns = set(unknowns_of([term]))
        spellings = [s for s in self.spellings if unknowns.issuperset(unknowns_of([s]))]
        ring = Polynomials([*sorted(unknowns, key=show), term, *spellings])
        found = _Regrouping(self, ring, spellings).product(ring.of(term))
        return found if length(found.magnitude) <= length(term) + _FAMILIARITY else self.oriented(term)

    def oriented(self, total: Term) -> Quotient:
        is_backwards = self.sign(total) < 0 or all(sign < 0 for sign, _ in signed_parts(total))
        return Quotient(Fraction(-1), (opposite(total),)) if is_backwards else Quotient(Fraction(1), (total,))

    def sum_of(self, products: list[Quotient]) -> Term:
        parts = []
        for product in products:
            if product.coefficient < 0 and (free := next(filter(self.may_turn, product.above), None)):
                others = list(product.above)
                others[others.index(free)] = opposite(free)
                product = Quotient(-product.coefficient, tuple(others), product.below)
            sign = -1 if product.coefficient < 0 else 1
            parts += [(sign * own, part) for own, part in signed_parts(product.magnitude)]
        if len(parts) == 1 and parts[0][0] < 0:
            return _negated(parts[0][1])
        return signed_sum(sorted(parts, key=lambda part: length(part[1])) if len(products) > 1 else parts)

    def may_turn(self, factor: Term) -> bool:
        return factor.op == "add" and not self.sign(factor) and any(sign < 0 for sign, _ in signed_parts(factor))


def _negated(term: Term) -> Term:
    """-a*b/c, with no brackets after the sign."""
    return make(term.op, _negated(term.args[0]), *term.args[1:]) if term.op in ("mul", "div") else -term


class _Regrouping:
    """A polynomial is its value on an edge, where an unknown is 0 or 1, plus a rest that has a factor."""

    def __init__(self, style: Factoring, ring: Polynomials, spellings: list[Term]) -> None:
        self.style, self.ring, self.room = style, ring, _MOST_REGROUPINGS
        self.spelled = [(ring.of(spelling), spelling) for spelling in spellings]
        self._products: dict[str, Quotient] = {}

    def product(self, polynomial: fmpq_mpoly) -> Quotient:
        if (key := polynomial.str()) not in self._products:
            content, factors = polynomial.factor()
            product = Quotient(fraction(content))
            for factor, k in factors:
                for own in [self._irreducible(factor)] * int(k):
                    product = product.times(own)
            if len(polynomial) > 1 and sum(k for _, k in factors) > 1:
                whole = self.style.oriented(self.style.sum_of(self._monomials(polynomial)))
                product = min(product, whole, key=lambda p: length(p.magnitude) + (p is whole))
            self._products[key] = product
        return self._products[key]

    def _irreducible(self, polynomial: fmpq_mpoly) -> Quotient:
        if len(polynomial) == 1:
            return self._monomials(polynomial)[0]
        if (key := f"irreducible {polynomial.str()}") not in self._products:
            self._products[key] = min(self._options(polynomial), key=lambda option: option[0])[1]
        return self._products[key]

    def _options(self, polynomial: fmpq_mpoly) -> Iterator[tuple[float, Quotient]]:
        for value, spelling in self.spelled:
            if (
                value
                and (ratio := polynomial.leading_coefficient() / value.leading_coefficient()) * value == polynomial
            ):
                product = Quotient(fraction(ratio)).times(self.style.oriented(spelling))
                yield length(product.magnitude) - _FAMILIARITY, product
        expanded = self.style.sum_of(self._monomials(polynomial))
        yield length(expanded), self.style.oriented(expanded)
        self.room -= 1
        if self.room < 0 or not 2 < len(polynomial) <= _MOST_MONOMIALS:
            return
        sign = self.style.sign(expanded) or 1
        for index in (i for i, degree in enumerate(polynomial.degrees()) if degree > 0):
            for edge in ((sign * polynomial).subs({index: end}) for end in (1, 0)):
                total = self.style.sum_of([self.product(edge), self.product(sign * polynomial - edge)])
                yield length(total), Quotient(Fraction(sign), (total,))

    def _monomials(self, polynomial: fmpq_mpoly) -> list[Quotient]:
        monomials = []
        for exponents, c in polynomial.terms():
            factors = (u for u, k in zip(self.ring.unknowns, exponents, strict=False) for _ in range(k))
            own = (self.style.product(u) if u.op == "div" else Quotient(Fraction(1), (u,)) for u in factors)
            monomials.append(reduce(Quotient.times, own, Quotient(fraction(c))))
        return monomials
