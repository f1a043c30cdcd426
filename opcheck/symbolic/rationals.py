"""Exact coordinates: how simple they are, and how to write them briefly."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache

from flint import arb

from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import Term, make, num, replace, subterms

Exact = Fraction | Term  # a term only where the number is irrational
Place = dict[str, Exact]
Point = dict[str, Term]

SIMPLE = tuple(dict.fromkeys(Fraction(n, d) for d in range(1, 13) for n in range(d + 1)))
_SHORT = 10_000  # up to here, digits read better than a power of ten
_LONGEST = 12_000  # bits; the parser reads no longer number back


@lru_cache(maxsize=4096)
def tenth(power: int) -> Fraction:
    return Fraction(10) ** -power


def bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def decade(value: Fraction) -> int:
    """The k for which a nonzero value is nearest in size to 10**-k."""
    return round(math.log10(value.denominator) - math.log10(abs(value.numerator)))


def from_ball(ball: arb) -> Fraction | None:
    """The ball's midpoint, unless it is too long to serve as a coordinate."""
    if not ball.is_finite():
        return None
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa * Fraction(2) ** exponent if abs(exponent) < _LONGEST else None


def from_double(value: float) -> Fraction:
    """The simple fraction or the short decimal that a double stands for."""
    simple = Fraction(value).limit_denominator(100_000)
    return simple if float(simple) == value else Fraction(repr(float(value)))


@lru_cache(maxsize=4096)
def from_term(term: Term) -> Exact | None:
    """A constant term as a coordinate; None if it has no value, or one too long to use."""
    value = Evaluator(precision=512).value(term)
    if isinstance(value, Fraction):
        return value if bits(value) < _LONGEST else None
    return None if value is None or from_ball(value.low) is None else term


@lru_cache(maxsize=4096)
def _approximation(term: Term) -> Fraction:
    value = Evaluator(precision=512).value(term)
    return (value if value is None or isinstance(value, Fraction) else from_ball(value.low)) or Fraction(0)


def rational(value: Exact) -> Fraction:
    """The value itself, or about 150 digits of an irrational one."""
    return value if isinstance(value, Fraction) else _approximation(value)


def length(value: Exact) -> int:
    """The bits of a fraction, or those that set the size of an irrational number."""
    if isinstance(value, Fraction):
        return bits(value)
    top, bottom = rational(value).as_integer_ratio()
    return 8 + abs(top.bit_length() - bottom.bit_length())


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator in the open interval."""
    if low < 0 < high:
        return Fraction(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
    top, bottom, top_before, bottom_before = 1, 0, 0, 1
    while ((whole := a // b) + 1) * d >= c:
        top, bottom, top_before, bottom_before = whole * top + top_before, whole * bottom + bottom_before, top, bottom
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction((whole + 1) * top + top_before, (whole + 1) * bottom + bottom_before)


def convergents(value: Fraction) -> Iterator[Fraction]:
    """The best approximations of a value, simplest first."""
    a, b = value.as_integer_ratio()
    top, bottom, top_before, bottom_before = 1, 0, 0, 1
    while b:
        whole, (a, b) = a // b, (b, a % b)
        top, bottom, top_before, bottom_before = whole * top + top_before, whole * bottom + bottom_before, top, bottom
        yield Fraction(top, bottom)


def anchors(value: Fraction) -> Iterator[Fraction]:
    """Zero, and the short fractions that lie unusually close to the value."""
    yield Fraction(0)
    top, bottom = value.as_integer_ratio()
    for near in convergents(value):
        n, d = near.as_integer_ratio()
        if max(abs(n), d) >> 32:
            return
        if n and 0 < 100 * d * abs(top * d - n * bottom) < bottom:  # closer than 1/(100 d**2)
            yield near


def _scientific(value: Fraction) -> tuple[int, int] | None:
    """(m, k) with value = m/10**k and m no multiple of ten, for a nonzero decimal."""
    top, bottom = value.as_integer_ratio()
    twos = (bottom & -bottom).bit_length() - 1
    fives = round(math.log(bottom >> twos, 5))
    if not top or bottom != 5**fives << twos:
        return None
    power = max(twos, fives)
    digits = top * 10**power // bottom
    while digits % 10 == 0:
        digits, power = digits // 10, power - 1
    return digits, power


def _plain_cost(value: Fraction) -> float:
    below = math.log2(value.denominator)
    unwieldy = max(0.0, below - math.log2(_SHORT))
    return below + unwieldy + math.log2(1 + abs(value.numerator)) / 2 + (value < 0) / 4


@lru_cache(maxsize=20_000)
def _best_form(value: Fraction) -> tuple[float, tuple[Fraction, int, int] | None]:
    """The cost of the briefest spelling, and (a, m, k) if that is a + m/10**k."""
    best: tuple[float, tuple[Fraction, int, int] | None] = _plain_cost(value), None
    if max(value.denominator, abs(value.numerator)) > _SHORT:
        for anchor in anchors(value):
            if form := _scientific(value - anchor):
                cost = 10 + _plain_cost(anchor) + 1.5 * math.log2(abs(form[0])) + 2 * math.log2(1 + abs(form[1]))
                if cost < best[0]:
                    best = cost, (anchor, *form)
    return best


def complexity(value: Exact) -> float:
    """Roughly the bits that a reader has to take in: 0, 1, 2, 1/2, 1/3, ..., 1/10**9, 3/11 + 1/10**9."""
    return (
        _best_form(value)[0]
        if isinstance(value, Fraction)
        else 20 + sum(3 + _plain_cost(t.value) for t in subterms(value))
    )


def to_term(value: Exact) -> Term:
    if isinstance(value, Term):
        return value
    if (form := _best_form(value)[1]) is None:
        return num(value)
    anchor, digits, power = form
    scale = make("pow", 10, abs(power))
    top = abs(digits) if anchor else digits
    step = make("div", top, scale) if power > 0 else scale if top == 1 else make("mul", top, scale)
    return make("add", anchor, step if digits > 0 else -step) if anchor else step


def folded(value: Term) -> Term:
    """An irrational number with its rational parts worked out."""
    parts = {part: from_term(part) for part in subterms(value) if part.args and part.is_constant}
    return replace(value, {part: to_term(exact) for part, exact in parts.items() if isinstance(exact, Fraction)})


def to_point(place: Mapping[str, Exact]) -> Point:
    return {name: to_term(value) for name, value in place.items()}


def to_place(point: Mapping[str, Term]) -> Place:
    """The coordinates of a point that are real numbers."""
    return {name: value for name, term in point.items() if (value := from_term(term)) is not None}
