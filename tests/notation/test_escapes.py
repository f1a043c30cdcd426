"""LaTeX in strings that aren't raw. Each string here is typed as a user would type it."""

import tomllib

import pytest

import opcheck
from opcheck.errors import InputError
from opcheck.notation.read.inputs import read_values
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.notation.read.scope import Scope


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("$(1-x) \vee y$", "Max(1 - x, y)"),
        ("\frac{x}{2} \times y", "x/2*y"),
        ("x \times y", "x*y"),
        ("\tan(x) + \tanh(y) + \arctan(x)", "tan(x) + tanh(y) + atan(x)"),
        ("\\left(\alpha + \beta x\right) \rho \theta \tau \nu \varphi", "(α + β*x)*ρ*θ*τ*ν*φ"),
        ("\bigl(\tfrac12 + x\bigr)", "1/2 + x"),
        ("\begin{cases} 1 & x \ne y \\\\ y & \text{otherwise} \\end{cases}", "1 if x != y else y"),
        (tomllib.loads(r'I = "\frac{y}{2} \times x"')["I"], "y/2*x"),
    ],
)
def test_a_macro_that_lost_its_backslash_is_read_as_meant(typed, meant):
    assert parse(typed, Scope("αβρθτνφ")) is parse(meant)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("p \ne 0", "p != 0"),
        ("$p \neq 0$", "p != 0"),
        ("\neg (p < 1)", "not p < 1"),
        ("p \notin [0, 1]", "p not in [0, 1]"),
    ],
)
def test_in_conditions(typed, meant):
    assert parse_condition(typed) is parse_condition(meant)


def test_in_the_names_of_values():
    assert read_values({"\theta": "\frac{1}{2}", "\alpha": 2}) == {"θ": parse("1/2"), "α": parse("2")}


@pytest.mark.parametrize(
    ("pasted", "meant"),
    [
        ("x +\n\ty\r\n", "x + y"),
        ("x*\nexp(y)", "x*exp(y)"),
        ("$1 -\ne^{-x}$", "1 - exp(-x)"),
        ("$x\r\ne^{y}$", "x*exp(y)"),
        ("$C(u, v) =\nu v$", "x*y"),
        ("\\begin{cases} 1 &\tx \\le y \\\\\ny &\to.w. \\end{cases}", "1 if x <= y else y"),
        ("x +\n\fy", "x + y"),
    ],
)
def test_real_line_breaks_and_tabs_are_white_space(pasted, meant):
    assert parse(pasted) is parse(meant)


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("$x \v y$", r"\v "),
        ("$\bar{x}$", r"\bar"),
        ("$C(u, v) = u v \nu$", r"\nu"),
        ("\begin{cases} 1, x = 0 \\ y, x > 0 \\end{cases}", r"may have been \\"),
    ],
)
def test_where_it_is_not_certain_the_cause_is_named(typed, named):
    with pytest.raises(InputError, match="use a raw string") as caught:
        parse(typed, Scope("ν"))
    assert named in str(caught.value)


def test_the_formula_that_was_meant_is_the_one_checked():
    assert opcheck.check("implication", "$(1-x) \vee y$").verdict == "proved"
    assert opcheck.prove("\frac{x}{2} \ne p", where="p > \frac{1}{2}").verdict == "proved"
