"""Inequalities that tie a goal's atoms to each other: for a product M of its powers, those between M and log(M)."""

import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from opcheck.search.prove.arguments.lemmas import searched
from opcheck.search.prove.branch import Branch
from opcheck.search.prove.signs import positive
from opcheck.symbolic.atoms import as_product, atoms_of, base_and_exponent, nested
from opcheck.verifier.algebra import ONE, ZERO, Factor, Product, constant, total
from opcheck.verifier.term import Z, all_of, le, lt, make

_MAX_BASES, _FEW_BASES = 6, 4
_LOG = make("log", Z)
_SECOND_ORDER = all_of(le(_LOG * (Z + 1), 2 * (Z - 1)), le(Z * Z - 1, 2 * Z * _LOG))  # for 0 < z <= 1


class Estimate(NamedTuple):
    """Where the samples show that `gap` is not negative, `state` adds the reason to a branch."""

    gap: Product
    state: Callable[[Branch], object] = lambda _: None


class Power(NamedTuple):
    value: Product
    logarithm: Product
    weight: int = 1  # its number of factors

    @property
    def reciprocal(self) -> "Power":
        return Power(self.value**-1, -self.logarithm, self.weight)


def powers(branch: Branch, goal: Product) -> Iterator[Power]:
    """Short products of the goal's exponentials and of what it takes the logarithm of; one of two reciprocals."""
    found: dict[Product, Product] = {}
    for each in dict.fromkeys([*atoms_of(goal), *nested(goal)]):
        if each.op == "exp" and each.argument and each.variables and not (each.root and each.root[0] == 2):
            found[as_product(each)] = each.argument
        elif each.op == "log" and each.argument and each.variables and branch.sign(each.argument) == 1:
            found[each.argument] = as_product(each)
    present = set(atoms_of(goal))
    context = [goal, *(each.difference for each in branch.conditions.plain)]
    sums = [f for product in context for f, _ in product.powers if len(f.atoms) > 1 and present.issuperset(f.atoms)]
    near = [_as_it_occurs(sums, *pair) for pair in found.items() if any(map(present.issuperset, map(atoms_of, pair)))]
    signed = [(base, k) for base in near[:_MAX_BASES] for k in (1, -1)]
    for weight in (1, 2, 3) if len(near) <= _FEW_BASES or branch.search.effort else (1, 2):
        for chosen in itertools.combinations_with_replacement(signed, weight):
            distinct = {base for base, _ in chosen}
            if chosen[0][1] == 1 and len(distinct) == len(set(chosen)) and (weight == 1 or len(distinct) > 1):
                value = reduce(Product.__mul__, (base.value**k for base, k in chosen))
                if value.variables:
                    yield Power(value, total(tuple(constant(k) * base.logarithm for base, k in chosen)), weight)


def _as_it_occurs(sums: list[Factor], value: Product, logarithm: Product) -> Power:
    """Where the goal and its hypotheses have x only as x**2, the bounds that are tight are those on x**2."""
    monomials = (monomial for factor in sums for monomial, _ in factor.monomials)
    unit = math.gcd(*(k for monomial in monomials for each, k in monomial if each is value.lone_atom)) or 1
    return Power(value**unit, constant(unit) * logarithm)


def learn_side(power: Power, branch: Branch) -> None:
    """On which side of 1 the power lies."""
    positive(branch, power.logarithm)
    branch.fact("exp", power.logarithm, ZERO)
    positive(branch, power.value - ONE)


def estimates(power: Power) -> Iterator[Estimate]:
    for each in (power, power.reciprocal):
        value, logarithm, weight = each
        yield from (Estimate(gap, partial(learn_side, each)) for gap in (-logarithm, ONE - value))
        if weight <= 2:
            yield Estimate(total((value, -ONE, -logarithm)), partial(_tangent, logarithm))
            finer = partial(_second_order, each)
            yield Estimate(constant(2) * (value - ONE) - logarithm * (value + ONE), finer)
            yield Estimate(logarithm - constant(Fraction(1, 2)) * (value - value**-1), finer)


def by_whole_powers(branch: Branch, goal: Product) -> Iterator[Estimate]:
    """A quotient to a fractional power lies between that with the next whole exponent, and 1."""
    atoms = [(a, a.argument) for a in atoms_of(goal) if a.argument and a.variables and base_and_exponent(a)]
    for (a, first), (b, second) in itertools.permutations(atoms, 2):
        if (exponent := first.coefficient) == second.coefficient and exponent.denominator > 1:
            whole = constant(math.ceil(exponent) / exponent) * (first - second)
            if lower := branch.form(make("exp", branch.term(whole))):
                yield Estimate(as_product(a) / as_product(b) - lower, partial(_in_order, first - second, whole))


def _in_order(first: Product, second: Product, branch: Branch) -> None:
    positive(branch, first)
    branch.fact("exp", first, second)


def _tangent(logarithm: Product, branch: Branch) -> None:
    branch.fact("exp tangent", logarithm)


def _second_order(power: Power, branch: Branch) -> None:
    learn_side(power, branch)
    cited = searched(branch.search, [lt(0, Z), le(Z, 1)], _SECOND_ORDER).at({Z: branch.term(power.value)})
    branch.cite(cited.step(), cited.statement)
