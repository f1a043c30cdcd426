"""Compare the values of a monotone function by its arguments: trade a factor for a simpler one of the same sign."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from opcheck.search.prove.branch import Branch
from opcheck.symbolic.atoms import as_product, base_and_exponent, binomial, height, rank, tallest, unscaled
from opcheck.verifier.algebra import ONE, ZERO, Atom, Factor, Product, constant, total
from opcheck.verifier.normal import HALF, PI
from opcheck.verifier.term import make

# Tries to learn the sign of each factor of a product, and says whether the product is then known to be positive
# (or, with its second argument set, not negative).
Positive = Callable[[Product, bool], bool]
_MAX_COEFFICIENT = 12


class Peel(NamedTuple):
    facts: tuple[tuple[str, tuple[Product, ...]], ...]
    before: Product  # a multiple of the factor
    after: Product  # has the sign of `before`

    def apply(self, branch: Branch) -> None:
        for name, arguments in self.facts:
            branch.fact(name, *arguments)


def peel(branch: Branch, factor: Factor, positive: Positive) -> Product | None:
    """State the facts that tie a factor's sign to that of a simpler product, and return that product."""
    if factor not in branch.peeled and branch.first_time("peel", factor):
        for each in (a for a in tallest(factor)[:2] if _is_promising(factor, a, branch.search.effort)):
            simpler = [p for p in peels(branch, factor, each, positive) if rank(p.after) < rank(factor.product)]
            if simpler:
                best = min(simpler, key=lambda p: rank(p.after))
                best.apply(branch)
                branch.peeled[factor] = best.before, best.after
                break
    return branch.peeled[factor][1] if factor in branch.peeled else None


def _is_promising(factor: Factor, each: Atom, effort: int) -> bool:
    """Undoing exp takes the logarithm of the other side, which helps only if that side is simple."""
    parts = binomial(factor, each)
    if each.op != "exp" or not parts or (each.root and each.root[0] <= 3):
        return True
    sums = [f for f, _ in (parts[2] / parts[0]).powers if not f.atom and f.variables]
    if any(height(a) >= height(each) for f in sums for a in f.atoms):
        return False
    return bool(effort) or len(sums) <= 1 or height(each) > 2 or all(len(f.variables) == 1 for f in sums)


def peels(branch: Branch, factor: Factor, each: Atom, positive: Positive) -> Iterator[Peel]:
    """The ways to undo one atom of a factor."""
    if not (parts := binomial(factor, each)):
        return
    lead, k, rest = parts
    if not (positive(lead, False) or branch.sign(lead)):
        return
    left, right = as_product(each) ** k, -rest / lead
    if each.op in ("exp", "var"):
        yield from _of_power(branch, each, k, left, right, positive)
    elif k == 1 and each.op == "log":
        yield from _of_logarithm(branch, factor, lead, left, right)
    elif k == 1:
        yield from _of_trigonometric(branch, each, right, positive)


def _through(branch: Branch, name: str, a: Product, b: Product, *exponent: Product) -> Iterator[Peel]:
    op = "pow" if exponent else name
    images = [branch.form(make(op, *map(branch.term, (side, *exponent)))) for side in (a, b)]
    if images[0] is not None and images[1] is not None:
        yield Peel(((name, (a, b, *exponent)),), a - b, images[0] - images[1])


def _of_power(branch: Branch, each: Atom, k: int, left: Product, right: Product, positive: Positive) -> Iterator[Peel]:
    if not positive(right, False):
        return
    power = (None, ONE) if each.op == "var" else base_and_exponent(each)
    if power and (each.op == "exp" or positive(left, False)):
        inverse = unscaled(power[1]) if power[1].powers else ONE
        if positive(inverse, False) or branch.sign(inverse):
            exponent = (power[1] * constant(k * branch.sign(power[1]))) ** -1
            yield from _through(branch, "power", left, right, exponent)
    if each.op == "exp":
        yield from _through(branch, "log", left, right)


def _of_logarithm(branch: Branch, factor: Factor, lead: Product, left: Product, right: Product) -> Iterator[Peel]:
    """Scale so that as many logarithms as possible have small whole coefficients, and take exp."""
    others = [binomial(factor, a) for a in factor.atoms if a.op == "log" and a.variables]
    ratios = [parts[0] / lead for parts in others if parts]
    whole = math.lcm(*(r.coefficient.denominator for r in ratios if not r.powers))
    scale = constant(whole if whole <= _MAX_COEFFICIENT else 1)
    yield from _through(branch, "exp", left * scale, right * scale)


def _of_trigonometric(branch: Branch, each: Atom, right: Product, positive: Positive) -> Iterator[Peel]:
    def within(value: Product, low: Product, high: Product, weakly: bool = True) -> bool:
        return positive(value - low, weakly) and positive(high - value, weakly)

    left, inner, quarter = as_product(each), each.argument or ZERO, PI * HALF
    other = right.lone_atom if abs(right.coefficient) == 1 else None
    if each.op in ("asin", "atan") and other and other.op == each.op and other.argument:
        rival = other.argument * constant(right.coefficient)
        if each.op == "atan" or (within(inner, -ONE, ONE) and within(rival, -ONE, ONE)):
            yield Peel(((each.op, (inner, rival)),), left - right, inner - rival)
    elif each.op in ("asin", "atan"):
        branch.fact(f"{each.op} range", inner)
        if within(right, -quarter, quarter, each.op == "asin"):
            positive(branch.form(make("cos", branch.term(right))) or ONE, False)
            name = each.op[1:]
            if (image := branch.form(make(name, branch.term(right)))) is not None:
                yield Peel(((name, (left, right)),), left - right, inner - image)
    elif each.op in ("sin", "cos"):
        low, high = (-quarter, quarter) if each.op == "sin" else (ZERO, PI)
        for angle in _angles(branch, each.op, right):
            if within(inner, low, high) and within(angle, low, high):
                after = inner - angle if each.op == "sin" else angle - inner
                yield Peel(((each.op, (inner, angle)),), left - right, after)


def _angles(branch: Branch, op: str, value: Product) -> Iterator[Product]:
    """An angle, free of inverse functions, whose sine or cosine is this value."""
    other = value.lone_atom if value.coefficient == 1 else None
    if other and other.op in ("sin", "cos") and other.argument:
        yield other.argument if other.op == op else total((PI * HALF, -other.argument))
    elif not value.variables and (angle := branch.form(make(f"a{op}", branch.term(value)))) is not None:
        yield angle
