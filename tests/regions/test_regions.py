"""Regions whose ends are known from the formulas."""

from fractions import Fraction

import pytest
import sympy
from command import run
from reference import Reference, property_holds

import opcheck
from opcheck.engine import workers
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.search.regions.spans import Span
from opcheck.verifier.steps import Counter
from opcheck.verifier.term import HALF, ONE

p = sympy.Symbol("p")
Interval, oo = sympy.Interval, sympy.oo


@pytest.mark.parametrize(
    ("tnorm", "implication", "where", "adequate", "inadequate"),
    [
        # G = x*y**e, which is adequate exactly when e >= 1.
        ("lukasiewicz", "i_p", [], Interval(1, oo), Interval.open(0, 1)),
        (
            "lukasiewicz",
            "1 - x + x*y**(7*p/3)",
            ["0 < p <= 5"],
            Interval(sympy.Rational(3, 7), 5),
            Interval.open(0, sympy.Rational(3, 7)),
        ),
        (
            "lukasiewicz",
            "1 - x + x*y**(p**2/2)",
            ["p > 0"],
            Interval(sympy.sqrt(2), oo),
            Interval.open(0, sympy.sqrt(2)),
        ),
        ("lukasiewicz", "i_p", ["p >= 2"], Interval(2, oo), sympy.EmptySet),
        # Only the Łukasiewicz t-norm itself has this residuum.
        ("sugeno_weber", "lukasiewicz", ["p > -1"], sympy.FiniteSet(0), Interval.open(-1, 0) + Interval.open(0, oo)),
        # G(3/4, 1/2) is below 1/2 for p > 1, by convexity in p; and G(1/2, 0) > 0 for p < 1.
        ("ss_pos", "lukasiewicz", [], sympy.FiniteSet(1), Interval.open(0, 1) + Interval.open(1, oo)),
        # G drops from y to x*y/p just past x = y < p, in a corner that shrinks with p.
        ("dubois_prade", "godel", [], sympy.FiniteSet(0), Interval.Lopen(0, 1)),
        # The two families are tied, and the paper's range closes at 1.
        ("hamacher:p", "k_hamacher:p", [], Interval(1, oo), Interval.open(0, 1)),
    ],
)
def test_exact_regions(tnorm, implication, where, adequate, inadequate):
    region = opcheck.region(tnorm, implication, where=where, timeout=200)
    assert (region.adequate.as_set(), region.inadequate.as_set()) == (adequate, inadequate)
    assert region.undecided is sympy.false


def test_a_witness_may_follow_the_parameter():
    implication = "1 if x == 0 else y + p*y*(1 - x)*(1 - y)"
    outcome = run("region", "x*y", implication, "--where", "p >= 0", "--json", "--timeout", "200")
    assert (outcome.status, outcome.json["inadequate"]) == (0, "p > 1")
    part = outcome.json["parts"][-1]
    formulas = {"tnorm": parse("x*y"), "implication": parse(implication)}
    for value in (1 + Fraction(1, 10**20), Fraction(3), Fraction(10**9)):
        point = {name: Reference({"p": value}).value(parse(text)) for name, text in part["witness"].items()}
        assert not property_holds(part["failed"], formulas, {**point, "p": value})


def test_a_thin_island_is_never_called_inadequate():
    island = Fraction(3, 11) + Fraction(1, 10**12)
    implication = "1 - x + x*y**(1 - Min(1/2, Abs(p - 3/11 - 10**-12)))"
    document = opcheck.region("lukasiewicz", implication, where="0 < p < 1", timeout=20).to_dict()
    assert not Reference({"p": island}).truth(parse_condition(document["inadequate"]))
    assert Reference({"p": island}).truth(parse_condition(f"({document['adequate']}) | ({document['undecided']})"))


def test_without_time_everything_is_undecided():
    outcome = run("region", "lukasiewicz", "i_p", "--timeout", "1e-9", "--json")
    assert (outcome.status, outcome.json["adequate"], outcome.json["inadequate"]) == (3, "False", "False")
    assert Reference({"p": Fraction(2)}).truth(parse_condition(outcome.json["undecided"]))


@pytest.mark.parametrize(("implication", "cause"), [("goguen", "no free"), ("y**(a*b*c*d)", "fix some with --set")])
def test_one_to_three_parameters_are_needed(implication, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        opcheck.region("product", implication, where=[f"{name} > 0" for name in "abcd" if "**" in implication])


def test_a_proposed_witness_may_not_move_the_parameter(monkeypatch):
    def misled(task, *arguments, **options):
        if task == "survey":
            return [(Span(ONE, None), True)]
        if task == "denials":
            return [("TC", Counter({"x": ONE, "y": HALF, "p": HALF}))]
        return call(task, *arguments, **options)

    call = workers.call
    monkeypatch.setattr(workers, "call", misled)
    assert opcheck.region("lukasiewicz", "i_p").inadequate is sympy.false
