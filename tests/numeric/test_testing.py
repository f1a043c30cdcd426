"""opcheck.testing, as a user's suite would call it."""

import random
import re
import runpy
from fractions import Fraction
from pathlib import Path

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


def idempotent(e, above=np.greater_equal):
    return lambda x, y: np.where(above(x, e) & above(y, e), np.maximum(x, y), np.minimum(x, y))


def except_at(point, value, function):
    return lambda x, y: np.where((x == point[0]) & (y == point[1]), value, function(x, y))


def nilpotent(x, y):
    return np.where(x + y > 1, np.minimum(x, y), 0)


def hamacher_sum(x, y):
    return np.where(x * y != 1, (x + y - 2 * x * y) / (1 - x * y), 1)


@pytest.mark.parametrize(
    ("function", "formula", "message"),
    [
        (idempotent(0.5, np.greater), "Max(x, y) if x >= 1/2 and y >= 1/2 else Min(x, y)", "(0.5, 1.0) is 0.5"),
        (idempotent(0.1, np.greater), "Max(x, y) if x >= 1/10 and y >= 1/10 else Min(x, y)", "(0.1, 1.0) is 0.1"),
        (except_at((0.5, 0.9), 0.7, idempotent(0.5)), "Max(x, y) if Min(x, y) >= 1/2 else Min(x, y)", "is 0.7"),
        (except_at((0.1, 0.9), 0.05, nilpotent), "Min(x, y) if x + y > 1 else 0", "(0.1, 0.9) is 0.05"),
        (lambda x, y: np.where(x + y <= 1, np.maximum(x, y), 1), "Max(x, y) if x + y < 1 else 1", "(0.5, 0.5) is 0.5"),
        (lambda x, y: x * y > 0.25, "1 if x*y >= 1/4 else 0", "(0.5, 0.5) is 0.0"),
        (np.multiply, "0 if Abs(x*x - 1/7) < 1e-9 else x*y", "is 0.0 there"),
        (lambda x, y: np.where(x == 0.4321, 0, x * y), "x*y", "(0.4321, 1.0) is 0.0"),
        (lambda x, y: np.ma.array(x * y, mask=True), "x*y", "(0.0, 0.0) is masked"),
        (lambda x, y: np.ma.divide(x * y, np.maximum(x, y)), "Min(x, y)", "(0.0, 0.0) is masked"),
        (lambda x, y: x * y / x.max(), "x*y", "in arrays of length"),
        (lambda x, y: (x * y)[:, None], "x*y", "one real number for each point"),
        (lambda x, y: x * y + 0j, "x*y", "complex"),
    ],
)
def test_rounding_excuses_nothing_else(function, formula, message):
    with pytest.raises(AssertionError, match=re.escape(message)):
        assert_implements(function, None, formula)


@pytest.mark.parametrize(
    ("function", "formula", "options"),
    [
        (lambda x, y: np.where(x <= y, 1, y), "1 if x <= y else y", {"dtype": "float32"}),
        (idempotent(0.3), "Max(x, y) if x >= 3/10 and y >= 3/10 else Min(x, y)", {}),
        (nilpotent, "Min(x, y) if x > 1 - y else 0", {"dtype": np.float16}),
        (lambda x: np.sqrt(abs(x * x - 0.36)), "sqrt(Abs(x**2 - 9/25))", {}),
        (lambda x, y: np.minimum(1, 2 * x + y / 2), "Min(1, p*x + q*y)", {"values": {"p": 2, "q": "1/2"}}),
        (lambda x, y, z: (x + y + z) / 3, "(x + y + z)/3", {}),
        (lambda *all_: 1 - np.prod(1 - np.array(all_), axis=0), "x + y - x*y", {"arity": 5}),
    ],
)
def test_any_formula_type_and_arity(function, formula, options):
    assert_implements(function, None, formula, **options)


@pytest.mark.slow
def test_a_reference_with_an_inverse():
    with pytest.raises(AssertionError, match=re.escape("minimum(0.5, 0.5) is 0.5")):
        assert_implements(np.minimum, "tnorm", "strict:t=-log(x)", dtype="float16")


def test_the_sum_less_the_product_is_right_for_two_arguments_only():
    def fuzzy_sum(*degrees):
        return np.sum(degrees, axis=0) - np.prod(degrees, axis=0)

    assert_implements(fuzzy_sum, "tconorm", "probabilistic_sum")
    with pytest.raises(AssertionError, match=re.escape("fuzzy_sum(0.0, 1.0, 1.0) is 2.0")):
        assert_implements(fuzzy_sum, "tconorm", "probabilistic_sum", arity=3)


def test_a_failure_shows_the_worst_point_and_an_export_mends_it():
    with pytest.raises(AssertionError) as failure:
        assert_implements(hamacher_sum, "tconorm", "hamacher:0")
    simplest, worst = str(failure.value).splitlines()
    assert "hamacher:0 is 1.0 there" in simplest and "hamacher_sum(0.9999999999999999, 1.0) is 2.0" in worst
    assert_implements(opcheck.check("tconorm", "hamacher:0").export(), "tconorm", "hamacher:0")


@pytest.mark.parametrize(
    ("formula", "options", "cause"),
    [
        ("x*y/(x + y)", {}, "no finite value at x = 0.0, y = 0.0"),
        ("product", {}, "give its kind"),
        ("x*y", {"dtype": int}, "dtype must be"),
        ("x*y", {"arity": 1}, "arity must be 2 to 10"),
        ("x*y", {"arity": 3}, "multiply must take 3 arguments"),
    ],
)
def test_bad_arguments(formula, options, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        assert_implements(np.multiply, None, formula, **options)


def test_a_sample_of_the_catalogue_s_mutants():
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "mutants.py"))
    members = [member for member in benchmark["members"]() if 5 < member[2].size < 20]
    for (kind, _, term), dtype in zip(random.Random(0).sample(members, 6), ["float64", "float32"] * 3, strict=True):
        outcomes = set(benchmark["judged"](kind, term, dtype)[1].values())
        assert "fail" in outcomes and outcomes <= {"fail", benchmark["SAME"]}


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


class Holed:
    """The product, but for one line, whose place is written in no function."""

    def __init__(self):
        self.holes = [0.3137]

    def __call__(self, x, y):
        return np.where(np.isin(x, self.holes), 0, x * y)


HOLED = Holed()


@pytest.mark.parametrize("function", [HOLED, HOLED.__call__, lambda x, y: HOLED(x, y)])
def test_a_number_that_an_object_holds_is_tried(function):
    with pytest.raises(AssertionError, match=r"\(0\.3137, "):
        assert_implements(function, None, "x*y")


def test_an_array_of_objects_is_judged_by_its_numbers():
    assert_implements(np.frompyfunc(min, 2, 1), None, "Min(x, y)")
    with pytest.raises(AssertionError, match="must return one real number"):
        assert_implements(np.frompyfunc(lambda x, y: str(x * y), 2, 1), None, "x*y")
