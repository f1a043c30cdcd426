"""Turn a witness at one value of the parameters into one that moves with them.

Its coordinates are moved, one by one and while the claim still fails, to where a fault is last seen: an edge, a
small step t off one, a peak, or a border between pieces.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import fmpq_mpoly

from opcheck.search import work
from opcheck.search.regions.cells import DEGREE, case_of, cell_of, term_of, values_at
from opcheck.search.regions.limits import SMALL
from opcheck.search.regions.walls import is_polynomial, multiplied_out, plainly
from opcheck.symbolic import solving
from opcheck.symbolic.atoms import binomial, coefficients
from opcheck.symbolic.polynomials import Polynomials
from opcheck.symbolic.rationals import SIMPLE, Place, Point, to_term
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.calculus import derivative
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.normal import Stuck
from opcheck.verifier.term import HALF, ONE, ZERO, Term, all_of, lt, num, substitute, subterms, var

Moves = Callable[[Point, Sequence[str], int], Iterator[tuple[str, Term]]]  # values for the variables that are free
TINY = Fraction(1, 10**12)  # stands for t
_LARGEST = 120  # nodes in a coordinate


class Descent:
    def __init__(self, claim: Claim, witness: Place) -> None:
        self.claim, self.place = claim, witness | {SMALL.name: TINY}

    def paths(self, is_served: Callable[[], bool]) -> Iterator[Point]:
        """Each coordinate as a formula in the parameters and t. Borders come first only if edges haven't served."""
        names, outwards = self.claim.variables, (self._ends, self._ties, self._steps, self._turns)
        yield self._path(names[::-1], 1, outwards)
        yield self._path(names, -1, outwards)
        for kinds in ((self._ties, self._turns, self._ends, self._steps), (self._middle, self._turns, self._ends)):
            if not is_served():
                yield self._path(names[::-1], 1, kinds)

    def _path(self, order: Sequence[str], way: int, kinds: Sequence[Moves]) -> Point:
        path: Point = {}
        while free := [name for name in order if name not in path]:
            path = next(self._moves(path, free, way, kinds))
        return {name: plainly(path[name]) for name in self.claim.variables}

    def _moves(self, path: Point, free: Sequence[str], way: int, kinds: Sequence[Moves]) -> Iterator[Point]:
        for options in (*kinds, self._plain_values):
            for name, value in options(path, free, way):
                for power in (1, 2, 4) if SMALL.name in value.variables and _is_limit(path) else (1,):
                    smaller = {SMALL.name: SMALL**power} if power > 1 else {}  # an earlier step may have to be
                    moved = {v: substitute(substitute(term, smaller), {name: value}) for v, term in path.items()}
                    if self._fails(moved | {name: value}):
                        yield moved | {name: value}
        value = to_term(self.place[free[0]])
        yield {v: substitute(term, {free[0]: value}) for v, term in path.items()} | {free[0]: value}

    def _fails(self, path: Point) -> bool:
        work.spend(0.3)
        with values_at(self.place) as values:
            point = {name: value for name, term in path.items() if (value := values.value(term)) is not None}
            return len(point) == len(path) and bool(values.moved(point).truth(self.claim.failure))

    def _is_inside(self, value: Term) -> bool:
        with values_at(self.place) as values:
            return bool(values.truth(all_of(lt(0, value), lt(value, 1))))

    def _ends(self, path: Point, free: Sequence[str], way: int) -> Iterator[tuple[str, Term]]:
        return itertools.product(free, (ONE, ZERO)[::way])

    def _middle(self, path: Point, free: Sequence[str], way: int) -> Iterator[tuple[str, Term]]:
        """For the variable that is left when the others have found their borders."""
        return self._plain_values(path, free if len(free) == 1 else [], way)

    def _ties(self, path: Point, free: Sequence[str], way: int) -> Iterator[tuple[str, Term]]:
        return ((a, var(b)) for a, b in itertools.permutations(free, 2))

    def _steps(self, path: Point, free: Sequence[str], way: int) -> Iterator[tuple[str, Term]]:
        """Just off an end, or off another variable."""
        pairs = list(itertools.permutations(free, 2))
        twins = [(a, b) for a, b in pairs if a[0] == b[0]]
        yield from ((a, var(b) + step) for a, b in twins for step in (SMALL, -SMALL))
        yield from itertools.product(free, (1 - SMALL, SMALL)[::way])
        yield from ((a, var(b) + step) for a, b in pairs if (a, b) not in twins for step in (SMALL, -SMALL))

    def _plain_values(self, path: Point, free: Sequence[str], way: int) -> Iterator[tuple[str, Term]]:
        return itertools.product(free, map(num, SIMPLE[2:13]))

    def _turns(self, path: Point, free: Sequence[str], way: int) -> Iterator[tuple[str, Term]]:
        """Peaks and roots of the factors whose signs make the fault."""
        known = (*self.claim.range, lt(0, SMALL))
        with values_at(self.place) as values:
            cell = cell_of(substitute(self.claim.failure, path), known, values) or {}
        case, found = case_of(known, cell), dict[tuple[str, Term], int]()
        for factor, name in itertools.product(
            dict.fromkeys(f for each in cell for f in _in_the_limit(each, case)), free
        ):
            if name in factor.variables:
                work.spend(10)
                for value in filter(self._is_inside, _peaks(factor, name, case, self.claim.parameters)):
                    found.setdefault((name, value), value.size)
                for root in filter(self._is_inside, _roots(factor.product, name)):
                    for extra, value in enumerate((root, root + SMALL, root - SMALL)):
                        found.setdefault((name, value), 2 * root.size + extra + 4)
        order = sorted(found, key=lambda move: (_has_root(move[1]), found[move]))
        usable = (move for move in order if move[1].size <= _LARGEST)
        return itertools.chain([(name, HALF) for name in free if not any(name == own for own, _ in found)], usable)


