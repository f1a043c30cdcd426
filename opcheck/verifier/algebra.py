"""Exact arithmetic on rational functions of atoms, kept as products of irreducible polynomials.

An atom is a variable, pi, or a function of such a product. The only relations between atoms used here
are (P**(1/q))**q = P and cos**2 = 1 - sin**2. Callers see to it that no divisor is 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from opcheck.verifier.term import Op


@dataclass(frozen=True, eq=False)
class Atom:
    op: Op  # var, pi, exp, log, sin, cos, asin or atan
    argument: Product | None
    key: str  # orders atoms alike in every run
    variables: frozenset[str]

    @cached_property
    def root(self) -> tuple[int, Product] | None:
        """(q, P) such that this atom to the q is P."""
        if self.op == "cos":
            return 2, ONE - atom("sin", self.argument) ** 2
        if self.op == "exp" and self.argument and self.argument.coefficient.numerator == 1:
            inner = self.argument.lone_atom
            if inner and inner.op == "log" and inner.argument:
                return self.argument.coefficient.denominator, inner.argument
        return None


Monomial = tuple[tuple[Atom, int], ...]


@dataclass(frozen=True, eq=False)
class Factor:
    """An irreducible polynomial with integer coefficients."""

    monomials: tuple[tuple[Monomial, int], ...]

    @cached_property
    def key(self) -> str:
        return "+".join(f"{c:x}" + "".join(f"*{a.key}^{k}" for a, k in monomial) for monomial, c in self.monomials)

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        return tuple(sorted({a for monomial, _ in self.monomials for a, _ in monomial}, key=lambda a: a.key))

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*(a.variables for a in self.atoms))

    @cached_property
    def atom(self) -> Atom | None:
        return self.atoms[0] if len(self.monomials) == 1 else None

    @cached_property
    def product(self) -> Product:
        return Product(Fraction(1), ((self, 1),))


@dataclass(frozen=True)
class Product:
    coefficient: Fraction
    powers: tuple[tuple[Factor, int], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.coefficient)

    @cached_property
    def _hash(self) -> int:
        return hash((self.coefficient.as_integer_ratio(), self.powers))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*(f.variables for f, _ in self.powers))

    @property
    def lone_atom(self) -> Atom | None:
        """The atom of which this is a rational multiple."""
        return self.powers[0][0].atom if len(self.powers) == 1 and self.powers[0][1] == 1 else None

    def __mul__(self, other: Product) -> Product:
        return _collect(self.coefficient * other.coefficient, (*self.powers, *other.powers))

    def __pow__(self, n: int) -> Product:
        return _collect(self.coefficient**n, [(f, k * n) for f, k in self.powers])

    def __truediv__(self, other: Product) -> Product:
        return self * other**-1

    def __neg__(self) -> Product:
        return Product(-self.coefficient, self.powers)

    def __add__(self, other: Product) -> Product:
        return total((self, other))

    def __sub__(self, other: Product) -> Product:
        return _difference(self, other)


def constant(value: int | Fraction) -> Product:
    return Product(Fraction(value))


ZERO, ONE = constant(0), constant(1)
_factor = cache(Factor)


@cache
def _atom(op: Op, argument: Product | None, name: str) -> Atom:
    if argument is None:
        return Atom(op, None, name or "#pi", frozenset([name] if name else ()))
    inside = "".join(f"[{f.key}]^{k}" for f, k in argument.powers)
    above, below = argument.coefficient.as_integer_ratio()
    return Atom(op, argument, f"{op}({above:x}/{below:x}{inside})", argument.variables)


def atom(op: Op, argument: Product | None = None, name: str = "") -> Product:
    return factor_of(_atom(op, argument, name)).product


@cache
def factor_of(single: Atom) -> Factor:
    return _factor(((((single, 1),), 1),))


def monomial_product(monomial: Monomial, coefficient: int | Fraction = 1) -> Product:
    return _collect(Fraction(coefficient), [(factor_of(a), k) for a, k in monomial])


def _collect(coefficient: Fraction, powers: Iterable[tuple[Factor, int]]) -> Product:
    if not coefficient:
        return ZERO
    merged: dict[Factor, int] = {}
    for factor, k in powers:
        merged[factor] = merged.get(factor, 0) + k
    for factor, k in merged.items():
        if factor.atom and (root := factor.atom.root) and abs(k) >= root[0]:
            whole = k // root[0] if k > 0 else -(-k // root[0])
            return _collect(coefficient, [*merged.items(), (factor, -whole * root[0])]) * root[1] ** whole
    return Product(coefficient, tuple(sorted(((f, k) for f, k in merged.items() if k), key=lambda p: p[0].key)))


@lru_cache(maxsize=100_000)
def total(summands: tuple[Product, ...]) -> Product:
    """The sum: take out what the summands share, multiply out the rest, and factor it."""
    summands = tuple(s for s in summands if s)
    if len(summands) < 2:
        return summands[0] if summands else ZERO
    exponents = [dict(s.powers) for s in summands]
    shared = {f: min(e.get(f, 0) for e in exponents) for s in summands for f, _ in s.powers}
    scale = math.lcm(*(s.coefficient.denominator for s in summands))
    rests = [{f: e.get(f, 0) - k for f, k in shared.items() if e.get(f, 0) > k} for e in exponents]
    ring = Ring(f for rest in rests for f in rest)
    first, *others = (ring.expand(r, int(s.coefficient * scale)) for s, r in zip(summands, rests, strict=True))
    content, factors = ring.factored(ring.reduced(sum(others, first)))
    found = [(_factor(ring.monomials(polynomial)), int(k)) for polynomial, k in factors]
    return _collect(Fraction(_whole(content), scale), [*shared.items(), *found])


@lru_cache(maxsize=100_000)
def _difference(first: Product, second: Product) -> Product:
    return total((first, -second))


def _whole(number: fmpz | fmpq) -> int:
    if number.denominator != 1:
        raise ArithmeticError(f"FLINT gave {number} for an integer")
    return int(number.numerator)


class Ring:
    """FLINT's integer polynomials in the atoms of some factors, and in those that their roots reduce to."""

    def __init__(self, factors: Iterable[Factor]) -> None:
        found = list({a for factor in factors for a in factor.atoms})
        for each in found:
            found += {a for f, _ in each.root[1].powers for a in f.atoms} - set(found) if each.root else ()
        self.atoms = sorted(found, key=lambda a: a.key)
        self.context = fmpz_mpoly_ctx.get(("a", max(1, len(self.atoms))), "lex")

    def expand(self, powers: dict[Factor, int], coefficient: int = 1) -> fmpz_mpoly:
        result = self.context.constant(coefficient)
        for factor, k in powers.items():
            terms = {tuple(dict(m).get(a, 0) for a in self.atoms): c for m, c in factor.monomials}
            result *= self.context.from_dict(terms) ** k
        return result

    def reduced(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        for index, each in enumerate(self.atoms):
            if each.root and polynomial.degrees()[index] >= each.root[0]:
                power = self.context.gen(index) ** each.root[0]
                value = self.expand(dict(each.root[1].powers), int(each.root[1].coefficient))
                quotient, remainder = divmod(polynomial, power)
                return self.reduced(quotient * value + remainder)
        return polynomial

    def factored(self, polynomial: fmpz_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """Over the rationals, which gives the same factors: python-flint 0.9 overflows in sorting integer ones."""
        return fmpq_mpoly(polynomial, fmpq_mpoly_ctx.get(self.context.names(), "lex")).factor()

    def monomials(self, polynomial: fmpz_mpoly | fmpq_mpoly) -> tuple[tuple[Monomial, int], ...]:
        return tuple(
            (tuple((a, int(k)) for a, k in zip(self.atoms, exponents, strict=False) if k), _whole(c))
            for exponents, c in polynomial.terms()
        )


@lru_cache(maxsize=100_000)
def summands(product: Product) -> tuple[Product, ...]:
    """The product as a sum: its polynomial part, then its proper fraction, each a monomial at a time.

    Constant factors such as log(2) + log(5) stay with the monomial that they multiply.
    """
    constants = [(f, k) for f, k in product.powers if not f.variables and (product.variables or k < 0)]
    rest = [power for power in product.powers if power not in constants]
    scale = _collect(product.coefficient, constants)
    above, below = {f: k for f, k in rest if k > 0}, {f: -k for f, k in rest if k < 0}
    ring = Ring(f for f, _ in rest)
    quotient, remainder = divmod(ring.expand(above), ring.expand(below))
    groups: dict[tuple[Product, Monomial], list[Product]] = {}
    for polynomial, multiplier in ((quotient, scale), (remainder, scale / _collect(Fraction(1), below.items()))):
        for monomial, c in ring.monomials(polynomial):
            fixed = tuple(p for p in monomial if not p[0].variables)
            if fixed == monomial and polynomial is quotient:
                fixed = ()
            moving = tuple(p for p in monomial if p not in fixed)
            groups.setdefault((multiplier, moving), []).append(monomial_product(fixed, c))
    return tuple(by * monomial_product(moving) * total(tuple(group)) for (by, moving), group in groups.items())
