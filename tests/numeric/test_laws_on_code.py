"""assert_satisfies, on functions whose laws are known from the literature."""

import re

import numpy as np
import pytest
from hypothesis import given, settings

import opcheck
from opcheck.testing import assert_satisfies, unit_interval


def lukasiewicz(x, y):
    return np.maximum(x + y - 1, 0)


def goguen(x, y):
    return np.where(x <= y, 1, y / x)


def drastic(x, y):
    return np.where(np.maximum(x, y) == 1, np.minimum(x, y), 0)


def idempotent(e, above):
    return lambda x, y: np.where(above(x, e) & above(y, e), np.maximum(x, y), np.minimum(x, y))


@pytest.mark.parametrize(
    ("claim", "let", "dtype"),
    [
        ("tnorm", {"T": lukasiewicz}, "float32"),
        ("uninorm", {"U": idempotent(0.123456, np.greater_equal)}, "float64"),
        ("overlap", {"O": lambda x, y: np.sqrt(x * y)}, "float32"),
        ("RP", {"T": np.multiply, "I": goguen}, "float64"),
        ("LI", {"T": np.multiply, "I": goguen}, "float64"),  # x*y underflows, next to the jump at (0, 0)
        ("OP", {"I": lambda x, y: np.minimum(1, 1 - x + y)}, "float64"),  # it rounds to 1 just below the diagonal
        ("involution", {"N": lambda x: np.sqrt(1 - x * x)}, "float32"),
        ("de_morgan", {"T": lukasiewicz, "S": "lukasiewicz", "N": "1 - x"}, "float64"),
    ],
)
def test_what_holds_passes(claim, let, dtype):
    assert assert_satisfies(claim, let=let, dtype=dtype) is None


@pytest.mark.parametrize(
    ("claim", "let", "message"),
    [
        ("uninorm", {"U": idempotent(0.5, np.greater)}, "U4 fails"),
        ("S0", {"S": lambda x, y: np.where(x * y < 1, (x + y - 2 * x * y) / (1 - x * y), 1)}, ", 1.0) is 2.0"),
        ("OP", {"I": lambda x, y: np.where(x < 1, 1, y)}, "I(0.5, 0.0) is 1.0"),
        ("strictly_monotone", {"T": np.minimum}, "T(0.5, 0.5) is 0.5; T(1.0, 0.5) is 0.5"),
        ("TC", {"T": drastic, "I": lambda x, y: np.where((x == 1) & (y == 0), 0, 1)}, "T(0.5, 1.0) is 0.5"),
        ("continuous", {"O": lambda x, y: x * y * np.where(x + y > 1.2345, 1, 0.99)}, "at a jump"),
        ("T(x, y) <= x", {"T": lambda x, y: x * y / y * y}, "T(0.0, 0.0) is nan"),
        ("T(x, y) <= x", {"T": lambda x, y: np.log(x * y)}, "is -inf"),
        ("commutative", {"T": lambda x, y: np.ma.array(x * y, mask=True)}, "is masked"),
        ("tconorm(S)", {"T": lambda x, y: x * y / 2, "S": "1 - T(1 - x, 1 - y)"}, "S4 fails"),
    ],
)
def test_what_fails_is_shown(claim, let, message):
    with pytest.raises(AssertionError, match=re.escape(message)):
        assert_satisfies(claim, let=let)


@settings(max_examples=2, deadline=None, database=None, derandomize=True)
@given(unit_interval())
def test_a_parameter_from_hypothesis(p):
    assert_satisfies("T(x, y) <= p*x + 1e-12", let={"T": lambda x, y: p * x * y}, values={"p": p})


@pytest.mark.parametrize(
    ("claim", "let", "cause"),
    [
        ("tnorm", {"T": "product"}, "assert_holds"),
        ("tnorm", {"A": np.minimum, "B": np.maximum}, "which operator"),
        ("S1", {"T": np.minimum, "S": "maximum"}, "test nothing"),
        ("negation", {"N": np.minimum}, "doesn't take"),
        ("left-continuous", {"T": np.minimum}, "can't be tested"),
        ("T(x, y) <= p", {"T": np.minimum}, "p has neither"),
    ],
)
def test_bad_arguments(claim, let, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        assert_satisfies(claim, let=let)
