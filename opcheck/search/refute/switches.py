"""Where a formula may change its behaviour: guard boundaries, kinks, poles, and the centres of bumps."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, islice, product
from typing import NamedTuple

from flint import arb

from opcheck.search.refute import precise, roots
from opcheck.symbolic import solving
from opcheck.symbolic.rationals import Exact, bits, from_term, rational, tenth, to_point
from opcheck.verifier.term import COMPARISONS, ONE, PI, ZERO, Term, make, substitute, subterms, var


class Switch(NamedTuple):
    """The points at which both sides are equal."""

    left: Term
    right: Term

    @property
    def variables(self) -> list[str]:
        return sorted(self.left.variables | self.right.variables)

    def gap(self, values: precise.Precise) -> arb | None:
        return values.difference(self.left, self.right)


@lru_cache(maxsize=256)
def switches(*terms: Term) -> tuple[Switch, ...]:
    found = (Switch(*sides) for part in subterms(*terms) if part.variables for sides in _own_switches(part))
    return tuple(dict.fromkeys(switch for switch in found if switch.variables and switch.left is not switch.right))


def _own_switches(term: Term) -> Iterator[tuple[Term, ...]]:
    if term.op in (*COMPARISONS, "min", "max"):
        yield from islice(combinations(term.args, 2), 20)
    elif term.op == "add":
        yield term, ZERO
    elif term.op == "tan":
        yield make("cos", *term.args), ZERO
    elif term.op in ("asin", "acos"):
        yield make("abs", *term.args), ONE
    elif term.op in ("div", "pow", "log", "abs", "exp", "tanh", "atan") and term.args[term.op == "div"].op != "var":
        yield term.args[term.op == "div"], ZERO


def solve(switch: Switch, name: str, place: Mapping[str, Exact], bounded: bool = True) -> list[Exact]:
    """The values of one variable at which the sides meet or come closest, with the others held still.

    The numeric search covers [0, 1] if `bounded`, and else the whole line.
    """
    others = {other: place[other] for other in switch.variables if other != name}
    angles = [t.args[0] for t in subterms(*switch) if t.op in ("sin", "cos", "tan") and name in t.variables]
    if (exact := _in_closed_form(switch, name, others)) and not angles:
        return exact
    found = roots.along_line(switch.gap, name, others, precise.constant_bits(*switch), bounded)
    # Formulas give two roots of a wave. Another may lie where an angle is a simple multiple of pi.
    for angle, root in product(angles, found):
        if (turns := from_term(substitute(angle / PI, to_point({**others, name: root})))) is not None:
            exact += _in_closed_form(Switch(angle, rational(turns).limit_denominator(12) * PI), name, others)
    twins = {root: v for root in found for v in exact if abs(rational(v) - root) <= abs(root) * tenth(25)}
    return list(dict.fromkeys(root if bits(root) < 40 else twins.get(root, root) for root in found)) or exact


def _in_closed_form(switch: Switch, name: str, others: Mapping[str, Exact]) -> list[Exact]:
    values = (from_term(substitute(formula, to_point(others))) for formula in _formulas(switch, name))
    return [value for value in values if value is not None]


@lru_cache(maxsize=4096)
def _formulas(switch: Switch, name: str) -> list[Term]:
    return solving.roots(*switch, var(name))[:4]
