"""Each construction against its definition, worked out in plain Python."""

import math
from fractions import Fraction
from itertools import product

import pytest

import opcheck
from opcheck import InputError, NotCertifiedError, OpcheckNotice, construct
from opcheck.construct import work
from opcheck.notation.read.parser import parse
from opcheck.symbolic.floats import evaluate

AXIS = (0, 1 / 16, 0.25, 0.375, 0.5, 0.6875, 0.75, 0.9375, 1)


def assert_is(operator, expected, **parameters):
    term = parse(operator.formula)
    for x, y in product(AXIS, AXIS):
        assert evaluate(term, {"x": x, "y": y, **parameters}) == pytest.approx(expected(x, y), abs=1e-9), (x, y)


def verdicts(operator):
    return {finding.verdict for finding in operator.checks.values()}


@pytest.mark.parametrize(
    ("build", "generator", "formula"),
    [
        (construct.additive, "-log(x)", "x*y"),
        (construct.additive, "1 - y", "Max(x + y - 1, 0)"),
        (construct.multiplicative, "exp(x - 1)", "Max(x + y - 1, 0)"),
        (construct.f_implication, "-log(x)", "y**x"),
        (construct.f_implication, "1 - x", "1 - x + x*y"),
        (construct.g_implication, "x", "Piecewise((1, x <= y), (y/x, True))"),
        (construct.r_implication, "Max(x + y - 1, 0)", "Min(1, 1 - x + y)"),
        (construct.sn_implication, "x + y - x*y", "1 - x + x*y"),
    ],
)
def test_familiar_operators_come_out_as_they_are_written(build, generator, formula):
    built = build(generator)
    assert (built.formula, verdicts(built)) == (formula, {"proved"})


def test_a_generator_may_be_infinite_at_zero():
    assert_is(construct.additive("(1 - x)/x"), lambda x, y: x * y and x * y / (x + y - x * y))


def test_a_family_may_be_strict_for_some_values_and_nilpotent_for_others():
    family = construct.additive("(1 - x**p)/p", where="p != 0")
    assert_is(family, lambda x, y: math.sqrt(max(x * x + y * y - 1, 0)), p=2)
    assert_is(family, lambda x, y: x * y and 1 / (1 / x + 1 / y - 1), p=-1)


def test_a_parameter_that_cancels_leaves_no_range():
    built = construct.multiplicative("x**p", where="p > 0")
    assert (built.formula, built.where) == ("x*y", ())


def test_a_hole_at_an_end_is_filled_with_its_limit():
    with pytest.warns(OpcheckNotice, match="taken to be the limit, 0"):
        assert_is(construct.g_implication("-1/log(x)"), lambda x, y: y**x)
    with pytest.warns(OpcheckNotice, match="taken to be the limit, 1"):
        assert_is(construct.additive("(x - x**2)/x"), lambda x, y: max(x + y - 1, 0))


def test_k_generated():
    built = construct.k_implication("x**p", values={"p": 2})
    assert_is(built, lambda x, y: 1 if x <= y * y else y / math.sqrt(x))


def test_power_invariant_has_its_edges_and_needs_no_inverse():
    def expected(x, y):
        if x == 0 or y == 1:
            return 1
        return 0 if y == 0 else min(1, (1 - x - math.log(x)) / (1 - y - math.log(y)))

    assert_is(construct.power_invariant("1 - x - log(x)", "Min(1, w)"), expected)
    nilpotent = construct.power_invariant("1 - x", "Min(1, x)", f="(1 - x)/2")
    assert_is(nilpotent, lambda x, y: 1 if x <= y else (1 - x) / 2 if y == 0 else (1 - x) / (1 - y))


def test_ql_and_probabilistic():
    assert_is(construct.ql_implication("minimum", "lukasiewicz"), lambda x, y: min(1, 1 - x + y))
    assert_is(construct.probabilistic("x*y"), lambda x, y: y if x else 1)


def ordinal(x, y):
    if max(x, y) <= 0.5:
        return 2 * x * y
    return max(x + y - 1, 0.5) if min(x, y) >= 0.5 else min(x, y)


def supremum(tnorm, x, y):
    low, high = 0.0, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if tnorm(x, middle) <= y else (low, middle)
    return low


def test_an_ordinal_sum_and_its_residuum():
    built = construct.ordinal_sum([(0, Fraction(1, 2), "x*y"), ("1/2", 1, "lukasiewicz")])
    assert_is(built, ordinal)
    assert_is(construct.r_implication(built), lambda x, y: supremum(ordinal, x, y))


@pytest.mark.parametrize(
    ("formula", "tnorm"),
    [
        ("(x + y - Abs(x - y))/2", min),
        ("(x + y - 1 + Abs(x + y - 1))/2", lambda x, y: max(x + y - 1, 0)),
        ("Min(x, y) if x + y > 1 else 0", lambda x, y: min(x, y) * (x + y > 1)),
        ("x*y/(2 - x - y + x*y)", lambda x, y: x * y / (2 - x - y + x * y)),
        ("x*y/Max(x, y, 1/3)", lambda x, y: x * y / max(x, y, 1 / 3)),
        ("Max(0, 1 - sqrt((1-x)^2 + (1-y)^2))", lambda x, y: max(0, 1 - math.hypot(1 - x, 1 - y)) if x < 1 else y),
    ],
)
def test_residua_of_typed_formulas(formula, tnorm):
    built = construct.r_implication(formula)
    assert built.checks["RP"].verdict == "proved"
    assert_is(built, lambda x, y: 1 if x <= y else supremum(tnorm, x, y))


