"""A claim that compares x with x2 is the sign of a slope in x, and one about a rectangle that of a slope in y too."""

from opcheck.search.prove.arguments.lemmas import LINEAR, have
from opcheck.search.prove.cell import Cell, Refute
from opcheck.search.prove.shapes import atoms_of, binomial, height, rank
from opcheck.search.prove.signs import normalised
from opcheck.search.prove.sliding import BARRIER, SURE, Move, directions, walls_of
from opcheck.verifier.algebra import ONE, Product, atom, constant
from opcheck.verifier.calculus import derivative
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, Proof
from opcheck.verifier.printer import show
from opcheck.verifier.term import eq, le, lt, negate, substitute, var

_EVIDENT = {"rule": "evident"}


def has_gap(cell: Cell) -> bool:
    """Whether a slope is to be taken before arithmetic is tried."""
    doubts = [literal.difference for literal in cell.view.suspects if cell.route and rank(literal.difference)[0]]
    return any({name, f"{name}2"} <= doubt.variables for name in cell.route for doubt in doubts)


def along_route(cell: Cell, depth: int) -> Move | None:
    """Close the gap between x and x2, by the slope of the claim's own difference. The harder piece goes first."""
    for literal in cell.view.suspects:
        excess = constant(sum(literal.signs)) * literal.difference
        if not excess or not cell.case.signs(excess) <= {0, 1} or _is_lost_guard(cell, excess):
            continue
        names = [name for low in cell.route for name in (low, f"{low}2") if name in excess.variables]
        names = [name for name in names if name in cell.route or len(walls_of(cell, name)) > 2]
        tall = {name: max(height(a) for a in atoms_of(excess) if name in a.variables) for name in names}
        for name in sorted(names, key=lambda name: (name[0], -tall[name])):
            slope = normalised(cell, derivative(cell.term(excess), name, cell.case.degree))
            direction = 1 if name in cell.route else -1
            for kind, way in directions(cell, name, excess, slope, True) if slope is not None else ():
                if way == direction and kind <= (BARRIER if name in cell.route else SURE):
                    return Move((), name, excess, direction, depth, kind)
    return None


def _is_lost_guard(cell: Cell, excess: Product) -> bool:
    """Whether it denies at x2 a guard that holds at x. The claim's slope has its sign only where the guard holds."""
    lows = [low for low in cell.route if excess.variables & {low, f"{low}2"} == {f"{low}2"}]
    forms = (cell.form(substitute(cell.term(excess), {f"{low}2": var(low)})) for low in lows)
    return any(form and cell.sign(form) == -1 for form in forms)


def by_halfway(cell: Cell, move: Move, refute: Refute) -> Proof | None:
    """No slide starts on a wall, so one from 1 downwards is two: from a point halfway down, and from there up to 1."""
    name, value = move.name, atom("var", name=move.name)
    if move.direction > 0 or cell.case.signs(ONE - value) != {0, 1} or cell.sign(move.excess) != 1:
        return None
    letter = atoms_of(value)[0]
    walls = [wall for wall in walls_of(cell, name) if [a for a in atoms_of(wall) if name in a.variables] == [letter]]
    lines = [parts for wall in walls if (parts := binomial(wall.powers[0][0], letter)) and parts[1] == 1]
    if not (low := next((-rest / lead for lead, _, rest in lines if rest.variables), None)):
        return None
    excess, top = cell.term(move.excess), eq(var(name), 1)
    at_top, halfway = substitute(excess, {name: 1}), {name: (cell.term(low) + 1) / 2}
    plain = [cell.saying(*literal) for literal in cell.view.plain]
    given = tuple(dict.fromkeys([*plain, lt(cell.term(low), var(name)), lt(var(name), 1)]))
    if not all(map(cell.case.entails, given[:-1])):
        return None  # the caller splits off the lower edge first
    steps = []
    for claim, route in ((le(excess, 0), cell.route), (le(at_top, excess), (name,))):
        part = Cell(cell.search, Case((*given, negate(claim)), DEFAULT_DEGREE), given, (negate(claim),))
        part.route = route
        if not (proof := refute(part, move.depth)):
            return None
        steps.append({"rule": "lemma", "given": list(map(show, given)), "claim": show(claim), "proof": proof})
    edge = cell.fork(top)
    edge.substitute(name, top.args[1])
    for premise in (substitute(condition, halfway) for condition in given):
        if not (proof := refute(edge.denying(premise), move.depth - 1)):
            return None
        edge.have(premise, proof)
    at = {name: show(halfway[name])}
    yes = [*edge.steps, have(lt(0, at_top), [_EVIDENT]), *({**step, "at": at} for step in steps), LINEAR]
    no = [{**steps[0], "at": {}}, _EVIDENT]
    return cell.ending({"rule": "cases", "on": show(top), "yes": yes, "no": no})
