"""Close a cell by interval arithmetic, where its conditions miss each other by a margin."""

from fractions import Fraction

from opcheck.search.prove.cell import Cell
from opcheck.search.prove.signs import layers
from opcheck.verifier.checker import Box, Step, fails_throughout, halves
from opcheck.verifier.normal import ANY
from opcheck.verifier.printer import show
from opcheck.verifier.term import POINT_VARIABLES, Term, all_of, le, var

_BOXES = (60, 1500, 12_000)  # by effort
_FINEST = Fraction(1, 2**13)


def by_boxes(cell: Cell) -> Step | None:
    literals = (*cell.view.suspects, *cell.view.plain)
    names = sorted(frozenset().union(*(literal.difference.variables for literal in cell.view.suspects)))
    ends = {name: bounds(cell, name) for name in names}
    box = {name: (low, high) for name, (low, high) in ends.items() if low is not None and high is not None}
    if not names or len(box) < len(names) or len(names) > 1 + cell.search.effort:
        return None
    factors = [f for literal in literals for f in layers(cell, literal.difference) if f.variables <= set(names)]
    signs = {f: known for f in factors if (known := cell.case.factor_signs(f)) != ANY}
    using = [cell.saying(f.product, known) for f, known in signs.items()]
    if (cuts := _cuts(cell, all_of(*using), box)) is None:
        return None
    limits = {name: list(map(str, pair)) for name, pair in box.items()}
    return {"rule": "enclose", "box": limits, "using": list(map(show, using)), "cuts": " ".join(cuts)}


def bounds(cell: Cell, name: str) -> tuple[Fraction | None, Fraction | None]:
    """The tightest rational bounds that the cell states."""
    marks = {Fraction(0), Fraction(1)} if name in POINT_VARIABLES else set()
    for factor in cell.case.known:
        by_monomial = {tuple((a.key, k) for a, k in monomial): c for monomial, c in factor.monomials}
        if ((name, 1),) in by_monomial and set(by_monomial) <= {(), ((name, 1),)}:
            marks.add(Fraction(-by_monomial.get((), 0), by_monomial[(name, 1),]))
    lows = [mark for mark in marks if cell.case.entails(le(mark, var(name)))]
    highs = [mark for mark in marks if cell.case.entails(le(var(name), mark))]
    return max(lows, default=None), min(highs, default=None)


def _cuts(cell: Cell, condition: Term, whole: Box) -> list[str] | None:
    cuts, waiting = [], [whole]
    while waiting:
        cell.search.spend()
        box = waiting.pop()
        if fails_throughout(condition, box):
            cuts.append(".")
            continue
        widest = max(box, key=lambda name: box[name][1] - box[name][0])
        if len(cuts) > _BOXES[cell.search.effort] or box[widest][1] - box[widest][0] < _FINEST:
            return None
        cuts.append(widest)
        waiting += reversed(halves(box, widest))
    return cuts
