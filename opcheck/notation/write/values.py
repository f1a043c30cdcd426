"""Numbers in messages: exact when short, and otherwise with enough digits to tell two of them apart."""

import re
from decimal import Context, Decimal
from fractions import Fraction

import flint
from flint import arb

from opcheck.symbolic.rationals import from_ball, to_term
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.evaluate import Evaluator, Value, enclosure
from opcheck.verifier.printer import show
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import TRUE, Term, eq, le, make, num
from opcheck.verifier.witness import truth_at

_DIGITS, _MOST_DIGITS = 4, 12
_SHORT = 24  # characters


def number(term: Term, digits: int = _DIGITS) -> str:
    """A constant term's value. A rounded one ends in "...", and no digit is shown that isn't known."""
    value = _value(term)
    if value is None:
        return "undefined" if truth_at(defined(term), {}) is False else "a number too close to a hole to work out"
    if not _is_sharp(value):
        least, most = (end.str(2, radius=False) for end in enclosure(value))
        return "0" if truth_at(eq(term, 0), {}) else f"a number from about {least} to {most}"
    if isinstance(value, Fraction) and value.denominator.bit_length() + value.numerator.bit_length() < 8000:
        exact = show(to_term(value))
        if len(exact) <= (_SHORT if "**" in exact else _SHORT // 2):
            return exact
    with flint.ctx.workprec(256):
        low = enclosure(value).low
        if (size := value if isinstance(value, Fraction) else from_ball(low)) is None:
            return f"about {low.str(digits, radius=False)}"
    rounded = Context(prec=digits).divide(Decimal(size.numerator), Decimal(size.denominator))
    mantissa, _, exponent = format(rounded, "g").partition("e")
    return mantissa + ("" if rounded == value else "...") + (f"e{int(exponent)}" if exponent else "")


def reads_as(term: Term, text: str) -> Term:
    """What a text of `number` asserts of a term: a rounded value is right to its last digit."""
    if not re.fullmatch(r"-?[\d.]+(e-?\d+)?", text):
        return TRUE if text[0].isalpha() else eq(term, read_number(text))
    value = Decimal(text.replace("...", ""))
    error = Fraction(10) ** int(value.as_tuple().exponent) if "..." in text else 0
    return le(make("abs", term - num(Fraction(value))), error)


def contrast(left: Term, right: Term) -> tuple[str, str, str]:
    """Two values, and the size of their gap if the digits shown would hide it (else "")."""
    gap = Term("abs", (left - right,))
    size, scale = _value(gap), _value(Term("max", (Term("abs", (left,)), Term("abs", (right,)))))
    if truth_at(eq(left, right), {}):
        return number(left), number(right), ""
    if size is not None and scale is not None:
        ratio = enclosure(size).low / enclosure(scale).high
        for digits in range(_DIGITS, _MOST_DIGITS + 1):
            if ratio > arb(10) ** (1 - digits):
                return number(left, digits), number(right, digits), ""
    return number(left), number(right), number(gap, 2)


def _is_sharp(value: Value) -> bool:
    return isinstance(value, Fraction) or value.high - value.low < abs(value.low) * 1e-20


def _value(term: Term) -> Value | None:
    """The value to 20 digits, or else the best enclosure."""
    for precision in (256, 2048, 20_000):
        value = Evaluator(precision=precision).value(term)
        if value is not None and _is_sharp(value):
            break
        term = _without_ties(term)
    return value


def _without_ties(term: Term) -> Term:
    """Balls can't decide a guard at an irrational tie, so each Piecewise gives way to the piece that is taken."""
    for value, guard in term.pieces if term.op == "piecewise" else ():
        if truth_at(holds(guard), {}):
            return _without_ties(value)
        if not truth_at(holds(guard, False), {}):
            return term
    return make(term.op, *map(_without_ties, term.args)) if term.args and term.op != "piecewise" else term
