"""Exact conditions, against the ones that are worked out by hand in the comments."""

import itertools
import json
from fractions import Fraction

import pytest
import sympy
from command import run
from reference import Reference

import opcheck
from opcheck.notation.read.parser import parse, parse_condition

DAMPED = "1 - x*(1 - y)*(1 + q*y)/(1 + p*(1 - x)*y)"
ITS_RANGE = ["p >= 0", "0 <= q <= 1"]
HAMACHER = "x*y/({0} + (1 - {0})*(x + y - x*y))"
VALUES = [Fraction(n, 4) for n in (-8, -4, -1, 0, 1, 2, 3, 4, 5, 8, 9, 10, 16, 17)]


def agrees(region, truth):
    """On a grid that meets the boundaries, each value in range is in the right set, and in no other."""
    document = region.to_dict()
    yes, no = (
        parse_condition(document[key]) for key in document if key in ("holds", "fails", "adequate", "inadequate")
    )
    seen = set()
    for values in itertools.product(VALUES, repeat=len(document["parameters"])):
        at = Reference(dict(zip(document["parameters"], values, strict=True)))
        is_in_range = all(at.truth(parse_condition(each)) for each in document["where"])
        expected = (truth(*values), not truth(*values)) if is_in_range else (False, False)
        assert (bool(at.truth(yes)), bool(at.truth(no))) == expected, values
        seen.add(expected)
    return {(True, False), (False, True)} <= seen


@pytest.mark.parametrize(
    ("claim", "let", "where", "truth"),
    [
        # I(1, y) = y - q*y*(1 - y)
        ("NP", {"I": DAMPED}, ITS_RANGE, lambda p, q: q == 0),
        # As y falls to 0 it is p*x*(1 - x) + (1 - q)*x <= 1, so p <= (1 + sqrt(q))**2.
        ("TC", {"T": "lukasiewicz", "I": DAMPED}, ITS_RANGE, lambda p, q: p <= 1 + q or (p - q - 1) ** 2 <= 4 * q),
        # The denominator grows with the parameter.
        (
            "F(x, y) <= G(x, y)",
            {"F": HAMACHER.format("p"), "G": HAMACHER.format("q")},
            ["p > 0", "q > 0"],
            lambda p, q: q <= p,
        ),
        # The slope at 0 asks for q <= p, the value at 1 for q <= 1, and then Bernoulli's inequality does the rest.
        ("(1 - x)**p <= 1 - q*x", {}, ["p > 0", "q > 0"], lambda p, q: q <= min(p, 1)),
        # It is linear in x and in y, so the corners decide.
        ("p*x + q*y + r*x*y <= 1", {}, ["p >= -2", "q >= -2", "r >= -2"], lambda p, q, r: max(p, q, p + q + r) <= 1),
    ],
)
def test_a_condition_on_several_parameters_is_exact_and_replays(tmp_path, claim, let, where, truth):
    region = opcheck.region(claim=claim, let=let, where=where, timeout=300)
    assert region.verdict == "proved" and agrees(region, truth)
    region.save(tmp_path / "region.json")
    again = opcheck.verify(tmp_path / "region.json", require_reasons=True)
    assert again.verdict == "proved" and agrees(again, truth)


def test_adequacy_is_worded_as_a_person_would():
    region = opcheck.region("lukasiewicz", DAMPED, where=ITS_RANGE, timeout=300)
    assert region.to_dict()["condition"] == "p + q <= 1"
    assert "adequate exactly when  p + q <= 1" in str(region)


def test_the_axioms_of_a_kind():
    # It falls in x and rises in y exactly when its slopes do so at x = 1 and at y = 0.
    region = opcheck.region(
        "implication", "1 - x*(1 - y)*(1 + p*(1 - x) + q*y)", where=["p >= 0", "q >= 0"], timeout=300
    )
    assert agrees(region, lambda p, q: p <= 1 and q <= 1)


