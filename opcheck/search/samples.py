"""Random points in doubles, which tell the prover what is worth trying. They never decide anything."""

import copy
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from opcheck.search.refute import parameter_values
from opcheck.verifier.algebra import Atom, Factor, Product
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.normal import Signs
from opcheck.verifier.term import POINT_VARIABLES

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Bits = int  # a set of samples, which is far quicker to intersect than a mask
SIZE = 4000
EVERY_SAMPLE = 2**SIZE - 1
_MOST_SHARED = 300  # values of factors that a samples may bring from earlier claims
_STRAYS = 1000
_NOISE = np.exp(np.random.default_rng(1).normal(size=(16, _STRAYS)) * np.geomspace(0.02, 3, _STRAYS))
_EPSILON: Any = 2.0**-50
_FUNCTIONS = {"exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos, "asin": np.arcsin, "atan": np.arctan}


class Samples:
    def __init__(self, claim: Claim) -> None:
        self.size = SIZE
        drawn = [_axis(index) for index in range(len(claim.variables))]
        self.points: dict[str, Floats] = {name: axis for name, (axis, _) in zip(claim.variables, drawn, strict=True)}
        for index, name in enumerate(claim.variables):
            if name not in POINT_VARIABLES:  # a lemma's own variable, which is positive but may have no bound
                self.points[name] = self.points[name] ** np.random.default_rng(index).choice([1, 1, -0.4], SIZE)
        if claim.parameters:
            rng = copy.deepcopy(drawn[-1][1]) if drawn else np.random.default_rng(0)
            self.points |= _parameter_samples(claim, rng)
        self._values: dict[Atom | Factor, tuple[Floats, Floats]] = {}
        self._signs: dict[Factor, NDArray[np.int8]] = {}
        self._sides: dict[Factor, tuple[Bits, Bits]] = {}

    def sides(self, product: Product) -> tuple[Bits, Bits]:
        """The samples at which it is positive, and those at which it is negative."""
        top = product.coefficient.numerator
        above, below = EVERY_SAMPLE * (top > 0), EVERY_SAMPLE * (top < 0)
        for factor, k in product.powers:
            if factor not in self._sides:
                signs = self.signs(factor.product)
                self._sides[factor] = _as_bits(signs > 0), _as_bits(signs < 0)
            plus, minus = self._sides[factor]
            plus, minus = (plus, minus) if k % 2 else (plus | minus, 0)
            above, below = above & plus | below & minus, above & minus | below & plus
        return above, below

    def signs(self, product: Product) -> NDArray[np.int8]:
        """At each point 1 or -1, or 0 where rounding hides the sign."""
        top = product.coefficient.numerator
        result = np.full(self.size, (top > 0) - (top < 0), np.int8)
        for factor, k in product.powers:
            if factor not in self._signs:
                with np.errstate(all="ignore"):
                    value, error = self._factor(factor)
                    self._signs[factor] = np.where(np.abs(value) > 16 * error, np.sign(value), 0).astype(np.int8)
            result *= self._signs[factor] if k % 2 else np.abs(self._signs[factor])
        return result

    def value(self, product: Product) -> Floats:
        result = np.full(self.size, _double(*product.coefficient.as_integer_ratio()))
        with np.errstate(all="ignore"):
            for factor, k in product.powers:
                result *= self._factor(factor)[0] ** k
        return result

    def loosely_meets(self, demands: list[tuple[Product, Signs]], free: Iterable[Atom], mask: Mask) -> bool:
        """Whether some point has all these signs once the `free` atoms may stray from their true values."""
        rows = np.resize(np.flatnonzero(mask), _STRAYS)
        loose, met = copy.copy(self), np.ones(_STRAYS, bool)
        loose.size, loose._values, loose._signs = _STRAYS, {}, {}
        with np.errstate(all="ignore"):
            for each in {a for product, _ in demands for factor, _ in product.powers for a in factor.atoms}:
                loose._values[each] = self._atom(each)[0][rows], np.zeros(_STRAYS)
            for index, each in enumerate(a for a in sorted(free, key=lambda a: a.key) if a in loose._values):
                value, noise = loose._values[each][0], _NOISE[index % len(_NOISE)]
                stray = np.where(
                    np.arange(_STRAYS) % 2, value**noise if each.op == "exp" else value * noise, value * noise
                )
                loose._values[each] = stray, np.zeros(_STRAYS)
        for product, allowed in demands:
            seen = loose.signs(product)
            met &= seen != 0 if allowed >= {-1, 1} else (seen == sum(allowed)) & (seen != 0)
            if not met.any():
                return False
        return True

    def _factor(self, factor: Factor) -> tuple[Floats, Floats]:
        """The value, and a rough bound on its error."""
        if factor not in self._values:
            value, error = np.zeros(self.size), np.full(self.size, 1e-290)
            for monomial, coefficient in factor.monomials:
                part, relative = _double(coefficient, 1), _EPSILON
                for each, k in monomial:
                    size, uncertainty = self._atom(each)
                    part, relative = part * size**k, relative + k * uncertainty / np.abs(size)
                value, error = value + part, error + np.abs(part) * relative
            self._values[factor] = value, error
        return self._values[factor]

    def _atom(self, each: Atom) -> tuple[Floats, Floats]:
        if each not in self._values:
            if each.argument is None:
                value, error = self.points[each.key] if each.op == "var" else np.full(SIZE, np.pi), np.zeros(SIZE)
            else:
                inner, relative = _double(*each.argument.coefficient.as_integer_ratio()), _EPSILON
                for factor, k in each.argument.powers:
                    size, uncertainty = self._factor(factor)
                    inner, relative = inner * size**k, relative + abs(k) * uncertainty / np.abs(size)
                value = _FUNCTIONS[each.op](inner) + np.zeros(SIZE)
                error = np.abs(_FUNCTIONS[each.op](inner * (1 + relative)) - value)
            self._values[each] = value, error + np.abs(value) * _EPSILON
        return self._values[each]


_shared: dict[tuple[str, ...], Samples] = {}


def samples_for(claim: Claim) -> Samples:
    """Claims in the same variables have the same samples, and mostly the same factors."""
    if claim.parameters or not set(claim.variables) <= set(POINT_VARIABLES):
        return Samples(claim)
    for variables in [variables for variables, samples in _shared.items() if len(samples._values) > _MOST_SHARED]:
        del _shared[variables]
    if claim.variables not in _shared:
        _shared[claim.variables] = Samples(claim)
    return _shared[claim.variables]


def _as_bits(mask: Mask) -> Bits:
    return int.from_bytes(np.packbits(mask).tobytes())


def as_mask(samples: Bits) -> Mask:
    return np.unpackbits(np.frombuffer(samples.to_bytes(SIZE // 8), np.uint8)).view(bool)


@cache
def _axis(index: int) -> tuple[Floats, np.random.Generator]:
    """A claim's first, second, ... coordinate, and the generator as it is afterwards."""
    rng = copy.deepcopy(_axis(index - 1)[1]) if index else np.random.default_rng(0)
    near_edge = 10 ** rng.uniform(-4, -0.5, SIZE)
    return np.choose(rng.integers(6, size=SIZE).clip(0, 2), [near_edge, 1 - near_edge, rng.random(SIZE)]), rng


def _double(numerator: int, denominator: int) -> Any:
    try:
        return np.float64(numerator / denominator)
    except OverflowError:
        return np.float64(np.nan)


def _parameter_samples(claim: Claim, rng: np.random.Generator) -> dict[str, Floats]:
    """Points between values that are known to be in range, the moderate ones favoured."""
    conditions = [c for c in claim.domain if c.variables <= set(claim.parameters)]
    found = parameter_values(conditions, claim.parameters, 12 * len(claim.parameters))
    rows = np.array([[approximate(point[name]) for name in claim.parameters] for point in found])
    rows = rows if found else np.ones((1, len(claim.parameters)))
    weights = np.nan_to_num(1 / (1 + (np.abs(rows).max(axis=1) / 8) ** 2)) + 1e-300
    first, second = (rows[rng.choice(len(rows), SIZE, p=weights / weights.sum())] for _ in range(2))
    mixed = first + (second - first) * rng.random((SIZE, 1)) ** 2
    return dict(zip(claim.parameters, mixed.T, strict=True))
