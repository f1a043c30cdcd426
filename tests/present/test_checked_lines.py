"""A false line is caught before it is shown, and the narrator writes none."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from printed_arguments import false_statements

import opcheck
from opcheck.notation.write.checked import Assumptions, Phrase, provided, samples
from opcheck.notation.write.sentences import as_text, chain
from opcheck.notation.write.values import reads_as
from opcheck.present.text.explain import outline
from opcheck.present.text.proofs.argument import (
    FACT,
    IMPOSSIBLE,
    PLAIN_STEP,
    SIDES,
    Edge,
    Scope,
    Sentence,
    by_cases,
    lines_of,
    proving,
)
from opcheck.verifier.certificate import from_text, replay
from opcheck.verifier.syntax import read_condition, read_number
from opcheck.verifier.term import ONE, X, call, eq
from opcheck.verifier.witness import truth_at

CERTIFICATES = sorted((Path(__file__).parents[2] / "proofs" / "certificates").glob("*.json"))


def assuming(*conditions):
    assumptions = Assumptions({"T": read_number("x*y")}, samples(range(24), {}))
    for condition in conditions:
        assumptions = assumptions.given(read_condition(condition))
    return assumptions


def words(condition):
    return (read_condition(condition),)


def shown(*argument):
    return " ".join(as_text((*line.title, *line.parts)) for line in lines_of(list(argument), assuming()))


@pytest.mark.parametrize(
    ("conditions", "true", "false"),
    [
        ([], "x*y <= x", "x*y < x"),
        ([], "x/(1 + y) >= 0", "x/y >= 0"),
        (["x == x2", "x2 == 1"], "x == 1", "x == y"),
        (["7*x + 11*y == 5"], "x <= 5/7", "x >= 1"),
        (["x**2 == 1/2"], "x**4 == 1/4", "x**4 == 1/3"),
        (["y == exp(x - 1)", "x < 1"], "log(y) == x - 1", "log(y) == 1 - x"),
        (["p > 1", "0 < x < 1"], "x**p < x", "x**p < x**2"),
    ],
)
def test_a_relation_is_tested_under_its_conditions(conditions, true, false):
    assumptions = assuming(*conditions)
    assert assumptions.bear_out(words(true)) and not assumptions.bear_out(words(false))
    assert assumptions.refuted == [read_condition(false)]


def test_chains_calls_and_provisos_are_read():
    product = call("T", X, X)
    assert assuming().bear_out((chain(ONE, ">=", product, "=", X**2),))
    assert not assuming().bear_out((chain(ONE, ">=", product, "=", X),))
    assert assuming().bear_out(provided(words("y/x >= y"), " if ", words("x > 0")))


def test_a_relation_cannot_pass_as_plain_text():
    assert not assuming().bear_out(("x <= 1",))


@pytest.mark.parametrize(
    "argument",
    [
        [Sentence(FACT, words("x**2 < x"))],
        [IMPOSSIBLE],
        by_cases(
            [(words("x < y"), [Sentence(FACT, words("y > 0"))]), (words("y < x"), [Sentence(FACT, words("x > 0"))])]
        ),
        [Edge((words("x == 0"),), words("x*y == 0"), (words("x > 1/2"),))],
        [proving(read_condition("x <= 1"), [Sentence(FACT, (Phrase(("both equal 1",), eq(SIDES[0], 1)),))])],
        [Scope([Scope([Sentence(FACT, words("x == 1"))], moving="x")], read_condition("x == 1"))],
    ],
)
def test_a_false_line_or_a_missing_case_gives_way_to_the_plain_step(argument):
    assert shown(Sentence(FACT, words("x*y <= 1")), *argument) == f"We have x*y <= 1. {PLAIN_STEP.clause[0]}."


def test_two_of_three_cases_with_one_argument_keep_their_conditions():
    apart, equal = ([Sentence(FACT, words(text))] for text in ("x != y", "x - y == 0"))
    cases = by_cases([(words("x < y"), apart), (words("y < x"), apart), (words("x == y"), equal)])
    assert shown(*cases) == "Case x < y, or y < x.Then x != y. Case x = y.Then x - y = 0."


@pytest.mark.parametrize(
    ("value", "right", "wrong"),
    [("pi", "3.142...", "3.144..."), ("1/3", "1/3", "0.3333"), ("exp(-50)", "1.929...e-22", "1.929...e-21")],
)
def test_a_printed_number_is_read_back(value, right, wrong):
    assert [truth_at(reads_as(read_number(value), text), {}) for text in (right, wrong)] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.stem)
def test_no_line_of_a_published_proof_is_withheld(path):
    assert not [r for section in outline(replay(from_text(path.read_text())), True) for r in section.withheld]


def explained(claim, **let):
    """The text, once both checks have passed it."""
    result = opcheck.prove(claim, let=let, timeout=600)
    result.save("claim.json")
    record = replay(from_text(Path("claim.json").read_text()))
    assert not [relation for section in outline(record) for relation in section.withheld]
    assert result.verdict != "proved" or not false_statements(record, ["claim"])[1]
    assert "the claim fails" not in result.properties["claim"].message
    return " ".join(result.explain().split())


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        ("x <= exp(x - 1)", "If x = 1, then both sides equal 1."),
        ("log(2 - x) <= 1 - x", "If x = 1, then both sides equal 0."),
        ("cos(x) >= 1 - x**2/2", "If x = 0, then both sides equal 1."),
        ("tanh(x) <= x", "If x = 0, then both sides equal 0."),
    ],
)
def test_both_sides_are_those_of_the_claim(claim, line):
    assert line in explained(claim)


def test_a_case_is_named_by_its_whole_condition():
    text = explained("Implies(x <= x2, F(x, y) <= F(x2, y))", F="Max(exp(x - 1), y**(1 - x))")
    assert "proved" in text and "certificate" not in text


def test_each_end_of_a_range_is_named():
    assert explained("log(2 - x) <= 1 - x").endswith("where x = 1. There f(1) = 0.")
    assert "stops being smooth" not in explained("x <= tan(x)")


_LEAVES = st.sampled_from(["x", "y", "1 - x", "x*y", "x**2", "sqrt(y)", "exp(x - 1)", "log(1 + y)", "1/2", "y/x"])
_SHAPES = st.sampled_from(["Min({}, {})", "Max({}, {})", "({})*({})", "({} + {})/2", "({} if x <= y else {})"])
_FORMULAS = st.builds(str.format, _SHAPES, _LEAVES, _LEAVES)
_LAWS = ["F(x, y) <= 1", "F(x, y) <= Max(x, y, 1/2)", "x <= x2 => F(x, y) <= F(x2, y)", "F(x, y) == F(y, x)"]


@settings(max_examples=10, derandomize=True, deadline=None)
@given(_FORMULAS, st.sampled_from(_LAWS))
def test_no_line_about_a_generated_claim_is_withheld(formula, law):
    explained(law, F=formula)
