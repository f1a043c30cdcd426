"""Intervals of one parameter, with exact ends."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from opcheck.verifier.evaluate import Evaluator, enclosure
from opcheck.verifier.term import Term, all_of, eq, le, lt, var


def position(value: Term) -> Fraction:
    """The value itself or a close fraction, by which values are put in order."""
    exact = Evaluator(precision=256).value(value)
    if exact is None:
        raise ValueError(f"{value} has no value")
    if isinstance(exact, Fraction):
        return exact
    mantissa, exponent = enclosure(exact).low.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


class Span(NamedTuple):
    low: Term | None
    high: Term | None
    has_low: bool = False
    has_high: bool = False

    @property
    def is_point(self) -> bool:
        return self.low is not None and self.low is self.high

    def condition(self, name: str) -> Term:
        if self.low is not None and self.is_point:
            return eq(var(name), self.low)
        above = [] if self.low is None else [(le if self.has_low else lt)(self.low, var(name))]
        below = [] if self.high is None else [(le if self.has_high else lt)(var(name), self.high)]
        return all_of(*above, *below)

    def contains(self, value: Term) -> bool:
        at = position(value)
        above = self.low is None or position(self.low) < at or (self.has_low and position(self.low) == at)
        return above and (
            self.high is None or at < position(self.high) or (self.has_high and position(self.high) == at)
        )

    def through(self, later: "Span") -> "Span":
        return Span(self.low, later.high, self.has_low, later.has_high)

    def cut(self, marks: Iterable[Term]) -> list["Span"]:
        """The points and open intervals into which some marks, and the span's own ends, divide it."""
        inner = {position(m): m for m in marks if Span(self.low, self.high).contains(m)}
        if self.is_point:
            return [self]
        ends = [self.low, *(inner[at] for at in sorted(inner)), self.high]
        cells = [cell for a, b in zip(ends, ends[1:], strict=False) for cell in (Span(a, a, True, True), Span(a, b))]
        return cells[not self.has_low :] + [Span(self.high, self.high, True, True)] * self.has_high


LINE = Span(None, None)
