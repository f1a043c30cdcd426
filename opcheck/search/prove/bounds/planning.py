"""Choose, by samples alone, a chain of bounds after which an inequality is left to polynomial arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from opcheck.search.prove.bounds.estimates import Estimate, Power, by_whole_powers, estimates, powers
from opcheck.search.prove.branch import Branch
from opcheck.search.prove.signs import layers
from opcheck.search.samples import Floats, Mask
from opcheck.symbolic.atoms import as_product, atoms_of, coefficients, height, nested
from opcheck.verifier.algebra import ONE, ZERO, Atom, Product, constant
from opcheck.verifier.normal import POSITIVE

_BEAM = (5, 8, 12)  # by effort
_BUILT, _ROUGH = 30, 400  # bounds that are worked out exactly; samples in the first test
_MAX_LENGTH = 4


class Bound(NamedTuple):
    """An atom gives way to the value at which the estimate is tight. `then` is about `reduced`'s hardest factor."""

    estimate: Estimate
    reduced: Product
    then: Plan


class Split(NamedTuple):
    divide: Product
    above: Plan
    below: Plan


class Arithmetic(NamedTuple):
    sides: list[Power]  # of which it must be known whether they exceed 1


Plan = Bound | Split | Arithmetic


class _Rival(NamedTuple):
    """A bound on one atom, with its values and the side of it on which the atom lies (1 for above)."""

    estimate: Estimate
    bound: Product
    values: Floats
    sides: np.ndarray


def hardest(product: Product) -> Product:
    sums = [f.product for f, k in product.powers if k > 0 and k % 2 and not f.atom]
    return max(sums, key=_difficulty, default=ONE)


def _difficulty(product: Product) -> tuple[int, int]:
    return sum(map(height, atoms_of(product))), sum(len(f.monomials) for f, _ in product.powers)


def _linear(product: Product, each: Atom) -> tuple[Product, Product] | None:
    """(A, B) such that the product is A*atom + B, where A and B may have the atom only below the line."""
    holders = [(f, k) for f, k in product.powers if each in f.atoms and k > 0]
    if len(holders) != 1 or holders[0][1] != 1 or max(parts := coefficients(holders[0][0], each)) != 1:
        return None
    others = product / holders[0][0].product
    return parts[1] * others, parts.get(0, ZERO) * others


