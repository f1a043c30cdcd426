"""Derivatives against difference quotients, and the slide theorem on moves whose outcome is worked out by hand."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import OutOfReach, Reference, Undefined, inexact
from term_strategies import points, seeded

from opcheck.notation.read.parser import parse
from opcheck.verifier.calculus import derivative, regular
from opcheck.verifier.case import Case
from opcheck.verifier.checker import Replay
from opcheck.verifier.errors import Rejected
from opcheck.verifier.proof_json import read_proof
from opcheck.verifier.term import X, Y, eq, make

STEP = Fraction(1, 10**80)
SMOOTH = st.recursive(
    st.sampled_from([X, X, X, Y, *map(parse, ("0", "1", "2", "5", "-1", "1/2", "pi"))]),
    lambda part: (
        st.builds(make, st.sampled_from(["add", "mul", "div", "pow"]), part, part)
        | st.builds(make, st.sampled_from(["neg", "exp", "log", "sin", "cos", "asin", "atan"]), part)
    ),
    max_leaves=5,
)


def assert_slope(term, point, degree):
    at = Reference(point)
    above, below = (inexact(at.value(term, x=point["x"] + step)) for step in (STEP, -STEP))
    expected = (above - below) / inexact(2 * STEP)
    assert abs(inexact(at.value(derivative(term, "x", degree))) - expected) <= 1e-60 * (1 + abs(expected) + abs(above))


@seeded(300)
@given(SMOOTH, points, st.sampled_from([1, 3]))
def test_where_a_term_is_called_smooth_two_derivatives_are_right(term, point, degree):
    try:
        if not Reference(point).truth(regular(term, "x", degree, True)) or abs(Reference(point).value(term)) > 1e9:
            return
    except (Undefined, OutOfReach):
        return
    assert_slope(term, point, degree)
    assert_slope(derivative(term, "x", degree), point, degree)


@pytest.mark.parametrize("shape", ["-u", "u*x*u", "x/u", "u**0", "u**3", "u**7", "u**x", "exp(u)", "log(u)", "sin(u)"])
@pytest.mark.parametrize("inner", ["(x*x + y)", "cos(x)", "asin(x/2)", "atan(2*x)"])
def test_each_rule_of_differentiation(shape, inner):
    assert_slope(parse(shape.replace("u", inner)), {"x": Fraction(1, 3), "y": Fraction(1, 5)}, 3)


def outcomes(start, excess, move):
    step = {"rule": "slide", "variable": "x", "excess": excess, "strict": True, "walls": []} | move
    (read,) = read_proof([step | {"inside": [], "end": []}])
    cases = Replay({}).subcases(Case([eq(X, parse(start)), eq(Y, 1)], 3), read)
    return dict(zip(("inside", "end"), cases, strict=True))


UP, DOWN, PEAK = {"high": "1"}, {"low": "0"}, {"low": "0", "high": "1"}
WEAK = {"strict": False}
MOVES = [  # excess, move, then the outcome and its place, starting from 1/4
    ("x", UP, "end", "1"),
    ("x", DOWN, "inside", "1/4"),
    ("1 - x", UP, "inside", "1/4"),
    ("1 - x", DOWN, "end", "0"),
    ("0*x", UP | WEAK, "inside", "1/4"),
    ("x - 1/4", UP | WEAK, "end", "1"),
    ("1/(1/2 - x)", UP, "end", "1/2"),
    ("(1/2 - x)**(-1)", UP, "end", "1/2"),
    ("-log(1/2 - x)", UP, "end", "1/2"),
    ("1 - sqrt(1/2 - x)", UP, "end", "1/2"),
    ("asin(2*x)", UP, "end", "1/2"),
    ("-asin(-2*x)", UP, "end", "1/2"),
    ("x", UP | {"walls": ["1/2 - x"]}, "end", "1/2"),
    ("1 - x", DOWN | {"walls": ["x - 1/8"]}, "end", "1/8"),
    ("x", UP | {"walls": ["(x - 1/2)**2"]}, "end", "1/2"),
    ("x", UP | {"walls": ["1/(1/2 - x)"]}, "end", "1/2"),
    ("x", UP | {"walls": ["sqrt(1/2 - x)"]}, "end", "1/2"),
    ("x", UP | {"walls": ["x"]}, "end", "1"),
    ("x*(1 - x)", PEAK, "inside", "1/2"),
    ("1 - (x - 1/2)**2*(x - 1/2)**2", PEAK, "inside", "1/2"),
    ("-(x - 1/4)**2", PEAK | WEAK, "inside", "1/4"),
    ("x", PEAK, "end", "1"),
    ("1 - x", PEAK, "end", "0"),
]


@pytest.mark.parametrize(("excess", "move", "outcome", "place"), MOVES)
def test_the_point_that_a_move_reaches_is_in_its_outcome(excess, move, outcome, place, monkeypatch):
    monkeypatch.setattr(Case, "entails", lambda _, condition: Reference({"x": "1/4", "y": 1}).truth(condition))
    case = outcomes("1/4", excess, move)[outcome]
    assert all(map(Reference({"x": place, "y": 1}).truth, case.hypotheses))
    assert eq(Y, 1) in case.hypotheses and not case.absurd


@pytest.mark.parametrize(
    ("start", "excess", "move"),
    [
        ("1/2", "-x", UP),
        ("1/2", "-x", UP | WEAK),
        ("1/2", "x - 1/2", UP),
        ("1", "x", UP),
        ("0", "1 + x", DOWN),
        ("1/2", "x", UP | {"walls": ["x - 1/2"]}),
        ("0", "1 + sqrt(x)", UP),
        ("0", "1", UP | {"walls": ["1 + sqrt(x)"]}),
        ("1/2", "asin(2*x)", UP),
        ("1/2", "Abs(x)", UP),
        ("1/2", "Min(x, 1)", UP),
        ("1/2", "x", UP | {"walls": ["Max(x, 0)"]}),
        ("1/2", "Piecewise((1, x < 3/4), (0, True))", UP),
        ("1/2", "tan(x)", UP),
        ("1/2", "x", {"high": "x + 1"}),
        ("1/2", "x", {"low": "x - 1"}),
        ("1/2", "x", {}),
    ],
)
def test_a_move_that_breaks_a_hypothesis_is_refused(start, excess, move, monkeypatch):
    monkeypatch.setattr(Case, "entails", lambda _, condition: Reference({"x": start, "y": 1}).truth(condition))
    with pytest.raises((Rejected, ValueError)):
        outcomes(start, excess, move)
