"""Exported functions against mpmath, on formulas and points that are hard for floats."""

import random

import numpy as np
import pytest
from numeric_reference import CASES, formulas, hard_points, random_formula, true_value

from opcheck.notation.read.parser import parse
from opcheck.numeric.compile import compile_term
from opcheck.numeric.exact import value_at
from opcheck.numeric.logspace import Logs
from opcheck.verifier.term import X, apply

RESIDUATED = ("hamacher", "frank", "yager", "dombi", "aczel_alsina", "schweizer_sklar", "cotangent", "sine", "cosine")
SS_GMP = (
    "Piecewise((0, Eq(x, 0) | Eq(y, 0)), (x, x <= exp((1 - y**(-10))/10)),"
    " ((x**(-10) + y**(-10) - 1 + 10*log(x))**(-1/10), True))"
)


def assert_right(term, x, y, expected=None):
    if expected is None:
        expected = [true_value(term, *point) for point in zip(x, y, strict=True)]
    with np.errstate(all="raise"):
        values = compile_term(term)(np.array(x), np.array(y))
    assert ((values >= 0) & (values <= 1)).all()
    np.testing.assert_allclose(values, expected, rtol=0, atol=1e-9, equal_nan=False)


@pytest.mark.parametrize(("name", "p"), CASES)
def test_families_and_their_unsimplified_compositions(name, p):
    tnorm, implication = map(parse, formulas(name, p))
    x, y = hard_points(50)
    assert_right(tnorm, x, y)
    assert_right(implication, x, y)
    # A continuous t-norm and its residuum give the minimum.
    assert_right(apply(tnorm, X, implication), x, y, np.minimum(x, y) if name in RESIDUATED else None)


@pytest.mark.parametrize("seed", range(30))
def test_random_formulas(seed):
    assert_right(parse(random_formula(random.Random(seed), 2)), *hard_points(25, seed))


@pytest.mark.parametrize(
    ("formula", "x", "y", "expected"),
    [
        ("1 if x + y > 1 else 0", 1.0, 5e-324, 1),
        ("1 if x + y > 1 else 0", 0.25, 0.75, 0),
        ("1 if x <= 1/10 else y", 0.1, 0.0, 0),  # the double 0.1 is above 1/10
        ("1 if x < 3/10 else y", 0.3, 0.0, 1),
        ("1 if x <= log(2)/log(4) else 0", 0.5, 0.5, 1),
        ("1 if x == 1/3 else y", 1 / 3, 0.0, 0),
        ("1 if 2**x*2**y >= 2 else 0", 0.25, 0.75, 1),  # ties that Arb can't decide
        ("1 if 2**x*2**y > 2 else 0", 0.25, 0.75, 0),
        ("Abs(log(1 + x) - log(2 + 2*y) + log(2))**(1/1000)", 0.3, 0.3, 0),
        ("Max(sin(pi*x)**2 - 1/2, 0)**(1/1000)*y", 0.25, 0.5, 0),
        ("y**x", 0.0, 0.0, 1),
        ("y**x", 5e-324, 0.0, 0),
        ("1 if y/x >= 1 or x == 0 else y/x", 0.0, 0.0, 1),
        ("1 if x <= y else x*y/x**2", 1e-323, 5e-324, 0.5),
        ("((x - y)**2)**(1/2)", 0.25, 0.75, 0.5),
    ],
)
def test_exact_ties_and_underflow(formula, x, y, expected):
    assert_right(parse(formula), [x], [y], [expected])


@pytest.mark.parametrize("outer", ["sqrt(-log(1 - {}/2))", "sqrt(1 - exp(-{}))", "(-tanh(-{}))**(1/3)"])
def test_roots_of_roots_next_to_the_diagonal(outer):
    x = np.linspace(0.1, 0.9, 9)
    assert_right(parse(outer.format("sqrt(Abs((1 - y)**2 - (1 - x)**2))")), x, np.nextafter(x, 0))


def test_doubtful_entries_land_in_their_places_across_blocks():
    x, y = np.random.default_rng(0).random((2, 40_000))
    x[::7], y[::11] = 0, 1
    tnorm, implication = map(parse, formulas("dombi", "1000"))
    assert_right(apply(tnorm, X, implication), x, y, np.minimum(x, y))


def test_long_formulas():
    stairs = "Piecewise(" + ", ".join(f"({n}/300, x*y <= {n}/300)" for n in range(1, 301)) + ")"
    assert_right(parse(stairs), [0.123, 0.5], [1.0, 0.5], [37 / 300, 0.25])
    series = " + ".join(f"(x*y)**{n}/400" for n in range(1, 101))
    assert_right(parse(series), [1.0, 0.5], [1.0, 1.0], [1 / 4, 1 / 400])
    nested = parse("1 - sqrt(" * 24 + "x*y" + ")" * 24)
    assert_right(apply(nested, X, nested), [1.0, 0.5], [1.0, 0.3])


@pytest.mark.parametrize("formula", ["x*y", "Min(x, y)", "Max(x + y - 1, 0)", "x*y**2", "x*y/(3 - 2*(x + y - x*y))"])
def test_simple_formulas_need_no_check_at_run_time(formula):
    assert not compile_term(parse(formula)).states


@pytest.mark.parametrize("formula", [SS_GMP, formulas("schweizer_sklar_k", "-10")[0]])
def test_memberships_at_the_edges_stay_in_plain_doubles(formula, monkeypatch):
    monkeypatch.setattr(Logs, "floats", lambda *_: pytest.fail("left plain doubles"))
    x, y = (grid.ravel() for grid in np.meshgrid(*[[0, 1e-16, 2e-16, 0.01, 0.3, 0.9, 1]] * 2))
    assert_right(parse(formula), x, y)


@pytest.mark.parametrize(("name", "p"), [("dombi", "1000"), ("frank", "exp(-80)"), ("schweizer_sklar", "10**-9")])
def test_hard_parameters_need_no_arb_on_ordinary_points(name, p):
    before = value_at.cache_info()
    for formula in formulas(name, p):
        compile_term(parse(formula))(*np.random.default_rng(1).random((2, 2000)))
    assert value_at.cache_info() == before


def test_two_exact_guards_stay_apart_where_doubles_overflow():
    term = parse("Piecewise((0, x == 0), (1, y == 1), ((x**-400 + y**-400 - 1)**(-1/400), y > 0), (0, True))")
    assert np.allclose(compile_term(term)(np.array([0.05, 0.1]), np.array([0.9, 0.9])), [0.05, 0.1])