def test_the_drastic_residuum_exists_but_fails_the_residuation_law():
    with pytest.warns(OpcheckNotice, match="not left-continuous"):
        built = construct.r_implication("Min(x, y) if Max(x, y) == 1 else 0")
    assert_is(built, lambda x, y: y if x == 1 else 1)
    x, y, z = (Fraction(built.checks["RP"].witness[name]) for name in "xyz")
    assert (min(x, z) * (max(x, z) == 1) <= y) != (z <= (y if x == 1 else 1))


def test_a_wanted_gmp_is_what_the_pair_then_computes():
    family = construct.from_gmp("lukasiewicz", "x*y**p", where="p >= 1")
    assert family.formula == "1 - x + x*y**p"
    assert {family.checks[name].verdict for name in ("TC", "MTC", "gmp")} == {"proved"}
    assert opcheck.certify("lukasiewicz", family.at(p=2)).export().gmp(0.5, 0.5) == pytest.approx(0.125)


@pytest.mark.parametrize(
    ("build", "operands", "reason"),
    [
        (construct.additive, ["2 - x"], r"t\(1\) = 1"),
        (construct.additive, ["x*(1 - x)"], "strictly decreasing"),
        (construct.additive, ["Min(1 - x, 1/2)"], "strictly decreasing"),
        (construct.additive, ["2 - 2*x if x <= 1/2 else 1 - x"], "continuous"),
        (construct.additive, ["2 if x == 0 else 1 - x"], "continuous"),
        (construct.additive, ["sqrt(x - 1/2) - sqrt(1/2)"], "undefined"),
        (construct.multiplicative, ["2*x - 1"], "not negative"),
        (construct.multiplicative, ["0 if x == 0 else (1 + x)/2"], "continuous"),
        (construct.k_implication, ["x/2"], r"k\(1\) = 1/2"),
        (construct.ordinal_sum, [[(0, "2/3", "x*y"), ("1/2", 1, "x*y")]], "overlap"),
        (construct.ordinal_sum, [[("1/2", 2, "x*y")]], "b = 2"),
        (construct.ordinal_sum, [[(0, "1/2", "x")]], "summand 1 is a t-norm"),
        (construct.r_implication, ["x*y/2"], "T4"),
        (construct.sn_implication, ["maximum", "x"], "N is a negation"),
        (construct.ql_implication, ["minimum", "maximum"], "not an implication: I1"),
        (construct.probabilistic, ["Max(x + y - 1, 0)"], "not an implication: I1"),
        (construct.power_invariant, ["1 - x", "w"], "not an implication: I0"),
        (construct.from_gmp, ["nilpotent_minimum", "x*y"], "T is continuous"),
        (construct.from_gmp, ["product", "y"], "<= x"),
        (construct.from_gmp, ["lukasiewicz", "x*sqrt(y)"], "not adequate: TC"),
    ],
)
def test_what_is_refuted_is_refused(build, operands, reason):
    with pytest.raises(NotCertifiedError, match=reason) as caught:
        build(*operands)
    assert caught.value.verdict == "refuted"


def test_without_a_closed_form_the_inverse_stays_in_the_formula():
    built = construct.f_implication("2 - x - x**5")
    assert built.formula == "inverse(2 - x - x**5, x*(2 - y - y**5))"
    assert {built.checks[name].verdict for name in ("I0", "I1", "I2", "I3")} == {"proved"}


def test_an_operand_with_an_inverse_is_refused():
    with pytest.raises(InputError, match="closed form"):
        construct.r_implication("nilpotent:t=2 - x - x**5")


def test_an_inverse_that_is_given_is_checked():
    with pytest.raises(NotCertifiedError, match="the inverse of t"):
        construct.additive("1 - x", inverse="1 - x**2")
    built = construct.additive("1 - 3*x + 3*x**2 - x**3", inverse="1 - x**(1/3)")
    assert_is(built, lambda x, y: max(0, 1 - ((1 - x) ** 3 + (1 - y) ** 3) ** (1 / 3)))


@pytest.mark.parametrize(
    ("build", "operand", "reason"),
    [
        (construct.additive, "1 - x*y", "in x alone"),
        (construct.additive, None, "the generator"),
        (construct.additive, "1 - x**p", "neither a value nor a range"),
        (construct.ordinal_sum, [], "triples"),
        (construct.ordinal_sum, [(0, "x", "product")], "summand 1"),
    ],
)
def test_bad_input(build, operand, reason):
    with pytest.raises(InputError, match=reason):
        build(operand)


def test_sympy_finds_an_inverse_that_isolation_does_not():
    built = construct.f_implication("2 - x - sqrt(x)")
    assert_is(built, lambda x, y: ((math.sqrt(9 - 4 * x * (2 - y - math.sqrt(y))) - 1) / 2) ** 2)


def test_what_was_only_sampled_is_said_so(monkeypatch):
    monkeypatch.setattr(work, "ROUNDS", [each for each in work.ROUNDS if each.task == "sample"])
    with pytest.warns(OpcheckNotice, match="only sampled, not proved: C is a copula; I0"):
        built = construct.probabilistic("x*y")
    assert verdicts(built) == {"sampled"}
