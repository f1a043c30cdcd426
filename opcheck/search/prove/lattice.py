"""A coarse grid, edges included, on which doubles are exact. It spares Z3 most questions whose answer is a point."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.normal import Signs
from opcheck.verifier.term import POINT_VARIABLES

_AXIS = np.array([0, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 7 / 8, 1])
_AXES = dict(zip(POINT_VARIABLES, np.ix_(*[_AXIS] * len(POINT_VARIABLES)), strict=True))
_MOST_DEGREE, _MOST_COEFFICIENTS = 10, 2**20  # then no value needs more than 50 bits


def covers(products: Iterable[Product]) -> bool:
    """Whether these are made of small polynomials in the point variables."""
    return all(_is_small(factor) for product in products for factor, _ in product.powers)


def meets(demands: Iterable[tuple[Product, Signs]]) -> bool:
    """Whether some point gives these covered products these signs."""
    met = np.array(True)
    for product, allowed in demands:
        met = met & _where(product, allowed)
    return bool(met.any())


@lru_cache(maxsize=5000)
def _is_small(factor: Factor) -> bool:
    return (
        all(each.key in POINT_VARIABLES for each in factor.atoms)
        and sum(abs(c) for _, c in factor.monomials) <= _MOST_COEFFICIENTS
        and all(sum(k for _, k in monomial) <= _MOST_DEGREE for monomial, _ in factor.monomials)
    )


@lru_cache(maxsize=1000)
def _where(product: Product, allowed: Signs) -> NDArray[np.bool_]:
    signs = np.array((product.coefficient > 0) - (product.coefficient < 0))
    for factor, power in product.powers:
        value = sum(c * math.prod(_AXES[each.key] ** k for each, k in monomial) for monomial, c in factor.monomials)
        signs = signs * np.sign(value).astype(int) ** (2 - power % 2)
    return np.array([sign in allowed for sign in (0, 1, -1)])[signs]
