"""Formulas that are hard on floats, and their values in mpmath, sharing no arithmetic with opcheck."""

import functools
import math
import operator
import random

import mpmath
import numpy as np

from opcheck.verifier.term import Term

_OFF_AXES = "Piecewise((0, Eq(x, 0) | Eq(y, 0)), ({}, True))"
_RESIDUUM = "Piecewise((1, x <= y), ({}, True))"
_STRICT_RESIDUUM = "Piecewise((1, x <= y), (0, Eq(y, 0)), ({}, True))"

# name: (t-norm, implication, values of p)
FAMILIES = {
    "hamacher": (
        _OFF_AXES.format("x*y/(p + (1 - p)*(x + y - x*y))"),
        _RESIDUUM.format("y*(p + (1 - p)*x)/(x - (1 - p)*y*(1 - x))"),
        ["0", "3", "10**12"],
    ),
    "frank": (
        "log(1 + (p**x - 1)*(p**y - 1)/(p - 1))/log(p)",
        _RESIDUUM.format("log(1 + (p - 1)*(p**y - 1)/(p**x - 1))/log(p)"),
        ["2", "exp(-80)", "1 + 10**-12", "10**30"],
    ),
    "yager": (
        "Max(0, 1 - ((1 - x)**p + (1 - y)**p)**(1/p))",
        _RESIDUUM.format("1 - ((1 - y)**p - (1 - x)**p)**(1/p)"),
        ["2", "200", "1/100", "pi"],
    ),
    "dombi": (
        _OFF_AXES.format("1/(1 + (((1 - x)/x)**p + ((1 - y)/y)**p)**(1/p))"),
        _STRICT_RESIDUUM.format("1/(1 + (((1 - y)/y)**p - ((1 - x)/x)**p)**(1/p))"),
        ["2", "1000", "1/50"],
    ),
    "aczel_alsina": (
        _OFF_AXES.format("exp(-((-log(x))**p + (-log(y))**p)**(1/p))"),
        _STRICT_RESIDUUM.format("exp(-((-log(y))**p - (-log(x))**p)**(1/p))"),
        ["2", "500", "1/100"],
    ),
    "schweizer_sklar": (
        "Max(x**p + y**p - 1, 0)**(1/p)",
        _RESIDUUM.format("(1 - x**p + y**p)**(1/p)"),
        ["5", "10**-9", "61/2"],
    ),
    "schweizer_sklar_k": (
        _OFF_AXES.format("(x**p + y**p - 1)**(1/p)"),
        "Piecewise((1, Eq(x, 0)), (0, Eq(y, 0)), (1, log(x) <= (y**p - 1)/p), ((y**p - p*log(x))**(1/p), True))",
        ["-10", "-200", "-10**-9"],
    ),
    "cotangent": (
        _OFF_AXES.format("1 - 2/pi*atan(tan(pi/2*(1 - x)) + tan(pi/2*(1 - y)))"),
        _STRICT_RESIDUUM.format("1 - 2/pi*atan(tan(pi/2*(1 - y)) - tan(pi/2*(1 - x)))"),
        ["1"],
    ),
    "sine": (
        "2/pi*asin(Max(sin(pi*x/2) + sin(pi*y/2) - 1, 0))",
        _RESIDUUM.format("2/pi*asin(1 - sin(pi*x/2) + sin(pi*y/2))"),
        ["1"],
    ),
    "cosine": (
        "2/pi*acos(Min(cos(pi*x/2) + cos(pi*y/2), 1))",
        _RESIDUUM.format("2/pi*acos(cos(pi*y/2) - cos(pi*x/2))"),
        ["1"],
    ),
    "nilpotent_minimum": (
        "Piecewise((Min(x, y), x**p + y**p > 1), (0, True))",
        "Max((1 - x**p)**(1/p), y)",
        ["1", "2"],
    ),
    "drastic": ("Piecewise((Min(x, y), Eq(Max(x, y), 1)), (0, True))", "1 - x + x*y**p", ["2", "1/100"]),
    "mayor_torrens": (
        "Piecewise((Max(x + y - p, 0), (x <= p) & (y <= p)), (Min(x, y), True))",
        "Piecewise((1, x <= y), (p - x + y, x <= p), (y, True))",
        ["1/10", "1/3", "1/sqrt(2)"],
    ),
    "product": ("x*y", "Piecewise((1, Eq(x, 0)), (y**(x**p), True))", ["1", "1/100"]),
}
CASES = [(name, p) for name, (_, _, values) in FAMILIES.items() for p in values]


def formulas(name, p):
    """The texts of a family's t-norm and implication at one value of p."""
    return [
        text.replace("exp", "EXP").replace("pi", "PI").replace("p", f"({p})").replace("EXP", "exp").replace("PI", "pi")
        for text in FAMILIES[name][:2]
    ]


