"""A product as a term with the same value."""

from functools import lru_cache

from opcheck.verifier.algebra import Atom, Factor, Monomial, Product, factor_of
from opcheck.verifier.term import PI, Term, make, num, var


@lru_cache(maxsize=100_000)
def written(product: Product, degree: int) -> Term:
    """No polynomial gets an exponent above `degree`, since that would read back as an atom."""
    sign, powers = 1 if product.coefficient >= 0 else -1, sorted(product.powers, key=_reading_order)
    above: list[Term] = []
    below: list[Term] = []
    for factor, k in powers:
        flip = -1 if sign < 0 and k % 2 and any(c < 0 for _, c in factor.monomials) else 1
        sign *= flip
        (above if k > 0 else below).extend(_repeated(_sum(factor.monomials, flip, degree), abs(k), degree))
    numerator, denominator = abs(product.coefficient).as_integer_ratio()
    above = [num(numerator)] * (numerator != 1 or not above) + above
    if sign < 0:
        above[0] = -above[0]
    top, below = make("mul", *above), [num(denominator)] * (denominator != 1) + below
    return top / make("mul", *below) if below else top


def _reading_order(power: tuple[Factor, int]) -> tuple[bool, bool, str]:
    factor = power[0]
    return (
        not factor.atom,
        not factor.atom or factor.atom.op not in ("var", "exp", "pi"),
        max(factor.variables, default=""),
    )


def _repeated(base: Term, k: int, degree: int) -> list[Term]:
    return [base**k] if 1 < k <= degree else [base] * k


def _sum(monomials: tuple[tuple[Monomial, int], ...], sign: int, degree: int) -> Term:
    parts = []
    for monomial, c in sorted(monomials, key=lambda part: part[1] * sign < 0):
        ordered = sorted(monomial, key=lambda power: _reading_order((factor_of(power[0]), 1)))
        powers = [t for each, k in ordered for t in _repeated(_atom(each, degree), k, degree)]
        size = make("mul", *[num(abs(c))] * (abs(c) != 1), *powers)
        parts.append(size if c * sign > 0 else -size)
    return make("add", *parts)


def _atom(each: Atom, degree: int) -> Term:
    if each.argument is None:
        return var(each.key) if each.op == "var" else PI
    logs = [f for f, k in each.argument.powers if k == 1 and f.atom and f.atom.op == "log"]
    if each.op == "exp" and len(logs) == 1 and logs[0].atom and logs[0].atom.argument:
        return written(logs[0].atom.argument, degree) ** written(each.argument / logs[0].product, degree)
    return make(each.op, written(each.argument, degree))
