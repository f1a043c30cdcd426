"""Claims say what the textbook says; witnesses, ranges and fixed values are real and in their place."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from reference import OutOfReach, Reference, Undefined, inexact, mp, property_holds
from term_strategies import points, seeded, terms

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator, between
from opcheck.verifier.kinds import ADEQUACY, AXIOMS
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import num
from opcheck.verifier.witness import refutes, well_posed

PROPERTIES = [*ADEQUACY, "NP", "IP", "OP", "EP", "CP", *AXIOMS["tconorm"], *AXIOMS["negation"], *AXIOMS["copula"]]
FORMULAS = ["x*y", "Max(x, y)", "Min(1, 1 - x + y)", "1 - x", "x + y/2 - 2*x*y", "Max(1 - y, x)", "x/2 - y", "x/y"]


def read(point):
    return {name: parse(value) for name, value in point.items()}


@pytest.mark.parametrize("name", PROPERTIES)
def test_a_witness_is_confirmed_exactly_where_the_textbook_property_fails(name):
    outcomes = set()
    for text in FORMULAS:
        problem = Problem(dict.fromkeys(AXIOMS, parse(text)) | {"negation": parse(text.replace("y", "(1/2)"))})
        claim = problem.claim(name)
        for values in itertools.product((Fraction(0), Fraction(1, 3), Fraction(1)), repeat=len(claim.variables)):
            point = dict(zip(claim.variables, values, strict=True))
            try:
                fails = not property_holds(name, problem.formulas, point)
            except Undefined:
                fails = False
            if text != "x/y" or not fails or name.endswith("0"):  # I3, N2 and C1 ask for all their edges at once
                assert refutes(claim, {v: num(value) for v, value in point.items()}) == fails, (text, point)
            outcomes.add(fails)
    assert outcomes == {True, False}


FAMILY = Problem({"tnorm": parse("p*x*y")}, (parse_condition("p > 0 and 1/(p - 3) != 0"),))


@pytest.mark.parametrize(
    "change",
    [{"x": "2"}, {"x": "-1e-30"}, {"p": "-1"}, {"p": "3"}, {"p": "1"}, {"p": "2 + 0/0"}, {"x": "y"}, {"q": "1"}],
)
def test_a_witness_off_the_claim_is_refused(change):
    witness = {"x": "1", "y": "1", "p": "2"}
    assert refutes(FAMILY.claim("T0"), read(witness))
    assert not refutes(FAMILY.claim("T0"), read(witness | change))


@pytest.mark.parametrize("value", ["1/0", "sqrt(-1)", "q"])
def test_a_coordinate_that_the_claim_ignores_must_be_real_too(value):
    claim = Problem({"tnorm": parse("2"), "implication": parse("p")}).claim("T0")
    assert refutes(claim, read({"x": "0", "y": "0", "p": "1"}))
    assert not refutes(claim, read({"x": "0", "y": "0", "p": value}))


def posed(formula, where=(), values=None, example=None, kind="tnorm"):
    problem = Problem({kind: parse(formula)}, tuple(map(parse_condition, where)), read(values or {}))
    return well_posed(problem, read(example or {}))


def test_a_plain_problem_is_well_posed():
    assert posed("p*λ*x*y", ["p > λ"], {"λ": "sqrt(2)"}, {"p": "2"})


@pytest.mark.parametrize(
    "problem",
    [
        ("p*y", [], {"p": "x"}),  # would be checked as the product
        ("p*x*y", [], {"p": "z"}),
        ("p*q*x*y", [], {"p": "q"}, {"q": "1"}),
        ("p*x*y", [], {"p": "0/0"}),
        ("λ*x*y", [], {"lambda": "1"}, {"λ": "2"}),  # would be refuted at another value
        ("p*x*y", [], {"\N{FULLWIDTH LATIN SMALL LETTER P}": "1"}, {"p": "2"}),
        ("E*x*y", [], {"E": "1"}),
        ("x*y", [], {"x": "1"}),
        ("x*z",),
        ("x*y", ["x > 2 or True"]),
        ("p*x*y", ["p > 1", "p < 1"], {}, {"p": "1"}),
        ("p*x*y", ["p > 1"], {"p": "1"}),
        ("p*x*y", ["p > 1"], {"p": "1"}, {"p": "2"}),
        ("p*x*y", ["Piecewise((1, 1/p > 0), (2, True)) > 0"], {}, {"p": "0"}),
        ("p*x*y", [], {}, {}),
        ("1 - y", [], {}, {}, "negation"),
    ],
)
def test_a_problem_that_says_one_thing_and_means_another_is_not(problem):
    assert not posed(*problem)


def exactly(end):
    mantissa, exponent = end.man_exp()
    return mp.ldexp(int(mantissa), int(exponent))


@seeded(300)
@given(terms(), points, points)
def test_an_enclosure_on_a_box_holds_the_values_at_its_points(term, corner, opposite):
    box = Evaluator({name: between(corner[name], opposite[name]) for name in corner}, 64)
    enclosed, everywhere = box.value(term), box.truth(defined(term))
    for share in (Fraction(0), Fraction(1, 2), Fraction(1)):
        try:
            value = Reference({v: corner[v] + share * (opposite[v] - corner[v]) for v in corner}).value(term)
        except Undefined:
            assert everywhere is not True
            continue
        except OutOfReach:
            continue
        assert everywhere is not False
        if enclosed is not None:
            low, high = [inexact(enclosed)] * 2 if isinstance(enclosed, Fraction) else map(exactly, enclosed)
            assert low - 1e-200 <= inexact(value) <= high + 1e-200


@pytest.mark.parametrize(
    "text", ["(x - 1/2)**2 < 1/100", "sin(pi*x) > 9/10", "cos(2*pi*x) < 0", "Abs(x - 1/2) < 1/8", "x < 1/2", "x >= 1"]
)
def test_a_condition_that_changes_within_a_box_is_not_decided(text):
    condition = parse_condition(text)
    assert {Reference({"x": x}).truth(condition) for x in (0, "1/3", "1/2", 1)} == {True, False}
    assert Evaluator({"x": between(Fraction(0), Fraction(1))}, 64).truth(condition) is None
