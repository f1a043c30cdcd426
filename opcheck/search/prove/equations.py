"""Use an equation to remove a variable."""

from functools import partial

from opcheck.search.prove.cell import Cell
from opcheck.search.prove.peel import peels
from opcheck.search.prove.shapes import binomial, height
from opcheck.search.prove.signs import positive
from opcheck.verifier.algebra import Factor
from opcheck.verifier.term import POINT_VARIABLES

_MAX_LAYERS = 4


def eliminate(cell: Cell, plain_only: bool) -> bool:
    """With `plain_only`, just where a variable equals a constant or a linear expression."""
    zeros = sorted(cell.zeros(), key=lambda f: (max(map(height, f.atoms)), len(f.key)))
    zeros = [f for f in zeros if not plain_only or _is_plain(f)]
    for layers in (0,) if plain_only else (0, _MAX_LAYERS):
        for factor in zeros:
            names = factor.variables.intersection(POINT_VARIABLES) or factor.variables
            for name in sorted(names, key=lambda n: (len(n), n), reverse=True):
                if cell.first_time("solve", factor, name, layers) and _solve(cell, factor, name, layers):
                    return True
    return False


def _is_plain(factor: Factor) -> bool:
    degrees = (sum(k for a, k in monomial if a.variables) for monomial, _ in factor.monomials)
    return not any(map(height, factor.atoms)) and max(degrees) == 1


def _solve(cell: Cell, factor: Factor, name: str, layers: int) -> bool:
    holders = [a for a in factor.atoms if name in a.variables]
    if len(holders) != 1 or not (parts := binomial(factor, holders[0])):
        return False
    lead, k, rest = parts
    if holders[0].op == "var" and k == 1:
        positive(cell, lead)
        if solvable := 0 not in cell.case.signs(lead) and not cell.case.absurd:
            cell.substitute(name, cell.term(-rest / lead))
        return solvable or cell.case.absurd
    for way in peels(cell, factor, holders[0], partial(positive, cell)) if layers else ():
        way.apply(cell)
        positive(cell, way.after)
        inner = [f for f, _ in way.after.powers if f in cell.zeros() and f is not factor]
        if cell.case.absurd or any(_solve(cell, f, name, layers - 1) for f in inner):
            return True
    return False
