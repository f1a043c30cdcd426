"""The prover's main loop: decide whatever blocks a normal form, by a lemma or by cases, then close each cell."""

import time

from opcheck.search.prove import signs
from opcheck.search.prove.boxes import by_boxes
from opcheck.search.prove.cell import Cell
from opcheck.search.prove.coordinates import in_new_coordinates
from opcheck.search.prove.equations import eliminate
from opcheck.search.prove.focus import by_focus, focused, recalled
from opcheck.search.prove.instances import instances
from opcheck.search.prove.routes import along_route, by_halfway, has_gap
from opcheck.search.prove.sliding import attempt, moves
from opcheck.verifier.algebra import ONE, Factor, Product, constant
from opcheck.verifier.checker import Proof
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import NEGATIVE, NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.printer import show
from opcheck.verifier.term import FALSE, POINT_VARIABLES, TRUE, Term, lt, negate

_STRAIGHT = 6  # nodes in an equation such as x - x2 = 0
_TOGETHER = (2, 4)


def refute(cell: Cell, depth: int) -> Proof | None:
    """A proof that the cell is empty, with at most `depth` nested uses of calculus."""
    mark = len(cell.search.unclosed)
    if proof := _refuted(cell, depth):
        del cell.search.unclosed[mark:]
    return proof


def _refuted(cell: Cell, depth: int) -> Proof | None:
    while not cell.case.absurd:
        cell.search.spend()
        if eliminate(cell, plain_only=True):
            continue
        obstacle = _obstacle(cell)
        doubts = (*cell.view.suspects, *cell.zeros())
        is_early = depth and has_gap(cell) and not cell.zeros()
        if (doubts or obstacle is None) and not is_early and cell.first_time("close", doubts, obstacle is None):
            if step := signs.contradiction(cell):
                return cell.ending(step)
            continue
        if eliminate(cell, plain_only=False):
            continue
        if obstacle is None:
            return _close(cell, depth)
        if (condition := _resolve(cell, obstacle, depth)) is not None:
            return _by_cases(cell, condition, depth)
    return cell.ending({"rule": "evident"})


def _by_cases(cell: Cell, condition: Term, depth: int) -> Proof | None:
    """A case that is closed is remembered, so that a search which is cut short can be taken up again."""
    closed, proofs = cell.search.memory.cases, {}
    for key, side in (("yes", condition), ("no", negate(condition))):
        place = cell.case.hypotheses, cell.case.degree, side
        if not (proof := closed.get(place) or refute(cell.fork(side), depth)):
            return None
        closed[place] = proofs[key] = proof
        if cell.is_crucial:
            cell.search.last_success = time.monotonic()
    return cell.ending({"rule": "cases", "on": show(condition), **proofs})


def _obstacle(cell: Cell) -> Term | None:
    """The first comparison that has a normal form and must be decided for the hypotheses to be plain."""

    def within(condition: Term) -> Term | None:
        condition = cell.case.residue(condition)
        if condition in (TRUE, FALSE):
            return None
        if condition.op not in SIGNS:
            return next(filter(None, map(within, condition.args)), None)
        try:
            cell.case.difference(condition)
        except Stuck as stuck:
            return within(stuck.condition)
        return condition

    return next(filter(None, map(within, cell.active((*cell.given, *cell.goals)))), None)


def _resolve(cell: Cell, comparison: Term, depth: int) -> Term | None:
    """Learn something about the comparison (and return None), or choose a condition to split on."""
    before = cell.case
    difference = before.difference(comparison)
    for factor in cell.unsigned(difference):
        signs.learn_sign(cell, factor)
        if cell.case.absurd or cell.case.residue(comparison) is not comparison:
            return None
    if cell.case is not before:
        return None
    unsigned = cell.unsigned(difference)
    for factor in unsigned:
        if (sign := cell.expected(factor.product)) is None:
            continue
        weak = cell.saying(factor.product, frozenset({0, sign}))
        is_nonzero = 0 not in cell.case.factor_signs(factor)
        enough = is_nonzero or cell.case.assuming(weak).residue(comparison) in (TRUE, FALSE)
        scale = _scale(cell, difference, factor)
        if enough and sign and _by_lemma(cell, factor, scale, [frozenset({0, sign})], depth):
            return None
        if cell.case.factor_signs(factor) == {0, sign} and len(factor.variables) == 1:
            return cell.saying(factor.product, NULL)
        if not enough and (edge := _edge(cell, factor)):
            return edge
        if _by_lemma(cell, factor, scale, [frozenset({sign}), frozenset({0, sign})], depth):
            return None
    if len(unsigned) == 1:
        return _peeled(cell, comparison, difference)
    open_signs = cell.case.factor_signs(unsigned[0])
    return cell.saying(unsigned[0].product, NULL if 0 in open_signs else POSITIVE)