def _has_root(term: Term) -> bool:
    return any(part.op == "pow" and part.variables and not part.args[1].is_integer for part in subterms(term))


def _is_limit(path: Point) -> bool:
    return any(SMALL.name in term.variables for term in path.values())


def _in_the_limit(factor: Factor, case: Case) -> list[Factor]:
    small = next((each for each in factor.atoms if each.key == SMALL.name), None)
    term = term_of(coefficients(factor, small)[0] if small else factor.product)
    with suppress(Stuck):
        return [f for f, _ in case.form(substitute(term, {SMALL.name: 0})).powers]
    return []


def _roots(product: Product, name: str) -> Iterator[Term]:
    for factor, power in product.powers:
        if power > 0 and name in factor.variables and len(factor.monomials) <= 40:
            yield from map(multiplied_out, solving.roots(term_of(factor.product), ZERO, var(name))[:2])


def _peaks(factor: Factor, name: str, case: Case, parameters: Sequence[str]) -> Iterator[Term]:
    """Of the factor itself, and of a parameter's value at which the factor is 0."""
    shapes = [factor.product]
    for each in (each for each in factor.atoms if each.key in parameters):
        if (parts := binomial(factor, each)) and parts[2] and each.key not in parts[0].variables | parts[2].variables:
            shapes.append(parts[2] / parts[0])
    for shape in shapes:
        with suppress(Stuck):
            yield from _roots(case.form(derivative(term_of(shape), name, DEGREE)), name)
    yield from _double_root(factor, name)


def _double_root(factor: Factor, name: str) -> Iterator[Term]:
    """It is a quotient of the coefficients, and lies near a peak where the polynomial almost has one."""
    if not is_polynomial(factor):
        return
    ring = Polynomials([term := term_of(factor.product)])
    index, first = ring.unknowns.index(var(name)), ring.of(term)
    second, unknown = first.derivative(index), ring.context.gens()[index]

    def lead(polynomial: fmpq_mpoly, degree: int) -> fmpq_mpoly:
        return divmod(polynomial, unknown**degree)[0]

    if not 3 <= first.degrees()[index] <= 4:
        return
    while (low := second.degrees()[index]) > 1:
        while (high := first.degrees()[index]) >= low:
            first = first * lead(second, low) - second * lead(first, high) * unknown ** (high - low)
        first, second = second, first
    if low == 1:
        shared = second.subs({index: 0}).gcd(slope := second.derivative(index))
        yield tidy(ring.term(-second.subs({index: 0}) / shared) / ring.term(slope / shared))
