"""Formulas with an inverse that has no closed form, against bisection in mpmath."""

import itertools

import mpmath
import numpy as np
import pandas as pd
import pytest

import opcheck
from opcheck.notation.read.parser import parse
from opcheck.numeric.pair import make_pair
from opcheck.verifier.term import X, apply

AXIS = (0.0, 1e-300, 1e-12, 0.03, 0.5, 0.8, 1 - 1e-9, 1.0)


def solved(function, value):
    low, high, rises = mpmath.mpf(0), mpmath.mpf(1), function(mpmath.mpf(1)) > function(mpmath.mpf(0.5))
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < value) == rises else (low, middle)
    return low


def multiplicative(text, k):
    kx, ky, k0 = (f"({text.replace('#', v)})" for v in "xy0")
    return (
        f"inverse({kx}, Max({kx}*{ky}, {k0}))",
        f"Piecewise((1, x <= {ky}), (inverse({kx}, {ky}/x), True))",
        lambda x, y: solved(k, k(x) * k(y)),
        lambda x, y: 1 if x <= k(y) else solved(k, k(y) / x),
        lambda x, y: x if x <= k(y) else solved(k, k(x) * k(y) / x),
    )


def additive(text, t, tnorm, implication):
    tx, ty = (f"({text.replace('#', v)})" for v in "xy")
    return (
        tnorm.format(tx, ty),
        implication.format(tx, ty),
        lambda x, y: solved(t, t(x) + t(y)),
        lambda x, y: 1 if x <= y else solved(t, t(y) - t(x)),
        min,
    )


PAIRS = {
    "quintic": multiplicative("(# + #**5)/2", lambda x: (x + x**5) / 2),
    "exponential": multiplicative("#*exp(# - 1)", lambda x: x * mpmath.exp(x - 1)),
    "strict": additive(
        "1 - # - log(#)",
        lambda x: 1 - x - mpmath.log(x),
        "Piecewise((0, Eq(x, 0) | Eq(y, 0)), (inverse({0}, {0} + {1}), True))",
        "Piecewise((1, x <= y), (0, Eq(y, 0)), (inverse({0}, {1} - {0}), True))",
    ),
    "nilpotent and flat at 1": additive(
        "(1 - #)**3 + (1 - #)**7",
        lambda x: (1 - x) ** 3 + (1 - x) ** 7,
        "inverse({0}, Min({0} + {1}, 2))",
        "Piecewise((1, x <= y), (inverse({0}, {1} - {0}), True))",
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_callables_and_standalone_modules_are_within_the_promise(name, tmp_path):
    tnorm, implication = map(parse, PAIRS[name][:2])
    pair = make_pair(tnorm, implication, apply(tnorm, X, implication), verdict="proved")
    module = {}
    if name == "quintic":  # saving measures thousands of values in Arb
        pair.save(tmp_path / "pair.py")
        assert "from opcheck" not in (source := (tmp_path / "pair.py").read_text())
        exec(source, module)
    x, y = np.array(list(itertools.product(AXIS, repeat=2))).T
    for function, truth in zip(("tnorm", "implication", "gmp"), PAIRS[name][2:], strict=True):
        with mpmath.workdps(50):
            expected = [float(truth(mpmath.mpf(a), mpmath.mpf(b))) for a, b in zip(x, y, strict=True)]
        assert getattr(pair, function)(x, y) == pytest.approx(expected, abs=1e-9), function
        if module:
            assert module[function](x, y) == pytest.approx(expected, abs=1e-9), function
            assert module["MEASURED_ERROR"][function] <= 1e-9


def test_mined_supports_lie_below_those_of_the_minimum():
    tnorm, implication = map(parse, PAIRS["quintic"][:2])
    pair = make_pair(tnorm, implication, apply(tnorm, X, implication), verdict="proved")
    table = pd.DataFrame({"a": [(7 * n) % 23 + n / 2 for n in range(23)], "b": [(5 * n) % 23 + n for n in range(23)]})
    found = opcheck.mine(table, pair, min_support=0.01, min_confidence=0.01, max_length=1).to_frame()
    by_minimum = opcheck.mine(
        table, opcheck.certify("minimum", "godel").export(), min_support=0.01, min_confidence=0.01, max_length=1
    ).to_frame()
    both = found.merge(by_minimum, on=["antecedent", "consequent"])
    assert (
        len(both) and (both.support_x <= both.support_y + 1e-9).all() and (both.support_x < both.support_y - 1e-3).any()
    )