@pytest.mark.parametrize(
    ("claim", "let", "holds"),
    [
        ("p*x <= 17/13", {}, sympy.Interval.Lopen(0, sympy.Rational(17, 13))),
        ("p*p <= 2", {}, sympy.Interval.Lopen(0, sympy.sqrt(2))),
        ("p**2*x <= 5", {}, sympy.Interval.Lopen(0, sympy.sqrt(5))),
        ("NP", {"I": "1 - x + x*y**(3*p)"}, sympy.FiniteSet(sympy.Rational(1, 3))),
        ("x > 0 => -x*log(x) <= p", {}, sympy.Interval(sympy.exp(-1), sympy.oo)),
        ("2**x >= 1 + p*x", {}, sympy.Interval.Lopen(0, sympy.log(2))),
        ("x*(1 - x**2) <= p", {}, sympy.Interval(2 * sympy.sqrt(3) / 9, sympy.oo)),
    ],
)
def test_an_end_is_computed(claim, let, holds):
    region = opcheck.region(claim=claim, let=let, where="p > 0", timeout=300)
    assert (region.holds.as_set(), region.verdict) == (holds, "proved")


def test_an_end_without_a_formula_is_a_polynomial_inequality():
    region = opcheck.region(claim="(p**3 + p)*x <= 1", where="p > 0", timeout=300)
    assert region.verdict == "proved" and agrees(region, lambda p: p**3 + p <= 1)


def test_a_witness_with_a_small_step_is_one():
    let = {"N": "1 - x**p", "M": "(1 - x)/(1 + q*x)"}
    document = opcheck.region(claim="N(x) <= M(x)", let=let, where=["p > 0", "q > -1"], timeout=300).to_dict()
    values, parts = {"p": Fraction(1), "q": Fraction(1, 1000)}, document["parts"]
    (part,) = (
        part for part in parts if part["status"] == "fails" and Reference(values).truth(parse_condition(part["where"]))
    )
    x = Reference(values | {part.get("small", "t"): Fraction(1, 10**9)}).value(parse(part["witness"]["x"]))
    assert 0 <= x <= 1 and 1 - x > (1 - x) / (1 + values["q"] * x)


def test_what_stays_open_is_not_rounded_to_a_side():
    # The boundary is the envelope of a family of lines, and has no formula.
    region = opcheck.region(claim="x > 0 => x**p + x <= 2 + q*x*log(x)", where=["0 < p <= 1", "q > 0"], timeout=3)
    p, q = sympy.symbols("p q")
    assert not region.fails.subs({p: 1, q: sympy.Rational(1, 10)}) and not region.holds.subs({p: 1, q: 50})


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [("q <= p + 1", "proved"), ("q - 1 <= p or q < 0", "proved"), ("q < p + 1", "refuted"), ("q <= p + 2", "refuted")],
)
def test_a_condition_that_the_user_brings(tmp_path, condition, verdict):
    # q*x <= p*x + 1 is worst at x = 1.
    path = tmp_path / "iff.json"
    words = ("prove", "q*x <= p*x + 1", "--where", "p > 0", "--where", "q > 0", "--exactly-when", condition)
    outcome = run(*words, "--json", "-o", str(path), "--timeout", "300")
    assert (outcome.json["verdict"], outcome.status) == (verdict, int(verdict == "refuted"))
    assert opcheck.verify(path).verdict == json.loads(path.read_text())["verdict"] == verdict
    if verdict == "refuted":
        values = {name: Fraction(text) for name, text in outcome.json["witness"].items()}
        assert Reference(values).truth(parse_condition(condition)) != (values["q"] <= values["p"] + 1)


def test_a_condition_is_about_the_parameters():
    with pytest.raises(opcheck.InputError, match="x"):
        opcheck.prove("p*x <= 1", where="p > 0", exactly_when="p <= x")


@pytest.mark.parametrize(
    ("claim", "let", "where"),
    [
        ("MTC", {"T": "einstein", "I": "gumbel:3/2"}, []),
        ("C2", {"C": "x*y*(1 + (1 - x)*(1 - y)*(p + q*x*y))"}, ["-1 <= p <= 1", "p + q >= -1", "q <= 1"]),
    ],
)
def test_true_claims_that_parts_of_regions_need(claim, let, where):
    assert opcheck.prove(claim, let=let, where=where, method="analytic", timeout=300).verdict == "proved"
