"""What it takes of the parameters for a factor to be positive at every small t > 0."""

from collections.abc import Iterator
from typing import NamedTuple

from opcheck.search.refute.precise import Precise
from opcheck.search.regions.cells import DEGREE, sign_at, term_of
from opcheck.symbolic.atoms import base_and_exponent
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.algebra import ONE, ZERO, Factor, Product, atom, constant, monomial_product, total
from opcheck.verifier.calculus import derivative
from opcheck.verifier.term import Term, eq, lt, make, substitute, var

SMALL = var("_t")
_SMALL = atom("var", name=SMALL.name)
_MOST_ORDER = 4


class Limit(NamedTuple):
    needs: list[Term]  # of the parameters; the last says that the leading coefficient is positive
    eventually: Term | None  # gives the factor its sign, and has a limit or a slope at 0. None if neither tells.


def limit_of(factor: Factor, sign: int, values: Precise) -> Limit | None:
    """For the factor times the sign, as it is at these values of the parameters."""
    groups, needs = _by_exponent(factor, sign), list[Term]()
    for exponent, coefficient in list(groups.items()):
        if SMALL.name not in coefficient.variables and sign_at(term_of(coefficient), values) == 0:
            needs.append(eq(term_of(groups.pop(exponent)), 0))
    if not groups:
        return Limit(needs, make("true")) if not sign else None
    sizes = {exponent: size for exponent in groups if (size := values.value(term_of(exponent))) is not None}
    if not sign or len(sizes) < len(groups):
        return None
    least, leading, later = min(groups, key=lambda exponent: float(sizes[exponent])), ZERO, []
    for exponent, coefficient in groups.items():
        gap = term_of(exponent - least)
        if is_later := sign_at(gap, values):
            later.append(term_of(coefficient) * SMALL**gap)
        else:
            leading += coefficient
        needs.append(lt(0, gap) if is_later else eq(gap, 0))
    whole = tidy(make("add", term_of(leading), *later))
    is_smooth = all(not e.powers and e.coefficient.denominator == 1 for e in (each - least for each in groups))
    for order, value in enumerate(_taylor(whole) if is_smooth else [_at_zero(term_of(leading))]):
        if (found := sign_at(value, values)) != 0:
            return Limit([*needs, lt(0, value)], lt(0, whole) if order < 2 else None) if found == 1 else None
        needs.append(eq(value, 0))
    return None


def _by_exponent(factor: Factor, sign: int) -> dict[Product, Product]:
    """The coefficient of each power of t. An exponent may have parameters, and a coefficient functions of t."""
    groups: dict[Product, list[Product]] = {}
    for monomial, c in factor.monomials:
        exponent, rest = ZERO, []
        for each, k in monomial:
            power = (_SMALL, ONE) if each.key == SMALL.name else base_and_exponent(each)
            if power and power[0] == _SMALL and SMALL.name not in power[1].variables:
                exponent += constant(k) * power[1]
            else:
                rest.append((each, k))
        groups.setdefault(exponent, []).append(monomial_product(tuple(rest), c * (sign or 1)))
    return {exponent: total(tuple(group)) for exponent, group in groups.items()}


def _at_zero(term: Term) -> Term:
    return tidy(substitute(term, {SMALL.name: 0}))


def _taylor(term: Term) -> Iterator[Term]:
    for _ in range(_MOST_ORDER):
        yield _at_zero(term)
        term = tidy(derivative(term, SMALL.name, DEGREE))
