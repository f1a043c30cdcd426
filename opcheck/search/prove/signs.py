"""Quick sign lemmas: peel, order the atoms among themselves, and leave the polynomial rest to Z3."""

import itertools
import operator
from collections.abc import Collection, Iterable, Iterator
from functools import partial, reduce

from opcheck.search.prove import polynomial
from opcheck.search.prove.cell import Cell, Literal
from opcheck.search.prove.cloud import Bits
from opcheck.search.prove.peel import peel
from opcheck.search.prove.shapes import as_product, atoms_of, base_and_exponent, height, varies_in_sign
from opcheck.verifier.algebra import ONE, Atom, Factor, Product, atom, constant, monomial_product
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import ANY, HALF, NULL, PI, Signs, Stuck
from opcheck.verifier.term import POINT_VARIABLES, Term

_MAX_RELATIONS = 40
_MAX_NESTING = 7


def positive(cell: Cell, product: Product, weakly: bool = False) -> bool:
    cell.search.nesting += 1
    for factor in cell.unsigned(product) if cell.search.nesting <= _MAX_NESTING else ():
        learn_sign(cell, factor)
    cell.search.nesting -= 1
    return cell.case.signs(product) <= ({0, 1} if weakly else {1})


def normalised(cell: Cell, term: Term, room: int = 3) -> Product | None:
    """The normal form, after learning the signs that stand in its way."""
    while True:
        try:
            return cell.case.form(term)
        except Stuck as stuck:
            before, blocking = cell.case, stuck.condition
            if (
                room
                and blocking.op in SIGNS
                and (difference := normalised(cell, blocking.args[0] - blocking.args[1], room - 1)) is not None
            ):
                positive(cell, difference)
            if cell.case is before:
                return None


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


def is_guilty(cell: Cell, factor: Factor) -> bool:
    """Whether the samples contradict what the cell says of this factor."""
    seen, known = cell.expected(factor.product), cell.case.factor_signs(factor)
    return seen is not None and seen not in known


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
    for focus in widening(cell, {factor: ANY - signs}):
        if cell.case.absurd or cell.case.factor_signs(factor) <= signs:
            return True
        if step := polynomial.contradiction(cell, focus, Literal(factor.product, ANY - signs)):
            cell.have(lemma, [step])
            return True
    return False


def contradiction(cell: Cell) -> dict[str, object] | None:
    """A step that closes the cell, if signs and polynomial arithmetic are enough."""
    view = cell.view
    literals = view.suspects or [literal for literal in view.plain if literal.signs == NULL] or view.plain
    found = [f for literal in literals for f in cores(cell, literal.difference)]
    guilty = [f for f in found if is_guilty(cell, f)]
    targets = {f: cell.case.factor_signs(f) for f in guilty or found}
    for focus in widening(cell, targets, literals):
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


def _with_signs(sides: tuple[Bits, Bits], signs: Collection[int]) -> Bits:
    return sides[0] * (1 in signs) | sides[1] * (-1 in signs)


def needed_walls(cell: Cell, target: Factor, denied: Collection[int]) -> list[Factor]:
    """The fewest of the cell's bounds that keep the samples from giving the target one of these signs."""
    cloud, met = cell.search.cloud, {}
    for literal in cell.view.plain:
        for factor in cores(cell, literal.difference):
            if (signs := cell.case.factor_signs(factor)) != ANY:
                met[factor] = ~_with_signs(cloud.sides(factor.product), [-sum(signs)])
    offending = _with_signs(cloud.sides(target.product), denied)
    for wall in sorted(met, key=lambda f: (f.variables <= target.variables, -len(f.key))):
        others = [points for other, points in met.items() if other is not wall]
        in_range = not wall.variables.intersection(POINT_VARIABLES)  # the samples never leave the range
        if not in_range and not reduce(operator.and_, others, offending):
            del met[wall]
    return list(met)


