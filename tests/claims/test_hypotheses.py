"""Arbitrary operators, assumptions and inverses in tables, files of claims, reports, plots and assertions."""

from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from command import run

import opcheck
from opcheck.testing import assert_holds

PAIR = {"T": "tnorm", "I": "implication"}
FILE = """format = 2
any = { T = "tnorm", I = "implication" }

[claim.edge]
prove = "TC"
assume = ["NP", "MTC"]

[claim.plain]
prove = "idempotent(T)"
let = { T = "minimum" }

[claim.pair]
check = ["negation", "1 - x"]
"""


def written(text):
    Path("paper.toml").write_text(text)
    return "paper.toml"


def test_a_table_has_a_law_for_every_tnorm_or_a_tnorm_that_breaks_it():
    rescher, kleene = opcheck.law_table("implication", ["rescher", "kleene_dienes"], ["TC"], any={"T": "tnorm"})
    assert (rescher["status"], kleene["status"]) == ("holds", "fails")
    x, y = (Fraction(kleene["witness"][name]) for name in "xy")
    assert sympy.sympify(kleene["example"]["T"]).subs({"x": x, "y": max(1 - x, y)}, simultaneous=True) > y


def test_a_table_says_what_it_assumes_in_every_form():
    bound = "T(x, y) <= Max(x + y - 1, 0)"
    words = ("table", "implication", "kleene_dienes", "-l", "TC", "-l", "IP", "--any", "T=tnorm", "--assume", bound)
    outcome = run(*words, "--json", "-o", "t.md", "-o", "t.tex")
    assert [cell["status"] for cell in outcome.json["cells"]] == ["holds", "fails"]
    assert (outcome.json["any"], outcome.json["assume"]) == ({"T": "tnorm"}, [bound])
    assert bound in run(*words).out and all("Assumed" in Path(name).read_text("utf-8") for name in ("t.md", "t.tex"))


def test_a_row_may_call_an_arbitrary_operator_or_invert_a_formula():
    table = opcheck.law_table("implication", ["S(1 - x, y)"], ["NP", "IP"], any={"S": "tconorm"})
    assert [cell["status"] for cell in table] == ["holds", "fails"]
    table = opcheck.law_table("implication", ["inverse(f, x*f(y))"], ["NP"], let={"f": "2 - x - x**5"})
    assert [cell["status"] for cell in table] == ["holds"] and "f(x) = " in str(table)


@pytest.mark.parametrize(
    ("words", "cause"),
    [(("--any", "I=implication"), "I stands for each"), (("--assume", "NP"), "has none")],
)
def test_a_table_refuses_hypotheses_about_its_rows(words, cause):
    outcome = run("table", "implication", "godel", "-l", "NP", *words)
    assert outcome.status == 2 and cause in outcome.err


def test_a_claim_takes_the_shared_operators_that_it_calls():
    checked = opcheck.check_claims(written(FILE))
    assert checked.agrees
    assert [certificate.to_dict().get("any") for certificate in checked.certificates.values()] == [PAIR, None, None]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 2", "format = 1", "line 2: a file with any must start with format = 2"),
        ('"tnorm"', '"tnrom"', "line 2: T: there is no class 'tnrom'"),
        ('["NP", "MTC"]', "3", "line 6: assume takes text"),
        ('"1 - x"]', '"1 - x"]\nassume = "NP"', "unknown key 'assume'"),
    ],
)
def test_faults_of_hypotheses_are_told_with_their_lines(old, new, cause):
    outcome = run("claims", written(FILE.replace(old, new)))
    assert outcome.status == 2 and cause in outcome.err


def test_a_saved_certificate_is_reused_only_under_the_same_hypotheses():
    text = 'format = 2\nany = { I = "implication" }\nassume = "NP"\n[claim.one]\nprove = "CB"\n'
    for changed in (text.replace('"NP"', '"IP"'), text.replace("implication", "function")):
        assert run("claims", written(text), "-o", "saved").status == 0
        assert "replayed 1" in run("claims", "paper.toml", "-o", "saved").err
        outcome = run("claims", written(changed), "-o", "saved")
        assert (outcome.status, outcome.err) == (1, "")


def test_an_assertion_about_all_operators_fails_with_its_example():
    assert_holds("CB", any={"I": "implication"}, assume="NP")
    with pytest.raises(AssertionError, match=r"(?s)any tnorm T: idempotent is refuted.*with T = x\*y"):
        assert_holds("idempotent", any={"T": "tnorm"})


def test_the_counterexample_is_what_a_plot_or_a_report_draws():
    assert run("plot", "--claim", "idempotent", "--any", "T=tnorm", "-o", "p.png", "--dpi", "50").status == 0
    outcome = run("plot", "--claim", "CB", "--any", "I=implication", "--assume", "NP", "-o", "q.png")
    assert outcome.status == 2 and "no formula to draw for the arbitrary I" in outcome.err
    outcome = run("report", "product", "goguen", "--any", "T=tnorm", "-o", "r.md")
    assert outcome.status == 2 and "--any" in outcome.err


def test_a_region_is_refused_for_an_inverse():
    outcome = run("region", "--claim", "inverse(f, x) <= x", "--let", "f=x**p", "--where", "p > 0")
    assert outcome.status == 2 and "can't be divided where there is an inverse" in outcome.err
