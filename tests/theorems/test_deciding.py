"""Theorems about arbitrary operators are proved, and false ones get members that an independent evaluation confirms."""

import itertools
import json
from fractions import Fraction
from pathlib import Path

import pytest
from command import run
from reference import Reference

import opcheck
from opcheck.notation.read.parser import parse

PAIR = {"T": "tnorm", "I": "implication"}
K_PAIR = {"T": "inverse(k, Max(k(x)*k(y), k(0)))", "I": "Piecewise((1, x <= k(y)), (inverse(k, k(y)/x), True))"}
TRUE = {
    "modus ponens from monotonicity": ("TC", {"any": PAIR, "assume": ["NP", "MTC"]}),
    "associativity and commutativity": ("T(T(x, y), z) == T(T(z, y), x)", {"any": {"T": "tnorm"}}),
    "backwards through residuation": ("HS", {"any": PAIR, "assume": "RP"}),
    "a copula's slope": ("C(x, y) >= x + y - 1", {"any": {"C": "copula"}}),
    "a neutral element": ("U(0, 0) == 0", {"any": {"U": "uninorm"}}),
    "an intermediate value": (
        "Implies(x <= p, T(p, x) == x)",
        {"any": {"T": "tnorm"}, "assume": ["continuous(T)", "T(p, p) == p"], "where": "0 < p < 1"},
    ),
    "a product": ("x*f(y) <= f(x)", {"any": {"f": "automorphism"}, "assume": "x <= f(x)"}),
    "a generator": ("TC", {"any": {"k": "automorphism"}, "assume": "k(x) <= x", "let": K_PAIR}),
    "an inverse with no closed form": ("TC", {"let": {"k": "(x + x**7)/2", **K_PAIR}}),
    "membership": ("negation", {"any": {"I": "implication"}, "let": {"N": "I(x, 0)"}}),
}


@pytest.mark.parametrize(("claim", "options"), TRUE.values(), ids=TRUE)
def test_a_theorem_is_proved_and_replays_without_a_solver(claim, options):
    certificate = opcheck.prove(claim, timeout=600, **options)
    certificate.save("theorem.json")
    assert certificate.verdict == "proved" == opcheck.verify("theorem.json", require_reasons=True).verdict


def value(formula, x, y):
    return Reference({"x": x, "y": y}).value(parse(formula))


def test_a_counterexample_meets_the_assumption_and_fails_the_claim():
    found = opcheck.prove("TC", any=PAIR, assume="MTC", timeout=600).to_dict()
    tnorm, implication = found["example"]["T"], found["example"]["I"]

    def gmp(x, y):
        return value(tnorm, x, value(implication, x, y))

    x, y = (Fraction(found["witness"][name]) for name in "xy")
    grid = [Fraction(k, 7) for k in range(8)]
    assert found["verdict"] == "refuted" and gmp(x, y) > y
    assert all(gmp(a, c) <= gmp(b, c) for (a, b), c in itertools.product(itertools.pairwise(grid), grid))


def test_a_witness_may_rest_on_an_inverse():
    # The inverse of x**2 is the square root, which exceeds its argument exactly inside the interval.
    certificate = opcheck.prove("inverse(f, x) <= x", let={"f": "x**2"}, timeout=600)
    assert certificate.verdict == "refuted" and 0 < Fraction(certificate.witness["x"]) < 1


def test_a_call_has_no_value_outside_the_square():
    certificate = opcheck.prove("T(2*x, y) <= 2", any={"T": "tnorm"}, timeout=600)
    assert certificate.verdict == "refuted" and Fraction(certificate.witness["x"]) > Fraction(1, 2)


def test_only_the_assumptions_that_matter_are_called_used():
    found = opcheck.prove("CB", any={"I": "implication"}, assume=["IP", "NP"], timeout=600).to_dict()
    assert found["assumptions_used"] == [2] and value(found["example"]["I"], 1, Fraction(1, 3)) == Fraction(1, 3)


def test_the_same_theorem_is_written_alike_by_another_process():
    run("prove", "CB", "--any", "I=implication", "--assume", "NP", "--timeout", "500", "-o", "first.json")
    opcheck.prove("CB", any={"I": "implication"}, assume="NP", timeout=900).save("second.json")
    assert json.loads(Path("first.json").read_text()) == json.loads(Path("second.json").read_text())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"any": {"T": "tnrom"}}, "did you mean tnorm"),
        ({"any": {"T": "negation"}}, "takes one argument"),
        ({"any": {"T": "tnorm"}, "assume": "S(x, y) >= x"}, "S is called but not defined"),
        ({"any": {"T": "tnorm"}, "assume": "T(2*x, y) <= 2"}, "x = "),
        ({"any": {"T": "tnorm"}, "assume": "T(x, y) >= x"}, "assumption"),
        ({"any": {"N": "negation"}, "let": {"T": "inverse(N, x*y)"}}, "no inverse"),
        ({"let": {"f": "x*(1 - x)", "T": "inverse(f, x*y/4)"}}, "strictly monotone"),
    ],
)
def test_what_cannot_be_asked_gets_its_cause(options, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        opcheck.prove("T(x, y) <= 1", timeout=600, **options)
