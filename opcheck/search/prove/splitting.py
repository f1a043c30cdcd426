"""The prover's main loop: decide whatever blocks a normal form, by a lemma or by cases, then close each branch."""

import time

from opcheck.search.prove import signs
from opcheck.search.prove.boxes import by_boxes
from opcheck.search.prove.branch import Branch
from opcheck.search.prove.coordinates import in_new_coordinates
from opcheck.search.prove.equations import eliminate
from opcheck.search.prove.focus import by_focus, focused, recalled
from opcheck.search.prove.instances import instances
from opcheck.search.prove.routes import along_route, by_halfway, has_gap
from opcheck.search.prove.sliding import attempt, moves
from opcheck.verifier.algebra import ONE, Factor, Product, constant
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import NEGATIVE, NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.steps import EVIDENT, Cases, Proof
from opcheck.verifier.term import FALSE, POINT_VARIABLES, TRUE, Term, lt, negate

_STRAIGHT = 6  # nodes in an equation such as x - x2 = 0
_TOGETHER = (2, 4)


def refute(branch: Branch, depth: int) -> Proof | None:
    """A proof that the branch is empty, with at most `depth` nested uses of calculus."""
    mark = len(branch.search.unclosed)
    if proof := _refuted(branch, depth):
        del branch.search.unclosed[mark:]
    return proof


def _refuted(branch: Branch, depth: int) -> Proof | None:
    while not branch.case.absurd:
        branch.search.spend()
        if eliminate(branch, plain_only=True):
            continue
        obstacle = _obstacle(branch)
        doubts = (*branch.conditions.suspects, *branch.zeros())
        is_early = depth and has_gap(branch) and not branch.zeros()
        if (doubts or obstacle is None) and not is_early and branch.first_time("close", doubts, obstacle is None):
            if step := signs.contradiction(branch):
                return branch.ending(step)
            continue
        if eliminate(branch, plain_only=False):
            continue
        if obstacle is None:
            return _close(branch, depth)
        if (condition := _resolve(branch, obstacle, depth)) is not None:
            return _by_cases(branch, condition, depth)
    return branch.ending(EVIDENT)


def _by_cases(branch: Branch, condition: Term, depth: int) -> Proof | None:
    """A case that is closed is remembered, so that a search which is cut short can be taken up again."""
    closed, proofs = branch.search.memory.cases, {}
    for key, side in (("yes", condition), ("no", negate(condition))):
        place = branch.case.hypotheses, branch.case.degree, side
        if not (proof := closed.get(place) or refute(branch.fork(side), depth)):
            return None
        closed[place] = proofs[key] = proof
        if branch.is_crucial:
            branch.search.last_success = time.monotonic()
    return branch.ending(Cases(condition, **proofs))


def _obstacle(branch: Branch) -> Term | None:
    """The first comparison that has a normal form and must be decided for the hypotheses to be plain."""

    def within(condition: Term) -> Term | None:
        condition = branch.case.residue(condition)
        if condition in (TRUE, FALSE):
            return None
        if condition.op not in SIGNS:
            return next(filter(None, map(within, condition.args)), None)
        try:
            branch.case.difference(condition)
        except Stuck as stuck:
            return within(stuck.condition)
        return condition

    return next(filter(None, map(within, branch.active((*branch.given, *branch.goals)))), None)


def _resolve(branch: Branch, comparison: Term, depth: int) -> Term | None:
    """Learn something about the comparison (and return None), or choose a condition to split on."""
    before = branch.case
    difference = before.difference(comparison)
    for factor in branch.unsigned(difference):
        signs.learn_sign(branch, factor)
        if branch.case.absurd or branch.case.residue(comparison) is not comparison:
            return None
    if branch.case is not before:
        return None
    unsigned = branch.unsigned(difference)
    for factor in unsigned:
        if (sign := branch.expected(factor.product)) is None:
            continue
        weak = branch.saying(factor.product, frozenset({0, sign}))
        is_nonzero = 0 not in branch.case.factor_signs(factor)
        enough = is_nonzero or branch.case.assuming(weak).residue(comparison) in (TRUE, FALSE)
        scale = _scale(branch, difference, factor)
        if enough and sign and _by_lemma(branch, factor, scale, [frozenset({0, sign})], depth):
            return None
        if branch.case.factor_signs(factor) == {0, sign} and len(factor.variables) == 1:
            return branch.saying(factor.product, NULL)
        if not enough and (edge := _edge(branch, factor)):
            return edge
        if _by_lemma(branch, factor, scale, [frozenset({sign}), frozenset({0, sign})], depth):
            return None
    if len(unsigned) == 1:
        return _peeled(branch, comparison, difference)
    open_signs = branch.case.factor_signs(unsigned[0])
    return branch.saying(unsigned[0].product, NULL if 0 in open_signs else POSITIVE)


