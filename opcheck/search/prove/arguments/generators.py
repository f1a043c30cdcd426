"""Guess an operator's additive generator from its formula. Nothing here is proved: lemmas confirm the guesses."""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from opcheck.symbolic.atoms import GuessedSigns, as_product, base_and_exponent, without_poles
from opcheck.symbolic.solving import roots
from opcheck.verifier.algebra import Atom, Factor, Product, summands, total
from opcheck.verifier.calculus import derivative
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.evaluate import Evaluator, Value
from opcheck.verifier.normal import Stuck
from opcheck.verifier.term import ZERO, Term, X, Y, lt, make, num, substitute, subterms, var

_MAX_PARTS = 8
_CLOSE = Fraction(1, 10**30)


class NoGuess(Exception):
    pass


class Neighbourhood:
    """Normal forms as they are around one point."""

    def __init__(self, point: Mapping[str, Value]) -> None:
        self.point, self._evaluator = point, Evaluator(point, 256)
        self._normaliser = GuessedSigns(DEFAULT_DEGREE, self._signs)

    def value(self, term: Term) -> Value:
        if (value := self._evaluator.value(term)) is None:
            raise NoGuess
        return value

    def holds(self, condition: Term) -> bool | None:
        return self._evaluator.truth(condition)

    def is_convex(self, f: Product, g: Product) -> bool:
        """Whether f may be a convex function of g, both falling in x, by the ratio of their slopes at a few points."""
        ratio = self.term(self.slope(f, "x") / self.slope(g, "x"))
        values = [substitute(ratio, {"x": Fraction(k, 16)}) for k in range(1, 16, 2)]
        return not any(self.holds(lt(a, b)) for a, b in itertools.pairwise(values))

    def form(self, term: Term) -> Product:
        try:
            return self._normaliser.form(term)
        except Stuck:  # the term has no value here, or a sign can't be told
            raise NoGuess from None

    def _signs(self, product: Product) -> list[int]:
        is_positive = self.holds(lt(0, self.term(product)))
        return [] if is_positive is None else [1 if is_positive else -1]

    def term(self, product: Product) -> Term:
        return self._normaliser.term(product)

    def without_poles(self, product: Product) -> Term:
        def has_pole(each: Atom) -> bool:
            power = base_and_exponent(each)
            return power is not None and bool(self.holds(lt(self.term(power[1]), 0)))

        return without_poles(product, self.term, has_pole)

    def slope(self, product: Product, name: str) -> Product:
        return self.form(derivative(self.term(product), name, DEFAULT_DEGREE))

    def positive(self, product: Product) -> Product:
        """The product or its negative."""
        return -product if self._signs(product) == [-1] else product

    def at(self, product: Product, name: str, value: Term) -> Product:
        return self.form(substitute(self.term(product), {name: value}))


def generator(near: Neighbourhood, formula: Term) -> Product:
    """t(x), with t(F(x, y)) = t(x) + t(y) and t(1) = 0. The slopes of such an F are as t'(x) to t'(y)."""
    mixed = [t for t in subterms(formula) if t.variables >= {"x", "y"} and not t.is_condition]
    written = [t for t in subterms(formula) if t.variables & {"x", "y"} == {"x"} and not t.is_condition]
    for part in (formula, *mixed[:_MAX_PARTS]):  # a root's normal form may hide what its radicand shows
        with suppress(NoGuess):
            return _generator(near, near.form(part), written)
    raise NoGuess


def _generator(near: Neighbourhood, form: Product, written: list[Term]) -> Product:
    along_x, along_y = near.slope(form, "x"), near.slope(form, "y")
    if not along_x or not along_y:
        raise NoGuess
    ratio = along_x / along_y
    if any(factor.variables >= {"x", "y"} for factor, _ in ratio.powers):
        raise NoGuess
    slope = _varying(ratio, "x")
    if ratio * near.at(slope, "x", Y) != slope:
        raise NoGuess
    parts = [f for f in _parts(slope, form) if "x" in f.variables and "y" not in f.variables]
    inners = list(dict.fromkeys(_substitutions(near, parts, written)))
    try:
        integral = _integral(near, slope, inners)
    except NoGuess:
        integral = total(tuple(_integral(near, summand, inners) for summand in summands(slope)))
    return near.positive(_varying(integral - near.at(integral, "x", num(1)), "x"))


def _varying(product: Product, name: str) -> Product:
    return Product(Fraction(1), tuple(power for power in product.powers if name in power[0].variables))


def _parts(*products: Product) -> list[Factor]:
    """The factors of the products and of all that is nested in them, the outer ones first."""
    found = list(dict.fromkeys(f for product in products for f, _ in product.powers))
    for factor in found:
        inner = [p for each in factor.atoms for p in (as_product(each), each.argument) if p is not None]
        found += [f for f in dict.fromkeys(f for p in inner for f, _ in p.powers) if f not in found]
    return found


def _integral(near: Neighbourhood, slope: Product, inners: list[Product]) -> Product:
    """By the one substitution that turns the slope into a power."""
    for inner in inners:
        if not (inner_slope := near.slope(inner, "x")):
            continue
        outer = slope / inner_slope * inner
        if "x" not in outer.variables:
            return outer * near.form(make("log", near.term(near.positive(inner))))
        if (factor := near.slope(outer, "x") / slope) and "x" not in factor.variables:
            return outer / factor
    raise NoGuess


def _substitutions(near: Neighbourhood, parts: list[Factor], written: list[Term]) -> Iterator[Product]:
    singles = list(dict.fromkeys([near.form(X), *(f.product for f in parts[:_MAX_PARTS])]))
    yield from singles
    yield from (a / b for a, b in itertools.combinations(singles, 2))
    for part in written[: 2 * _MAX_PARTS]:  # a normal form splits 4**x - 1, which the formula has in one piece
        with suppress(NoGuess):
            yield near.form(part)


def inverse(near: Neighbourhood, function: Product, name: str, value: Product) -> Product:
    """The variable's value at which a function of it has this value, as it has at the point."""
    left, right = near.term(function), near.term(value)
    equations = [(left, right), *((near.term(f.product), ZERO) for f, k in (function - value).powers if k > 0)]
    with suppress(NoGuess):  # the logarithm takes a shared exponent out of a product of powers
        equations.insert(1, (near.term(near.form(make("log", left))), make("log", right)))
    for root in (root for sides in equations for root in roots(*sides, var(name))):
        with suppress(NoGuess):
            if near.holds(lt(make("abs", root - var(name)), _CLOSE)):
                return near.form(root)
    raise NoGuess
