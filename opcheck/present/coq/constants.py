"""The sign of a constant, by Coq's interval arithmetic. Arb tries it first, so Coq is never asked in vain."""

import math
from functools import lru_cache

from opcheck.present.coq.facts import Fact, by, chain, congruent, rule, same
from opcheck.present.coq.syntax import Unexportable, coq, minus, node
from opcheck.verifier.evaluate import Evaluator, approximate
from opcheck.verifier.term import ONE, ZERO, Term, num, subterms

_PRECISIONS = (32, 64, 128, 256, 512, 1024, 2048, 4096)
_MAX_ANGLE = 10**12


def by_intervals(precision: int) -> str:
    """With bits to spare, for what Arb saw at this precision."""
    return f"interval with (i_prec {precision + precision // 2 + 32})"


def _signed(constant: Term, sign: int) -> Term:
    return node("lt", ZERO, constant) if sign > 0 else node("lt", constant, ZERO)


@lru_cache(maxsize=10_000)
def seen_sign(constant: Term) -> tuple[int, int] | None:
    """1 or -1, and the bits that it takes to see it."""
    for precision in _PRECISIONS:
        if (truth := Evaluator(precision=precision).truth(node("le", ZERO, constant))) is False:
            return -1, precision
        if truth and Evaluator(precision=precision).truth(node("lt", ZERO, constant)):
            return 1, precision
    return None


def strict_sign(constant: Term) -> Fact:
    """For a constant that is made of the verifier's operations."""
    equation = _prepared(constant)
    if (seen := seen_sign(equation.right)) is None:
        raise Unexportable("the sign of a constant could not be seen")
    fact = by(rule([], _signed(equation.right, seen[0]), by_intervals(seen[1])))
    change = congruent(_signed(constant, seen[0]), *([None, equation] if seen[0] > 0 else [equation, None]))
    return fact if change.left is change.right else by("recast_back", change, fact)


@lru_cache(maxsize=10_000)
def _prepared(term: Term) -> Fact:
    """Coq's intervals know no asin, and lose all accuracy in a sine beyond one turn."""
    if not any(part.op in ("asin", "sin", "cos") for part in subterms(term)):
        return same(term)
    equation = congruent(term, *map(_prepared, term.args))
    inner = equation.right.args[0]
    if term.op == "asin":
        return chain(equation, by("asin_by_atan", strict_sign(minus(ONE, node("mul", inner, inner)))))
    if term.op in ("sin", "cos"):
        if not abs(angle := approximate(inner)) < _MAX_ANGLE:
            raise Unexportable("it has a huge angle")
        if turns := round(angle / math.tau):
            turned = node(term.op, minus(inner, node("mul", node("mul", num(2), coq(num(turns))), node("pi"))))
            lemma = f"exact ({term.op}_turned _ ({turns}))"
            return chain(equation, by(rule([], node("eq", equation.right, turned), lemma)))
    return equation
