import pickle
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import opcheck
from opcheck import InputError, OpcheckNotice
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.notation.read.parser import parse, parse_condition

pytestmark = pytest.mark.filterwarnings("error::opcheck.OpcheckNotice")


def pair(tnorm, implication="godel", where=(), values=None):
    return resolve({"tnorm": tnorm, "implication": implication}, Options(where, values))


def conditions(*texts):
    return tuple(map(parse_condition, texts))


@pytest.mark.parametrize(
    ("operand", "formula"),
    [
        (" ŁUKASIEWICZ ", "Max(x + y - 1, 0)"),
        ("Acze\u0301l–Alsina:0", "Piecewise((Min(x, y), Eq(x, 1) | Eq(y, 1)), (0, True))"),
        ("nilpotent minimum", "Piecewise((Min(x, y), x + y > 1), (0, True))"),
        ("hamacher:3", "x*y/(3 - 2*(x + y - x*y))"),
        ("hamacher: p = Max(1, 3)", "x*y/(3 - 2*(x + y - x*y))"),
        ("frank:1", "x*y"),
        ("frank:2", "log(1 + (2**x - 1)*(2**y - 1))/log(2)"),
        ("x-y", "x - y"),
        ("x if True else y", "Piecewise((x, True), (y, True))"),
        ("1*x*y/x", "1*x*y/x"),
        (0.1, "1/10"),
        (sympy.Symbol("x") * sympy.Symbol("y"), "x*y"),
    ],
)
def test_operands(operand, formula):
    problem = pair(operand)
    assert problem.formulas["tnorm"] is parse(formula)
    assert (problem.where, problem.values) == ((), {})


def test_names_are_looked_up_per_kind():
    problem = pair("yager:1", "yager")
    assert problem.formulas["implication"] is parse("Piecewise((1, Eq(x, 0)), (y**x, True))")


def test_a_family_brings_its_range_and_where_narrows_it():
    assert pair("product", "i_p").where == conditions("p > 0")
    for where in ("p >= 1", ["p >= 1"], sympy.Symbol("p") >= 1, iter([sympy.Symbol("p") >= 1])):
        assert pair("product", "i_p", where).where == conditions("p >= 1")


def test_several_parameters():
    both = parse("Piecewise((1, Eq(x, 0)), (Min(y/x, y), True))")
    for operand in ("marshall_olkin:1,0", "marshall_olkin:q=0,p=1"):
        assert pair("product", operand).formulas["implication"] is both
    assert pair("product", "marshall_olkin:q=0").where == conditions("0 <= p", "p <= 1")


@pytest.mark.parametrize(
    "tenth", ["1/10", "0.1", 0.1, Fraction(1, 10), Decimal("0.1"), np.float32(0.1), np.float64(0.1), sympy.S(1) / 10]
)
def test_values_are_exact_and_stay_apart_from_the_formula(tenth):
    problem = pair("x*y", "1 - x + x*y**λ", values={"lambda": tenth})
    assert problem.values == {"λ": parse("1/10")}
    assert problem.formulas["implication"] is parse("1 - x + x*y**λ")


def test_two_families_are_set_apart_and_the_notice_ties_them():
    with pytest.warns(OpcheckNotice, match="applies to each of them separately") as notices:
        apart = pair("hamacher", "k_hamacher", "p > 1")
    assert apart.where == conditions("p_t > 1", "p_i > 1")
    assert apart.formulas["implication"].variables == {"x", "y", "p_i"}
    (tie,) = re.findall('--where "(.*)"', str(notices[0].message))
    with pytest.warns(OpcheckNotice, match="one parameter, called p"):
        tied = pair("hamacher", "k_hamacher", [f"p_t > 1 and {tie}"])
    assert tied.where == conditions("p > 1")
    assert tied.parameters == ("p",)


def test_values_for_two_families():
    with pytest.warns(OpcheckNotice, match="goes to both"):
        assert pair("hamacher", "i_p", values={"p": 2}).parameters == ()
    with pytest.warns(OpcheckNotice, match="set apart"):
        assert pair("hamacher", "i_p", values={"p_t": 0}).parameters == ("p_i",)
    with pytest.warns(OpcheckNotice), pytest.raises(InputError, match="outside the range of i_p"):
        pair("hamacher", "i_p", values={"p": 0})
    with pytest.raises(InputError, match="values 2 and 3"):
        pair("hamacher", "i_p", values={"p": 2, "p_i": 3})


def test_three_operands():
    families = {"tnorm": "hamacher", "tconorm": "yager", "negation": "sugeno"}
    with pytest.warns(OpcheckNotice):
        assert resolve(families, Options(["p_t == p_s", "p_s == p_t"])).parameters == ("p_n", "p_s", "p_t")
        assert resolve(families, Options(["p_n == p_s", "p_s == p_t"])).parameters == ("p",)
        assert resolve({**families, "negation": "1 - x**p"}, Options("p > 1")).parameters == ("p", "p_s", "p_t")


