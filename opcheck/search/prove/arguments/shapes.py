"""Where a law applies its operators, and the patterns that those places form."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from opcheck.search.prove.branch import Branch
from opcheck.verifier.claims import Claim
from opcheck.verifier.term import COMPARISONS, Term, X, Y, subterms


class Application(NamedTuple):
    formula: Term
    first: Term
    second: Term
    value: Term


def applications(claim: Claim) -> list[Application]:
    """The calls with two arguments. A side of a comparison that is a plain formula in x and y counts as one."""
    formulas, parts = dict(claim.operators), list(subterms(claim.law))
    calls = [t for t in parts if t.op == "call" and len(t.args) == 3]
    found = [Application(formulas[t.args[0].name], *map(claim.value, (*t.args[1:], t))) for t in calls]
    sides = claim.law.args if claim.law.op in COMPARISONS and claim.variables == ("x", "y") else ()
    for side in sides:
        if side.variables >= {"x", "y"} and set(subterms(side)).isdisjoint(calls):
            found.append(Application(claim.value(side), X, Y, claim.value(side)))
    return list(dict.fromkeys(found))


def quadruples(uses: list[Application]) -> Iterator[tuple[Application, ...]]:
    """In each order that may rise: one operator at a rectangle's corners or a side's ends, or two at one point."""
    if len(uses) == 2:
        one, other = uses
        shared = (one.first is other.first) + (one.second is other.second)
        if (one.formula is other.formula and shared == 1) or {one.first, one.second} == {other.first, other.second}:
            yield from itertools.permutations(uses)
    elif len(uses) == 4 and len({use.formula for use in uses}) == 1:
        corners = {(use.first, use.second): use for use in uses}
        for (a, b), (c, d) in itertools.permutations(corners, 2):
            if a is not c and b is not d and {(a, d), (c, b)} <= corners.keys():
                yield corners[a, b], corners[a, d], corners[c, b], corners[c, d]


Pair = tuple[Application, Application]


def dominances(uses: list[Application]) -> Iterator[tuple[Pair, Pair, Application]]:
    """A square of arguments, with one operator along its rows and another down its columns, and the corner."""
    by_value = {use.value: use for use in uses}
    outer = [use for use in uses if use.first in by_value and use.second in by_value]
    for corner, other in itertools.permutations(outer, 2):
        columns = by_value[corner.first], by_value[corner.second]
        rows = by_value[other.first], by_value[other.second]
        alike = all(r.formula is corner.formula for r in rows) and all(c.formula is other.formula for c in columns)
        if alike and corner.formula is not other.formula:
            square = [(row.first, row.second) for row in rows]
            if square == [(columns[0].first, columns[1].first), (columns[0].second, columns[1].second)]:
                yield rows, columns, corner


def is_about_nesting(branch: Branch) -> bool:
    """Whether the law equates nested calls of one operator, as associativity does."""
    claim = branch.search.claim
    uses = applications(claim)
    values = {use.value for use in uses}
    is_nested = any(use.first in values or use.second in values for use in uses)
    return claim.law.op == "eq" and is_nested and len({use.formula for use in uses}) == 1


def is_about_convexity(branch: Branch) -> bool:
    """Whether the law has the pattern of a copula, a Lipschitz bound, an order or a dominance."""
    claim = branch.search.claim
    uses = applications(claim)
    values = {use.value for use in uses}
    compared = [set(map(claim.value, t.args)) for t in subterms(claim.law) if t.op in COMPARISONS]
    is_monotonicity = len({use.formula for use in uses}) == 1 and values in compared
    return claim.law.op != "eq" and not is_monotonicity and any(itertools.chain(quadruples(uses), dominances(uses)))
