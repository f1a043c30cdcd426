"""A call has no value where an argument has none, whether or not the operator uses it."""

import itertools
from fractions import Fraction

import pytest
from reference import Reference, Undefined

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.notation.read.parser import parse
from opcheck.verifier.problems import Problem

SKIPPING = "0 if x == 0 else x*y"  # a product that doesn't look at y where x is 0


@pytest.mark.parametrize(
    "let",
    [
        {"I": "weber", "J": "I(x, y/x)"},
        {"f": "1", "J": "f(log(x))"},
        {"I": "weber", "f": "1/x", "K": "I(x, f(y))", "J": "K(y, x)/(1 + K(y, x))"},
        {"I": "weber", "f": "1/2", "J": "f(I(x, y/x))"},
        {"I": "weber", "J": "0 if I(x, y/x) > 0 else 1"},
        {"I": "weber", "J": "I(x, y/x) if x < 1/2 else 1"},
        {"f": "1", "J": "f(1 if x > 0 else log(-1))"},
    ],
)
def test_an_unused_argument_must_have_a_value(let, tmp_path):
    result = opcheck.prove("J(x, y) <= 1", let=let)
    assert result.verdict == "refuted" and result.properties["claim"].witness["x"] == "0"
    result.save(tmp_path / "c.json")
    assert opcheck.verify(tmp_path / "c.json").verdict == "refuted"


@pytest.mark.parametrize("formula", ["1 if x == 0 else I(x, y/x)", "1 if x == 0 or I(x, y/x) > 0 else 0"])
def test_a_call_that_is_not_made_needs_no_value(formula):
    assert opcheck.prove("J(x, y) <= 1", let={"I": "weber", "J": formula}).verdict == "proved"


def test_a_fixed_value_can_take_an_arguments_value_away():
    let = {"I": "weber", "J": "I(x/2, y/p)"}
    verdicts = [opcheck.prove("J(x, y) <= 1", let=let, values={"p": p}).verdict for p in (0, 1)]
    assert verdicts == ["refuted", "proved"]


@pytest.mark.parametrize(
    ("let", "formula"),
    [
        ({"T": SKIPPING, "J": "T(x, 1 - y)"}, "0 if x == 0 else x*(1 - y)"),
        ({"T": "minimum", "J": "T(x, y/x)"}, "Min(x, y/x)"),
    ],
)
def test_a_formula_that_has_the_right_domain_gets_no_guard(let, formula):
    assert resolve_claim("J(x, y) <= 1", let).formulas["J"] is parse(formula)


@pytest.mark.parametrize("outer", [SKIPPING, "x", "Max(x, y)", "1 if x > 1/2 or y > 1 else 0", "y if x < 1 else 1/y"])
@pytest.mark.parametrize("arguments", [("x", "y/x"), ("log(y)", "x"), ("1/(x - y)", "sqrt(y - 1/2)")])
def test_a_written_out_call_is_the_call(outer, arguments):
    def outcome(work):
        try:
            return work()
        except Undefined:
            return None

    written = resolve_claim("J(x, y) <= 1", {"F": outer, "J": f"F({', '.join(arguments)})"}).formulas["J"]
    for x, y in itertools.product((Fraction(0), Fraction(1, 2), Fraction(1)), repeat=2):
        here = Reference({"x": x, "y": y})
        inner = [outcome(lambda text=text, here=here: here.value(parse(text))) for text in arguments]
        there = None if None in inner else Reference(dict(zip("xy", inner, strict=True)))
        expected = there and outcome(lambda there=there: there.value(parse(outer)))
        assert outcome(lambda here=here: here.value(written)) == expected


def test_the_gmp_has_the_holes_of_the_implication(tmp_path):
    result = opcheck.certify(SKIPPING, "Min(1, y/x)")
    result.save(tmp_path / "c.json")
    for found in (result, opcheck.verify(tmp_path / "c.json")):
        gmp = parse(found.to_dict()["gmp"])
        assert Reference({"x": "1/2", "y": "1/4"}).value(gmp) == Fraction(1, 4)
        with pytest.raises(Undefined):
            Reference({"x": "0", "y": "1/4"}).value(gmp)
    assert opcheck.derive(SKIPPING, "Min(1, y/x)") == result.gmp


def test_a_neutral_element_must_have_a_value():
    claim = Problem({"uninorm": parse(f"p*0 + ({SKIPPING})")}, neutral=parse("1 + 0*(1/p)")).claim("U4")
    assert [Reference({"x": "0", "p": p}).truth(claim.defined) for p in "01"] == [False, True]
