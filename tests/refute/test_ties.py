"""Where doubles can't tell two numbers apart, the claim is decided exactly, or the verdict says that it wasn't."""

import pytest
from reference import Reference

import opcheck
from opcheck.notation.read.parser import parse_condition
from opcheck.search.refute import Sampled, find_witness, sample
from opcheck.verifier.problems import Problem


def claim(text):
    return Problem({}).statement(parse_condition(text))


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("atan(tan(pi*x/2)) < 2", "1"),
        ("atan(tan(pi*x)) < 2", "1/2"),
        ("atan(tan(2*x)) < 2", "pi/4"),
        ("atan(tan(3*x + 2)) < 2", "pi/2 - 2/3"),
        ("atan(tan(exp(x))) < 2", "log(pi/2)"),
        ("tanh(1/cos(pi*x/2)) < 2", "1"),
        ("tanh(1/(x*x - 1/2)) < 2", "sqrt(1/2)"),
        ("tanh(1/(x*x + x - 1)) < 2", "(sqrt(5) - 1)/2"),
        ("x == 0 or log(sin(pi*x)) < 1", "1"),
        ("x == 0 or sin(pi*x) > 0", "1"),
        ("x == 0 or (1 if sin(pi*x) > 0 else 2) == 1", "1"),
        ("2*sin(pi*x) != 1 or x > 1/2", "1/6"),
        ("exp(log(1 + x)) < 2", "1"),
        ("sqrt(1 + x)**2 != 2", "1"),
        ("x/10 + 0.2 != 0.3", "1"),
        ("x == 0 or (1 + exp(-1000*x) > 1 and sin(pi*x) > 0)", "1"),
    ],
)
def test_a_claim_that_fails_only_at_a_tie_is_refuted_there(text, x):
    witness = find_witness(claim(text), 1)
    assert float(Reference(witness).point["x"]) == pytest.approx(float(Reference({"x": x}).point["x"]), abs=1e-14)


@pytest.mark.parametrize(
    "text", ["sin(pi) != 0", "exp(log(2)) > 2", "sqrt(2)**2 != 2", "0.1 + 0.2 != 0.3", "tanh(10**5) >= 1"]
)
def test_a_claim_without_variables_is_decided_exactly(text):
    assert find_witness(claim(text), 0) == sample(claim(text)) == {}


@pytest.mark.parametrize(
    "text",
    [
        "x < 1/2 or 1 + exp(-9000*x) <= 1",
        "x < 1/2 or exp(-9000*x) <= 0",
        "x < 1/2 or exp(9000*x) + 1 <= exp(9000*x)",
        "x < 1/2 or exp(2000*x)*exp(-700*x) >= exp(2000*x)/exp(x)",
    ],
)
def test_underflow_and_overflow_hide_no_fault_from_the_grid(text):
    assert Reference(sample(claim(text))).point["x"] >= 0.5


def test_a_tie_that_would_refute_and_is_not_decided_leaves_the_claim_unknown():
    result = opcheck.prove("x == 0 or 4*cos(pi*x/5) != 1 + sqrt(5)", method="grid")
    assert result.verdict == "unknown" and "at x = 1 " in result.properties["claim"].message


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("4*cos(pi/5) == 1 + sqrt(5)", "; 1 of the grid's checks is too close to call"),
        ("sin(pi*x) >= 0", "guard boundaries"),
        ("x + y == y + x", f"; {1025**2 - 25:,} of the grid's checks are too close to call"),
    ],
)
def test_a_sampled_claim_counts_the_ties_that_were_not_decided(text, ending):
    outcome = sample(claim(text))
    assert isinstance(outcome, Sampled) and outcome.verdict == "sampled" and outcome.message.endswith(ending)


def test_a_pole_on_an_edge_is_a_hole():
    finding = opcheck.check("negation", "1 - 2/pi*atan(tan(pi*x/2))").properties["N0"]
    assert (finding.verdict, finding.witness) == ("refuted", {"x": "1"})
