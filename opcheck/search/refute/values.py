"""Numbers in messages: exact when short, and otherwise with enough digits to tell two of them apart."""

from decimal import Context, Decimal
from fractions import Fraction

import flint
from flint import arb

from opcheck.search.refute.rationals import from_ball, to_term
from opcheck.verifier.evaluate import Evaluator, Value, enclosure
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term

_DIGITS, _MOST_DIGITS = 4, 12
_SHORT = 24  # characters


def number(term: Term, digits: int = _DIGITS) -> str:
    """A constant term's value. A rounded one ends in "..."."""
    value = _value(term)
    if value is None:
        return "undefined"
    if isinstance(value, Fraction) and value.denominator.bit_length() + value.numerator.bit_length() < 8000:
        exact = show(to_term(value))
        if len(exact) <= (_SHORT if "**" in exact else _SHORT // 2):
            return exact
    with flint.ctx.workprec(256):
        low, high = enclosure(value)
        if not (low > 0 or high < 0):
            return "0"
        if (size := value if isinstance(value, Fraction) else from_ball(low)) is None:
            return f"about {low.str(digits, radius=False)}"
    rounded = Context(prec=digits).divide(Decimal(size.numerator), Decimal(size.denominator))
    mantissa, _, exponent = format(rounded, "g").partition("e")
    return mantissa + ("" if rounded == value else "...") + (f"e{int(exponent)}" if exponent else "")


def contrast(left: Term, right: Term) -> tuple[str, str, str]:
    """Two different values, and the size of their gap if the digits shown would hide it (else "")."""
    gap = Term("abs", (left - right,))
    size, scale = _value(gap), _value(Term("max", (Term("abs", (left,)), Term("abs", (right,)))))
    if size is not None and scale is not None:
        ratio = enclosure(size).low / enclosure(scale).high
        for digits in range(_DIGITS, _MOST_DIGITS + 1):
            if ratio > arb(10) ** (1 - digits):
                return number(left, digits), number(right, digits), ""
    return number(left), number(right), number(gap, 2)


def _value(term: Term) -> Value | None:
    """The value to 20 digits, or the best enclosure of one that may be 0."""
    for precision in (256, 2048, 20_000):
        value = Evaluator(precision=precision).value(term)
        if isinstance(value, Fraction) or (value and value.high - value.low < abs(value.low) * 1e-20):
            break
    return value
