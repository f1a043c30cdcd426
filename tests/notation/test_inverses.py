"""Inverses in LaTeX and in SymPy."""

import pytest
import sympy

import opcheck
from opcheck.notation.read.parser import parse, parse_statement
from opcheck.notation.read.sympy_terms import from_sympy, to_sympy
from opcheck.notation.write.latex import to_latex


def test_an_inverse_is_read_and_written_with_a_superscript():
    statement = parse_statement(r"f^{-1}(x y) \le x", "f")
    assert statement is parse_statement("inverse(f, x*y) <= x", "f")
    assert to_latex(statement) == r"f^{-1}(xy) \leq x"
    assert to_latex(parse("inverse(x + x**5, y)")) == r"(x \mapsto x + x^{5})^{-1}(y)"


@pytest.mark.parametrize(
    ("function", "below", "above"),
    [
        ({"any": {"f": "increasing"}}, "f^{(-1)}(f(0) - x) = 0", "f^{(-1)}(f(1) + x) = 1"),
        ({"any": {"f": "decreasing"}}, "f^{(-1)}(f(1) - x) = 1", "f^{(-1)}(f(0) + x) = 0"),
        ({"any": {"f": "strict_generator"}}, "f^{(-1)}(-x) = 1", "f(f^{(-1)}(9 + x)) = 9 + x"),
        ({"let": {"f": "1 - x"}}, "f^{(-1)}(-x) = 1", "f^{(-1)}(1 + x) = 0"),
        ({"let": {"f": "-log(x)"}}, "f^{(-1)}(-x) = 1", "f^{(-1)}(9 + x) > 0"),
    ],
)
def test_the_pseudo_inverse_stops_at_the_ends_of_the_range(function, below, above):
    assert [opcheck.prove(claim, timeout=300, **function).verdict for claim in (below, above)] == ["proved"] * 2


@pytest.mark.parametrize(
    ("claim", "options", "words"),
    [
        (r"f^{(-1)}(x) \le 1", {"let": {"f": "x**p"}, "where": "p != 0"}, "whether f has a value at 0"),
        (r"T^{(-1)}(x) \le 1", {"any": {"T": "tnorm"}}, "no inverse"),
        (r"f^{-1}(x, y) \le 1", {"any": {"f": "increasing"}}, "takes one argument"),
    ],
)
def test_an_inverse_with_no_clear_meaning_is_refused(claim, options, words):
    with pytest.raises(opcheck.InputError, match=words):
        opcheck.prove(claim, **options)


def test_sympy_keeps_an_inverse_unevaluated_and_its_variable_bound():
    term, (x, y) = parse("inverse(x**5 + x, x*y)"), sympy.symbols("x y")
    function, value = to_sympy(term).subs(x, 1).args
    assert (function(2), value) == (34, y)
    assert from_sympy(to_sympy(term)) is term
