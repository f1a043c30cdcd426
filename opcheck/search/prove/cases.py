"""Tactics that only choose how to start on cases, or where to split. The main loop does the rest."""

from opcheck.search.prove import polynomial
from opcheck.search.prove.branch import DEAD_END, Branch, Outcome
from opcheck.search.prove.signs import weak_bounds
from opcheck.verifier.checker import DEFAULT_DEGREE, MAX_DEGREE
from opcheck.verifier.normal import NEGATIVE, POSITIVE
from opcheck.verifier.term import POINT_VARIABLES, Term, lt, subterms

_STRAIGHT = 6  # nodes in an equation such as x - x2 = 0
_WIDER_DEGREES = (1, 12)


def by_cases(branch: Branch, depth: int) -> Outcome:
    return branch.search.opening(degrees(branch)[0]).refute(depth)


def by_cases_alone(branch: Branch, depth: int) -> Outcome:
    """With no calculus."""
    return by_cases(branch, 0)


def in_other_degrees(branch: Branch, depth: int) -> Outcome:
    """Whether a power is multiplied out or kept as an atom decides which cancellations are seen."""
    _, *others = dict.fromkeys([*degrees(branch), *(_WIDER_DEGREES if branch.search.effort else ())])
    return next(filter(None, (branch.search.opening(degree).refute(depth) for degree in others)), None)


def degrees(branch: Branch) -> list[int]:
    return [1, DEFAULT_DEGREE] if _has_power_of_root(branch.search.claim.statement) else [DEFAULT_DEGREE]


def _has_power_of_root(statement: Term) -> bool:
    """Multiplying such a power out hides the cancellation that generated operators rest on."""
    powers = [t for t in subterms(statement) if t.op == "pow" and t.args[1].op == "num"]
    roots = {t for t in powers if not t.args[1].is_integer}
    return any(not roots.isdisjoint(subterms(t.args[0])) for t in powers)


def by_z3(branch: Branch, depth: int) -> Outcome:
    """The whole claim in one question."""
    hypotheses = list(dict.fromkeys((*branch.given, *branch.goals)))
    step = polynomial.decide(branch.search, hypotheses, MAX_DEGREE, scale=10, engines=("nlsat", "smt"))
    return branch.ending(step) if step else None


def by_either_sign(branch: Branch, depth: int) -> Outcome:
    """What is only known not to be 0 is positive or negative."""
    for literal in branch.conditions.suspects:
        if branch.case.signs(literal.difference) == POSITIVE | NEGATIVE:
            return branch.split(lt(0, branch.term(literal.difference)), depth) or DEAD_END
    return None


def apart_on_a_straight_edge(branch: Branch, depth: int) -> Outcome:
    """A formula may lose its limit there."""
    edges = weak_bounds(branch, branch.conditions.suspected_variables.intersection(POINT_VARIABLES))
    edge = next((edge for edge in edges if edge.size <= _STRAIGHT), None)
    return (branch.split(edge, depth) or DEAD_END) if edge else None


def apart_on_any_edge(branch: Branch, depth: int) -> Outcome:
    edge = next(weak_bounds(branch, branch.conditions.suspected_variables), None)
    return branch.split(edge, depth) if edge else None
