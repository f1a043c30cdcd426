"""Where a formula may change its behaviour: guard boundaries, kinks, poles, and the centres of bumps."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, islice
from typing import NamedTuple

from flint import arb

from opcheck.search.refute import precise, roots
from opcheck.symbolic.rationals import Exact, from_term, to_point
from opcheck.symbolic.solving import every_root
from opcheck.verifier.term import COMPARISONS, ONE, ZERO, Term, make, substitute, subterms, var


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
    if term.op in COMPARISONS:
        yield term.args
    elif term.op in ("min", "max"):
        yield from islice(combinations(term.args, 2), 20)
    elif term.op == "add":
        yield term, ZERO
    elif term.op == "tan":
        yield make("cos", *term.args), ZERO
    elif term.op in ("asin", "acos"):
        yield make("abs", *term.args), ONE
    elif term.op in ("div", "pow", "log", "abs", "exp", "tanh", "atan"):
        inner = term.args[term.op == "div"]
        if inner.op != "var":
            yield inner, ZERO


def solve(switch: Switch, name: str, place: Mapping[str, Exact], bounded: bool = True) -> list[Exact]:
    """The values of one variable at which the sides meet or come closest, with the others held still.

    The numeric search covers [0, 1] if `bounded`, and else the whole line.
    """
    others = {other: place[other] for other in switch.variables if other != name}
    if formulas := _solved(switch, name):
        fixed = to_point(others)
        values = (from_term(substitute(formula, fixed)) for formula in formulas)
        if found := [value for value in values if value is not None]:
            return found
    return [*roots.along_line(switch.gap, name, others, precise.constant_bits(*switch), bounded)]


@lru_cache(maxsize=4096)
def _solved(switch: Switch, name: str) -> tuple[Term, ...]:
    return tuple(every_root(*switch, var(name))[:4])
