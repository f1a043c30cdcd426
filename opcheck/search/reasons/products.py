"""Look among the products of some comparisons, and of likely squares, for a sum that cancels."""

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from opcheck.search import work
from opcheck.search.reasons.linear import Column, cancelling
from opcheck.symbolic.polynomials import Polynomials
from opcheck.verifier.steps import Summand
from opcheck.verifier.sums import gap
from opcheck.verifier.term import Term, num


class Reach(NamedTuple):
    """Which products are tried. Degrees count from the highest that the comparisons have themselves."""

    factors: int
    each: int  # more in each unknown
    total: int  # more in all together
    squares: bool = False


LINEAR = Reach(1, 0, 0)


class _Factor(NamedTuple):
    polynomial: fmpq_mpoly
    degrees: tuple[int, ...]  # in each unknown, and in all
    comparison: Term | None = None
    root: fmpq_mpoly | None = None  # of a square


class Products:
    def __init__(self, comparisons: Sequence[Term]) -> None:
        self.ring = Polynomials([gap(c) for c in comparisons])
        gaps = [self.ring.of(gap(c)) for c in comparisons]
        exponents = [monomial for polynomial in gaps for monomial in polynomial.monoms()]
        # Where x occurs only as x**10, that counts as degree 1.
        self.units = [math.gcd(*(int(m[i]) for m in exponents)) or 1 for i in range(self.ring.context.nvars())]
        self.known = [_Factor(p, self._degrees(p), c) for p, c in zip(gaps, comparisons, strict=True)]
        self.tried: set[object] = set()

    def _degrees(self, polynomial: fmpq_mpoly) -> tuple[int, ...]:
        scaled = [[-(-int(k) // unit) for k, unit in zip(m, self.units, strict=True)] for m in polynomial.monoms()]
        return tuple(map(max, zip(*([*m, sum(m)] for m in scaled or [[0] * len(self.units)]), strict=True)))

    def identity(self, reach: Reach, most: int, strict: bool = True) -> list[Summand] | None:
        """Terms that cancel, from at most so many candidates. Unless `strict`, none of them need be positive."""
        candidates = list(itertools.islice(self._candidates(reach), most + 1))
        work.spend(len(candidates) / (20 if len(candidates) <= most else 200))
        if len(candidates) > most or (key := (tuple(p.str() for p, _ in candidates), strict)) in self.tried:
            return None
        self.tried.add(key)
        columns = [Column(p, _cost(factors), _is_wanted(factors, strict)) for p, factors in candidates]
        if (weights := cancelling(columns)) is None:
            return None
        return self._summands([(weight, candidates[i][1]) for i, weight in weights.items()])

    def _candidates(self, reach: Reach) -> Iterator[tuple[fmpq_mpoly, tuple[_Factor, ...]]]:
        *each, total = map(max, zip(*(f.degrees for f in self.known), strict=True))
        room = (*(k + reach.each for k in each), total + reach.total)
        one = self.ring.context.constant(1)
        bounds = [f for f in self.known if f.comparison and f.comparison.op != "eq"]
        yield from ((f.polynomial, (f,)) for f in bounds if not f.degrees[-1])
        bounds = [f for f in bounds if f.degrees[-1]]
        yield from _extended(one, (), bounds, room, reach.factors)
        for square in self._squares() if reach.squares else ():
            yield from _extended(square.polynomial, (square,), bounds, _less(room, square), reach.factors - 2)
        powers = (u**unit for u, unit in zip(self.ring.context.gens(), self.units, strict=True))
        unknowns = [_Factor(u, self._degrees(u)) for u in powers] if self.ring.unknowns else []
        for equation in (f for f in self.known if f.comparison and f.comparison.op == "eq"):
            for sign in (one, -one):
                start = sign * equation.polynomial, (equation, _Factor(sign, ()))
                yield from _extended(*start, unknowns, _less(room, equation), reach.factors - 1)

    def _squares(self) -> Iterator[_Factor]:
        """Of simple differences, and of what occurs squared in a comparison on an edge or in a leading part."""
        unknowns = self.ring.context.gens()[: len(self.ring.unknowns)]
        roots = [r for u in unknowns for r in (u, u - 1, 2 * u - 1)]
        roots += [r for u, v in itertools.combinations(unknowns, 2) for r in (u - v, u + v - 1, u + v, u * v - 1)]
        for polynomial in (f.polynomial for f in self.known):
            edges = (polynomial.subs({i: c}) for i in range(len(unknowns)) for c in (0, 1))
            slopes = [polynomial.derivative(i) for i in range(len(unknowns))]
            roots += [f for part in (polynomial, *edges) for f, k in part.factor()[1] if k > 1]
            roots += [f for slope in slopes for f, _ in slope.factor()[1]]  # these vanish where it is least
            for u, slope, degree in zip(unknowns, slopes, polynomial.degrees(), strict=False):
                ends = (2 * polynomial - (u - end) * slope for end in (0, 1) if degree == 2 and len(unknowns) > 2)
                roots += [f for part in ends for f, _ in part.factor()[1] if len(f) <= 4]  # squares completed at an end
        for root in {root.str(): root for root in roots}.values():
            yield _Factor(root**2, self._degrees(root**2), root=root)

    def _summands(self, chosen: list[tuple[Fraction, tuple[_Factor, ...]]]) -> list[Summand]:
        """With coprime whole weights, and one multiplier for each equation."""
        above, below = zip(*(weight.as_integer_ratio() for weight, _ in chosen), strict=True)
        scale = Fraction(math.lcm(*below), math.gcd(*above))
        summands, multipliers = [], dict[Term, fmpq_mpoly]()
        for weight, factors in chosen:
            comparisons = [f.comparison for f in factors if f.comparison]
            if comparisons and comparisons[0].op == "eq":
                multiplier = math.prod((f.polynomial for f in factors[1:]), start=fmpq(int(weight * scale)))
                multipliers[comparisons[0]] = multipliers.get(comparisons[0], 0) + multiplier  # type: ignore[assignment]
            else:
                square = next((self.ring.term(f.root) for f in factors if f.root is not None), None)
                summands.append(Summand(num(weight * scale), comparisons, square))
        return summands + [Summand(self.ring.term(m), [equation], None) for equation, m in multipliers.items()]


def _less(room: tuple[int, ...], factor: _Factor) -> tuple[int, ...]:
    return tuple(map(operator.sub, room, factor.degrees))


def _extended(
    product: fmpq_mpoly, factors: tuple[_Factor, ...], pool: list[_Factor], room: tuple[int, ...], more: int
) -> Iterator[tuple[fmpq_mpoly, tuple[_Factor, ...]]]:
    if min(room) >= 0:
        yield product, factors
        fitting = [factor for factor in pool if more > 0 and all(map(operator.le, factor.degrees, room))]
        for i, factor in enumerate(fitting):
            left = _less(room, factor)
            yield from _extended(product * factor.polynomial, (*factors, factor), fitting[i:], left, more - 1)


def _cost(factors: tuple[_Factor, ...]) -> float:
    return 1 + len(factors) / 8


def _is_wanted(factors: tuple[_Factor, ...], strict: bool) -> bool:
    ops = [f.comparison.op if f.comparison else "" for f in factors]
    return all(op in ("lt", "ne") for op in ops) if strict else "eq" not in ops
