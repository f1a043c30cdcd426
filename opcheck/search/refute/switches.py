"""Where a formula may change its behaviour: guard boundaries, kinks, poles, and the centres of bumps.

A switch is a term that is 0 at such places.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, islice, product

from opcheck.search.refute import roots
from opcheck.symbolic import solving
from opcheck.symbolic.rationals import Exact, bits, from_term, rational, tenth, to_point
from opcheck.verifier.term import COMPARISONS, PI, POINT_VARIABLES, ZERO, Term, make, substitute, subterms, var


@lru_cache(maxsize=256)
def switches(term: Term, only_comparisons: bool = False) -> tuple[Term, ...]:
    parts = (part for part in subterms(term) if part.op in COMPARISONS or not only_comparisons)
    return tuple(dict.fromkeys(switch for part in parts for switch in _own_switches(part) if switch.variables))


def _own_switches(term: Term) -> Iterator[Term]:
    if term.op in (*COMPARISONS, "min", "max"):
        pairs = islice(combinations(term.args, 2), 20)
        yield from (a if b is ZERO else b if a is ZERO else a - b for a, b in pairs if a is not b)
    elif term.op == "add":
        yield term
    elif term.op == "tan":
        yield make("cos", *term.args)
    elif term.op in ("asin", "acos"):
        yield make("abs", *term.args) - 1
    elif term.op in ("div", "pow", "log", "abs", "exp", "tanh", "atan") and term.args[term.op == "div"].op != "var":
        yield term.args[term.op == "div"]


def solve(switch: Term, name: str, place: Mapping[str, Exact]) -> list[Exact]:
    """The values of one variable at which a switch is 0 or comes closest, with the others held still."""
    others = {other: place[other] for other in switch.variables - {name}}
    angles = [t.args[0] for t in subterms(switch) if t.op in ("sin", "cos", "tan") and name in t.variables]
    values = exact = _in_closed_form(switch, name, others)
    if angles or not exact:
        found = roots.along_line(switch, name, others)
        # Formulas give two roots of a wave. Another may lie where an angle is a simple multiple of pi.
        for angle, root in product(angles, found):
            if (turns := from_term(substitute(angle / PI, to_point({**others, name: root})))) is not None:
                exact += _in_closed_form(angle - rational(turns).limit_denominator(12) * PI, name, others)
        twins = {r: v for r in found for v in exact if bits(r) > 40 and abs(rational(v) - r) < abs(r) * tenth(25)}
        values = [twins.get(root, root) for root in found] or exact
    return [value for value in dict.fromkeys(values) if name not in POINT_VARIABLES or 0 <= rational(value) <= 1]


def _in_closed_form(switch: Term, name: str, others: Mapping[str, Exact]) -> list[Exact]:
    values = (from_term(substitute(formula, to_point(others))) for formula in _formulas(switch, name))
    return [value for value in values if value is not None]


@lru_cache(maxsize=4096)
def _formulas(switch: Term, name: str) -> list[Term]:
    return solving.roots(switch, ZERO, var(name))[:4]
