"""The verifier's normal forms as terms for Coq. Each factor is always written alike, so its sign can be looked up."""

from functools import cache

from opcheck.present.coq.terms import joined, node
from opcheck.verifier.algebra import Atom, Factor, Product
from opcheck.verifier.term import ONE, PI, Term, num, var

ATOMS: dict[Term, Atom] = {}  # each that has been written, by its term


def by_squares(base: Term, k: int) -> Term:
    if k == 1:
        return base
    return node("mul", by_squares(base, k - 1), base) if k % 2 else node("pow", by_squares(base, k // 2), num(2))


def _product(number: int, powers: list[tuple[Term, int]]) -> Term:
    parts = [by_squares(base, k) for base, k in powers]
    return joined("mul", *([] if number == 1 and parts else [num(number)]), *parts)


def atom_value(atom: Atom) -> Term:
    term = (
        node(atom.op, value(atom.argument)) if atom.argument is not None else PI if atom.op == "pi" else var(atom.key)
    )
    ATOMS[term] = atom
    return term


@cache
def factor_value(factor: Factor) -> Term:
    sizes = [(_product(abs(c), [(atom_value(a), k) for a, k in monomial]), c) for monomial, c in factor.monomials]
    return joined("add", *(size if c > 0 else node("neg", size) for size, c in sizes))


@cache
def value(product: Product) -> Term:
    numerator, denominator = product.coefficient.as_integer_ratio()
    above = _product(abs(numerator), [(factor_value(f), k) for f, k in product.powers if k > 0])
    below = _product(denominator, [(factor_value(f), -k) for f, k in product.powers if k < 0])
    size = above if below is ONE else node("div", above, below)
    return node("neg", size) if numerator < 0 else size
