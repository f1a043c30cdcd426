"""Comparisons of parameters, written as a person would. A wall is the two sides of one."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache

from flint import fmpq_mpoly

from opcheck.search.refute.precise import Precise
from opcheck.search.regions.cells import DEGREE, saying, sign_at, term_of
from opcheck.symbolic import solving
from opcheck.symbolic.atoms import as_product, atoms_of, coefficients, height
from opcheck.symbolic.factoring import Factoring
from opcheck.symbolic.polynomials import Polynomials
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.algebra import Factor, Product, constant, monomial_product, total
from opcheck.verifier.case import Case
from opcheck.verifier.normal import Signs, Stuck
from opcheck.verifier.printer import show
from opcheck.verifier.term import COMPARISONS, HALF, ZERO, Term, lt, make, subterms, var

Wall = tuple[Term, Term]
_LONG = 90  # nodes in a term that no grouping would make readable
_SMALL = 40  # nodes in a wall that only marks where others meet


def multiplied_out(term: Term) -> Term:
    """The same value where it has one, in normal form if that is shorter."""
    with suppress(Stuck):
        return min(tidy(term), term_of(Case((), DEGREE).form(term)), key=lambda t: t.size)
    return tidy(term)


@lru_cache(maxsize=5000)
def plainly(term: Term) -> Term:
    """And grouped as a person would, which is dear."""
    term = multiplied_out(term)
    return term if term.size > _LONG else min(term, Factoring()(term), key=lambda t: len(show(t)))


def factors_of(term: Term) -> list[Factor]:
    with suppress(Stuck):
        return [factor for factor, _ in Case((), DEGREE).form(term).powers if factor.variables]
    return []


def is_polynomial(factor: Factor) -> bool:
    return not any(map(height, factor.atoms))


@lru_cache(maxsize=5000)
def wall_of(factor: Factor) -> Wall:
    """Two sides whose difference has the factor's sign."""
    options = ((plainly(left), plainly(right)) for left, right in _sides(factor))
    return min(options, key=lambda wall: sum(map(_awkwardness, wall)))


def _awkwardness(side: Term) -> int:
    text = show(side)
    return len(text) + (3 * text.startswith("-") + 2 * text.count(" - ") if side.variables else -3 * (side is not ZERO))


def _sides(factor: Factor) -> Iterator[Wall]:
    if len(factor.variables) == 1 and len(factor.atoms) > 1:  # p <= log(3)/log(2), and not p*log(2) <= log(3)
        for each in (each for each in factor.atoms if each.op == "var" and is_polynomial(factor)):
            if set(by_power := coefficients(factor, each)) == {0, 1} and (signs := Case((), 1).signs(by_power[1])):
                name, value = var(each.key), term_of(-by_power[0] / by_power[1])
                yield (name, value) if 1 in signs else (value, name)
                return
    if len(factor.atoms) == 1 and factor.atoms[0].op == "var" and len(factor.monomials) == 2:
        (power, lead), (rest, last) = factor.monomials
        if not rest:
            yield term_of(monomial_product(power)), term_of(constant(-last) / constant(lead))
            return
    above, below = (tuple(monomial_product(m, abs(c)) for m, c in factor.monomials if c * s > 0) for s in (1, -1))
    yield term_of(total(above)), term_of(total(below))
    yield term_of(factor.product), ZERO
    number = total(tuple(constant(c) for monomial, c in factor.monomials if not monomial))
    yield term_of(factor.product - number), term_of(-number)
    yield term_of(number), term_of(number - factor.product)
    for each in (each for each in factor.atoms if each.op == "var"):
        by_power = coefficients(factor, each)
        if max(by_power) == 2 and 1 in by_power and not by_power[2].powers:
            shift = by_power[1] / (constant(2) * by_power[2])
            square = by_power[2] * (as_product(each) + shift) ** 2
            yield (
                (term_of(square), term_of(square - factor.product))
                if square.coefficient > 0
                else (
                    term_of(factor.product - square),
                    term_of(-square),
                )
            )
        if max(by_power) == 1 and 0 in by_power:
            part = by_power[1] * as_product(each)
            yield (
                (term_of(part), term_of(-by_power[0]))
                if part.coefficient > 0
                else (term_of(by_power[0]), term_of(-part))
            )


def comparison(factor: Factor, signs: Signs) -> Term:
    left, right = wall_of(factor)
    return saying(left, signs, right)