def test_renaming_shares_or_separates_on_purpose():
    assert pair("hamacher:q", "k_hamacher:q").parameters == ("q",)
    assert pair("hamacher:q", "k_hamacher").where == conditions("q >= 0", "p > 0")
    with pytest.warns(OpcheckNotice, match="set apart"):
        assert pair("hamacher:q", "marshall_olkin").parameters == ("p", "q_i", "q_t")


def test_a_typed_formula_shares_by_name():
    assert pair("x*y**p", "y**p", "p > 0").parameters == ("p",)
    with pytest.warns(OpcheckNotice, match="shares p with hamacher"):
        assert pair("hamacher", "1 - x + x*y**p").where == conditions("p >= 0")


@pytest.mark.parametrize(
    ("operand", "where", "values", "message"),
    [
        ("lukasiewics", (), None, "did you mean lukasiewicz?"),
        ("nilpotent minimun", (), None, "did you mean nilpotent_minimum"),
        ("hamaher:3", (), None, "did you mean hamacher"),
        ("reichenbach", (), None, "that is an implication"),
        ("hamacher(3)", (), None, "write hamacher:3"),
        ("1 - product", (), None, "whole operand"),
        ("e**x", (), None, "write E"),
        ("frank:e", (), None, "write E"),
        ("X*y", (), None, "did you mean x?"),
        ("px", (), None, r"did you mean p\*x"),
        ("xy", (), None, r"did you mean x\*y"),
        ("x*y**p", (), None, "p has neither a value nor a range"),
        ("x*z", "p > 0", None, "z is reserved"),
        ("x*y**p", "p > x", None, "can't use x"),
        ("x*y**p", True, None, r"Eq\(p, 1\)"),
        ("x*y**p", (), {"p": "y"}, "can't use y"),
        ("x*y**p", (), {"p": "q"}, "must be a number"),
        ("x*y", (), {"x": 1}, "x can't be given a value"),
        ("hamacher", "q > 0", None, "q has a range but occurs in no formula; the parameter is p"),
        ("hamacher:3", (), {"p": 2}, "p has a value but occurs in no formula"),
        ("hamacher", (), {"p": "log(0)"}, "is undefined"),
        ("hamacher", (), {"p": float("nan")}, "not a real number"),
        ("hamacher", (), {"p": True}, "expected a number"),
        ("hamacher", (), [2], "must map names"),
        ("hamacher", (), {"p": -1}, "outside the range of hamacher"),
        ("hamacher", "p > 2", {"p": "sqrt(2)"}, "outside the range"),
        ("x*p + y*q", "(p > 1 and q > 0) or p > 5", {"p": 0}, "outside the range"),
        ("x*p**p**p", (), {"p": 9}, "digits"),
        ("hamacher:-1e-40", (), None, "outside the range"),
        ("hamacher:1,2", (), None, "has the parameter p, but got 2 values"),
        ("hamacher:1,p=2", (), None, "two values for p"),
        ("hamacher:q=2", (), None, "got a value for 'q'"),
        ("hamacher:", (), None, "a value is missing"),
        ("frank:inf", (), None, "must be finite"),
        ("product:2", (), None, "no parameters"),
        (min, (), None, "expected a number or a formula"),
    ],
)
def test_bad_input(operand, where, values, message):
    with pytest.raises(InputError, match=message):
        pair(operand, where=where, values=values)


def test_a_negation_has_no_y():
    with pytest.raises(InputError, match="y is reserved"):
        resolve({"negation": "1 - y"})
    with pytest.raises(InputError, match="y is reserved"):
        resolve({"negation": opcheck.operator("tnorm", "product")})


def test_a_formula_at_the_length_limit_is_not_refused_for_its_printed_spaces():
    assert pair("+".join(["x"] * 9_000)).formulas["tnorm"].size == 9_001


def test_operators_are_values():
    family = opcheck.operator("t-norm", "Hamacher")
    member = family.at(p=3)
    assert (family.parameters, family.where, member.parameters, member.where) == (("p",), ("p >= 0",), (), ())
    assert member == family.at(3) == opcheck.operator("tnorm", member.name) == pickle.loads(pickle.dumps(member))
    assert pair(member) == pair("hamacher:3")
    assert family.at("q").typical == {"q": "3"}
    assert family.at("-q - 5").at(**family.at("-q - 5").typical).parameters == ()
    with pytest.raises(AttributeError):
        family.formula = "x"
    with pytest.raises(InputError, match="the kind must be one of"):
        opcheck.operators("norm")
