"""Use an equation to remove a variable."""

from functools import partial

from opcheck.search.prove.branch import Branch
from opcheck.search.prove.peel import peels
from opcheck.search.prove.signs import positive
from opcheck.symbolic.atoms import height
from opcheck.symbolic.solving import isolated
from opcheck.verifier.algebra import Factor
from opcheck.verifier.term import POINT_VARIABLES

_MAX_LAYERS = 4


def eliminate(branch: Branch, plain_only: bool) -> bool:
    """With `plain_only`, just where a variable equals a constant or a linear expression."""
    zeros = sorted(branch.zeros(), key=lambda f: (max(map(height, f.atoms)), len(f.key)))
    zeros = [f for f in zeros if not plain_only or _is_plain(f)]
    for layers in (0,) if plain_only else (0, _MAX_LAYERS):
        for factor in zeros:
            names = factor.variables.intersection(POINT_VARIABLES) or factor.variables
            for name in sorted(names, key=lambda n: (len(n), n), reverse=True):
                if branch.first_time("solve", factor, name, layers) and _solve(branch, factor, name, layers):
                    return True
    return False


def _is_plain(factor: Factor) -> bool:
    degrees = (sum(k for a, k in monomial if a.variables) for monomial, _ in factor.monomials)
    return not any(map(height, factor.atoms)) and max(degrees) == 1


def _solve(branch: Branch, factor: Factor, name: str, layers: int) -> bool:
    if not (solved := isolated(factor, name)):
        return False
    lead, holder, exponent, value = solved
    if holder.op == "var" and exponent == 1:
        positive(branch, lead)
        if solvable := 0 not in branch.case.signs(lead) and not branch.case.absurd:
            branch.substitute(name, branch.term(value))
        return solvable or branch.case.absurd
    for way in peels(branch, factor, holder, partial(positive, branch)) if layers else ():
        way.apply(branch)
        positive(branch, way.after)
        inner = [f for f, _ in way.after.powers if f in branch.zeros() and f is not factor]
        if branch.case.absurd or any(_solve(branch, f, name, layers - 1) for f in inner):
            return True
    return False
