"""Place signs, fractions and summands as people do. The value stays the same wherever it was defined."""

from collections import Counter
from fractions import Fraction

import numpy as np

from opcheck.symbolic.factoring import Factoring, Quotient, opposite, signed_parts
from opcheck.symbolic.floats import evaluate
from opcheck.symbolic.folding import flattened, rewritten
from opcheck.verifier.term import Term, make, num

_AXIS = np.array([0.01, 0.5, 0.99])


def laid_out(term: Term) -> Term:
    layout = _Layout(sign=_sign_on_square)
    return rewritten(layout(rewritten(term, layout.as_power)), _in_order)


class _Layout(Factoring):
    """Products are written as in factoring, with common factors cancelled. A sum keeps its summands."""

    def product(self, term: Term) -> Quotient:
        if term.op == "add":
            total = _sum([part for summand in term.args for part in signed_parts(self(summand))])
            return self.oriented(total) if total.op == "add" else self.product(total)
        whole = Quotient(Fraction(1), (self(term),)) if term.op == "pow" else super().product(term)
        above, below = Counter(whole.above), Counter(whole.below)
        top, bottom = list((above - below).elements()), list((below - above).elements())
        if whole.coefficient < 0 and (free := next(filter(self.may_turn, bottom), None)):
            bottom[bottom.index(free)] = opposite(free)
            return Quotient(-whole.coefficient, tuple(top), tuple(bottom))
        return Quotient(whole.coefficient, tuple(top), tuple(bottom))

    def as_power(self, term: Term) -> Term:
        """exp(log(a) - log(b)) is a/b, and exp(b*log(a)) is a**b."""
        if term.op != "exp":
            return term
        parts = signed_parts(self(term.args[0]))
        if all(part.op == "log" for _, part in parts):
            return make("mul", *(part.args[0] if sign > 0 else 1 / part.args[0] for sign, part in parts))
        logs = [factor for factor in self.product(term.args[0]).above if factor.op == "log"]
        return logs[0].args[0] ** (term.args[0] / logs[0]) if len(logs) == 1 else term


def _sign_on_square(total: Term) -> int:
    if not total.variables <= {"x", "y"}:
        return 0
    values = evaluate(total, {"x": _AXIS[:, None], "y": _AXIS})
    return int((values > 0).all()) - int((values < 0).all())


def _sum(parts: list[tuple[int, Term]]) -> Term:
    """As in 1 - x + y and x + y - 1."""
    total = sum((sign * part.value for sign, part in parts), Fraction(0))
    rest = [(sign, part) for sign, part in parts if part.op != "num"]
    rest.sort(key=lambda each: (total <= 0 and each[0] < 0, each[1].size, sorted(each[1].variables)))
    summands = [part if sign > 0 else -part for sign, part in rest]
    return make("add", *[num(total)] * (total > 0), *summands, *[num(total)] * (total < 0))


def _in_order(term: Term) -> Term:
    if term.op in ("min", "max"):
        return make(term.op, *flattened(term.op, term.args))
    if term.op in ("le", "lt") and {side.op for side in term.args} == {"num", "add"}:
        # 1 <= 2 - x - y reads better as x + y <= 1.
        parts = signed_parts(laid_out(term.args[1] - term.args[0]))
        return make(term.op, *(_sum([(1, part) for sign, part in parts if sign == side]) for side in (-1, 1)))
    return _sum(signed_parts(term)) if term.op == "add" else term
