"""Calculus: move a supposed counterexample along one variable until it reaches a wall or a peak."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from opcheck.search.prove.boxes import bounds
from opcheck.search.prove.branch import DEAD_END, Branch, Outcome
from opcheck.search.prove.signs import cores, is_guilty, normalised, positive, simpler, weak_bounds
from opcheck.symbolic.atoms import (
    atoms_of,
    base_and_exponent,
    binomial,
    coefficients,
    height,
    rank,
    tallest,
    varies_in_sign,
    without_poles,
)
from opcheck.verifier import checker
from opcheck.verifier.algebra import Atom, Product, atom, constant, monomial_product
from opcheck.verifier.calculus import derivative, slide
from opcheck.verifier.steps import Proof, Slide
from opcheck.verifier.term import POINT_VARIABLES, Term, num

_MOVES = (4, 8, 16)  # by effort


class Move(NamedTuple):
    cost: tuple[int, ...]
    name: str
    excess: Product
    direction: int  # 0 goes to the peak
    depth: int  # the most that the case inside may use
    kind: int


# The samples show the slope's sign in the whole branch; or where the excess is positive; or not at all.
SURE, BARRIER, _PEAK, _BLIND = range(4)


def by_sliding(branch: Branch, depth: int) -> Outcome:
    for move in _promising(branch, depth):
        if edge := next(weak_bounds(branch, frozenset([move.name])), None):  # a move starts off the walls
            return branch.split(edge, depth) or DEAD_END
        if proof := attempt(branch, move, depth):
            return proof
    return None


def _promising(branch: Branch, depth: int) -> list[Move]:
    """The moves worth trying, the most promising first, and not too many alike."""
    effort, taken, chosen = branch.search.effort, Counter[object](), []
    for move in sorted(_moves(branch, depth), key=lambda move: move.cost):
        way = (move.name, move.direction, move.kind)
        if taken[way] < 2 + 2 * effort and taken[move.kind] < _MOVES[effort]:
            taken.update([way, move.kind])
            chosen.append(move)
    # At first, a simple peak is a better bet than a monotone form with a harder slope.
    return sorted(chosen, key=lambda move: (0 if effort else move.cost[0], move.kind))


def excesses(branch: Branch) -> Iterator[tuple[Product, bool]]:
    """Forms of the branch's comparisons that are known to be at least 0, and whether the samples deny that."""
    for literal in (*branch.conditions.suspects, *branch.conditions.plain):
        suspect = literal in branch.conditions.suspects
        for form in _forms(branch, literal.difference, suspect) if suspect or rank(literal.difference)[0] else ():
            known, seen = branch.case.signs(form), branch.expected(form)
            for sign in (1, -1):
                if known <= {0, sign} and (not suspect or seen in (0, -sign)):
                    yield Product(Fraction(sign if form.coefficient > 0 else -sign), form.powers), suspect
                    break


def _forms(branch: Branch, difference: Product, suspect: bool) -> Iterator[Product]:
    yield difference
    for factor, _ in difference.powers:
        if factor.variables and (is_guilty(branch, factor) or not suspect):
            yield factor.product
            if poles := [a for a in factor.atoms if _has_pole(branch, a)]:
                yield factor.product / monomial_product(tuple((a, max(coefficients(factor, a))) for a in poles))
            for each in tallest(factor)[: 2 * suspect]:  # with the atom standing alone, the derivative may lose it
                divisors = coefficients(factor, each).values() if binomial(factor, each) else ()
                for divisor in divisors:
                    if divisor.variables and (positive(branch, divisor) or branch.sign(divisor)):
                        yield factor.product / divisor
            if (inner := simpler(branch, factor)) is not None:
                yield from _forms(branch, inner, suspect)


def _has_pole(branch: Branch, each: Atom) -> bool:
    power = base_and_exponent(each)
    return power is not None and branch.sign(power[1]) < 0


def _moves(branch: Branch, depth: int) -> Iterator[Move]:
    fixed = frozenset().union(*(each.difference.variables for each in branch.conditions.plain if each.signs == {0}))
    for excess, suspect in dict.fromkeys(excesses(branch)):
        movable = excess.variables.intersection(POINT_VARIABLES) or excess.variables  # a parameter moves last
        for name in sorted(movable - fixed - (set() if suspect else branch.conditions.suspected_variables)):
            branch.spend()
            slope = normalised(branch, derivative(branch.term(excess), name, branch.case.degree))
            if slope is None:
                continue
            hard = Product(Fraction(1), tuple((f, 1) for f in branch.unsigned(slope)))
            cost = (rank(hard)[0], len(hard.variables), sum(len(f.monomials) for f, _ in hard.powers))
            for kind, direction in directions(branch, name, excess, slope, suspect):
                inner = depth - 1 if kind <= BARRIER or (kind == _PEAK and branch.search.effort) else 0
                closing = (
                    direction == (-1 if name.endswith("2") else 1) and {name[0], name[0] + "2"} <= excess.variables
                )
                if closing and kind == SURE:
                    # Closing the gap between x and x2 asks no more than the claim does: the sign of a slope.
                    # The variable in the harder piece goes first, and at the wall the pieces agree.
                    tall = max(height(a) for a in atoms_of(excess) if name in a.variables)
                    yield Move((-1, -tall, len(name) == 1, *cost), name, excess, direction, inner, kind)
                else:
                    trouble = 2 * _hard_walls(branch, name, direction)
                    yield Move((cost[0] + trouble, *cost[1:]), name, excess, direction, inner, kind)


