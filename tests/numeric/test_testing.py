"""opcheck.testing, as a user's suite would call it."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import find, given, settings
from present_support import only_sampled

import opcheck
from opcheck.testing import assert_adequate, assert_implements, unit_interval, unit_square

SEEDED = settings(derandomize=True, database=None, max_examples=300)


def test_an_adequate_pair_passes():
    assert assert_adequate("product", "goguen", require_proof=True).verdict == "proved"


def test_a_failure_shows_a_true_witness():
    with pytest.raises(AssertionError) as failure:
        assert_adequate("minimum", "Max(1 - x, y)")
    witness = re.search(r"\bTC is refuted at x = ([\d/]+), y = ([\d/]+)", str(failure.value))
    x, y = map(Fraction, witness.groups())
    assert min(x, max(1 - x, y)) > y


def test_a_grid_is_no_proof(monkeypatch):
    sampled = only_sampled()
    monkeypatch.setattr(opcheck, "certify", lambda *_, method, **__: {"grid": sampled}[method])  # a real grid is slow
    assert assert_adequate("minimum", "godel", method="grid").verdict == "sampled"
    with pytest.raises(AssertionError, match="sampled, not proved\n  TC is sampled"):
        assert_adequate("minimum", "godel", method="grid", require_proof=True)


@pytest.mark.parametrize(
    ("function", "kind", "formula"),
    [
        (lambda x, y: np.where(x <= y, 1, y / x), "implication", "goguen"),
        (lambda x, y: np.where(x + y > 1, np.minimum(x, y), 0), "tnorm", "nilpotent_minimum"),
        (lambda x, y: np.multiply(x, y, out=x), "tnorm", "x*y"),
        (lambda x: 1 - x, "negation", "1 - x"),
    ],
)
def test_right_implementations_pass(function, kind, formula):
    assert_implements(function, kind, formula)


@pytest.mark.parametrize(
    ("function", "kind", "formula", "message"),
    [
        (lambda x, y: np.minimum(1, y / x), "implication", "goguen", "(0.0, 0.0) is nan"),
        (lambda x, y: np.where((x < y) | (x == 0) | (y == 1), 1, y), "implication", "godel", "(0.5, 0.5) is 0.5"),
        (lambda x, y: np.where(abs(x - 0.3333) < 1e-4, 0, x * y), "tnorm", "product", "(0.3333, 1.0) is 0.0"),
        (lambda x: 1 - x * x, "negation", "1 - x", "(0.5) is 0.75"),
        (lambda x, y: (x * y).sum(), "tnorm", "product", "one real number for each point"),
    ],
)
def test_a_wrong_implementation_fails_at_a_simple_point(function, kind, formula, message):
    with pytest.raises(AssertionError, match=re.escape(message)):
        assert_implements(function, kind, formula)


def test_the_tolerance_lets_single_precision_pass():
    def single(x, y):
        return (x * y).astype(np.float32)

    assert_implements(single, "tnorm", "product", tolerance=1e-6)
    with pytest.raises(AssertionError, match="tolerance 1e-09"):
        assert_implements(single, "tnorm", "product")


def test_the_operator_must_be_certified_and_concrete():
    with pytest.raises(opcheck.NotCertifiedError, match="T4 is refuted"):
        assert_implements(lambda x, y: x * y / 2, "tnorm", "x*y/2")
    with pytest.raises(opcheck.InputError, match="one value"):
        assert_implements(np.multiply, "tnorm", "hamacher")


@SEEDED
@given(unit_square(), unit_interval())
def test_strategies_stay_in_range(point, z):
    assert all(isinstance(v, float) and 0 <= v <= 1 for v in (*point, z))


@pytest.mark.parametrize(
    "wanted",
    [
        lambda x, y: x == y == 1,
        lambda x, y: 0 < x < 1e-100,
        lambda x, y: 1 - 1e-9 < y < 1,
        lambda x, y: 0.01 < x < 0.4 and x + y == 1,
        lambda x, y: x > 0.01 and 0 < abs(x - y) < 1e-15,
    ],
)
def test_strategies_reach_thin_sets(wanted):
    assert wanted(*find(unit_square(), lambda point: wanted(*point), settings=SEEDED))
