"""Prove an inequality by putting bounds in place of its transcendental atoms, one after another."""

import itertools
from collections.abc import Iterator

from opcheck.search.prove import signs
from opcheck.search.prove.arguments.lemmas import Author
from opcheck.search.prove.bounds.estimates import learn_side
from opcheck.search.prove.bounds.planning import Arithmetic, Bound, Plan, Planner, hardest
from opcheck.search.prove.cell import Cell, Refute
from opcheck.search.prove.shapes import as_product, atoms_of, binomial, nested, rank
from opcheck.search.prove.summands import add_up, establish
from opcheck.verifier.algebra import Product, constant, monomial_product, total
from opcheck.verifier.checker import Proof
from opcheck.verifier.printer import show
from opcheck.verifier.term import le, lt, make, negate

_PLANS = (3, 5, 8)  # by effort
_EVIDENT = {"rule": "evident"}


def by_bounds(author: Author, cell: Cell, depth: int, refute: Refute) -> Proof | None:
    for goal in _goals(cell):
        if cell.first_time("bounds", goal):
            for plan in itertools.islice(Planner(cell, goal, author).plans(), _PLANS[cell.search.effort]):
                trial = cell.fork()
                trial.is_crucial = False
                if _carry_out(trial, goal, plan, depth, refute) and trial.case.absurd:
                    return [*cell.steps, *trial.ending(_EVIDENT)]
    return None


def _goals(cell: Cell) -> Iterator[Product]:
    """What the samples call positive and the cell denies: as it stands, and then as it is peeled."""
    factors = [f for literal in cell.view.suspects for f in signs.layers(cell, literal.difference)]
    goals = [_signed(cell, f.product) for f in factors if signs.is_guilty(cell, f)]
    goals = [goal for goal in goals if rank(goal)[0] and cell.case.signs(goal) <= {-1, 0}]
    for goal in dict.fromkeys(goals[:1] + goals[-1:]):
        yield _in_logarithms(cell, goal) or _less_roots(cell, goal)


def _signed(cell: Cell, product: Product) -> Product:
    return constant(cell.expected(product) or 0) * product


def _less_roots(cell: Cell, goal: Product) -> Product:
    """A normal form writes a square root's square out, and so may hide that the root is a factor."""
    for each in (a for a in atoms_of(goal) if a.op == "exp" and a.root and a.root[0] == 2):
        root, ((factor, _),) = as_product(each), goal.powers
        whole = constant(goal.coefficient) * total(tuple(monomial_product(m, c) * root for m, c in factor.monomials))
        smaller = _signed(cell, hardest(whole))
        if smaller and set(atoms_of(smaller)) < set(atoms_of(goal)) and signs.positive(cell, whole / smaller):
            add_up(cell, -whole / root, [-goal])
            if cell.case.signs(smaller) <= {-1, 0}:
                goal = smaller
    return goal


def _in_logarithms(cell: Cell, goal: Product) -> Product | None:
    """Where the goal compares two products of powers, the difference of their logarithms."""
    bases = {f for a in nested(goal) if a.op == "log" and a.argument for f, _ in a.argument.powers}
    for each in (a for a in atoms_of(goal) if a.op == "exp" and a.variables):
        if not (parts := binomial(goal.powers[0][0], each)):
            continue
        sides = [constant(goal.coefficient) * side for side in (parts[0] * as_product(each) ** parts[1], parts[2])]
        if all(f in bases or f.atom and f.atom.op in ("exp", "var") for side in sides for f, _ in side.powers):
            high, low = (_signed(cell, side) for side in sorted(sides, key=lambda side: cell.expected(side) != 1))
            if signs.positive(cell, high) and signs.positive(cell, low):
                cell.fact("log", high, low)
                gap = cell.form(make("log", cell.term(high)) - make("log", cell.term(low)))
                if gap and cell.case.signs(smaller := _signed(cell, hardest(gap))) <= {-1, 0}:
                    return smaller
    return None


def _carry_out(cell: Cell, goal: Product, plan: Plan, depth: int, refute: Refute) -> bool:
    """Establish that the goal is not negative, or that it is positive if the cell allows it to be 0."""
    if isinstance(plan, Arithmetic):
        for power in plan.sides:
            learn_side(power, cell)
        return establish(cell, goal, 0, refute)
    if isinstance(plan, Bound):
        return _by_bound(cell, goal, plan, depth, refute)
    condition, proofs = lt(0, cell.term(plan.divide)), {}
    for key, side, own in (("yes", condition, plan.above), ("no", negate(condition), plan.below)):
        half = cell.fork(side)
        if not _carry_out(half, goal, own, depth, refute) or not half.case.absurd:
            return False
        proofs[key] = half.ending(_EVIDENT)
    cell.have(le(1, 0), [{"rule": "cases", "on": show(condition), **proofs}])
    return True


def _by_bound(cell: Cell, goal: Product, plan: Bound, depth: int, refute: Refute) -> bool:
    is_strict, given_up = cell.case.signs(goal) == {-1, 0}, goal - plan.reduced
    for factor in (f for part in (plan.estimate.gap, plan.reduced) for f, k in part.powers if k < 0):
        if not establish(cell, _signed(cell, factor.product), depth - 1, refute, strictly=True):
            return False
    if not _carry_out(cell, _signed(cell, hardest(plan.reduced)), plan.then, depth, refute):
        return False
    plan.estimate.state(cell)
    if not establish(cell, plan.reduced, depth - 1, refute):
        return False
    if not establish(cell, given_up, depth - 1, refute, is_strict and cell.sign(plan.reduced) != 1):
        return False
    add_up(cell, goal, [plan.reduced, given_up])
    return True
