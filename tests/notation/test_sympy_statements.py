"""Statements and named operators given in SymPy mean what the same text means."""

import pytest
from sympy import Eq, Equivalent, Function, Implies, Lambda, Min, Symbol, symbols

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.errors import InputError, OpcheckNotice
from opcheck.notation.read.inputs import read_formula
from opcheck.notation.read.parser import parse, parse_condition, parse_statement

x, y, z, u, v = symbols("x y z u v")
T, S = symbols("T S", cls=Function)
LET = {"T": "product"}


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        (Eq(T(T(x, y), z), T(x, T(y, z))), "T(T(x, y), z) == T(x, T(y, z))"),
        (Implies(x <= y, T(y, z) >= T(x, z)), "x <= y => T(x, z) <= T(y, z)"),
        (Equivalent(Eq(T(x, y), 1), Eq(x * y, 1)), "x*y == 1 <=> T(x, y) == 1"),
    ],
)
def test_a_statement_is_read_as_its_text(statement, text):
    (read,), typed = resolve_claim(statement, LET).statements, parse_statement(text, LET)
    assert read.op == typed.op
    assert set(read.args) == set(typed.args) if read.op == "equivalent" else read is typed


def test_verdicts_with_an_operator_that_calls_another():
    let = {T: Lambda((v, u), v * u**2), S: 1 - T(1 - x, 1 - y)}
    assert opcheck.prove(T(x, y) <= Min(x, y**2), let=let).verdict == "proved"
    assert opcheck.prove(Eq(S(0, y), y), let=let).verdict == "refuted"
    assert resolve_claim(S(x, y) >= x, let).formulas["S"] is parse("1 - (1 - x)*(1 - y)**2")


def test_a_parameters_assumption_in_a_statement_is_its_range():
    assert resolve_claim(T(x, y) <= x + Symbol("p", positive=True), LET).where == (parse_condition("p > 0"),)


@pytest.mark.parametrize("statement", [T(Symbol("x", positive=True), y) <= 1, Function("T", positive=True)(x, y) <= 1])
def test_an_assumption_that_can_rewrite_a_statement_gets_a_notice(statement):
    with pytest.warns(OpcheckNotice, match="SymPy may have"):
        resolve_claim(statement, LET)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        (T(x, y) == T(y, x), "reduced it to False"),
        (Symbol("x", positive=True) > 0, "reduced it to True"),
        (T(x, y), "expected a statement"),
        (S(x, y) <= 1, "S is called but not defined"),
        (T(x, y, z) <= 1, "one argument throughout, or with two"),
    ],
)
def test_what_is_no_statement_is_refused(statement, words):
    with pytest.raises(InputError, match=words):
        resolve_claim(statement, LET)


def test_a_lambda_names_the_variables_in_its_order():
    assert read_formula("implication", Lambda((y, x), x / y)) is parse("y/x")


@pytest.mark.parametrize(
    "function", [Lambda((u, v), v * x), Lambda(u, u), Lambda((u, v, z), u), Lambda(((u, v), z), u)]
)
def test_a_lambda_with_other_variables_is_refused(function):
    with pytest.raises(InputError, match="Lambda"):
        read_formula("tnorm", function)
