"""Restate what is left of a branch with as few variables and hypotheses as the samples allow."""

from collections.abc import Iterator

from opcheck.search.prove.branch import DEAD_END, Branch, Outcome
from opcheck.search.prove.signs import cores, is_guilty, layers, needed_walls, positive
from opcheck.symbolic.atoms import atoms_of, varies_in_sign
from opcheck.verifier.algebra import ONE, Factor, Product, atom
from opcheck.verifier.normal import ANY, NULL
from opcheck.verifier.printer import show
from opcheck.verifier.steps import Keep, Proof
from opcheck.verifier.term import POINT_VARIABLES, Term, le


def by_restating(branch: Branch, depth: int) -> Outcome:
    restatements = list(dict.fromkeys(focused(branch)))
    for given, goal in () if branch.case.absurd else restatements:
        if proof := _restated(branch, given, goal, depth):
            return proof
    branch.is_focused = True
    return DEAD_END if restatements and not branch.search.effort and not branch.case.absurd else None


def _restated(branch: Branch, given: tuple[Term, ...], goal: Term, depth: int) -> Proof | None:
    key, search, proofs = (given, goal, branch.case.degree), branch.search, branch.search.memory.restatements
    if key not in proofs and search.failed.get(key, -1) < depth:
        search.failed[key] = depth
        narrow = branch.restated(given, (goal,))
        narrow.is_focused, narrow.is_crucial = True, branch.is_crucial
        if proof := narrow.refute(depth):
            proofs[key] = proof
    if key not in proofs or not all(map(branch.case.entails, (*given, goal))):
        return None
    return branch.ending(Keep([*given, goal]), *proofs[key])


def by_earlier_restatement(branch: Branch, depth: int) -> Outcome:
    """One with the same goal, whose conditions hold here too."""
    for (given, goal, degree), proof in branch.search.memory.restatements.items():
        if degree == branch.case.degree and goal in branch.goals and all(map(branch.case.entails, given)):
            return branch.ending(Keep([*given, goal]), *proof)
    return None


def focused(branch: Branch) -> Iterator[tuple[tuple[Term, ...], Term]]:
    """Some known conditions, and one more that is expected to contradict them."""
    if any(literal.signs == NULL for literal in branch.conditions.plain):
        return
    for literal in branch.conditions.suspects:
        for core in cores(branch, literal.difference):
            if is_guilty(branch, core):
                yield _around(branch, _outermost(branch, literal.difference, core), core)


def _outermost(branch: Branch, difference: Product, core: Factor) -> Product:
    """The comparison as it was first stated has the best derivative, unless peeling removed a variable."""
    guilty = [f.product for f in layers(branch, difference) if is_guilty(branch, f)]
    signed = [form for form in (difference, *guilty) if branch.case.signs(form) != ANY]
    return next(form for form in signed if form.variables <= core.variables)


def _around(branch: Branch, target: Product, core: Factor) -> tuple[tuple[Term, ...], Term]:
    walls = needed_walls(branch, core, branch.case.factor_signs(core))
    names = target.variables.union(*(wall.variables for wall in walls))
    # A wall that costs no further variable stays, since it may matter in a sliver that the samples miss.
    walls += [
        f for literal in branch.conditions.plain for f in cores(branch, literal.difference) if f.variables <= names
    ]
    # As it was stated, a wall may bound an atom.
    for literal in branch.conditions.plain if branch.search.is_led_by_slopes else ():
        if set(cores(branch, literal.difference)) <= set(walls):
            walls += layers(branch, literal.difference)
    given = [_known(branch, wall.product) for wall in walls]
    for name in sorted(names.intersection(POINT_VARIABLES)):
        value = atom("var", name=name)
        given += [_known(branch, value), _known(branch, ONE - value)]
    given += [c for product in (target, *(wall.product for wall in walls)) for c in _support(branch, product)]
    conditions = sorted({c for c in given if c is not None}, key=lambda c: (c.size, show(c)))
    return tuple(conditions), branch.saying(target, branch.case.signs(target))


def _known(branch: Branch, product: Product) -> Term | None:
    positive(branch, product)
    return None if (signs := branch.case.signs(product)) == ANY else branch.saying(product, signs)


def _support(branch: Branch, product: Product) -> Iterator[Term | None]:
    """The signs without which a product has no normal form."""
    yield from (_known(branch, f.product) for f, k in product.powers if k < 0 and varies_in_sign(f))
    for each in atoms_of(product):
        if each.argument is not None and each.variables:
            yield from _support(branch, each.argument)
            if each.op == "log":
                yield _known(branch, each.argument)
            if each.op == "asin":
                yield from (le(-1, branch.term(each.argument)), le(branch.term(each.argument), 1))
