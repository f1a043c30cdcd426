"""The translation for Z3 never excludes a real point."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import OutOfReach, Reference, Undefined
from term_strategies import conditions, points, seeded

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier import solver
from opcheck.verifier.term import X, Y, all_of, any_of, eq, make, ne, negate, substitute

EXACT = [
    *("x - y", "-3/7*x*y", "x/(-2/3)", "x/(y + 5)", "x**0", "y**3", "Abs(x)", "Min(x, y, 1/2)", "Max(x, y, 1/2)"),
    *("Piecewise((1, x < y), (2, x <= y and not x == 0), (3, x != 1 or False), (4, True))",),
]


def status(*conditions, degree=3, engine="nlsat"):
    return solver.ask(list(conditions), degree, engine, 2_000_000).status


@pytest.mark.parametrize("text", EXACT)
def test_polynomial_terms_have_exactly_their_values(text):
    term, wrong = parse(text), []
    for x, y in itertools.product((-2, 0, 1), repeat=2):
        wrong.append(all_of(eq(X, x), eq(Y, y), ne(term, Reference({"x": x, "y": y}).value(term))))
    assert status(any_of(*wrong)) == "unsat"
    assert status(eq(X, 1), eq(Y, -2), eq(term, Reference({"x": 1, "y": -2}).value(term))) == "sat"


@seeded(60)
@given(conditions(), points, st.sampled_from([0, 3]), st.sampled_from(solver.ENGINES))
def test_a_true_condition_is_never_called_impossible(condition, point, degree, engine):
    try:
        true = condition if Reference(point).truth(condition) else negate(condition)
    except (Undefined, OutOfReach):
        return
    assert status(true, eq(X, point["x"]), eq(Y, point["y"]), degree=degree, engine=engine) != "unsat"


@pytest.mark.parametrize("text", ["1/x", "x/x", "1/(0*y)", "x**(-1)", "log(x)", "sqrt(x - 1)", "asin(x + 2)"])
def test_nothing_is_assumed_of_a_value_outside_the_domain(text):
    term = parse(text)
    for hole, value in itertools.product((term, substitute(term, {"x": 0})), (0, 7)):
        assert status(eq(X, 0), eq(hole, make("neg", value))) == "sat"


def test_only_a_contradiction_is_remembered():
    possible, impossible = ([parse_condition(f"x**2 == {sign}12345")] for sign in "+-")
    assert [status(*possible), status(*impossible)] == ["sat", "unsat"]
    assert [solver.was_unsat(possible, 3), solver.was_unsat(impossible, 3)] == [False, True]
    assert not solver.was_unsat(impossible, 0)  # where the square is any number


def test_an_answer_does_not_depend_on_earlier_questions():
    question = [parse_condition("x**3*y - y**2*x > 1/7"), parse_condition("x**2 + y**2 < 2")]
    first = solver.ask(question, 3, "nlsat", 500_000)
    status(parse_condition("y**3 + x*y + z**2 < x"))
    assert first.status == "sat" and solver.ask(question, 3, "nlsat", 500_001) == first
