"""A claim that compares x with x2 is the sign of a slope in x, and one about a rectangle that of a slope in y too."""

from dataclasses import replace

from opcheck.search.prove.arguments.lemmas import LINEAR
from opcheck.search.prove.branch import DEAD_END, Branch, Outcome
from opcheck.search.prove.cases import degrees
from opcheck.search.prove.signs import normalised, weak_bounds
from opcheck.search.prove.sliding import BARRIER, SURE, Move, attempt, directions, walls_of
from opcheck.symbolic.atoms import atoms_of, binomial, height, rank
from opcheck.verifier.algebra import ONE, Product, atom, constant
from opcheck.verifier.calculus import derivative
from opcheck.verifier.steps import EVIDENT, Cases, Have, Lemma, Proof
from opcheck.verifier.term import HALF, X2, Y2, X, Y, eq, le, lt, negate, substitute, subterms, var


def led_by_slopes(branch: Branch, depth: int) -> Outcome:
    """The search by cases, with the claim's own slopes first, and with bounds for the atoms of what is left."""
    branch.search.is_led_by_slopes = True
    branch.route = tuple(low.name for low, high in ((X, X2), (Y, Y2)) if le(low, high) in branch.given)
    return branch.refute(depth)


def up_a_tower(branch: Branch, depth: int) -> Outcome:
    """Led by slopes, with no root multiplied out."""
    return led_by_slopes(branch.search.opening(degrees(branch)[0]), depth)


def is_about_a_tower(branch: Branch) -> bool:
    """Whether it compares x with x2 under an exponential of a power of a logarithm, which only a slope simplifies."""
    exponents = (t.args[0] for t in subterms(*branch.goals) if t.op == "exp")
    bases = (
        t.args[0] for t in subterms(*exponents) if t.op == "pow" and not t.args[1].is_integer and t.args[1] is not HALF
    )
    return le(X, X2) in branch.given and any(t.op == "log" and t.variables for t in subterms(*bases))


def along_route(branch: Branch, depth: int) -> Outcome:
    if move := _next_move(branch, depth):
        if proof := _by_halfway(branch, move):
            return proof
        if edge := max(weak_bounds(branch, frozenset([move.name])), key=lambda e: len(e.variables), default=None):
            return branch.split(edge, depth) or DEAD_END
        if proof := attempt(branch, move, depth):
            return proof
    had_gap, branch.route = has_gap(branch), ()
    return (branch.refute(depth) or DEAD_END) if had_gap else None  # arithmetic was put off, and gets its turn


def has_gap(branch: Branch) -> bool:
    """Whether a slope is to be taken before arithmetic is tried."""
    doubts = [
        literal.difference for literal in branch.conditions.suspects if branch.route and rank(literal.difference)[0]
    ]
    return any({name, f"{name}2"} <= doubt.variables for name in branch.route for doubt in doubts)


def _next_move(branch: Branch, depth: int) -> Move | None:
    """Close the gap between x and x2, by the slope of the claim's own difference. The harder piece goes first."""
    for literal in branch.conditions.suspects:
        excess = constant(sum(literal.signs)) * literal.difference
        if not excess or not branch.case.signs(excess) <= {0, 1} or _is_lost_guard(branch, excess):
            continue
        names = [name for low in branch.route for name in (low, f"{low}2") if name in excess.variables]
        names = [name for name in names if name in branch.route or len(walls_of(branch, name)) > 2]
        tall = {name: max(height(a) for a in atoms_of(excess) if name in a.variables) for name in names}
        for name in sorted(names, key=lambda name: (name[0], -tall[name])):
            slope = normalised(branch, derivative(branch.term(excess), name, branch.case.degree))
            direction = 1 if name in branch.route else -1
            for kind, way in directions(branch, name, excess, slope, True) if slope is not None else ():
                if way == direction and kind <= (BARRIER if name in branch.route else SURE):
                    return Move((), name, excess, direction, depth, kind)
    return None


def _is_lost_guard(branch: Branch, excess: Product) -> bool:
    """Whether it denies at x2 a guard that holds at x. The claim's slope has its sign only where the guard holds."""
    lows = [low for low in branch.route if excess.variables & {low, f"{low}2"} == {f"{low}2"}]
    forms = (branch.form(substitute(branch.term(excess), {f"{low}2": var(low)})) for low in lows)
    return any(form and branch.sign(form) == -1 for form in forms)


def _by_halfway(branch: Branch, move: Move) -> Proof | None:
    """No slide starts on a wall, so one from 1 downwards is two: from a point halfway down, and from there up to 1."""
    name, value = move.name, atom("var", name=move.name)
    if move.direction > 0 or branch.case.signs(ONE - value) != {0, 1} or branch.sign(move.excess) != 1:
        return None
    letter = atoms_of(value)[0]
    walls = [wall for wall in walls_of(branch, name) if [a for a in atoms_of(wall) if name in a.variables] == [letter]]
    lines = [parts for wall in walls if (parts := binomial(wall.powers[0][0], letter)) and parts[1] == 1]
    if not (low := next((-rest / lead for lead, _, rest in lines if rest.variables), None)):
        return None
    excess, top = branch.term(move.excess), eq(var(name), 1)
    at_top, halfway = substitute(excess, {name: 1}), {name: (branch.term(low) + 1) / 2}
    plain = [branch.saying(*literal) for literal in branch.conditions.plain]
    given = tuple(dict.fromkeys([*plain, lt(branch.term(low), var(name)), lt(var(name), 1)]))
    if not all(map(branch.case.entails, given[:-1])):
        return None  # the caller splits off the lower edge first
    steps = []
    for claim, route in ((le(excess, 0), branch.route), (le(at_top, excess), (name,))):
        part = Branch(branch.search, given, (negate(claim),))
        part.route = route
        if not (proof := part.refute(move.depth)):
            return None
        steps.append(Lemma(list(given), claim, proof, {}))
    edge = branch.fork(top)
    edge.substitute(name, top.args[1])
    for premise in (substitute(condition, halfway) for condition in given):
        if not (proof := edge.denying(premise).refute(move.depth - 1)):
            return None
        edge.have(premise, proof)
    moved = [replace(step, at=halfway) for step in steps]
    return branch.ending(Cases(top, [*edge.steps, Have(lt(0, at_top), [EVIDENT]), *moved, LINEAR], [steps[0], EVIDENT]))
