"""Quick sign lemmas: peel, order the atoms among themselves, and leave the polynomial rest to Z3."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial

from opcheck.formula.term import Term, negate
from opcheck.kernel.algebra import ONE, Atom, Factor, Product, monomial_product
from opcheck.kernel.normal import NULL, Signs
from opcheck.search.prove import polynomial
from opcheck.search.prove.cell import Cell, Literal
from opcheck.search.prove.peel import peel
from opcheck.search.prove.shapes import as_product, atoms_of, base_and_exponent, height, varies_in_sign

_MAX_RELATIONS = 40


def positive(cell: Cell, product: Product, weakly: bool = False) -> bool:
    for factor in cell.unsigned(product):
        learn_sign(cell, factor)
    return cell.case.signs(product) <= ({0, 1} if weakly else {1})


def simpler(cell: Cell, factor: Factor) -> Product | None:
    return peel(cell, factor, partial(positive, cell))


def cores(cell: Cell, product: Product) -> list[Factor]:
    """The factors that are left when a product is peeled as far as it goes."""
    found = []
    for factor, _ in product.powers:
        if varies_in_sign(factor):
            inner = simpler(cell, factor)
            found += [factor] if inner is None else cores(cell, inner)
    return list(dict.fromkeys(found))


def learn_sign(cell: Cell, factor: Factor) -> None:
    """Prove the sign that the samples show, strictly if possible."""

    def settled() -> bool:
        return cell.case.absurd or len(cell.case.factor_signs(factor)) == 1

    if settled() or not cell.first_time("sign", factor):
        return
    cell.search.spend()
    if (sign := cell.expected(factor.product)) is None:
        return
    if (inner := simpler(cell, factor)) is not None:
        positive(cell, inner)
        if settled() or cell.case.factor_signs(factor) == {0, sign}:
            return
    for signs in [frozenset({sign}), frozenset({0, sign})] if sign else [NULL]:
        if cell.case.absurd or cell.case.factor_signs(factor) <= signs or _by_algebra(cell, factor, signs):
            return


def _by_algebra(cell: Cell, factor: Factor, signs: Signs) -> bool:
    lemma = cell.saying(factor.product, signs)
    for focus in widening(cell, [factor], cell.view.plain):
        if cell.case.absurd or cell.case.factor_signs(factor) <= signs:
            return True
        if step := polynomial.contradiction(cell, focus, negate(lemma)):
            cell.have(lemma, [step])
            return True
    return False


def contradiction(cell: Cell) -> dict[str, object] | None:
    """A step that closes the cell, if signs and polynomial arithmetic are enough."""
    view = cell.view
    literals = view.suspects or [literal for literal in view.plain if literal.signs == NULL] or view.plain
    targets = [f for literal in literals for f in cores(cell, literal.difference)]
    for focus in widening(cell, targets, [*view.plain, *view.suspects], literals):
        if cell.case.absurd:
            break
        if step := polynomial.contradiction(cell, focus):
            return step
    return {"rule": "evident"} if cell.case.absurd else None


def layers(cell: Cell, product: Product) -> list[Factor]:
    """The factors of a product, and all those that they are peeled to."""
    found = [f for f, _ in product.powers if varies_in_sign(f)]
    for factor in found:
        inner = simpler(cell, factor)
        found += [f for f in layers(cell, inner) if f not in found] if inner is not None else ()
    return found


def widening(
    cell: Cell, targets: list[Factor], around: list[Literal], unpeeled: Iterable[Literal] = ()
) -> Iterator[frozenset[Atom]]:
    """Ever larger sets of atoms to reason about. Few atoms make a question easy for Z3, so those come first."""
    own = list(dict.fromkeys(a for factor in targets for a in factor.atoms))
    relate(cell, own, targets)
    yield frozenset(own)
    names = frozenset().union(*(a.variables for a in own))
    near = [literal.difference for literal in around if literal.difference.variables & names]
    bounds = [a for product in near for f in cores(cell, product) for a in f.atoms]
    radicands = [a for each in own if each.root for a in atoms_of(each.root[1])]
    wider = list(dict.fromkeys([*own, *radicands, *bounds]))
    if len(wider) > len(own):
        relate(cell, wider, [])
        yield frozenset(wider)
    for factor in (f for literal in unpeeled for f in layers(cell, literal.difference)):
        if not set(wider).issuperset(factor.atoms):
            atoms = list(dict.fromkeys([*factor.atoms, *(a for a in wider if not height(a))]))
            relate(cell, atoms, [factor])
            yield frozenset(atoms)


def relate(cell: Cell, atoms: list[Atom], factors: list[Factor]) -> None:
    """Learn how the transcendental atoms lie to 0, to 1 and to each other."""
    for each in atoms:
        if each.op in ("asin", "atan") and each.argument and each.variables:
            cell.fact(f"{each.op} range", each.argument)
    for difference in itertools.islice(relations(atoms, factors), _MAX_RELATIONS):
        for factor in cell.unsigned(difference):
            if cell.expected(factor.product) is not None and (inner := simpler(cell, factor)) is not None:
                positive(cell, inner)


def relations(atoms: Iterable[Atom], factors: list[Factor]) -> Iterator[Product]:
    varying = [a for a in atoms if height(a)]
    for each in varying:
        if each.op != "exp":
            yield as_product(each)
        if each.op in ("exp", "sin", "cos"):
            yield as_product(each) - ONE
        if (power := base_and_exponent(each)) and set(atoms_of(power[0])) <= set(atoms):
            yield as_product(each) - power[0]
    for a, b in itertools.combinations(atoms, 2):
        if a.op == b.op and a.argument is not None and (height(a) or height(b)):
            yield as_product(a) - as_product(b)
    for factor in factors:
        parts = [tuple(power for power in monomial if power[0].op == "exp") for monomial, _ in factor.monomials]
        for u, v in itertools.combinations(dict.fromkeys(parts), 2):
            yield monomial_product(u) - monomial_product(v)


def weak_bounds(cell: Cell, names: frozenset[str]) -> Iterator[Term]:
    """For each bound on these variables that may be attained, the equation which says that it is."""
    for literal in cell.view.plain:
        for factor in cell.unsigned(literal.difference):
            if factor.variables & names and len(signs := cell.case.factor_signs(factor)) == 2 and 0 in signs:
                yield cell.saying(factor.product, NULL)
