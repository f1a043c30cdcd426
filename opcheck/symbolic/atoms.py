"""Ways to look at a polynomial in atoms."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache

from opcheck.verifier.algebra import ZERO, Atom, Factor, Product, factor_of, monomial_product, total
from opcheck.verifier.normal import ANY, Normaliser, Signs
from opcheck.verifier.term import Term, make


class GuessedSigns(Normaliser):
    """Normal forms as they would be if each factor that varies had the signs that `guess` gives it."""

    def __init__(self, degree: int, guess: Callable[[Product], Iterable[int]]) -> None:
        super().__init__(degree)
        self._guess = cache(lambda factor: frozenset(guess(factor.product)) or ANY)

    def factor_signs(self, factor: Factor) -> Signs:
        return self._guess(factor) if factor.variables else super().factor_signs(factor)


@cache
def height(each: Atom) -> int:
    """How deep the transcendental functions are nested. Exp counts double, so that taking logarithms is progress."""
    if each.argument is None or not each.variables:
        return 0
    return (2 if each.op == "exp" else 1) + max(height(a) for a in atoms_of(each.argument))


def atoms_of(product: Product) -> list[Atom]:
    return list(dict.fromkeys(a for factor, _ in product.powers for a in factor.atoms))


def nested(product: Product) -> Iterator[Atom]:
    """The functions in a product that vary, at any depth."""
    for each in atoms_of(product):
        if each.argument is not None and each.variables:
            yield each
            yield from nested(each.argument)


def as_product(each: Atom) -> Product:
    return factor_of(each).product


def varies_in_sign(factor: Factor) -> bool:
    return bool(factor.variables) and not (factor.atom and factor.atom.op == "exp")


def rank(product: Product) -> tuple[int, int]:
    """The height of the hardest factor, and how many of its atoms are that high."""
    ranks = [(0, 0)]
    for factor, _ in product.powers:
        heights = [height(a) for a in factor.atoms]
        if max(heights) and varies_in_sign(factor):
            ranks.append((max(heights), heights.count(max(heights))))
    return max(ranks)


def tallest(factor: Factor) -> list[Atom]:
    top = max(map(height, factor.atoms))
    return sorted((a for a in factor.atoms if top and height(a) == top), key=lambda a: -len(a.key))


@cache
def coefficients(factor: Factor, each: Atom) -> dict[int, Product]:
    """The factor as a polynomial in one of its atoms."""
    groups: dict[int, list[Product]] = {}
    for monomial, c in factor.monomials:
        rest = tuple(power for power in monomial if power[0] is not each)
        groups.setdefault(dict(monomial).get(each, 0), []).append(monomial_product(rest, c))
    return {k: total(tuple(group)) for k, group in groups.items()}


def binomial(factor: Factor, each: Atom) -> tuple[Product, int, Product] | None:
    """(A, k, B) such that the factor is A * atom**k + B."""
    by_power = coefficients(factor, each)
    k = max(by_power)
    return (by_power[k], k, by_power.get(0, ZERO)) if set(by_power) <= {0, k} else None


def base_and_exponent(each: Atom) -> tuple[Product, Product] | None:
    """For an atom that is a power of something that varies."""
    if each.op != "exp" or each.argument is None:
        return None
    for factor, k in each.argument.powers:
        if k == 1 and factor.atom and factor.atom.op == "log" and factor.atom.argument and factor.variables:
            return factor.atom.argument, each.argument / factor.product
    return None


def unscaled(product: Product) -> Product:
    return Product(Fraction(1), product.powers)


def without_poles(product: Product, term: Callable[[Product], Term], has_pole: Callable[[Atom], bool]) -> Term:
    """Write 1/x**p as x**(-p) for negative p, so that it has a value at 0."""
    below = tuple((f, k) for f, k in product.powers if k < 0 and f.atom and has_pole(f.atom))
    sums = [f for f, k in product.powers if k == 1 and not f.atom]
    if not below or len(sums) != 1:
        return term(product)
    parts = []
    for monomial, c in sums[0].monomials:
        part = monomial_product(monomial, c) * product / sums[0].product
        flipped = [(f, k) for f, k in part.powers if k < 0 and f in dict(below)]
        powers = [power for f, k in flipped if f.atom for power in [base_and_exponent(f.atom)] * -k if power]
        rest = term(part / Product(Fraction(1), tuple(flipped)))
        parts.append(make("mul", rest, *(term(base) ** term(-exponent) for base, exponent in powers)))
    return make("add", *parts)
