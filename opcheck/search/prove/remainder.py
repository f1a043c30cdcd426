"""What a failed search leaves: the smallest inequality that would close the case at which it stopped."""

from collections.abc import Iterator

from opcheck.search.prove.branch import Branch, Literal, Search
from opcheck.search.prove.signs import is_guilty
from opcheck.search.refute import find_witness
from opcheck.symbolic.atoms import rank
from opcheck.verifier.algebra import Product, atom, constant, monomial_product
from opcheck.verifier.checker import replaced
from opcheck.verifier.claims import stated
from opcheck.verifier.normal import ANY, NULL, POSITIVE
from opcheck.verifier.term import ONE, POINT_VARIABLES, ZERO, Term, all_of, any_of, le, make, negate, var

_TRIED = 3
_IMPLIED = {bound for name in POINT_VARIABLES for bound in (le(ZERO, var(name)), le(var(name), ONE))}


def _statement_of(branch: Branch) -> Term | None:
    """That the branch is empty, as a user would state it. None if the samples don't support that."""
    view = branch.conditions
    if not view.suspects or any(literal.signs == NULL for literal in view.plain):
        return None
    premises = list(dict.fromkeys(c for c in _premises(branch) if c not in _IMPLIED))
    conclusion = any_of(*(negate(_comparison(branch, *_blamed(branch, literal))) for literal in view.suspects))
    return make("implies", all_of(*premises), conclusion) if premises else conclusion


def _premises(branch: Branch) -> Iterator[Term]:
    """The bounds on single variables, and the other conditions if some sample fails them."""
    names = frozenset().union(
        *(literal.difference.variables for literal in (*branch.conditions.plain, *branch.conditions.suspects))
    )
    for value in (atom("var", name=name) for name in sorted(names.intersection(POINT_VARIABLES))):
        yield from (
            _comparison(branch, side, POSITIVE) for side in (value, constant(1) - value) if _is_positive(branch, side)
        )
    for product, signs in branch.conditions.plain:
        seen = set(branch.search.samples.signs(product).tolist()) - {0}
        if not seen <= signs or not rank(product)[0] and len(product.variables) > 1 and signs >= {-1, 1}:
            mixed = [f for f, _ in product.powers if {-1, 1} <= set(branch.search.samples.signs(f.product).tolist())]
            if len(mixed) == 1 and branch.case.factor_signs(mixed[0]) != ANY:
                product, signs = mixed[0].product, branch.case.factor_signs(mixed[0])
            yield _comparison(branch, product, signs)


def _is_positive(branch: Branch, side: Product) -> bool:
    """For x or 1 - x: whether the branch's conditions fail on that edge."""
    (name,) = side.variables
    return 0 not in branch.case.signs(side) or replaced(branch.case, name, ZERO if side.lone_atom else ONE).absurd


def _blamed(branch: Branch, literal: Literal) -> Literal:
    guilty = [f for f, _ in literal.difference.powers if is_guilty(branch, f) and branch.case.factor_signs(f) != ANY]
    return Literal(guilty[0].product, branch.case.factor_signs(guilty[0])) if len(guilty) == 1 else literal


def _comparison(branch: Branch, product: Product, signs: frozenset[int]) -> Term:
    """With the negative summands on the other side."""
    plain = branch.saying(product, signs)
    if [k for _, k in product.powers] != [1]:
        return plain
    sign = product.coefficient * (-1 if 1 not in signs else 1)
    monomials = product.powers[0][0].monomials
    sides = ([monomial_product(m, abs(c)) for m, c in monomials if c * sign * side > 0] for side in (-1, 1))
    return make(plain.op, *(make("add", *map(branch.term, side)) for side in sides))


def remainder(search: Search) -> Term | None:
    """Of the unclosed branches in the claim's own letters, the smallest that has no plain counterexample."""
    claim, statements = search.claim, filter(None, map(_statement_of, search.unclosed))
    letters = {*POINT_VARIABLES, *claim.parameters}
    own = [s for s in dict.fromkeys(statements) if s.variables <= letters]
    for statement in sorted(own, key=lambda s: (len(s.variables), s.size))[:_TRIED]:
        if not find_witness(stated(statement, {}, claim.range, claim.parameters), 0):
            return statement
    return None