def widening(cell: Cell, targets: dict[Factor, Signs], literals: Iterable[Literal] = ()) -> Iterator[frozenset[Atom]]:
    """Ever larger sets of atoms with which to deny the targets these signs. Few atoms make a question easy for Z3."""
    own = _atoms(targets)
    relate(cell, own, list(targets))
    yield frozenset(own)
    walls = [wall for target, signs in targets.items() for wall in needed_walls(cell, target, signs)]
    radicands = [f for each in own if each.root for f, _ in each.root[1].powers]
    wider = _atoms([*targets, *radicands, *walls, *cell.zeros()])
    if len(wider) > len(own):
        relate(cell, wider, [])
        yield frozenset(wider)
    unpeeled = [f for literal in literals for f in layers(cell, literal.difference)]
    for factor in (f for f in unpeeled if not set(wider).issuperset(f.atoms)):
        atoms = list(dict.fromkeys([*factor.atoms, *(a for a in wider if not height(a))]))
        relate(cell, atoms, [factor])
        yield frozenset(atoms)
    everything = _atoms(
        [*targets, *radicands, *walls, *(f for each in cell.view.plain for f in cores(cell, each.difference))]
    )
    everything = [a for a in everything if a in wider or cell.search.effort or not height(a)]
    if len(everything) > len(wider):  # samples can't see what a thin case or an edge needs
        relate(cell, everything, [])
        yield frozenset(everything)
    if cell.search.effort and literals:
        yield frozenset([*wider, *_with_more_facts(cell, own)])


def _with_more_facts(cell: Cell, atoms: list[Atom]) -> list[Atom]:
    """State tangent bounds and doubling formulas, and return the atoms that they bring in."""
    more = []
    for each in (a for a in atoms if height(a) and a.argument):
        inner = as_product(each) if each.op == "log" else each.argument or ONE
        if each.op in ("exp", "log") and not each.root:
            cell.fact("exp tangent", inner)
            cell.fact("exp tangent", -inner)
        elif each.op == "sin":
            cell.fact("sin tangent", inner)
        more += atoms_of(each.argument or ONE)
    for half, whole in itertools.permutations(atoms, 2):
        if half.argument and whole.argument == half.argument + half.argument and {half.op, whole.op} <= {"sin", "cos"}:
            cell.fact("sin of sum", half.argument + PI * HALF * constant(whole.op == "cos"), half.argument)
            more += [a for op in ("sin", "cos") for a in atoms_of(atom(op, half.argument))]
        elif half.argument and whole.argument == half.argument + half.argument and half.op == whole.op == "exp":
            cell.fact("exp of sum", half.argument, half.argument)
    relate(cell, list(dict.fromkeys(more)), [])
    return more


def _atoms(factors: Iterable[Factor]) -> list[Atom]:
    return list(dict.fromkeys(a for factor in factors for a in factor.atoms))


def relate(cell: Cell, atoms: list[Atom], factors: list[Factor]) -> None:
    """Learn how the transcendental atoms lie to 0, to 1 and to each other."""
    for each in atoms:
        if each.op in ("asin", "atan") and each.argument and each.variables:
            cell.fact(f"{each.op} range", each.argument)
    for difference in itertools.islice(relations(cell, atoms, factors), _MAX_RELATIONS):
        for factor in cell.unsigned(difference):
            if cell.expected(factor.product) is not None and (inner := simpler(cell, factor)) is not None:
                positive(cell, inner)


def relations(cell: Cell, atoms: list[Atom], factors: list[Factor]) -> Iterator[Product]:
    varying = [a for a in atoms if height(a)]
    for each in varying:
        if each.op != "exp":
            yield as_product(each)
        if each.op in ("exp", "sin", "cos"):
            yield as_product(each) - ONE
        if (power := base_and_exponent(each)) and set(atoms_of(power[0])) <= set(atoms):
            yield as_product(each) ** (cell.expected(power[1]) or 1) - power[0]
    for a, b in itertools.combinations(atoms, 2):
        if a.op == b.op and a.argument is not None and (height(a) or height(b)):
            yield as_product(a) - as_product(b)
    for factor in factors:
        parts = [tuple(power for power in monomial if power[0].op == "exp") for monomial, _ in factor.monomials]
        for u, v in itertools.combinations(dict.fromkeys(parts), 2):
            ratio = monomial_product(u) / monomial_product(v)
            if len({cell.expected(f.product - ONE) == (1 if k > 0 else -1) for f, k in ratio.powers}) > 1:
                yield ratio - ONE  # otherwise each atom's side of 1 says as much


def weak_bounds(cell: Cell, names: frozenset[str]) -> Iterator[Term]:
    """For each bound on these variables that may be attained, the equation which says that it is."""
    for literal in cell.view.plain:
        for factor in cell.unsigned(literal.difference):
            if factor.variables & names and len(signs := cell.case.factor_signs(factor)) == 2 and 0 in signs:
                yield cell.saying(factor.product, NULL)
