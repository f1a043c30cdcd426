"""From what a user types to the verdict: overlapping cases, filled edges, and formulas in files."""

import io
import sys
from fractions import Fraction

import pytest
from command import run
from reference import Reference, Undefined

import opcheck
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.engine.tasks import fill_edges
from opcheck.errors import InputError, OpcheckNotice

GOGUEN = r"""% Goguen
$I(x,y) = \begin{cases} 1 & \text{if } x \le y \\
\frac{y}{x} & \text{otherwise} \end{cases}$
"""
READ = "Piecewise((1, x <= y), (y/x, True))"


def test_cases_that_disagree_where_they_overlap_are_refuted():
    finding = opcheck.check("implication", r"\begin{cases} 1 & x \le y \\ y & x \ge y \end{cases}").properties["I0"]
    assert finding.verdict == "refuted" and "two cases apply there and disagree, 1 and y" in finding.message
    assert "repair" not in finding.message


def test_the_verifier_decides_an_agreement_that_is_not_plain():
    typed = r"\begin{cases} 1 & x \le y \\ 1 - x^2 + y^2 & x^2 \ge y^2 \end{cases}"
    certificate = opcheck.prove("I(x, y) <= 1", let={"I": typed})
    assert "False" in str(certificate) and certificate.verdict == "proved"


def test_no_limit_is_claimed_at_a_corner_that_has_none():
    message = opcheck.check("implication", "exp(x*log(y))").properties["I0"].message
    assert "No limit was found at (0, 0), where the convention is 1. Values nearby suggest" in message


HALF = Fraction(1, 2)
FILLED = [
    ("exp(x*log(y))", (), {(0, 0): 1, (HALF, 0): 0}),
    ("Min(1, log(x)/log(y))", (), {(0, 0): 1, (1, 1): 1, (0, HALF): 1, (HALF, 0): 0, (HALF, 1): 1, (1, 0): 0}),
    ("1 if x <= exp((y**p - 1)/p) else (y**p - p*log(x))**(1/p)", "p < 0", {(0, 0): 1, (1, 0): 0}),
    ("Max(x**p + y**p - 1, 0)**(1/p)", "p != 0", {(0, 0): 0, (0, 1): 0, (HALF, 0): 0}),
    ("x*y/(p + 2 + (-1 - p)*(x + y - x*y))", "p >= -2", {(0, 0): 0}),
    ("1 - 1/(1 - log(1 - x) - log(1 - y))", (), {(1, 0): 1, (1, 1): 1, (HALF, 1): 1}),
    ("exp(-Abs(log(2*x) + log(2*y)))/2 if Max(x, y) <= 1/2 else Max(x, y)", (), {(0, HALF): 0, (0, 1): 1}),
    ("1/3 if x == 0 and y == 1/2 else x*y/x", (), {(0, HALF): Fraction(1, 3), (0, 1): 1}),
    ("1/(1 + ((x/(1 - x))**(-p) + (y/(1 - y))**(-p))**(1/p))", "p < 0", {(0, 0): 0, (1, 0): 1}),
    ("log(1 + (2**x - 1)*(2**y - 1))/log(2)/x", (), {(0, 0): 0, (0, 1): 1}),
    # No limit, a limit that has no simple formula, and cases that disagree stay holes.
    ("x*y/(x*y + (1 - x)*(1 - y))", (), {(0, 1): None}),
    ("y*sin(1/x)**2", (), {(0, HALF): None}),
    ("x**2*y/(x**4 + y**2)", (), {(0, 0): None}),
    ("log(1 + (2**x - 1)*(2**y - 1))/log(3)/x", (), {(0, HALF): None}),
    (r"\begin{cases} 1 & x = 0 \\ 0 & y = 0 \\ y & \text{otherwise} \end{cases}", (), {(0, 0): None}),
]


@pytest.mark.parametrize(("formula", "where", "values"), FILLED)
def test_the_values_on_filled_edges(formula, where, values):
    filled, _ = fill_edges(resolve({"implication": formula}, Options(where)), "implication")
    for (x, y), value in values.items():
        at = Reference({"x": x, "y": y, "p": -2})
        if value is None:
            with pytest.raises(Undefined):
                at.value(filled)
        else:
            assert at.value(filled) == at.number(value)


def test_filling_says_so_and_the_verdict_is_about_the_filled_formula():
    filled = "Piecewise((1, Eq(x, 0)), (Min(1, y/x), True))"
    outcome = run("certify", "product", r"\min(1, \frac{y}{x})", "--fill-edges", "--json")
    assert (outcome.status, outcome.json["implication"]) == (0, filled) and filled in outcome.err
    with pytest.warns(OpcheckNotice, match="filled with estimated limits"):
        assert opcheck.prove("I(0, y) == 1", let={"I": "Min(1, y/x)"}, fill_edges=True).verdict == "proved"
    assert run("register", "implication", "quotient", "Min(1, y/x)", "--fill-edges").status == 0
    assert opcheck.operator("implication", "quotient").formula == filled


def test_a_formula_from_a_file_or_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "goguen.tex"
    path.write_text(GOGUEN, encoding="utf-16")
    assert run("derive", "product", f"@{path}", "--json").json["implication"] == READ
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(GOGUEN.encode())))
    outcome = run("prove", r"I(x, y) \le J(x, y)", "--let", "I=-", "--let", "J=-")
    assert outcome.status == 0 and READ in outcome.out


def test_a_missing_file_is_bad_input_and_python_reads_no_file(tmp_path):
    outcome = run("check", "tnorm", f"@{tmp_path / 'none.tex'}")
    assert outcome.status == 2 and "can't read" in outcome.err
    (tmp_path / "product").write_text("x*y")
    with pytest.raises(InputError, match="unexpected '@'"):
        opcheck.check("tnorm", f"@{tmp_path / 'product'}")
