"""Quick sign lemmas: peel, order the atoms among themselves, and leave the polynomial rest to Z3."""

import itertools
import operator
from collections.abc import Collection, Iterable, Iterator
from functools import partial, reduce

from opcheck.search.prove import polynomial
from opcheck.search.prove.branch import Branch, Literal
from opcheck.search.prove.peel import peel
from opcheck.search.samples import Bits
from opcheck.symbolic.atoms import as_product, atoms_of, base_and_exponent, height, varies_in_sign
from opcheck.verifier.algebra import ONE, Atom, Factor, Product, atom, constant, monomial_product
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import ANY, HALF, NULL, PI, Signs, Stuck
from opcheck.verifier.steps import EVIDENT, Step
from opcheck.verifier.term import POINT_VARIABLES, Term

_MAX_RELATIONS = 40
_MAX_NESTING = 7


def positive(branch: Branch, product: Product, weakly: bool = False) -> bool:
    branch.search.nesting += 1
    for factor in branch.unsigned(product) if branch.search.nesting <= _MAX_NESTING else ():
        learn_sign(branch, factor)
    branch.search.nesting -= 1
    return branch.case.signs(product) <= ({0, 1} if weakly else {1})


def normalised(branch: Branch, term: Term, room: int = 3) -> Product | None:
    """The normal form, after learning the signs that stand in its way."""
    while True:
        try:
            return branch.case.form(term)
        except Stuck as stuck:
            before, blocking = branch.case, stuck.condition
            if (
                room
                and blocking.op in SIGNS
                and (difference := normalised(branch, blocking.args[0] - blocking.args[1], room - 1)) is not None
            ):
                positive(branch, difference)
            if branch.case is before:
                return None


def simpler(branch: Branch, factor: Factor) -> Product | None:
    return peel(branch, factor, partial(positive, branch))


def cores(branch: Branch, product: Product) -> list[Factor]:
    """The factors that are left when a product is peeled as far as it goes."""
    found = []
    for factor, _ in product.powers:
        if varies_in_sign(factor):
            inner = simpler(branch, factor)
            found += [factor] if inner is None else cores(branch, inner)
    return list(dict.fromkeys(found))


def is_guilty(branch: Branch, factor: Factor) -> bool:
    """Whether the samples contradict what the branch says of this factor."""
    seen, known = branch.expected(factor.product), branch.case.factor_signs(factor)
    return seen is not None and seen not in known


def learn_sign(branch: Branch, factor: Factor) -> None:
    """Prove the sign that the samples show, strictly if possible."""

    def settled() -> bool:
        return branch.case.absurd or len(branch.case.factor_signs(factor)) == 1

    if settled() or not branch.first_time("sign", factor):
        return
    branch.spend()
    if (sign := branch.expected(factor.product)) is None:
        return
    if (inner := simpler(branch, factor)) is not None:
        positive(branch, inner)
        if settled() or branch.case.factor_signs(factor) == {0, sign}:
            return
    for signs in [frozenset({sign}), frozenset({0, sign})] if sign else [NULL]:
        if branch.case.absurd or branch.case.factor_signs(factor) <= signs or _by_algebra(branch, factor, signs):
            return


def _by_algebra(branch: Branch, factor: Factor, signs: Signs) -> bool:
    lemma = branch.saying(factor.product, signs)
    for focus in widening(branch, {factor: ANY - signs}):
        if branch.case.absurd or branch.case.factor_signs(factor) <= signs:
            return True
        if step := polynomial.contradiction(branch, focus, Literal(factor.product, ANY - signs)):
            branch.have(lemma, [step])
            return True
    return False


def contradiction(branch: Branch) -> Step | None:
    """A step that closes the branch, if signs and polynomial arithmetic are enough."""
    view = branch.conditions
    literals = view.suspects or [literal for literal in view.plain if literal.signs == NULL] or view.plain
    found = [f for literal in literals for f in cores(branch, literal.difference)]
    guilty = [f for f in found if is_guilty(branch, f)]
    targets = {f: branch.case.factor_signs(f) for f in guilty or found}
    for focus in widening(branch, targets, literals):
        if branch.case.absurd:
            break
        if step := polynomial.contradiction(branch, focus):
            return step
    return EVIDENT if branch.case.absurd else None


def layers(branch: Branch, product: Product) -> list[Factor]:
    """The factors of a product, and all those that they are peeled to."""
    found = [f for f, _ in product.powers if varies_in_sign(f)]
    for factor in found:
        inner = simpler(branch, factor)
        found += [f for f in layers(branch, inner) if f not in found] if inner is not None else ()
    return found


def _with_signs(sides: tuple[Bits, Bits], signs: Collection[int]) -> Bits:
    return sides[0] * (1 in signs) | sides[1] * (-1 in signs)


def needed_walls(branch: Branch, target: Factor, denied: Collection[int]) -> list[Factor]:
    """The fewest of the branch's bounds that keep the samples from giving the target one of these signs."""
    samples, met = branch.search.samples, {}
    for literal in branch.conditions.plain:
        for factor in cores(branch, literal.difference):
            if (signs := branch.case.factor_signs(factor)) != ANY:
                met[factor] = ~_with_signs(samples.sides(factor.product), [-sum(signs)])
    offending = _with_signs(samples.sides(target.product), denied)
    for wall in sorted(met, key=lambda f: (f.variables <= target.variables, -len(f.key))):
        others = [points for other, points in met.items() if other is not wall]
        in_range = not wall.variables.intersection(POINT_VARIABLES)  # the samples never leave the range
        if not in_range and not reduce(operator.and_, others, offending):
            del met[wall]
    return list(met)


