from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opcheck.notation.read.parser import parse
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.printer import show


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("x*y/(3 + (1 - 3)*(x + y))", "x*y/(3 - 2*(x + y))"),
        ("0 + (1 - 0)*x**1", "x"),
        ("y - (-10)*log(x)", "y + 10*log(x)"),
        ("Piecewise((0, Eq(2, 0) & Eq(x, 0)), (x, 2 > sqrt(2)), (y, True))", "x"),
        ("log(exp(-80))*x + 0*y", "-80*x"),
        ("x*10**(-30)", "x*10**(-30)"),
        # Each of these has a hole, which must stay.
        ("x*y/x", "x*y/x"),
        ("0*log(x)", "0*log(x)"),
        ("(1/x)**0", "(1/x)**0"),
        ("x + 1/(1 - 1)", "x + 1/0"),
        ("Piecewise((x, 1/0 > 1), (y, True))", "Piecewise((x, 1 < 1/0), (y, True))"),
        ("Piecewise((x, 1 > 2))", "Piecewise((0, False))"),
    ],
)
def test_tidy(before, after):
    assert show(tidy(parse(before))) == after


def _compound(part):
    shapes = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "Max({}, {})", "-({})", "({})**0", "({})**(-1)"]
    shapes += [
        "Piecewise(({}, ({} < {}) | ~({} <= 0)), (y, True))",
        "Piecewise(({}, Eq({}, 0) & ({} < 1)), ({}, x > 0))",
    ]
    return st.builds(str.format, st.sampled_from(shapes), part, part, part, part)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.recursive(st.sampled_from(["x", "y", "0", "1", "(-1)", "(-2)", "(1/2)"]), _compound, max_leaves=25))
def test_values_and_holes_are_kept(text):
    before = parse(text)
    after = parse(show(tidy(before)))
    for x, y in product(map(Fraction, ("0", "1/3", "1")), repeat=2):
        at = Evaluator({"x": x, "y": y})
        has_value = at.truth(defined(before)) is True
        assert (at.truth(defined(after)) is True) == has_value
        assert not has_value or at.value(after) == at.value(before)
