"""Solving, splitting, matching and laying out, against values worked out by hand."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from term_strategies import seeded, terms

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.symbolic.floats import evaluate
from opcheck.symbolic.layout import laid_out
from opcheck.symbolic.matching import matched, slope
from opcheck.symbolic.pieces import branches, joined, outermost, pieces_of, split
from opcheck.symbolic.solving import borders, every_root, isolated, roots
from opcheck.verifier.case import Case
from opcheck.verifier.evaluate import Evaluator, to_float
from opcheck.verifier.printer import show
from opcheck.verifier.term import TRUE, X, Y


def values(terms, **point):
    found = (float(evaluate(term, point)) for term in terms)
    return sorted({round(value, 9) for value in found if not math.isnan(value)})


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("1 - 3*x", "y", [-1]),
        ("y", "2/(x + 1)", [-0.5]),
        ("(x - 1)**2", "y", [-1, 3]),
        ("(x - 1)**3", "-2*y", [-1]),
        ("2**x", "y", [2]),
        ("Abs(x - 1)", "y", [-3, 5]),
        ("tanh(x)", "3/5", [math.log(2)]),
        ("sin(x)", "1/2", [math.pi / 6, 5 * math.pi / 6]),
        ("x/(1 - x)", "y", [0.8]),
        ("x*(5 - x)", "y", [1, 4]),
        ("x**2", "3*x + y", [-1, 4]),
        ("(1 - x)*(1 + x + x**2)", "-7", [2]),
        ("exp(x) + 3/exp(x)", "y", [0, math.log(3)]),
        ("2*log(x) - log(x + 1)", "log(1/2)", [-0.5, 1]),
        ("(1 - x)**y/x**y", "16", [1 / 3]),
        ("x + exp(x)", "y", []),
        ("x - x", "y", []),
        ("x/(x - x)", "y", []),
        ("y", "1", []),
    ],
)
def test_roots(left, right, expected):
    assert values(roots(parse(left), parse(right), X), y=4) == pytest.approx(expected)


def test_a_list_of_roots_that_may_be_incomplete_is_left_out():
    assert values(every_root(parse("(2*x - 1)**2"), Y, X), y=9) == [-1, 2]
    assert every_root(parse("sin(100*x)"), Y, X) == every_root(parse("x*x"), Y, X) == every_root(X, 1 - X, X) == []


def test_borders():
    assert values(borders(parse("Max(x + y - 1, 0) if 2*x < 1 else Abs(x - y)"), X), y=0.25) == [0.25, 0.5, 0.75]


def test_a_factor_is_solved_for_its_one_power_of_a_variable():
    case = Case((), 3)
    ((factor, _),) = case.form(parse("y*x**2 - y - 1")).powers
    solved = isolated(factor, "x")
    assert (solved.exponent, values([case.term(solved.value)], y=4)) == (2, [1.25])
    assert isolated(case.form(parse("x**2 + x + y")).powers[0][0], "x") is None


@pytest.mark.parametrize(
    "text", ["1 + Min(x, y, 1/2)", "2*Max(x, 1 - y)", "Abs(x - y)/2", "x*(1 if x < y else 2 if x > 1/2 else y)"]
)
def test_at_each_point_one_part_of_a_split_applies_and_has_the_value(text):
    term = parse(text)
    parts = split(term, outermost(term))
    for point in ({"x": x / 4, "y": y / 4} for x in range(5) for y in range(5)):
        assert [evaluate(value, point) for value, guard in parts if evaluate(guard, point)] == [evaluate(term, point)]


def test_a_last_piece_has_no_alternative():
    term = parse("1 + Piecewise((x, x < y))")
    assert split(term, outermost(term)) == [(parse("1 + x"), parse_condition("x < y"))]


def test_branches():
    term = parse("Min(x, 2)*Max(y, 3) if x < y else Abs(x)")
    assert branches(term) == list(map(parse, ["x", "-x", "x*y", "x*3", "2*y", "2*3"]))
    assert branches(term, X) == list(map(parse, ["x", "-x", "x*Max(y, 3)", "2*Max(y, 3)"]))


def test_equal_neighbours_are_joined():
    assert joined(pieces_of(parse("0 if x < y else 0 if x == 1 else y"))) is parse("0 if x < y or x == 1 else y")
    assert pieces_of(X) == [(X, TRUE)]


@pytest.mark.parametrize(
    ("pattern", "term", "expected"),
    [
        ("x*y + x", "exp(z)*2 + exp(z)", {"x": "exp(z)", "y": "2"}),
        ("x*y + x", "z*2 + y", None),
        ("1 - x", "1 - 1/3", {"x": "1/3"}),
        ("p*x", "p*z", {"x": "z"}),
        ("p*x", "q*z", None),
        ("log(1 - x)", "log(z)", None),
    ],
)
def test_matching(pattern, term, expected):
    assert matched(parse(pattern), parse(term), ["x", "y"]) == (expected and {n: parse(t) for n, t in expected.items()})


def test_a_linear_pattern_can_be_solved_for():
    found = matched(parse("log(1 - x*2)"), parse("log(z**2)"), ["x"], solving=True)
    assert values(found.values(), z=3) == [-4]
    assert [slope(parse(text)) for text in ("3*(1 - x/2)", "x*x", "x - x", "x + y")] == [parse("-3/2"), *[None] * 3]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("y - (x - 1)", "1 - x + y"),
        ("-1 + y + x", "x + y - 1"),
        ("-(x*y)/(x*y - 1 - x)", "x*y/(1 + x - x*y)"),
        ("y*(x/2)*4/y", "2*x"),
        ("-x/(1 - p)", "x/(p - 1)"),
        ("exp(log(x) - log(y))", "x/y"),
        ("exp(x*log(y)/p)", "y**(x/p)"),
        ("Max(Max(x, y), 0)", "Max(x, y, 0)"),
        ("0 if 1 <= 2 - x - y else x", "Piecewise((0, x + y <= 1), (x, True))"),
    ],
)
def test_layout(before, after):
    assert show(laid_out(parse(before))) == after


@seeded(300)
@given(terms())
def test_layout_keeps_each_value(term):
    point = {"x": Fraction(1, 3), "y": Fraction(5, 7)}
    if (value := Evaluator(point, 256).value(term)) is not None:
        assert to_float(Evaluator(point, 256).value(laid_out(term))) == pytest.approx(to_float(value))