def widening(
    branch: Branch, targets: dict[Factor, Signs], literals: Iterable[Literal] = ()
) -> Iterator[frozenset[Atom]]:
    """Ever larger sets of atoms with which to deny the targets these signs. Few atoms make a question easy for Z3."""
    own = _atoms(targets)
    relate(branch, own, list(targets))
    yield frozenset(own)
    walls = [wall for target, signs in targets.items() for wall in needed_walls(branch, target, signs)]
    radicands = [f for each in own if each.root for f, _ in each.root[1].powers]
    wider = _atoms([*targets, *radicands, *walls, *branch.zeros()])
    if len(wider) > len(own):
        relate(branch, wider, [])
        yield frozenset(wider)
    unpeeled = [f for literal in literals for f in layers(branch, literal.difference)]
    for factor in (f for f in unpeeled if not set(wider).issuperset(f.atoms)):
        atoms = list(dict.fromkeys([*factor.atoms, *(a for a in wider if not height(a))]))
        relate(branch, atoms, [factor])
        yield frozenset(atoms)
    everything = _atoms(
        [*targets, *radicands, *walls, *(f for each in branch.conditions.plain for f in cores(branch, each.difference))]
    )
    everything = [a for a in everything if a in wider or branch.search.effort or not height(a)]
    if len(everything) > len(wider):  # samples can't see what a thin case or an edge needs
        relate(branch, everything, [])
        yield frozenset(everything)
    if branch.search.effort and literals:
        yield frozenset([*wider, *_with_more_facts(branch, own)])


def _with_more_facts(branch: Branch, atoms: list[Atom]) -> list[Atom]:
    """State tangent bounds and doubling formulas, and return the atoms that they bring in."""
    more = []
    for each in (a for a in atoms if height(a) and a.argument):
        inner = as_product(each) if each.op == "log" else each.argument or ONE
        if each.op in ("exp", "log") and not each.root:
            branch.fact("exp tangent", inner)
            branch.fact("exp tangent", -inner)
        elif each.op == "sin":
            branch.fact("sin tangent", inner)
        more += atoms_of(each.argument or ONE)
    for half, whole in itertools.permutations(atoms, 2):
        if half.argument and whole.argument == half.argument + half.argument and {half.op, whole.op} <= {"sin", "cos"}:
            branch.fact("sin of sum", half.argument + PI * HALF * constant(whole.op == "cos"), half.argument)
            more += [a for op in ("sin", "cos") for a in atoms_of(atom(op, half.argument))]
        elif half.argument and whole.argument == half.argument + half.argument and half.op == whole.op == "exp":
            branch.fact("exp of sum", half.argument, half.argument)
    relate(branch, list(dict.fromkeys(more)), [])
    return more


def _atoms(factors: Iterable[Factor]) -> list[Atom]:
    return list(dict.fromkeys(a for factor in factors for a in factor.atoms))


def relate(branch: Branch, atoms: list[Atom], factors: list[Factor]) -> None:
    """Learn how the transcendental atoms lie to 0, to 1 and to each other."""
    for each in atoms:
        if each.op in ("asin", "atan") and each.argument and each.variables:
            branch.fact(f"{each.op} range", each.argument)
    for difference in itertools.islice(relations(branch, atoms, factors), _MAX_RELATIONS):
        for factor in branch.unsigned(difference):
            if branch.expected(factor.product) is not None and (inner := simpler(branch, factor)) is not None:
                positive(branch, inner)


def relations(branch: Branch, atoms: list[Atom], factors: list[Factor]) -> Iterator[Product]:
    varying = [a for a in atoms if height(a)]
    for each in varying:
        if each.op != "exp":
            yield as_product(each)
        if each.op in ("exp", "sin", "cos"):
            yield as_product(each) - ONE
        if (power := base_and_exponent(each)) and set(atoms_of(power[0])) <= set(atoms):
            yield as_product(each) ** (branch.expected(power[1]) or 1) - power[0]
    for a, b in itertools.combinations(atoms, 2):
        if a.op == b.op and a.argument is not None and (height(a) or height(b)):
            yield as_product(a) - as_product(b)
    for factor in factors:
        parts = [tuple(power for power in monomial if power[0].op == "exp") for monomial, _ in factor.monomials]
        for u, v in itertools.combinations(dict.fromkeys(parts), 2):
            ratio = monomial_product(u) / monomial_product(v)
            if len({branch.expected(f.product - ONE) == (1 if k > 0 else -1) for f, k in ratio.powers}) > 1:
                yield ratio - ONE  # otherwise each atom's side of 1 says as much


def weak_bounds(branch: Branch, names: frozenset[str]) -> Iterator[Term]:
    """For each bound on these variables that may be attained, the equation which says that it is."""
    for literal in branch.conditions.plain:
        for factor in branch.unsigned(literal.difference):
            if factor.variables & names and len(signs := branch.case.factor_signs(factor)) == 2 and 0 in signs:
                yield branch.saying(factor.product, NULL)
