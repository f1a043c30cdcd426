"""The sign of a constant, by Coq's interval arithmetic. Arb tries it first, so Coq is never asked in vain.

Coq adds two numbers exactly before it rounds, so exp(10**12) + 1 would fill any memory. Such a constant is written as
exp s * u, where u has a moderate size and the same sign.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from flint import arb

from opcheck.present.coq.facts import Fact, by, chain, congruent, recast, rule, same
from opcheck.present.coq.identities import bindings, placeholders
from opcheck.present.coq.parts import swapped
from opcheck.present.coq.syntax import text
from opcheck.present.coq.terms import A, Unexportable, coq, minus, node
from opcheck.verifier.evaluate import Evaluator, between, enclosure
from opcheck.verifier.term import ONE, PI, ZERO, Term, le, lt, make, num, subterms

_PRECISIONS = (32, 64, 128, 256, 512, 1024, 2048, 4096)
_MAX_BITS = _PRECISIONS[-1]
_MAX_LOG = num(2800)  # of a number that is moderate
_TINY = between(Fraction(0), Fraction(1, 2**4000))  # holds the exponential of anything below -_MAX_LOG


def by_intervals(precision: int) -> str:
    """With bits to spare, for what Arb saw at this precision."""
    return f"interval with (i_prec {precision + precision // 2 + 32})"


def exactly(end: arb) -> Fraction:
    """The end of an interval, or a number that is as good as 0 if it is one."""
    mantissa, exponent = map(int, end.man_exp())
    if exponent > _MAX_BITS:
        raise Unexportable("it has a huge bound or angle")
    return mantissa * Fraction(2) ** max(exponent, -2 * _MAX_BITS)


def _extremes(term: Term) -> list[Term]:
    """The constant exponentials in it that are too large or too small."""
    evaluator = Evaluator(precision=_MAX_BITS)
    exponentials = (part for part in subterms(term) if part.op == "exp" and part.is_constant)
    return [part for part in exponentials if not evaluator.truth(le(make("abs", *part.args), _MAX_LOG))]


@lru_cache(maxsize=10_000)
def seen_sign(term: Term) -> tuple[int, int]:
    """1, -1 or 0 for neither, and the bits that it takes to see it. A variable stands for a tiny exponential."""
    for precision in _PRECISIONS:
        evaluator = Evaluator(dict.fromkeys(term.variables, _TINY), precision)
        if (is_positive := evaluator.truth(lt(0, term))) or evaluator.truth(lt(term, 0)):
            return 1 if is_positive else -1, precision
    return 0, 0


def moderated(term: Term) -> tuple[Term, Callable[[Fact], Fact]]:
    """A term with the same sign and no huge constant, and the way from its strict sign to this one's."""
    if not _extremes(term):
        return term, lambda sign: sign
    scaled = _scaled(term)
    return scaled.right.args[1], lambda sign: by(f"scaled_{'above' if sign.left is ZERO else 'below'}", scaled, sign)


def strict_sign(constant: Term) -> Fact:
    """For a constant that is made as normal forms are."""
    equation = _prepared(constant)
    moderate, back = moderated(equation.right)
    fact = back(_moderate_sign(moderate))
    sides = [same(ZERO), equation] if fact.left is ZERO else [equation, same(ZERO)]
    return recast(fact, congruent(node("lt", *(side.left for side in sides)), *sides))


def _moderate_sign(constant: Term) -> Fact:
    """Of a tiny exponential in it, Coq is told only that it is tiny."""
    tiny = placeholders([part for part in _extremes(constant) if seen_sign(part.args[0] + _MAX_LOG)[0] < 0])
    general = swapped(constant, tiny)
    sign, precision = seen_sign(general)
    if not sign or _extremes(general):
        raise Unexportable("the sign of a constant could not be seen")
    used = [part for part, hole in tiny.items() if hole.name in general.variables]
    bounds = [by("exp_tiny", strict_sign(node("add", part.args[0], _MAX_LOG))) for part in used]
    goal = node("lt", ZERO, general) if sign > 0 else node("lt", general, ZERO)
    tactic = ("intros; " if bounds else "") + by_intervals(precision)
    return by(rule((swapped(bound.statement, tiny) for bound in bounds), goal, tactic), *bounds, **bindings(tiny))


@lru_cache(maxsize=10_000)
def _scaled(term: Term) -> Fact:
    """The term equals exp s * u."""
    is_arithmetic = term.op in ("add", "mul", "div", "neg") or (term.op == "pow" and term.args[1].value == 2)
    if not _extremes(term) or not (is_arithmetic or term.is_constant and term.op != "pow"):
        return by("scaled_plain", same(term))
    first, last = _scaled(term.args[0]), _scaled(term.args[-1])
    s, t = (equation.right.args[0].args[0] for equation in (first, last))
    if term.op in ("add", "mul", "div"):
        is_second = term.op == "add" and seen_sign(minus(s, t))[0] < 0
        return by(f"scaled_{term.op}{'_second' if is_second else ''}", first, last)
    if term.op in ("neg", "exp", "pow"):
        return by(f"scaled_{term.op}", first)
    if term.op == "log" or (term.op == "atan" and seen_sign(s)[0] > 0):
        return by(f"scaled_{term.op}", first, _moderate_sign(first.right.args[1]))
    return by("scaled_plain", congruent(term, first))


def turned(term: Term, turns: int) -> Fact:
    """A sine or a cosine equals that of an angle which is smaller by whole turns."""
    count = coq(num(turns))
    smaller = node(term.op, minus(A, node("mul", node("mul", num(2), count), PI)))
    lemma = rule([], node("eq", node(term.op, A), smaller), f"exact ({term.op}_turned a ({text(count)}))")
    return by(lemma, a=term.args[0])


@lru_cache(maxsize=10_000)
def _prepared(term: Term) -> Fact:
    """Coq's intervals know no asin, and lose all accuracy in a sine beyond one turn."""
    equation = congruent(term, *map(_prepared, term.args))
    if term.op == "asin":
        inner = equation.right.args[0]
        return chain(equation, by("asin_by_atan", strict_sign(minus(ONE, node("mul", inner, inner)))))
    if term.op in ("sin", "cos"):
        turns = Evaluator(precision=_MAX_BITS).value(term.args[0] / (2 * PI))
        if turns is not None and (nearest := round(exactly(enclosure(turns).low))):
            return chain(equation, turned(equation.right, nearest))
    return equation