class Planner:
    """For the samples in `mask`, and the goals that follow from one first goal."""

    def __init__(self, branch: Branch, goal: Product, divide: Product | None = None) -> None:
        self.branch, self.samples, self.goal = branch, branch.search.samples, goal
        self.mask: Mask = (
            branch.conditions.mask if divide is None else branch.conditions.mask & (self.samples.signs(divide) > 0)
        )
        self.rows = np.flatnonzero(self.mask)[:_ROUGH]
        self.powers = list(powers(branch, goal))
        known = [f for literal in branch.conditions.plain for f in layers(branch, literal.difference)]
        self.walls = [constant(sign) * f.product for f in known if (sign := sum(branch.case.factor_signs(f)))]
        self.walls += [divide] if divide else []
        signed = [self.signed(as_product(each)) for each in dict.fromkeys([*atoms_of(goal), *nested(goal)])]
        self.pool = [Estimate(gap) for gap in (*self.walls, *signed) if gap]
        offered = [*(e for power in self.powers for e in estimates(power)), *by_whole_powers(branch, goal)]
        self.pool += [e for e in offered if self.seen(e.gap) == 1]
        self._rivals: dict[Atom, list[_Rival]] = {}
        self._steps: dict[Product, list[tuple[Estimate, Product]]] = {}
        self._endings: dict[Product, Arithmetic | None] = {}
        self._halves: dict[Product, Planner] = {}

    def seen(self, product: Product) -> int | None:
        signs = self.samples.signs(product)[self.mask]
        above, below = bool((signs > 0).any()), bool((signs < 0).any())
        return None if above and below else above - below

    def signed(self, product: Product) -> Product:
        return constant(self.seen(product) or 0) * product

    def plans(self) -> Iterator[Plan]:
        """The shortest first."""
        for length in range(_MAX_LENGTH + 1):
            yield from self.chains(self.goal, length)
            for divide in self._divides() if length else ():
                above = self._half(divide).shortest(length - 1)
                if above is not None and (below := self._half(-divide).shortest(length - 1)) is not None:
                    yield Split(divide, above, below)

    def shortest(self, limit: int) -> Plan | None:
        return next((plan for length in range(limit + 1) for plan in self.chains(self.goal, length)), None)

    def chains(self, goal: Product, length: int) -> Iterator[Plan]:
        if not length:
            yield from filter(None, [self._ending(goal)])
            return
        for estimate, reduced in self._reductions(goal):
            for then in self.chains(self.signed(hardest(reduced)), length - 1):
                yield Bound(estimate, reduced, then)

    def _half(self, divide: Product) -> Planner:
        if divide not in self._halves:
            self._halves[divide] = Planner(self.branch, self.goal, divide)
        return self._halves[divide]

    def _divides(self) -> list[Product]:
        """Products of powers that pass 1 just where an atom's coefficient changes its sign."""
        found = []
        for each in atoms_of(self.goal):
            if height(each) and (line := _linear(self.goal, each)) and self.seen(line[0]) is None:
                pattern = self.samples.signs(line[0])
                rivals = (power.value - ONE for power in self.powers)
                found += [r for r in rivals if abs((self.samples.signs(r) * pattern)[self.mask].mean()) > 0.9][:1]
        return list(dict.fromkeys(found))[:2]

    def _ending(self, goal: Product) -> Arithmetic | None:
        if goal not in self._endings:
            self.branch.spend()
            self._endings[goal] = self._arithmetic(goal)
        return self._endings[goal]

    def _arithmetic(self, goal: Product) -> Arithmetic | None:
        """Whether the goal stays true as its atoms stray, so long as the walls and the sides of 1 are kept."""
        own = set(atoms_of(goal))
        if not any(map(height, own)):
            return Arithmetic([])
        within = [power for power in self.powers if own.issuperset(atoms_of(power.value))]
        sides = {power: side for power in within if (side := self.signed(power.value - ONE))}
        walls = [-goal, *(wall for wall in self.walls if own.issuperset(atoms_of(wall)))]

        def suffice() -> bool:
            demands = [(product, POSITIVE) for product in (*walls, *sides.values())]
            return not self.samples.loosely_meets(demands, filter(height, own), self.mask)

        if not suffice():
            return None
        for power in [power for power in sides if power.weight > 1][::-1]:
            side = sides.pop(power)
            if not suffice():
                sides[power] = side
        return Arithmetic(list(sides))

    def _reductions(self, goal: Product) -> list[tuple[Estimate, Product]]:
        if goal not in self._steps:
            self.branch.spend()
            found: dict[Product, Estimate] = {}
            for each in (a for a in atoms_of(goal) if height(a)):
                for estimate, reduced in self._bounded(goal, each):
                    found.setdefault(reduced, estimate)
            # What is given up must be proved to be positive too, so it counts unless it is the estimate itself.
            given_up = {reduced: hardest((goal - reduced) / estimate.gap) for reduced, estimate in found.items()}
            best = sorted(found, key=lambda r: sorted(map(_difficulty, (hardest(r), given_up[r])), reverse=True))
            self._steps[goal] = [(found[reduced], reduced) for reduced in best[: _BEAM[self.branch.search.effort]]]
        return self._steps[goal]

    def _bounded(self, goal: Product, each: Atom) -> Iterator[tuple[Estimate, Product]]:
        """By the bounds that lie on the right side of the atom, bring in only simpler atoms, and keep the goal true."""
        if not (line := _linear(goal, each)):
            return
        (lead, rest), own, built = line, set(atoms_of(goal)), 0
        a, b, slope = self.samples.value(lead)[self.rows], self.samples.value(rest)[self.rows], self.samples.signs(lead)
        for rival in self._rivals_of(each):
            if any(other not in own and height(other) >= height(each) for other in atoms_of(rival.bound)):
                continue
            with np.errstate(all="ignore"):
                fails = a * rival.values + b < -1e-7 * (np.abs(b) + np.abs(a * rival.values))
            if fails.mean() > 0.02 or (rival.sides * slope < 0).any() or (built := built + 1) > _BUILT:
                continue
            if self.seen(reduced := lead * rival.bound + rest) in (0, 1):
                yield rival.estimate, reduced

    def _rivals_of(self, each: Atom) -> list[_Rival]:
        if each not in self._rivals:
            found: dict[Product, _Rival] = {}
            for estimate in self.pool:
                if (line := _linear(estimate.gap, each)) and (bound := -line[1] / line[0]) not in found:
                    sides = self.samples.signs(line[0]) * self.mask
                    found[bound] = _Rival(estimate, bound, self.samples.value(bound)[self.rows], sides)
            self._rivals[each] = list(found.values())
        return self._rivals[each]
