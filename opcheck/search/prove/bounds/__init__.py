"""Prove an inequality by putting bounds in place of its transcendental atoms, one after another."""

import itertools
from collections.abc import Iterator

from opcheck.search.prove import signs
from opcheck.search.prove.bounds.estimates import learn_side
from opcheck.search.prove.bounds.planning import Arithmetic, Bound, Plan, Planner, hardest
from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.branch import NoProof as NoProof
from opcheck.search.prove.branch import Search as Search
from opcheck.search.prove.summands import add_up, establish
from opcheck.symbolic.atoms import as_product, atoms_of, binomial, nested, rank
from opcheck.verifier.algebra import Product, constant, monomial_product, total
from opcheck.verifier.printer import show as show
from opcheck.verifier.steps import EVIDENT, Cases
from opcheck.verifier.steps import Proof as Proof
from opcheck.verifier.term import le, lt, make, negate

_PLANS = (3, 5, 8)  # by effort


def by_bounds(branch: Branch, depth: int) -> Outcome:
    for goal in _goals(branch):
        if branch.first_time("bounds", goal):
            for plan in itertools.islice(Planner(branch, goal).plans(), _PLANS[branch.search.effort]):
                trial = branch.fork()
                trial.is_crucial = False
                if _carry_out(trial, goal, plan, depth) and trial.case.absurd:
                    return branch.ending(*trial.ending(EVIDENT))
    return None


def _goals(branch: Branch) -> Iterator[Product]:
    """What the samples call positive and the branch denies: as it stands, and then as it is peeled."""
    factors = [f for literal in branch.conditions.suspects for f in signs.layers(branch, literal.difference)]
    goals = [_signed(branch, f.product) for f in factors if signs.is_guilty(branch, f)]
    goals = [goal for goal in goals if rank(goal)[0] and branch.case.signs(goal) <= {-1, 0}]
    for goal in dict.fromkeys(goals[:1] + goals[-1:]):
        yield _in_logarithms(branch, goal) or _less_roots(branch, goal)


def _signed(branch: Branch, product: Product) -> Product:
    return constant(branch.expected(product) or 0) * product


def _less_roots(branch: Branch, goal: Product) -> Product:
    """A normal form writes a square root's square out, and so may hide that the root is a factor."""
    for each in (a for a in atoms_of(goal) if a.op == "exp" and a.root and a.root[0] == 2):
        root, ((factor, _),) = as_product(each), goal.powers
        whole = constant(goal.coefficient) * total(tuple(monomial_product(m, c) * root for m, c in factor.monomials))
        smaller = _signed(branch, hardest(whole))
        if smaller and set(atoms_of(smaller)) < set(atoms_of(goal)) and signs.positive(branch, whole / smaller):
            add_up(branch, -whole / root, [-goal])
            if branch.case.signs(smaller) <= {-1, 0}:
                goal = smaller
    return goal


def _in_logarithms(branch: Branch, goal: Product) -> Product | None:
    """Where the goal compares two products of powers, the difference of their logarithms."""
    bases = {f for a in nested(goal) if a.op == "log" and a.argument for f, _ in a.argument.powers}
    for each in (a for a in atoms_of(goal) if a.op == "exp" and a.variables):
        if not (parts := binomial(goal.powers[0][0], each)):
            continue
        sides = [constant(goal.coefficient) * side for side in (parts[0] * as_product(each) ** parts[1], parts[2])]
        if all(f in bases or f.atom and f.atom.op in ("exp", "var") for side in sides for f, _ in side.powers):
            high, low = (_signed(branch, side) for side in sorted(sides, key=lambda side: branch.expected(side) != 1))
            if signs.positive(branch, high) and signs.positive(branch, low):
                branch.fact("log", high, low)
                gap = branch.form(make("log", branch.term(high)) - make("log", branch.term(low)))
                if gap and branch.case.signs(smaller := _signed(branch, hardest(gap))) <= {-1, 0}:
                    return smaller
    return None


def _carry_out(branch: Branch, goal: Product, plan: Plan, depth: int) -> bool:
    """Establish that the goal is not negative, or that it is positive if the branch allows it to be 0."""
    if isinstance(plan, Arithmetic):
        for power in plan.sides:
            learn_side(power, branch)
        return establish(branch, goal, 0)
    if isinstance(plan, Bound):
        return _by_bound(branch, goal, plan, depth)
    condition, proofs = lt(0, branch.term(plan.divide)), {}
    for key, side, own in (("yes", condition, plan.above), ("no", negate(condition), plan.below)):
        half = branch.fork(side)
        if not _carry_out(half, goal, own, depth) or not half.case.absurd:
            return False
        proofs[key] = half.ending(EVIDENT)
    branch.have(le(1, 0), [Cases(condition, **proofs)])
    return True


def _by_bound(branch: Branch, goal: Product, plan: Bound, depth: int) -> bool:
    is_strict, given_up = branch.case.signs(goal) == {-1, 0}, goal - plan.reduced
    for factor in (f for part in (plan.estimate.gap, plan.reduced) for f, k in part.powers if k < 0):
        if not establish(branch, _signed(branch, factor.product), depth - 1, strictly=True):
            return False
    if not _carry_out(branch, _signed(branch, hardest(plan.reduced)), plan.then, depth):
        return False
    plan.estimate.state(branch)
    if not establish(branch, plan.reduced, depth - 1):
        return False
    if not establish(branch, given_up, depth - 1, is_strict and branch.sign(plan.reduced) != 1):
        return False
    add_up(branch, goal, [plan.reduced, given_up])
    return True