def _add(a, b):
    total = a + b
    return total if abs(total) > mpmath.ldexp(max(abs(a), abs(b)), 200 - mpmath.mp.prec) else mpmath.mpf(0)


def _near_zero(function):
    return lambda a: _add(function(a) + 1, -1)


_FUNCTIONS = {
    "neg": operator.neg,
    "abs": abs,
    "not": operator.not_,
    "cos": _near_zero(mpmath.cos),
    "sin": lambda a: _near_zero(mpmath.sin)(a) if abs(a) > 1 else mpmath.sin(a),
    "asin": lambda a: mpmath.asin(max(-1, min(a, 1))),
    "acos": lambda a: mpmath.acos(max(-1, min(a, 1))),
    "exp": lambda a: mpmath.exp(max(a, -(10**40))),
    "log": lambda a: mpmath.log(a) if _add(a, -1) else mpmath.mpf(0),
}
_REDUCTIONS = {"add": _add, "mul": operator.mul, "div": operator.truediv, "pow": operator.pow, "min": min, "max": max}


def true_value(term: Term, x: float, y: float, bits: int = 2500) -> float:
    """Sums that cancel to the last 200 bits count as 0."""

    @functools.cache
    def value(t):
        if t.op == "num":
            return mpmath.mpf(t.value.numerator) / t.value.denominator
        if not t.args:
            return {"x": mpmath.mpf(x), "y": mpmath.mpf(y), "pi": +mpmath.pi, "true": True}[t.name or t.op]
        if t.op == "piecewise":
            return next(value(v) for v, guard in t.pieces if value(guard))
        if t.op in ("and", "or"):
            return (all if t.op == "and" else any)(map(value, t.args))
        args = [value(a) for a in t.args]
        if t.op in ("lt", "le", "eq", "ne"):
            return getattr(operator, t.op)(_add(args[0], -args[1]), 0)
        if t.op in _REDUCTIONS:
            return functools.reduce(_REDUCTIONS[t.op], args)
        return (_FUNCTIONS.get(t.op) or getattr(mpmath, t.op))(*args)

    with mpmath.workprec(bits):
        return float(value(term))


def hard_points(count: int, seed: int = 0):
    """Points crowded at the sides of the square and along both its diagonals."""
    rng = random.Random(seed)

    def coordinate():
        special = rng.choice([0.0, 1.0, 0.0, 1.0, 5e-324, 1e-16, 1 - 2**-53, 0.1, 1 / 3, 0.5, 0.6, 0.8])
        small = 10 ** -rng.uniform(0, 17)
        return rng.choice([special, special, rng.random(), rng.random(), small, 1 - small, 10 ** -rng.uniform(0, 323)])

    def point():
        x = coordinate()
        close = [x, math.nextafter(x, 0), x * (1 - 10 ** -rng.uniform(0, 16)), 1 - x]
        return x, coordinate() if rng.random() < 0.7 else rng.choice(close)

    return np.array([point() for _ in range(count)]).T


# Each maps a, b, c and d in [0, 1] into [0, 1], for any p > 0.
_SHAPES = [
    "1 - {a}",
    "{a}*{b}",
    "{a}**{p}",
    "{a}**{b}",
    "1 - (1 - {a})**{p}",
    "({a} + {b})/2",
    "Abs({a} - {b})**{p}",
    "Min({a}, {b})",
    "Max({a} + {b} - 1, 0)**{p}",
    "Min(1, {p}*{a} + {b})",
    "({a}/({a} + {p}*{b}) if {a} > 0 else 0)",
    "({a}/{b} if {a} < {b} else 1)",
    "({a} if {b} <= {c} else {d})",
    "({a} if {b} + {c} > 1 or {d} == 1 else {b})",
    "(exp({p}*{a}) - 1)/(exp({p}) - 1)",
    "log(1 + {p}*{a})/log(1 + {p})",
    "(1/(1 - {p}*log({a})) if {a} > 0 else 0)",
    "(exp(1 - 1/{a}) if {a} != 0 else 0)",
    "sin(pi*{a})",
    "cos(pi*{a}/2)",
    "tan(pi*{a}/4)",
    "2*asin({a})/pi",
    "acos(2*{a} - 1)/pi",
    "2*atan({p}*{a})/pi",
    "tanh({p}*{a})",
]


def random_formula(rng: random.Random, depth: int) -> str:
    """A formula with a value in [0, 1] all over the square."""
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["x", "y", "x", "y", "(1 - x)", "(1/3)"])
    parts = {name: f"({random_formula(rng, depth - 1)})" for name in "abcd"}
    return rng.choice(_SHAPES).format(p=rng.choice(["2", "3", "(1/2)", "(1/7)", "(5/2)", "40", "pi"]), **parts)
