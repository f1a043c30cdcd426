"""Place signs, fractions and summands as people do. The value stays the same wherever it was defined."""

import math
from fractions import Fraction

import numpy as np

from opcheck.symbolic.floats import evaluate
from opcheck.verifier.term import ONE, Term, make, num, subterms

Signed = tuple[int, Term]
_AXIS = np.array([0.01, 0.5, 0.99])


def laid_out(term: Term) -> Term:
    done: dict[Term, Term] = {}
    for part in subterms(term):
        rebuilt = make(part.op, *(done[a] for a in part.args)) if part.args else part
        done[part] = _RULES[rebuilt.op](rebuilt) if rebuilt.op in _RULES else rebuilt
    return done[term]


def _signed(term: Term) -> Signed:
    if term.op == "neg":
        sign, size = _signed(term.args[0])
        return -sign, size
    if term.op == "num" and term.value < 0:
        return -1, num(-term.value)
    if term.op in ("mul", "div") and (first := _signed(term.args[0]))[0] < 0:
        return -1, make(term.op, *[first[1]] * (term.op == "div" or first[1] is not ONE), *term.args[1:])
    return 1, term


def _summands(term: Term, outer: int = 1) -> list[Signed]:
    sign, size = _signed(term)
    if size.op == "add":
        return [each for part in size.args for each in _summands(part, outer * sign)]
    return [(outer * sign, size)]


def _sum(term: Term) -> Term:
    """As in 1 - x + y and x + y - 1."""
    parts = _summands(term)
    if len(parts) == 1:
        return parts[0][1] if parts[0][0] > 0 else _product(term)
    numbers = [part for part in parts if part[1].op == "num"]
    rest = [part for part in parts if part[1].op != "num"]
    total = sum(sign * size.value for sign, size in numbers)
    if total > 0:
        ordered = [(1, num(total)), *sorted(rest, key=lambda part: (part[1].size, sorted(part[1].variables)))]
    else:
        rest.sort(key=lambda part: (-part[0], part[1].size, sorted(part[1].variables)))
        ordered = [*rest, *[(-1, num(-total))] * (total < 0)]
    return make("add", *(size if sign > 0 else -size for sign, size in ordered))


def _looks_negative(total: Term) -> bool:
    if total.variables <= {"x", "y"}:
        return bool((evaluate(total, {"x": _AXIS[:, None], "y": _AXIS}) < 0).all())
    return all(sign < 0 for sign, _ in _summands(total))


def _factors(term: Term) -> tuple[int, list[Term], list[Term]]:
    """The sign, the factors above the line and those below it."""
    sign, size = _signed(term)
    if size.op == "num":
        top, bottom = size.value.as_integer_ratio()
        return sign, [num(top)] * (top != 1), [num(bottom)] * (bottom != 1)
    if size.op == "add" and _looks_negative(size):
        return -sign, [_sum(-size)], []
    if size.op not in ("mul", "div"):
        return sign, [size], []
    above: list[Term] = []
    below: list[Term] = []
    for index, part in enumerate(size.args):
        own, upper, lower = _factors(part)
        if size.op == "div" and index:
            upper, lower = lower, upper
        sign, above, below = sign * own, above + upper, below + lower
    return sign, above, below


def _product(term: Term) -> Term:
    sign, above, below = _factors(term)
    for factor in [f for f in above if f.op != "num"]:
        if factor in below:
            above.remove(factor)
            below.remove(factor)
    top, bottom = (math.prod(int(f.value) for f in side if f.op == "num") for side in (above, below))
    if not bottom:
        return term
    above, below = (
        [num(number)] * (number != 1) + [f for f in side if f.op != "num"]
        for side, number in zip((above, below), Fraction(top, bottom).as_integer_ratio(), strict=True)
    )
    for side in (below, above):
        for index, factor in enumerate(side):
            if sign < 0 and factor.op == "add" and not _looks_negative(_sum(-factor)):
                sign, side[index] = 1, _sum(-factor)
        side.sort(key=lambda factor: (factor.op != "num", factor.op != "pi", factor.op != "var", factor.name))
    if sign < 0:
        above = [-above[0], *above[1:]] if above else [-ONE]
    return make("mul", *above) / make("mul", *below) if below else make("mul", *above)


def _exponential(term: Term) -> Term:
    parts = _summands(term.args[0])
    if all(size.op == "log" for _, size in parts):
        return _product(make("mul", *(size.args[0] if sign > 0 else 1 / size.args[0] for sign, size in parts)))
    logs = [factor for factor in _factors(term.args[0])[1] if factor.op == "log"]
    return logs[0].args[0] ** _product(term.args[0] / logs[0]) if len(logs) == 1 else term


def _comparison(term: Term) -> Term:
    """1 <= 2 - x - y reads better as x + y <= 1."""
    left, right = term.args
    if {left.op, right.op} != {"num", "add"}:
        return term
    parts = _summands(_sum(right - left))
    lower, upper = (laid_out(make("add", *(size for sign, size in parts if sign == side))) for side in (-1, 1))
    return make(term.op, lower, upper)


def collected(term: Term, factor: Term) -> tuple[Term, Term]:
    """A sum as rest + factor*cofactor."""
    rest, cofactor = [], []
    for sign, size in _summands(term):
        _, above, below = _factors(size)
        if factor in above and not below:
            above.remove(factor)
            cofactor.append(sign * make("mul", *above))
        else:
            rest.append(sign * size)
    return laid_out(make("add", *rest)), laid_out(make("add", *cofactor))


def _extreme(term: Term) -> Term:
    return make(term.op, *(inner for part in term.args for inner in (part.args if part.op == term.op else [part])))


_RULES = {
    "add": _sum,
    "neg": _sum,
    "mul": _product,
    "div": _product,
    "min": _extreme,
    "max": _extreme,
    "exp": _exponential,
    "le": _comparison,
    "lt": _comparison,
}
