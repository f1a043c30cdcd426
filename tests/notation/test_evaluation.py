"""The exact evaluator, the domain conditions and the doubles, each against the reference evaluator."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from reference import OutOfReach, Reference, Undefined, inexact, mp
from term_strategies import conditions, points, seeded, terms

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.symbolic import floats
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.evaluate import Evaluator, between


def expected(term, point):
    """The reference's value or truth, None where undefined, and whether it had to guess at a tie."""
    reference = Reference(point)
    try:
        return (reference.truth if term.is_condition else reference.value)(term), reference.guessed
    except Undefined:
        return None, reference.guessed
    except OutOfReach:
        assume(False)


def encloses(value, truth):
    slack = abs(inexact(truth)) * mp.mpf(10) ** -250
    if isinstance(value, Fraction):
        return abs(inexact(value) - inexact(truth)) <= slack
    low, high = (mp.ldexp(*map(int, end.man_exp())) for end in value)
    return low - slack <= inexact(truth) <= high + slack


MEANINGS = [
    ("x*y/x", 0, 1, None),
    ("0*log(x)", 0, 1, None),
    ("x**y", 0, 0, 1),
    ("x**(-y)", 0, 1, None),
    ("(1/x)**y", 0, 0, None),
    ("y**(1/x)", 0, 1, None),
    ("(x - 1)**(1/3)", 0, 0, None),
    ("(x - 2)**3", 0, 1, -8),
    ("asin(1 + y)", 0, 1, None),
    ("Max(1, log(x))", 0, 0, None),
    ("Piecewise((1, x <= y), (y/x, True))", 0, 0, 1),
    ("Piecewise((1, x < y), (0, x > y))", 1, 1, None),
    ("Piecewise((1, y/x >= 1), (0, True))", 0, 1, None),
    ("Piecewise((1, (y/x >= 1) | Eq(x, 0)), (0, True))", 0, 1, 1),
    ("Piecewise((1, (y/x >= 1) & (x > 0)), (0, True))", 0, 1, 0),
    ("Piecewise((1, (y/x >= 1) | (x > 0)), (0, True))", 0, 1, None),
    ("Piecewise((1, ~(y/x >= 1)), (0, True))", 0, 1, None),
    ("10**400/10**399*x", 1, 0, 10),
]


@pytest.mark.parametrize(("text", "x", "y", "value"), MEANINGS)
def test_a_formula_means_what_it_says(text, x, y, value):
    term, point = parse(text), {"x": Fraction(x), "y": Fraction(y)}
    assert expected(term, point)[0] == (value if value is None else pytest.approx(value))
    assert value is None or Evaluator(point).value(term) == value
    assert Evaluator(point).truth(defined(term)) is (value is not None)
    double = floats.evaluate(term, {"x": float(x), "y": float(y)})
    assert math.isnan(double) if value is None else double == value


@seeded(500)
@given(terms(), points)
def test_values_and_domains_agree_with_the_reference(term, point):
    truth, guessed = expected(term, point)
    exact = Evaluator(point, 256)
    value, has_value = exact.value(term), exact.truth(defined(term))
    assert has_value is (truth is not None) or (has_value is None and expected(defined(term), point)[1])
    if has_value:
        assert guessed if value is None else encloses(value, truth)


@seeded(250)
@given(conditions(), points)
def test_conditions_agree_with_the_reference(condition, point):
    truth, _ = expected(condition, point)
    for outcome in (True, False):
        decided = Evaluator(point, 256).truth(holds(condition, outcome))
        assert decided is (truth is outcome) or (decided is None and expected(holds(condition, outcome), point)[1])


@seeded(400)
@given(terms(), points, points)
def test_an_enclosure_on_a_box_holds_every_value_in_it(term, corner, opposite):
    on_box = Evaluator({name: between(corner[name], opposite[name]) for name in corner})
    value, has_value = on_box.value(term), on_box.truth(defined(term))
    for u, v in ((0, 0), (1, 1), (0, 1), (Fraction(1, 2), Fraction(1, 2)), (Fraction(2, 7), Fraction(9, 10))):
        inside = {name: corner[name] + share * (opposite[name] - corner[name]) for name, share in (("x", u), ("y", v))}
        truth, _ = expected(term, inside)
        assert has_value in (None, truth is not None)
        assert value is None or truth is None or encloses(value, truth)


@seeded(300)
@given(terms(2))
def test_doubles_agree_with_the_reference(term):
    axis = np.array([0, 0.25, 0.5, 1])
    grid = floats.evaluate(term, {"x": axis[:, None], "y": axis})
    for (i, j), double in np.ndenumerate(grid):
        truth, guessed = expected(term, {"x": Fraction(axis[i]), "y": Fraction(axis[j])})
        if not guessed:
            assert math.isnan(double) if truth is None else double == pytest.approx(float(truth), 1e-9, 1e-12)


@pytest.mark.filterwarnings("error")
def test_doubles_broadcast_and_stay_quiet():
    point = {"x": np.array([[0.0], [1.0]]), "y": np.array([0.0, 0.5, 1.0])}
    assert floats.evaluate(parse("2"), point).tolist() == [[2] * 3] * 2
    assert np.isnan(floats.evaluate(parse("tan(pi*x/2) + log(y)"), point)).tolist() == [[1, 0, 0], [1, 1, 1]]
    assert np.isinf(floats.evaluate(parse("exp(1000*x)"), point)[1]).all()
    np.testing.assert_equal(floats.evaluate(parse_condition("y/x < 1"), point), [[np.nan] * 3, [1, 1, 0]])
