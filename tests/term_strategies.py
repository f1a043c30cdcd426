"""Hypothesis strategies for random terms in x and y, and for points that often hit their holes."""

from fractions import Fraction

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from opcheck.verifier.term import COMPARISONS, FUNCTIONS, PI, TRUE, X, Y, make, num

_NUMBERS = [num(Fraction(text)) for text in ("0", "1", "2", "-1", "1/2", "-1/2", "3", "1/3", "-2", "7/10")]
_LEAVES = st.sampled_from([X, Y] * 5 + _NUMBERS + [PI])

coordinates = st.sampled_from([Fraction(0), Fraction(1), Fraction(1, 2)]) | st.fractions(0, 1, max_denominator=20)
points = st.fixed_dictionaries({"x": coordinates, "y": coordinates})


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        report_multiple_bugs=False,
    )


@st.composite
def terms(draw, depth=3):
    if depth == 0 or draw(st.integers(0, 6)) == 6:
        return draw(_LEAVES)
    part = terms(depth - 1)
    op = draw(st.sampled_from(["add", "mul", "div", "pow", "neg", "min", "max", "piecewise", "function", "function"]))
    if op == "piecewise":
        last = TRUE if draw(st.booleans()) else draw(conditions(depth - 1))
        return make(op, draw(part), draw(conditions(depth - 1)), draw(part), last)
    if op in ("function", "neg"):
        return make(op if op == "neg" else draw(st.sampled_from(FUNCTIONS)), draw(part))
    count = 2 if op in ("div", "pow") else draw(st.integers(2, 3))
    return make(op, *(draw(part) for _ in range(count)))


@st.composite
def conditions(draw, depth=2):
    op = draw(st.sampled_from([*COMPARISONS, *(("and", "or", "not") if depth else ())]))
    part = terms(min(depth, 2)) if op in COMPARISONS else conditions(depth - 1)
    return make(op, *(draw(part) for _ in range(1 if op == "not" else 2)))
