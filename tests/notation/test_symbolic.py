from fractions import Fraction

import pytest
import sympy
from hypothesis import assume, given
from reference import OutOfReach, Reference, Undefined
from sympy import Eq, Max, Min, Piecewise, Rational, exp, log, sqrt
from term_strategies import seeded, terms

from opcheck.errors import InputError
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.notation.read.sympy_terms import from_sympy, to_sympy

x, y, p = sympy.symbols("x y p")
AXIS = (Fraction(0), Fraction(1, 3), Fraction(1))


def same_meaning(one, other):
    for point in ({"x": a, "y": b, "p": 2} for a in AXIS for b in AXIS):
        reference, values = Reference(point), []
        for term in (one, other):
            try:
                values.append(reference.value(term))
            except Undefined:
                values.append(None)
        if values.count(None) == 1 or (values[0] is not None and reference.compare(*values)):
            return False
    return True


@pytest.mark.parametrize(
    ("text", "expression"),
    [
        ("x*y", x * y),
        ("x*y**p", x * y**p),
        ("Min(y, x)", Min(x, y)),
        ("Max(x + y - 1, 0)", Max(0, x + y - 1)),
        ("x*y**0.01", x * y ** Rational(1, 100)),
        ("x*y/(p + (1 - p)*(x + y - x*y))", x * y / (p + (1 - p) * (x + y - x * y))),
        ("log(1 + (2**x - 1)*(2**y - 1))/log(2)", log(1 + (2**x - 1) * (2**y - 1)) / log(2)),
        ("exp(-sqrt(log(x)**2 + log(y)**2))", exp(-sqrt(log(x) ** 2 + log(y) ** 2))),
        ("1 if x == 0 or y == 1 else y/x", Piecewise((1, Eq(x, 0) | Eq(y, 1)), (y / x, True))),
    ],
)
def test_a_harmless_formula_equals_what_a_user_would_write(text, expression):
    assert to_sympy(parse(text)) == expression
    assert same_meaning(from_sympy(expression), parse(text))


TRAPS = [
    "x*y/x",
    "1/(1/x)",
    "y + 1/x - 1/x",
    "0*log(x)",
    "exp(log(x))",
    "sqrt(x - y)**2",
    "(1/x)**0",
    "Max(0, Min(Max(x, y, 1), Max(x, 1/2)))",
    "Abs(-Max(0, Min(Max(x, y, 1), Max(x, 1/2))))",
    "Piecewise((1, y/x > 1), (1, True))",
    "Piecewise((1, Piecewise((x, x < y)) <= y), (y, True))",
]


@pytest.mark.parametrize("text", TRAPS)
def test_sympy_is_kept_from_changing_the_meaning(text):
    expression = to_sympy(parse(text))
    assert same_meaning(from_sympy(expression), parse(text))
    at = {x: Rational(1, 3), y: Rational(3, 4)} if "sqrt" not in text else {x: Rational(3, 4), y: Rational(1, 3)}
    value = float(Reference({str(name): Fraction(v.p, v.q) for name, v in at.items()}).value(text))
    assert sympy.lambdify((x, y), expression, "math")(float(at[x]), float(at[y])) == pytest.approx(value)
    assert sympy.latex(expression)


def test_the_result_takes_substitutions():
    assert to_sympy(parse("1 if x <= y else Min(x, y**p)")).subs({x: 1, y: Rational(1, 2), p: 2}) == Rational(1, 4)


@seeded(250)
@given(terms())
def test_a_trip_through_sympy_keeps_values_and_holes(term):
    try:
        assert same_meaning(from_sympy(to_sympy(term)), term)
    except OutOfReach:
        assume(False)


def test_floats_are_read_as_decimals_and_symbols_by_name():
    assert from_sympy(0.1 * sympy.Symbol("x", real=True)) is parse("0.1*x")
    assert from_sympy(sympy.Float("1e-400")) is parse("1e-400")
    assert from_sympy(sympy.Symbol("lambda") * x).variables == {"λ", "x"}


def test_conditions():
    assert from_sympy(p >= 1) is parse_condition("p >= 1")
    choice = from_sympy(sympy.ITE(x > 0, y > 0, y < 1))
    assert [Reference({"x": a, "y": b}).truth(choice) for a in (0, 1) for b in (0, 1)] == [True, False, False, True]


def nested(depth):
    expression = x
    for _ in range(depth):
        expression = sympy.Basic.__new__(sympy.sin, expression)
    return expression


REFUSED = {
    "gamma": (sympy.gamma(x), "gamma"),
    "imaginary": (sympy.I * x, "contain I"),
    "infinite": (x + sympy.oo, "oo"),
    "undefined function": (sympy.Function("f")(x), "f is called but not defined"),
    "xy": (sympy.Symbol("xy"), r"x\*y"),
    "symbol as guard": (Piecewise((1, p), (0, True)), "expected a condition"),
    "huge": (sympy.Pow(9, 9**9, evaluate=False), "digits"),
    "long": (x * sympy.Integer(10) ** 5000, "digits"),
    "deep": (nested(3000), "levels deep"),
    "no formula": ([x], "not list"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_lies_outside_the_language_is_refused(kind):
    expression, words = REFUSED[kind]
    with pytest.raises(InputError, match=words):
        from_sympy(expression)
