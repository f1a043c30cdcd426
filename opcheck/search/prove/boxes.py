"""Close a branch by interval arithmetic, where its conditions miss each other by a margin."""

from fractions import Fraction

from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.signs import layers
from opcheck.verifier.checker import Box, fails_throughout, halves
from opcheck.verifier.normal import ANY
from opcheck.verifier.steps import Enclose
from opcheck.verifier.term import POINT_VARIABLES, Term, all_of, le, num, var

_BOXES = (60, 1500, 12_000)  # by effort
_FINEST = Fraction(1, 2**13)


def by_boxes(branch: Branch, depth: int) -> Outcome:
    literals = (*branch.conditions.suspects, *branch.conditions.plain)
    names = sorted(branch.conditions.suspected_variables)
    ends = {name: bounds(branch, name) for name in names}
    box = {name: (low, high) for name, (low, high) in ends.items() if low is not None and high is not None}
    if not names or len(box) < len(names) or len(names) > 1 + branch.search.effort or not branch.first_time("boxes"):
        return None
    factors = [f for literal in literals for f in layers(branch, literal.difference) if f.variables <= set(names)]
    signs = {f: known for f in factors if (known := branch.case.factor_signs(f)) != ANY}
    using = [branch.saying(f.product, known) for f, known in signs.items()]
    if (cuts := _cuts(branch, all_of(*using), box)) is None:
        return None
    corners = {name: (num(low), num(high)) for name, (low, high) in box.items()}
    return branch.ending(Enclose(corners, using, " ".join(cuts)))


def bounds(branch: Branch, name: str) -> tuple[Fraction | None, Fraction | None]:
    """The tightest rational bounds that the branch states."""
    marks = {Fraction(0), Fraction(1)} if name in POINT_VARIABLES else set()
    for factor in branch.case.known:
        by_monomial = {tuple((a.key, k) for a, k in monomial): c for monomial, c in factor.monomials}
        if ((name, 1),) in by_monomial and set(by_monomial) <= {(), ((name, 1),)}:
            marks.add(Fraction(-by_monomial.get((), 0), by_monomial[(name, 1),]))
    lows = [mark for mark in marks if branch.case.entails(le(mark, var(name)))]
    highs = [mark for mark in marks if branch.case.entails(le(var(name), mark))]
    return max(lows, default=None), min(highs, default=None)


def _cuts(branch: Branch, condition: Term, whole: Box) -> list[str] | None:
    cuts, waiting = [], [whole]
    while waiting:
        branch.search.spend(0.5)
        box = waiting.pop()
        if fails_throughout(condition, box):
            cuts.append(".")
            continue
        widest = max(box, key=lambda name: box[name][1] - box[name][0])
        if len(cuts) > _BOXES[branch.search.effort] or box[widest][1] - box[widest][0] < _FINEST:
            return None
        cuts.append(widest)
        waiting += reversed(halves(box, widest))
    return cuts
