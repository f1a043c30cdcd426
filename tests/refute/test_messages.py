import pytest
from needles import GODEL, LUKASIEWICZ, problem
from reference import Reference

import opcheck
from opcheck.engine.messages import describe
from opcheck.notation.read.parser import parse
from opcheck.search.refute import find_witness, simplest

OFFER = "Values nearby suggest this repair (--fill-edges takes it): "


def message(name, formulas, where=(), **coordinates):
    posed = problem(*where, **formulas)
    claim = posed.claim(name)
    witness = {variable: parse(str(text)) for variable, text in coordinates.items()}
    return describe(claim, witness or simplest(claim, find_witness(claim, 1)))


def pair(implication, tnorm=LUKASIEWICZ, **more):
    return {"tnorm": tnorm, "implication": implication, **more}


HALVES = {"x": "1/2", "y": "1/2"}
MESSAGES = [
    ("TC", pair("1 - x + x*y**0.01"), {}, "at x = 1, y = 1/2 the GMP is 0.9931..., which exceeds y"),
    # 2**-(1 - e) - 1/2 is about e*log(2)/2
    ("TC", pair("1 - x + x*y**(1 - 1e-18)"), {},
     "at x = 1, y = 1/2 the GMP is 0.5000..., which exceeds y by 3.5...e-19"),
    ("TC", pair("1 - x + x*y**(1 - 1e-6)"), {"x": 1, "y": "1/2"},
     "at x = 1, y = 1/2 the GMP is 0.50000035..., which exceeds y"),
    ("MTC", pair("Max(1 - x, y)", "Min(x, y)"), {"x": "1/2", "x2": 1, "y": 0},
     "at y = 0 the GMP falls from 1/2 at x = 1/2 to 0 at x = 1"),
    ("T0", {"tnorm": "x + y"}, {"x": 1, "y": "1/2"}, "T(1, 1/2) = 3/2, which is above 1"),
    ("N0", {"negation": "1 - 2*x"}, {"x": 1}, "N(1) = -1, which is below 0"),
    ("T1", {"tnorm": "x"}, {"x": 0, "y": 1}, "T(0, 1) = 0 but T(1, 0) = 1"),
    ("S2", {"tconorm": "(x + y)/2"}, {"x": 0, "y": 0, "z": 1}, "S(0, S(0, 1)) = 1/4 but S(S(0, 0), 1) = 1/2"),
    ("T3", {"tnorm": "1 - x"}, {"x": 0, "x2": 1, "y": 0}, "T(0, 0) = 1 exceeds T(1, 0) = 0"),
    ("T4", {"tnorm": "x*x*y"}, {"x": "1/2"}, "T(1/2, 1) = 1/4 but should be 1/2"),
    ("S4", {"tconorm": "x*y"}, {"x": 1}, "S(1, 0) = 0 but should be 1"),
    ("I1", pair("x"), {"x": 0, "x2": 1, "y": 0}, "I(0, 0) = 0 is less than I(1, 0) = 1"),
    ("I2", pair("1 - y"), {"x": 0, "y": 0, "y2": 1}, "I(0, 0) = 1 exceeds I(0, 1) = 0"),
    ("I3", pair("1"), {}, "I(1, 0) = 1 but should be 0"),
    ("NP", pair("y*y"), {"y": "1/3"}, "I(1, 1/3) = 1/9 but should be 1/3"),
    ("IP", pair("1 - x + x*y"), {"x": "1/2"}, "I(1/2, 1/2) = 3/4 but should be 1"),
    ("OP", pair("1 - x + x*y"), HALVES, "I(1/2, 1/2) = 3/4 but should be 1, since x <= y"),
    ("OP", pair("1"), {"x": 1, "y": 0}, "I(1, 0) = 1 but should be less, since y < x"),
    ("EP", pair("x"), {"x": 0, "y": 1, "z": 0}, "I(0, I(1, 0)) = 0 but I(1, I(0, 0)) = 1"),
    ("CP", pair(GODEL), {"x": "1/3", "y": 0}, "I(1/3, 0) = 0 but I(1, 2/3) = 2/3"),
    ("N1", {"negation": "x"}, {"x": 0, "x2": 1}, "N(0) = 0 is less than N(1) = 1"),
    ("N2", {"negation": "1 - x/2"}, {}, "N(1) = 1/2 but should be 0"),
    ("C1", {"copula": "x*y*y"}, {"x": 1, "y": "1/2"}, "C(1, 1/2) = 1/4 but should be 1/2"),
    ("C2", {"copula": "Max(x, y)"}, {"x": 0, "x2": 1, "y": 0, "y2": 1},
     "the rectangle [0, 1] by [0, 1] has the negative volume -1"),
    ("SYM", {"gmp": "x*y**2"}, {"x": 1, "y": "1/2"}, "G(1, 1/2) = 1/4 but G(1/2, 1) = 1/2"),
    ("gmp", pair(GODEL, "x*y", gmp="y"), {"x": 0, "y": 1},
     "T(0, I(0, 1)) = 0 but G(0, 1) = 1"),
    ("natural_negation", pair(GODEL, natural_negation="1 - x"), {"x": "1/2"},
     "I(1/2, 0) = 0 but N(1/2) = 1/2"),
    ("RP", pair(GODEL, "x*y"), {"x": "1/2", "y": "1/4", "z": "1/2"},
     "at x = 1/2, y = 1/4, z = 1/2: T(x, z) = 1/4 is at most y but I(x, y) = 1/4 is less than z"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "formulas", "witness", "text"), MESSAGES)
