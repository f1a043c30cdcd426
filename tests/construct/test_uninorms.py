import numpy as np
import pytest
from command import run
from numpy.testing import assert_allclose

import opcheck
from opcheck import construct
from opcheck.notation.read.parser import parse
from opcheck.symbolic.floats import evaluate

STEPS = np.arange(17) / 16
X, Y = np.meshgrid(STEPS, STEPS)


def values(operator, x, y):
    return evaluate(parse(operator.formula), {"x": x, "y": y})


@pytest.mark.parametrize("disjunctive", [False, True])
def test_a_representable_uninorm_adds_its_generator(disjunctive):
    built = construct.representable("log(3*x/(1 - x))", disjunctive=disjunctive)
    x, y = X[1:-1, 1:-1], Y[1:-1, 1:-1]
    odds = 3 * x / (1 - x) * y / (1 - y)
    assert_allclose(values(built, x, y), odds / (1 + odds))
    assert values(built, 0.0, 1.0) == values(built, 1.0, 0.0) == disjunctive
    assert built.kind == "uninorm" and built.description.endswith("neutral element 1/4")
    assert {finding.verdict for finding in built.checks.values()} == {"proved"}


@pytest.mark.parametrize("name", ["three_pi", "idempotent_standard"])
def test_the_residuum_of_a_uninorm_is_the_supremum(name):
    uninorm, built = opcheck.operator("uninorm", name), construct.ru_implication(name)
    low, high = np.zeros_like(X), np.ones_like(X)
    for _ in range(30):
        middle = (low + high) / 2
        allowed = values(uninorm, X, middle) <= Y + 1e-12
        low, high = np.where(allowed, middle, low), np.where(allowed, high, middle)
    assert_allclose(values(built, X, Y), low, atol=1e-6)
    assert built.checks["RP"].verdict == "proved"


def test_a_un_implication_is_registered_from_the_command():
    assert run("construct", "un", "three_pi_disjunctive", "--register", "mine").status == 0
    expected = np.divide((1 - X) * Y, total := (1 - X) * Y + X * (1 - Y), out=np.ones_like(X), where=total > 0)
    assert_allclose(values(opcheck.operator("implication", "mine"), X, Y), expected)


@pytest.mark.parametrize(
    ("words", "hypothesis"),
    [
        (("representable", "2*x - 1"), "h takes every real value"),
        (("representable", "log((1 - x)/x)"), "h is strictly increasing"),
        (("representable", "log(x - 1/2)"), "h is defined on (0, 1)"),
        (("representable", "log(x/(1 - x))", "--inverse", "x"), "the inverse of h"),
        (("ru", "idempotent_max:1/2"), "U(0, y) = 0 for y < 1"),
        (("ru", "x*y**2"), "U is a uninorm"),
        (("un", "three_pi"), "U is disjunctive"),
    ],
)
def test_a_failed_hypothesis_is_named(words, hypothesis):
    outcome = run("construct", *words)
    assert outcome.status == 1 and f'the hypothesis "{hypothesis}' in outcome.err
