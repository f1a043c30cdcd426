"""Distinct symbols stay distinct, and what a symbol assumes is not lost."""

import pytest
from sympy import Dummy, Eq, Piecewise, Symbol, symbols

import opcheck
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.errors import InputError, OpcheckNotice
from opcheck.notation.read.parser import parse, parse_condition

x, y = symbols("x y")
pytestmark = pytest.mark.filterwarnings("error::opcheck.errors.OpcheckNotice")


def pair(tnorm, implication="goguen", where=(), values=None):
    return resolve({"tnorm": tnorm, "implication": implication}, Options(where, values))


@pytest.mark.parametrize(
    ("assumption", "condition"),
    [
        ({"positive": True}, "p > 0"),
        ({"extended_positive": True}, "p > 0"),
        ({"nonnegative": True}, "p >= 0"),
        ({"negative": True}, "p < 0"),
        ({"positive": False}, "p <= 0"),
        ({"nonzero": True}, "p != 0"),
    ],
)
def test_a_parameters_assumption_is_its_range(assumption, condition):
    assert pair(x * y + Symbol("p", **assumption)).where == (parse_condition(condition),)


def test_a_condition_that_sympy_worked_out_is_not_lost():
    p = Symbol("p", positive=True)
    for formula in (x * y**p, "x*y**p"):
        assert set(pair(formula, where=[p > 0, p < 5]).where) == {parse_condition("p > 0"), parse_condition("p < 5")}


def test_a_value_must_meet_the_assumption():
    p = Symbol("p", positive=True)
    for formula, key in ((x * y**p, "p"), ("x*y**p", p)):
        with pytest.raises(InputError, match="p = -1 is outside the range"):
            pair(formula, values={key: -1})


def test_an_assumption_follows_a_symbol_into_a_family():
    family = opcheck.operator("implication", "i_p")
    assert "q > 0" in family.at(p=Symbol("q", positive=True) + 1).where


@pytest.mark.parametrize("assumption", ["integer", "even", "rational", "irrational", "noninteger"])
def test_an_assumption_that_no_range_expresses_gets_a_notice(assumption):
    with pytest.warns(OpcheckNotice, match="which a range can't express"):
        pair(x * y ** Symbol("n", **{assumption: True}), where="n > 1")


def test_a_symbol_that_is_not_real_is_refused():
    with pytest.raises(InputError, match="not to be a real number"):
        pair(x * y + Symbol("p", imaginary=True))


@pytest.mark.parametrize("assumption", ["positive", "nonzero", "integer"])
def test_an_assumption_that_can_drop_a_guard_gets_a_notice(assumption):
    own = Symbol("x", **{assumption: True})
    with pytest.warns(OpcheckNotice, match="may have dropped a guard"):
        pair(Piecewise((1, Eq(own, 0)), (own * y, True)))


def test_each_formula_has_its_own_x_and_true_assumptions_need_no_notice():
    problem = pair(Symbol("x", nonnegative=True) * y, 1 - Symbol("x", real=True))
    assert problem.formulas["implication"] is parse("1 - x")


TWINS = [
    (Symbol("φ"), Symbol("ϕ")),
    (Dummy("p"), Dummy("p")),
    (Symbol("p"), Symbol("p", positive=True)),
    (Symbol("lambda"), Symbol("λ")),
]


@pytest.mark.parametrize(("one", "other"), TWINS)
def test_distinct_symbols_never_become_one(one, other):
    for arguments in (
        (x * y + (one - other) * x, "goguen", [one < 3]),
        (x * y**one, 1 - x + x * y**other, [one < 3]),
        (x * y**one, "goguen", [other < 3]),
        (x * y**one, "goguen", [], {other: 2}),
    ):
        with pytest.raises(InputError, match="would both be read as"):
            pair(*arguments)


@pytest.mark.parametrize(("one", "other"), [("φ", "ϕ"), ("µ", "μ"), ("p1", "p₁"), ("l", "ℓ")])
def test_distinct_spellings_never_become_one_silently(one, other):
    for arguments in (
        (f"x*y + ({one} - {other})*x", "goguen", f"{one} > 0"),
        (f"x*y**{one}", f"1 - x + x*y**{other}", f"{one} > 0"),
        (f"x*y**{one}", "goguen", [f"{one} > 0", f"{other} < 1"]),
        (f"x*y**{one}", "goguen", [f"{one} > 0"], {other: 1}),
    ):
        with pytest.raises(InputError, match="would both be read as"):
            pair(*arguments)
    with pytest.warns(OpcheckNotice, match="are read as one parameter"):
        pair(f"x*y**{one}", values={other: 1})


@pytest.mark.parametrize("key", ["alpha", "α", r"\alpha"])
def test_a_greek_letter_of_latex_takes_its_value_under_each_spelling(key):
    assert pair(r"xy^\alpha", values={key: r"\frac{1}{3}"}).formula("tnorm") is parse("x*y**(1/3)")


def test_e_is_not_both_a_number_and_a_parameter():
    assert pair("xy^{e}", where=r"e \in (0, 1)").parameters == ("e",)
    with pytest.raises(InputError, match="both Euler's number and a parameter"):
        pair("x e^{y}", r"xy^e, \quad e > 0")


def test_a_formula_in_other_letters_is_told_to_name_them():
    with pytest.raises(InputError, match=r"F\(a, b\) = 1 - a \+ a\*b"):
        pair("product", "1 - a + a*b")
    with pytest.raises(InputError, match="must name two variables"):
        pair("product", "I(y) = y")


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        (["p > 0", "p >= 1"], ["p >= 1"]),
        (["p >= 1", "p > 1"], ["p > 1"]),
        (["0 < p <= 2", "p < 2", "p > log(2)"], ["p < 2", "p > log(2)"]),
        (["0 < p <= 2", "p >= 1"], ["p <= 2", "p >= 1"]),
        (["p >= 1/2", "p >= 1 - 1/2"], ["p >= 1/2"]),
        (["p > 0", "p < 0 or p > 1", "p**2 > 4"], ["p > 0", "p < 0 or p > 1", "p**2 > 4"]),
        (["p > 1", "p > 0*log(0)"], ["p > 1", "p > 0*log(0)"]),
    ],
)
def test_a_bound_is_dropped_only_where_another_implies_it(given, shown):
    assert pair("x*y**p", where=given).where == tuple(map(parse_condition, shown))
