"""Steps that trade a claim for pointwise ones: for continuity, for existence, and for failing on a whole range.

docs/trust.md proves each. In a path or a probe, z is the free variable.
"""

from collections.abc import Mapping
from typing import assert_never

from opcheck.verifier.calculus import continuous, derivative, regular
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.errors import require
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.statements import truth_condition
from opcheck.verifier.steps import (
    Approach,
    Counter,
    Example,
    Exclude,
    Exhibit,
    Instantiate,
    Jump,
    Paste,
    Point,
    Reduction,
)
from opcheck.verifier.term import (
    CONTINUITIES,
    POINT_VARIABLES,
    TRUE,
    Op,
    Term,
    Z,
    all_of,
    any_of,
    eq,
    implies,
    le,
    lt,
    negate,
    substitute,
    var,
)
from opcheck.verifier.theorems import exemplified, instantiated

_SIDES: dict[Op, int] = dict(
    zip(CONTINUITIES, (0, -1, 1), strict=True)
)  # whence a point is approached; 0 is from anywhere


def obligations(claim: Claim, step: Reduction, proved: Mapping[str, Claim] = {}) -> list[Claim]:
    """If they all hold, the claim holds; or, for a rule that denies, it fails for every parameter value in range."""
    if isinstance(step, Instantiate):
        return instantiated(claim, step, proved)
    if isinstance(step, Example):
        return exemplified(claim, step)
    require(not claim.theory.has_hypotheses, "this rule is not for arbitrary operators")
    match step:
        case Paste():
            relations = _paste(claim, step)
        case Exhibit():
            relations = _exhibit(claim, step)
        case Jump():
            relations = _jump(claim, step)
        case Exclude():
            relations = _exclude(claim, step)
        case Counter():
            relations = _counter(claim, step)
        case Approach():
            relations = _approach(claim, step)
        case _:
            assert_never(step)
    return list(map(claim.lemma, relations))


def _in_unit(*values: Term) -> Term:
    return all_of(*(holds(bound) for value in values for bound in (le(0, value), le(value, 1))))


def _between(low: Term, value: Term, high: Term) -> Term:
    return holds(eq(value, low) if low is high else all_of(le(low, value), le(value, high)))


def _fixed(claim: Claim, point: Point) -> Point:
    require(set(point) == set(claim.variables), "the point has the wrong coordinates")
    require(all(value.variables <= set(claim.parameters) for value in point.values()), "the point is not fixed")
    return point


def approaches(claim: Claim) -> list[tuple[frozenset[str], int]]:
    """The variables that move together, and from which side."""
    side = _SIDES[claim.law.op]
    return [(frozenset([name]), side) for name in claim.variables] if side else [(frozenset(claim.variables), 0)]


def closure(condition: Term, moving: frozenset[str], side: int) -> Term:
    """A condition that holds at the limit of any points at which this one is defined and true."""
    if condition.op == "not":
        return closure(negate(*condition.args), moving, side)
    if condition.op in ("and", "or"):
        return (all_of if condition.op == "and" else any_of)(*(closure(c, moving, side) for c in condition.args))
    if condition.op not in SIGNS or condition.variables.isdisjoint(moving):
        return condition
    if condition.op == "ne":
        return TRUE
    (left, right), weakly = condition.args, eq if condition.op == "eq" else le
    kept = implies(continuous(right - left, moving), weakly(left, right))
    if not side:
        return kept
    (name,) = moving
    try:
        touching = all_of(regular(right - left, name, 3, True), eq(left, right))
    except ValueError:  # it may have a corner, so its slope tells nothing
        return kept
    return all_of(kept, implies(touching, weakly(0, side * derivative(right - left, name, 3))))


def reachable(where: Term, moving: frozenset[str], side: int) -> Term:
    room = [lt(0, var(name)) if side < 0 else lt(var(name), 1) for name in moving if side]
    return all_of(*room, closure(where, moving, side))


def pinched(formula: Term, low: Term, high: Term, moving: frozenset[str]) -> Term:
    return all_of(*(all_of(continuous(bound, moving), holds(eq(formula, bound))) for bound in (low, high)))


def _paste(claim: Claim, step: Paste) -> list[Term]:
    """Pieces cover the square, and wherever a piece has a limit point, a pair of its bounds closes on the value."""
    ways, formula = approaches(claim), claim.operators[0][1]
    relations = [all_of(defined(formula), any_of(*(holds(piece.where) for piece in step.pieces)))]
    for where, bounds in ((piece.where, piece.bounds) for piece in step.pieces):
        relations += [implies(holds(where), _between(low, formula, high)) for low, high in bounds]
        for moving, side in ways:
            closing = (pinched(formula, low, high, moving) for low, high in bounds)
            relations.append(implies(reachable(where, moving, side), any_of(*closing)))
    return relations


def _jump(claim: Claim, step: Jump) -> list[Term]:
    """As z falls to 0, a path reaches the point, and the values along it stay away from the value there."""
    side, formula, point = _SIDES[claim.law.op], claim.operators[0][1], _fixed(claim, step.at)
    path, low, high = {name: step.path[name] for name in point}, step.low, step.high
    on_path = [_in_unit(*path.values()), _between(low, substitute(formula, path), high)]
    if side:
        (name,) = (name for name in path if Z.name in path[name].variables)
        on_path.append(lt(0, side * (path[name] - point[name])))
    value = substitute(formula, point)
    at_end = all_of(
        *(continuous(term, frozenset([Z.name])) for term in (*path.values(), low, high)),
        *(holds(eq(path[name], point[name])) for name in point),
        holds(any_of(lt(value, low), lt(high, value))),
    )
    return [implies(lt(0, Z), all_of(*on_path)), substitute(at_end, {Z.name: 0})]


def _exhibit(claim: Claim, step: Exhibit) -> list[Term]:
    require(claim.law.op == "exists", "nothing is claimed to exist")
    body, value = claim.law.args[1], step.value
    require(value.variables.isdisjoint(POINT_VARIABLES), "the value is not fixed")
    return [all_of(_in_unit(value), truth_condition(substitute(body, {Z.name: value}), dict(claim.operators)))]


def _exclude(claim: Claim, step: Exclude) -> list[Term]:
    """Whatever the unknown is, the condition is false at one of the probes."""
    require(claim.law.op == "exists", "nothing is claimed to exist")
    body, misses = claim.law.args[1], []
    for probe in step.probes:
        point = {name: probe[name] for name in POINT_VARIABLES if name in body.variables - {Z.name}}
        false = truth_condition(substitute(body, point), dict(claim.operators), False)
        misses.append(all_of(_in_unit(*point.values()), false))
    return [any_of(*misses)]


def _counter(claim: Claim, step: Counter) -> list[Term]:
    """A witness that moves with the parameters."""
    point = _fixed(claim, step.at)
    return [all_of(*map(defined, point.values()), substitute(claim.failure, point))]


def _approach(claim: Claim, step: Approach) -> list[Term]:
    """If the claim held all along the path, a condition would be false at points that tend to z = 0, and so there."""
    path, otherwise = step.path, any_of(*map(negate, step.eventually))
    require(set(path) == set(claim.variables), "the path has the wrong coordinates")
    names = frozenset().union(*(value.variables for value in path.values()))
    require(Z.name in names and names | otherwise.variables <= {Z.name, *claim.parameters}, "the path is not one in z")
    failure = all_of(*map(defined, path.values()), substitute(claim.failure, path))
    in_the_limit = substitute(closure(otherwise, frozenset([Z.name]), 1), {Z.name: 0})
    return [implies(lt(0, Z), any_of(holds(otherwise), failure)), negate(in_the_limit)]