def test_a_message_shows_both_sides(name, formulas, witness, text):
    assert message(name, formulas, **witness) == text


def test_parameters_are_named():
    assert message("T4", {"tnorm": "p*x*y"}, ["p > 0"], x=1, p=2) == "for p = 2, T(1, 1) = 2 but should be 1"


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("Max(0, sqrt(x + y - 1))", "sqrt(x + y - 1) takes a fractional power of the negative number -1"),
        ("1 if x < y else y/x", "y/x divides by zero"),
        ("2 if y/x > 1 else 3", "y/x divides by zero"),
        ("Piecewise((1, x < y), (0, x > y))", "no guard of the Piecewise is true there"),
        ("x*log(y - 1)", "log(y - 1) takes the logarithm of -1"),
        ("x**(-1)", "x**(-1) raises 0 to a negative power"),
        ("asin(2 - x)", "asin(2 - x) has the argument 2, outside [-1, 1]"),
    ],
)
def test_a_hole_without_a_limit_is_only_explained(formula, cause):
    text = message("I0", {"implication": formula}, x=0, y=0)
    assert text == f"I(0, 0) is undefined: {cause}"


@pytest.mark.parametrize(
    ("claim", "let", "reason"),
    [
        ("I(x, y/x) <= 1", {"I": "weber"}, "the statement is undefined at x = 0, y = 0: y/x divides by zero"),
        ("J(x, y) <= 1", {"I": "weber", "J": "I(x, y/x)"}, "J(0, 0) is undefined: y/x divides by zero"),
        ("K(x) <= 1", {"I": "weber", "J": "I(x, log(y))", "K": "J(x, x)"}, "log(x) takes the logarithm of 0"),
        ("1/T(x, y) >= 1", {"T": "x*y"}, "1/T(x, y) divides by zero"),
        # F has no value at 0, but isn't called there.
        ("(0 if x == 0 else F(x)) + log(x) <= 1", {"F": "x/x"}, "at x = 0: log(x) takes the logarithm of 0"),
    ],
)
def test_a_hole_is_blamed_on_the_part_that_has_no_value(claim, let, reason):
    assert opcheck.prove(claim, let=let).properties["claim"].message.split(". Values")[0].endswith(reason)


def test_a_reason_that_is_false_at_the_witness_is_not_given():
    assert message("T4", {"tnorm": "x*y"}, x="1/2") == "at x = 1/2 the claim fails"


REPAIRS = [
    ("implication", "Min(1, y/x)", (), {(0, 0): 1, (0, "1/2"): 1, ("1/2", 0): 0}),
    ("tnorm", "x*y/(x + y - x*y)", (), {(0, 0): 0, ("1/2", "1/2"): "1/3"}),
    ("tnorm", "x*y/x", (), {(0, 0): 0, (0, "1/3"): "1/3"}),
    ("tnorm", "(x**p + y**p - 1)**(1/p)", ("p < 0",), {(0, 0): 0, (0, 1): 0, (1, 0): 0}),
    ("tnorm", "exp(-sqrt(log(x)**2 + log(y)**2))", (), {(0, 0): 0, (0, 1): 0, (1, 0): 0}),
    ("tnorm", "1/(1 - log(x) - log(y))", (), {(0, 0): 0, (0, 1): 0, (1, 0): 0}),
    ("implication", "1 if x == 0 else exp(x*log(y))", (), {(0, 0): 1, (1, 0): 0}),
    ("implication", "Min(1, (1 - x)/(1 - y))", (), {(1, 1): 1, (0, 1): 1, (1, 0): 0}),
    ("negation", "(1 - x**2)/(1 - x)*(1 - x)", (), {(1, 0): 0}),
]


@pytest.mark.parametrize(("kind", "formula", "where", "values"), REPAIRS)
def test_a_limit_repairs_the_formula(kind, formula, where, values):
    name = f"{kind[0].upper()}0"
    _, repaired = opcheck.check(kind, formula, where=where).properties[name].message.split(OFFER)
    for (x, y), value in values.items():
        at = Reference({"x": x, "y": y, "p": -2})
        assert at.value(repaired) == at.number(value)
    assert find_witness(problem(*where, **{kind: repaired}).claim(name), 0) is None


def test_a_failure_on_an_edge_comes_with_one_inside_if_there_is_one(tmp_path):
    both = opcheck.check("tnorm", "2*x*y/(x + y - x*y)")
    inside = ". It fails inside too: T(3/4, 3/4) = 6/5, which is above 1"  # (9/8)/(15/16)
    assert both.properties["T0"].witness == {"x": "0", "y": "0"}
    assert both.properties["T0"].message.endswith(f"True)){inside}")
    both.save(tmp_path / "both.json")
    assert opcheck.verify(tmp_path / "both.json").properties["T0"].message.endswith(inside)
    assert "inside" not in opcheck.check("tnorm", "x*y/(x + y - x*y)").properties["T0"].message
    assert "inside" not in opcheck.check("tnorm", "x*y/2").properties["T4"].message  # it speaks only of an edge