def _peeled(cell: Cell, comparison: Term, difference: Product) -> Term:
    """The comparison to split on, once its sign is tied to that of its cores."""
    signs.cores(cell, difference)
    return cell.saying(difference, SIGNS[comparison.op])


def _edge(cell: Cell, factor: Factor) -> Term | None:
    """An edge to treat apart, since a sign that holds inside may fail there."""
    edges = list(signs.weak_bounds(cell, factor.variables))
    own = [edge for edge in edges if edge.variables <= factor.variables]
    return next(iter(own or edges), None)


def _scale(cell: Cell, difference: Product, factor: Factor) -> Product:
    """A positive multiplier that gives a factor back the form of its comparison, whose slope a route wants."""
    rest = difference / factor.product
    return constant(cell.sign(rest)) * rest if cell.route and cell.sign(rest) else ONE


def _by_lemma(cell: Cell, factor: Factor, scale: Product, options: list[Signs], depth: int) -> bool:
    for wanted in options if depth else ():
        if not cell.case.factor_signs(factor) <= wanted and cell.first_time("lemma", factor, wanted):
            lemma = cell.saying(scale * factor.product, wanted)
            if proof := refute(cell.denying(lemma), depth):
                cell.have(lemma, proof)
                return True
    return False


def _close(cell: Cell, depth: int) -> Proof | None:
    """Every hypothesis is plain by now, and polynomial arithmetic was not enough."""
    view = cell.view
    cell.search.unclosed += [cell] * cell.is_crucial
    if view.suspects and (proof := (cell.is_focused and recalled(cell)) or _by_given_lemmas(cell)):
        return proof
    if view.suspects and depth:
        if cell.route and (move := along_route(cell, depth)):
            if proof := by_halfway(cell, move, refute):
                return proof
            edges = signs.weak_bounds(cell, frozenset([move.name]))
            if edge := max(edges, key=lambda edge: len(edge.variables), default=None):
                return _by_cases(cell, edge, depth)
            if proof := attempt(cell, move, depth, refute):
                return proof
        had_gap, cell.route = has_gap(cell), ()
        if had_gap:
            return _refuted(cell, depth)
        restatements = [] if cell.is_focused else list(dict.fromkeys(focused(cell)))
        if cell.case.absurd:
            return refute(cell, 0)
        for given, goal in restatements:
            if proof := by_focus(cell, given, goal, depth, refute):
                return proof
        if restatements and not cell.search.effort:
            return None
        cell.is_focused = True
        if cell.first_time("boxes") and (step := by_boxes(cell)):
            return cell.ending(step)
        for literal in view.suspects:
            if cell.case.signs(literal.difference) == POSITIVE | NEGATIVE:
                return _by_cases(cell, lt(0, cell.term(literal.difference)), depth)
        names = frozenset().union(*(literal.difference.variables for literal in view.suspects))
        straight = (e for e in signs.weak_bounds(cell, names.intersection(POINT_VARIABLES)) if e.size <= _STRAIGHT)
        if edge := next(straight, None):
            return _by_cases(cell, edge, depth)  # a formula may lose its limit there
        for tactic in cell.search.tactics:
            if proof := tactic(cell, depth, refute):
                return proof
        if proof := in_new_coordinates(cell, names, depth, refute):
            return proof
        for move in moves(cell, depth):
            if edge := next(signs.weak_bounds(cell, frozenset([move.name])), None):
                return _by_cases(cell, edge, depth)  # a move starts off the walls
            if proof := attempt(cell, move, depth, refute):
                return proof
        if cell.search.effort and (edge := next(signs.weak_bounds(cell, names), None)):
            return _by_cases(cell, edge, depth)
    return None


def _by_given_lemmas(cell: Cell) -> Proof | None:
    """One instance at a time, and then the likeliest few together."""
    if not cell.search.memory.given or cell.has_cited or not cell.first_time("given"):
        return None
    targets = [*cell.active(cell.goals), *(cell.term(literal.difference) for literal in cell.view.suspects)]
    found = instances(cell.search.memory.given, targets)
    found = [each for each in found if not any(cell.case.residue(premise) is FALSE for premise in each.premises)]
    for group in [*([each] for each in found), *(found[:count] for count in _TOGETHER if count <= len(found))]:
        child = cell.fork(*(each.statement for each in group))
        child.is_crucial, child.has_cited = False, True
        if proof := refute(child, 0):
            return [*cell.steps, *(each.step for each in group), *proof]
    return None