def _hard_walls(branch: Branch, name: str, direction: int) -> bool:
    """Whether the move may end on a curve, where what is left to prove is often harder than before."""
    for wall in walls_of(branch, name):
        slope = branch.form(derivative(branch.term(wall), name, branch.case.degree))
        if rank(wall)[0] and (slope is None or not direction or branch.expected(slope) != direction):
            return True
    return False


def directions(branch: Branch, name: str, excess: Product, slope: Product, suspect: bool) -> Iterator[tuple[int, int]]:
    samples = branch.search.samples
    if suspect and (seen := branch.expected(slope)) is not None:
        yield from ((SURE, direction) for direction in ((seen,) if seen else (1, -1)))
        return
    reach = np.logical_and.reduce([samples.signs(wall) > 0 for wall in (excess, *walls_of(branch, name))])
    slopes = set(samples.signs(slope)[reach].tolist()) - {0}
    if len(slopes) == 1:
        yield BARRIER, slopes.pop()
    elif suspect:
        yield _PEAK, 0
        yield from ((_BLIND, direction) for direction in (1, -1) if branch.search.effort)


def walls_of(branch: Branch, name: str) -> list[Product]:
    """The branch's bounds on a variable, less those that the samples show to be implied by the rest."""
    samples, walls = branch.search.samples, []
    for literal in branch.conditions.plain:
        stated = [f for f, _ in literal.difference.powers if varies_in_sign(f)]
        for factor in (
            stated if branch.route and len(literal.difference.variables) > 1 else cores(branch, literal.difference)
        ):
            if sign := sum(branch.case.factor_signs(factor)):
                walls.append(constant(sign) * factor.product)
    met = {wall: samples.signs(wall) >= 0 for wall in walls}
    for wall in sorted(met, key=lambda w: (-met[w].sum(), -len(w.powers[0][0].key))):
        others = [points for other, points in met.items() if other != wall]
        # Of two walls that the samples can't tell apart, either may be the one that matters.
        twin = not met[wall].all() and any(np.array_equal(met[wall], points) for points in others)
        straight = not rank(wall)[0] and len(wall.powers[0][0].monomials) <= 2  # it keeps a move away from poles
        if (
            name in wall.variables
            and others
            and not twin
            and not straight
            and met[wall][np.logical_and.reduce(others)].all()
        ):
            del met[wall]
    return [wall for wall in met if name in wall.variables]


def attempt(branch: Branch, move: Move, depth: int) -> Proof | None:
    ends = (Fraction(0), Fraction(1)) if move.name in POINT_VARIABLES else bounds(branch, move.name)
    low, high = (
        None if end is None or move.direction == away else num(end) for end, away in zip(ends, (1, -1), strict=True)
    )
    if (move.direction <= 0 and low is None) or (move.direction >= 0 and high is None):
        return None
    excess, strict = without_poles(move.excess, branch.term, partial(_has_pole, branch)), branch.sign(move.excess) == 1
    value = atom("var", name=move.name)
    sides = {
        side: constant(side) * (value - constant(end))
        for end, side in zip(ends, (1, -1), strict=True)
        if end is not None
    }
    edges, behind = list(sides.values()), [sides[move.direction]] if move.direction in sides else []
    own = cores(branch, move.excess)
    others = [wall for wall in walls_of(branch, move.name) if wall not in edges and wall.powers[0][0] not in own]
    walls = list(map(branch.term, [*behind, *others]))
    outcomes = slide(move.name, excess, strict, walls, low, high, branch.case.degree)
    for edge in edges:
        positive(branch, edge)
    if not all(map(branch.case.entails, outcomes.start)):
        return None
    kept = tuple(c for c in branch.active((*branch.given, *branch.goals)) if move.name not in c.variables)

    def part_of(conditions: tuple[Term, ...], given: tuple[Term, ...], goals: tuple[Term, ...]) -> Branch:
        part = branch.restated(given, goals)
        part.case = checker.moved(branch.case, move.name, conditions)
        return part

    *region, positive_excess = outcomes.start
    turn = outcomes.inside[len(outcomes.start) :]
    if move.kind == BARRIER:
        ranges = [c for c in kept if len(c.variables) == 1 or c.variables.isdisjoint(POINT_VARIABLES)]
        inside = part_of(outcomes.inside, (*ranges, *outcomes.start), turn)
    else:
        inside = part_of(outcomes.inside, (*kept, *region), turn if move.kind == SURE else (*turn, positive_excess))
    inside.is_crucial = branch.is_crucial and move.kind == SURE
    end = part_of(outcomes.end, (*kept, *outcomes.end[:-1]), outcomes.end[-1:])
    end.route, inside.route = branch.route, tuple(name for name in branch.route if name != move.name[0])
    proofs = {}
    order = [("end", end, depth), ("inside", inside, move.depth)]
    for key, part, allowed in reversed(order) if move.kind >= _PEAK else order:  # the likelier failure first
        if (proof := part.refute(allowed)) is None:
            return None
        proofs[key] = proof
    return branch.ending(
        Slide(variable=move.name, excess=excess, strict=strict, low=low, high=high, walls=walls, **proofs)
    )