def _peeled(branch: Branch, comparison: Term, difference: Product) -> Term:
    """The comparison to split on, once its sign is tied to that of its cores."""
    signs.cores(branch, difference)
    return branch.saying(difference, SIGNS[comparison.op])


def _edge(branch: Branch, factor: Factor) -> Term | None:
    """An edge to treat apart, since a sign that holds inside may fail there."""
    edges = list(signs.weak_bounds(branch, factor.variables))
    own = [edge for edge in edges if edge.variables <= factor.variables]
    return next(iter(own or edges), None)


def _scale(branch: Branch, difference: Product, factor: Factor) -> Product:
    """A positive multiplier that gives a factor back the form of its comparison, whose slope a route wants."""
    rest = difference / factor.product
    return constant(branch.sign(rest)) * rest if branch.route and branch.sign(rest) else ONE


def _by_lemma(branch: Branch, factor: Factor, scale: Product, options: list[Signs], depth: int) -> bool:
    for wanted in options if depth else ():
        if not branch.case.factor_signs(factor) <= wanted and branch.first_time("lemma", factor, wanted):
            lemma = branch.saying(scale * factor.product, wanted)
            if proof := refute(branch.denying(lemma), depth):
                branch.have(lemma, proof)
                return True
    return False


def _close(branch: Branch, depth: int) -> Proof | None:
    """Every hypothesis is plain by now, and polynomial arithmetic was not enough."""
    view = branch.conditions
    branch.search.unclosed += [branch] * branch.is_crucial
    if view.suspects and (proof := (branch.is_focused and recalled(branch)) or _by_given_lemmas(branch)):
        return proof
    if view.suspects and depth:
        if branch.route and (move := along_route(branch, depth)):
            if proof := by_halfway(branch, move, refute):
                return proof
            edges = signs.weak_bounds(branch, frozenset([move.name]))
            if edge := max(edges, key=lambda edge: len(edge.variables), default=None):
                return _by_cases(branch, edge, depth)
            if proof := attempt(branch, move, depth, refute):
                return proof
        had_gap, branch.route = has_gap(branch), ()
        if had_gap:
            return _refuted(branch, depth)
        restatements = [] if branch.is_focused else list(dict.fromkeys(focused(branch)))
        if branch.case.absurd:
            return refute(branch, 0)
        for given, goal in restatements:
            if proof := by_focus(branch, given, goal, depth, refute):
                return proof
        if restatements and not branch.search.effort:
            return None
        branch.is_focused = True
        if branch.first_time("boxes") and (step := by_boxes(branch)):
            return branch.ending(step)
        for literal in view.suspects:
            if branch.case.signs(literal.difference) == POSITIVE | NEGATIVE:
                return _by_cases(branch, lt(0, branch.term(literal.difference)), depth)
        names = frozenset().union(*(literal.difference.variables for literal in view.suspects))
        straight = (e for e in signs.weak_bounds(branch, names.intersection(POINT_VARIABLES)) if e.size <= _STRAIGHT)
        if edge := next(straight, None):
            return _by_cases(branch, edge, depth)  # a formula may lose its limit there
        for tactic in branch.search.tactics:
            if proof := tactic(branch, depth, refute):
                return proof
        if proof := in_new_coordinates(branch, names, depth, refute):
            return proof
        for move in moves(branch, depth):
            if edge := next(signs.weak_bounds(branch, frozenset([move.name])), None):
                return _by_cases(branch, edge, depth)  # a move starts off the walls
            if proof := attempt(branch, move, depth, refute):
                return proof
        if branch.search.effort and (edge := next(signs.weak_bounds(branch, names), None)):
            return _by_cases(branch, edge, depth)
    return None


def _by_given_lemmas(branch: Branch) -> Proof | None:
    """One instance at a time, and then the likeliest few together."""
    if not branch.search.memory.given or branch.has_cited or not branch.first_time("given"):
        return None
    targets = [
        *branch.active(branch.goals),
        *(branch.term(literal.difference) for literal in branch.conditions.suspects),
    ]
    found = instances(branch.search.memory.given, targets)
    found = [each for each in found if not any(branch.case.residue(premise) is FALSE for premise in each.premises)]
    for group in [*([each] for each in found), *(found[:count] for count in _TOGETHER if count <= len(found))]:
        child = branch.fork(*(each.statement for each in group))
        child.is_crucial, child.has_cited = False, True
        if proof := refute(child, 0):
            return [*branch.steps, *(each.step for each in group), *proof]
    return None
