import sys
from fractions import Fraction

import pytest
from hypothesis import given
from reference import Reference
from term_strategies import conditions, seeded, terms

from opcheck.errors import InputError
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.printer import show


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("x^2", "x**2"),
        ("x²·y⁻¹", "x**2*y**(-1)"),
        ("min(x, max(y, 0))", "Min(x, Max(y, 0))"),
        ("abs(x − y)", "Abs(x - y)"),
        ("ln(x)", "log(x)"),
        ("log(x, 2)", "log(x)/log(2)"),
        ("arctan(x)", "atan(x)"),
        ("√x × π", "sqrt(x)*pi"),
        ("x**(1/2)", "sqrt(x)"),
        ("lambda*x", "λ*x"),
        ("0.1*x + 2.5e-3", "Rational(1, 10)*x + 1/400"),
        ("1 if x <= y else y/x", "Piecewise((1, x <= y), (y/x, True))"),
        ("1 if x ≤ y else 0 if y == 0 else y", "Piecewise((1, y >= x), (0, Eq(y, 0)), (y, True))"),
        ("\ufeff x\t*\n y ", "x*y"),
    ],
)
def test_spellings_of_a_formula(typed, plain):
    assert parse(typed) is parse(plain)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("0 < p <= 1", "(p > 0) & (p <= 1)"),
        ("p != 1 and not q == 2", "And(Ne(p, 1), Not(Eq(q, 2)))"),
        ("p ≥ 1 or p = 0", "Or(p >= 1, Eq(p, 0))"),
        ("p < 0 | p > 1 & q > 0", "(p < 0) | ((p > 1) & (q > 0))"),
    ],
)
def test_spellings_of_a_condition(typed, plain):
    assert parse_condition(typed) is parse_condition(plain)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2**2", -4),
        ("2**3**2", 512),
        ("2**-1*4", 2),
        ("1 - 2 - 3", -4),
        ("12/2/3", 2),
        ("12/2*3", 18),
        ("2*-3", -6),
        ("1 + 1 if 1 > 2 else 5 + 1", 6),
        ("0.1 + 0.2", Fraction(3, 10)),
        ("0**0", 1),
    ],
)
def test_precedence_is_that_of_python(text, value):
    assert Reference().value(text) == value


@pytest.mark.parametrize(
    ("text", "words", "column"),
    [
        ("1 - xy", "did you mean x*y?", 5),
        ("2x", "did you mean 2*x?", 2),
        ("x(1 - y)", "did you mean x*(?", 2),
        ("Min(x, y", "expected ')'", 9),
        ("x + * y", "found '*'", 5),
        ("x + y)", "unexpected ')'", 6),
        ("Mni(x, y)", "did you mean Min?", 1),
        ("sqrt(x, y)", "takes 1 argument, not 2", 1),
        ("x*[1 - y]", "round brackets", 3),
        ("x + (x < y)", "a number, not a condition", 3),
        ("Piecewise((1, x))", "expected a condition", 15),
        ("Piecewise(1, x < y)", "takes pairs", 11),
        ("1 if x < y", "expected 'else'", 11),
        ("x*oo", "not a real number", 3),
        ("__import__('os')", "quotation mark", 12),
    ],
)
def test_an_error_says_what_and_where(text, words, column):
    with pytest.raises(InputError) as caught:
        parse(text)
    problem, excerpt, caret = str(caught.value).splitlines()
    assert words in problem and problem.endswith(f"(column {column})")
    assert caret.index("^") - excerpt.index(text) == column - 1


TOO_MUCH = {
    "characters": ("x" + " + x" * 5000, "20,000"),
    "brackets": ("(" * 9000 + "x" + ")" * 9000, "levels deep"),
    "calls": ("exp(" * 3000 + "x" + ")" * 3000, "levels deep"),
    "signs": ("-" * 19_000 + "x", "levels deep"),
    "pluses": ("+" * 19_000 + "x", "levels deep"),
    "tower": ("x" + "**x" * 6000, "levels deep"),
    "quotients": ("x" + "/y" * 9000, "levels deep"),
    "negations": ("1 if " + "not " * 4000 + "x < y else 0", "levels deep"),
    "mixed brackets": ("x+x*(" * 3000 + "x" + ")" * 3000, "levels deep"),
    "pieces in guards": ("Piecewise((1, x<" * 900 + "x" + "))" * 900, "levels deep"),
    "every level at once": ("x if x or x and x | x & x < x + x * (" * 400, "levels deep"),
    "doubling comparisons": ("(1 if 0 < " * 30 + "x" + " < 1 else 0)" * 30, "too large"),
    "9**9**9": ("9**9**9", "digits"),
    "tiny": ("x*2**(-10**9)", "digits"),
    "exponent": ("1e999999999", "digits"),
    "long exponent": ("1e" + "9" * 5000, "digits"),
    "long number": ("7" * 19_000, "digits"),
    "long product": ("*".join(["9**4000"] * 2000), "digits"),
    "long sum": ("+".join(f"1/{n}**1000" for n in range(1000, 2500)), "digits"),
    "exp tower": ("exp(exp(exp(exp(9))))", "digits"),
}


@pytest.fixture
def default_recursion_limit():
    """Other libraries raise the limit as they are imported, which would hide an overflow."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)


@pytest.mark.usefixtures("default_recursion_limit")
@pytest.mark.parametrize("kind", TOO_MUCH)
def test_excess_is_refused(kind):
    text, words = TOO_MUCH[kind]
    with pytest.raises(InputError, match=words):
        parse(text)


def test_formulas_within_the_limits_are_read():
    assert Reference({"x": 3}).value("(" * 100 + "x" + ")" * 100) == 3
    assert Reference({"x": 1}).value("+".join(["x"] * 10_000)) == 10_000
    assert Reference().value("1e-3000*10**3000") == pytest.approx(1)
    deep = parse("Abs(" * 100 + "x" + ")" * 100)
    assert parse(show(deep)) is deep


@seeded(400)
@given(terms())
def test_a_printed_formula_reads_back(term):
    assert parse(show(term)) is term


@seeded(150)
@given(conditions())
def test_a_printed_condition_reads_back(condition):
    assert parse_condition(show(condition)) is condition