def untangled(factor: Factor, signs: Signs, case: Case, values: Precise) -> Term:
    """With no exp or log of a parameter, if that can be done: 2**p < 4**q is p < 2*q. It is a guess."""
    if is_polynomial(factor):
        return comparison(factor, signs)
    if len(factor.monomials) == 2 and factor.monomials[0][1] * factor.monomials[1][1] < 0:
        above, below = (monomial_product(m, abs(c)) for m, c in sorted(factor.monomials, key=lambda part: -part[1]))
        with suppress(Stuck):
            logarithm = case.form(make("log", term_of(above / below)))
            if not any(map(height, atoms_of(logarithm))):
                return saying(term_of(logarithm), signs)
    term, names = term_of(factor.product), sorted(factor.variables)
    name = var(names[0])
    roots = solving.every_root(term, ZERO, name) if len(names) == 1 else []
    if len(roots) == 1 and (way := (sign_at(term, values) or 0) * (sign_at(name - roots[0], values) or 0)):
        return saying(name, frozenset(way * sign for sign in signs), plainly(roots[0]))
    return comparison(factor, signs)


def walls_in(conditions: Iterable[Term], names: Iterable[str]) -> list[Wall]:
    """Those of the comparisons that are about these variables alone, factor by factor."""
    found, allowed = list[Wall](), set(names)
    for each in subterms(*conditions):
        if each.op in COMPARISONS and each.variables and each.variables <= allowed and not each.has_operator:
            left, right = each.args
            found += map(wall_of, factors) if (factors := factors_of(left - right)) else [(left, right)]
    return list(dict.fromkeys(found))


def rationalised(wall: Wall) -> Iterator[Wall]:
    """Polynomial walls that give the sign of one with square roots: A + B*sqrt(R) has that of A, or of B."""
    algebra = Case((), DEGREE)
    roots = [t for t in subterms(*wall) if t.op == "pow" and t.args[1] is HALF]
    with suppress(Stuck):
        if any(root.variables for root in roots):
            algebra = algebra.assuming(*(lt(0, root.args[0]) for root in roots))
            yield from _squared(algebra.form(wall[0] - wall[1]))


def _squared(product: Product) -> Iterator[Wall]:
    for factor in (factor for factor, _ in product.powers if factor.variables):
        root = next((each for each in factor.atoms if each.root and each.root[0] == 2), None)
        if root is None:
            yield from [wall_of(factor)] * is_polynomial(factor)
            continue
        rest, lead = (coefficients(factor, root).get(k, constant(0)) for k in (0, 1))
        for part in (rest, lead, rest**2 - (lead * as_product(root)) ** 2):
            yield from _squared(part)


def meetings(walls: Iterable[Wall]) -> list[Wall]:
    """Small walls through the points where these cross, touch or turn. They tell one branch of a curve from another."""
    factors = [f for left, right in walls for f in factors_of(left - right) if is_polynomial(f)]
    terms = [term for factor in factors if (term := term_of(factor.product)).size <= 4 * _SMALL]
    if not terms:
        return []
    ring = Polynomials(terms)
    found: list[fmpq_mpoly] = []
    polynomials = list(map(ring.of, terms))
    for index in (index for index, unknown in enumerate(ring.unknowns) if unknown.variables):
        moving = [polynomial for polynomial in polynomials if polynomial.degrees()[index] > 0]
        slopes = [polynomial.derivative(index) for polynomial in moving]
        found += slopes
        for a, b in (*itertools.combinations(moving, 2), *zip(moving, slopes, strict=True)):
            found += [a.resultant(b, index)] * (max(a.total_degree(), b.total_degree()) > 1)
    small = (ring.term(f) for each in found if not each.is_constant() for f, _ in each.factor()[1] if len(f) <= 4)
    return list(
        dict.fromkeys(wall_of(f) for term in dict.fromkeys(small) if term.size <= _SMALL for f in factors_of(term))
    )


def solved(wall: Wall) -> Iterator[tuple[Wall, Term]]:
    """A parameter beside each root of a quadratic wall, with the discriminant."""
    for factor in filter(is_polynomial, factors_of(wall[0] - wall[1])):
        for each in (each for each in factor.atoms if each.op == "var"):
            by_power = coefficients(factor, each)
            if max(by_power) != 2 or by_power[2].powers:
                continue
            middle = -by_power.get(1, constant(0)) / (constant(2) * by_power[2])
            spread = middle**2 - by_power.get(0, constant(0)) / by_power[2]
            root = _square_root(spread)
            for value in (term_of(middle) + root, term_of(middle) - root):
                yield (var(each.key), min(tidy(value), Factoring()(value), key=lambda t: len(show(t)))), term_of(spread)


def _square_root(product: Product) -> Term:
    """With the square numbers taken out."""
    top, bottom = product.coefficient.as_integer_ratio()
    square = max(k for k in range(1, 200) if top * bottom % k**2 == 0)
    rest = Product(constant(top * bottom // square**2).coefficient, product.powers)
    return tidy(square * term_of(rest) ** HALF / bottom)
