"""See at a glance that a condition is never true: linear arithmetic, with every other part as an unknown number."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from opcheck.symbolic.folding import Weights, collected
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.evaluate import Evaluator, enclosure
from opcheck.verifier.statements import arities, plain
from opcheck.verifier.term import FALSE, ONE, ZERO, Term, all_of, any_of, le, lt, make, negate, substitute, subterms

_Row = tuple[Weights, bool]  # the sum is below 0, or else at most 0
_LARGEST, _MOST_STEPS, _MOST_ROWS = 400, 200, 60


def impossible(condition: Term) -> bool:
    """True only if no real values make the condition true. False says nothing."""
    return condition.size <= _LARGEST and _Search().closes([plain(condition)], ())


class _Search:
    steps = 0

    def closes(self, pending: Sequence[Term], cell: tuple[Term, ...]) -> bool:
        """Whether the pending conditions contradict the comparisons of the cell."""
        self.steps += 1
        if self.steps > _MOST_STEPS:
            return False
        queue, choices = list(pending), []
        while queue:
            part = queue.pop()
            if part is FALSE:
                return True
            if part.op == "and":
                queue += part.args
            elif part.op == "or":
                choices.append(part)
            elif part.op == "ne":
                choices.append(make("or", lt(*part.args), lt(*part.args[::-1])))
            elif part.op == "eq":
                queue += [le(*part.args), le(*part.args[::-1])]
            elif part.op == "not" and part.args[0].op != "valued":
                queue.append(negate(part.args[0]))
            elif part.op in ("lt", "le") and part not in cell:
                known = set(subterms(*cell))
                queue += [fact for atom in _difference(part) if atom not in known for fact in _facts(atom)]
                cell += (part,)
        if _infeasible(cell):
            return True
        if pin := _pinned(cell, choices):
            return self.closes([tidy(substitute(part, pin)) for part in (*cell, *choices)], ())
        choices.sort(key=lambda choice: choice.size)
        return bool(choices) and all(self.closes([option, *choices[1:]], cell) for option in choices[0].args)


def _facts(atom: Term) -> Iterator[Term]:
    if atom.op in ("min", "max", "abs"):
        options = (atom.args[0], -atom.args[0]) if atom.op == "abs" else atom.args
        sides = [(atom, option) if atom.op == "min" else (option, atom) for option in options]
        yield all_of(*(le(a, b) for a, b in sides), any_of(*(le(b, a) for a, b in sides)))
    elif atom is not ONE and atom.is_constant and (value := Evaluator().value(atom)) is not None:
        low, high = map(float, enclosure(value))
        if math.isfinite(2 * low) and math.isfinite(2 * high):
            yield le(Fraction(math.nextafter(low, -math.inf)), atom)
            yield le(atom, Fraction(math.nextafter(high, math.inf)))


def _pinned(cell: tuple[Term, ...], choices: Sequence[Term]) -> dict[str, Term]:
    """A variable that the cell leaves one value. Putting that in settles products and powers too."""
    if arities(*cell, *choices):
        return {}
    for part in cell:
        for side, other in (part.args, part.args[::-1]):
            is_candidate = part.op == "le" and side.op == "var" and side.name not in other.variables
            if is_candidate and _infeasible((*cell, lt(*part.args))):
                return {side.name: other}
    return {}


def _difference(comparison: Term) -> Weights:
    return _combined((1, collected([comparison.args[0], -comparison.args[1]])))


def _combined(*parts: tuple[Fraction | int, Weights]) -> Weights:
    total: Weights = {}
    for scale, form in parts:
        for atom, weight in form.items():
            total[atom] = total.get(atom, ZERO.value) + scale * weight
    return {atom: weight for atom, weight in total.items() if weight}


def _infeasible(cell: Sequence[Term]) -> bool:
    """By Fourier-Motzkin elimination."""
    rows: list[_Row] = [(_difference(part), part.op == "lt") for part in cell]
    while atom := next((atom for form, _ in rows for atom in form if atom is not ONE), None):
        if len(rows) > _MOST_ROWS:
            return False
        above, below = ([row for row in rows if row[0].get(atom, 0) * sign > 0] for sign in (1, -1))
        rows = [row for row in rows if atom not in row[0]]
        rows += [(_combined((1 / a[atom], a), (-1 / b[atom], b)), s or t) for a, s in above for b, t in below]
    return any(form.get(ONE, 0) > 0 or (strict and not form) for form, strict in rows)
