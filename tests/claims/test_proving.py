"""`prove` and `region --claim`, against answers worked out by hand."""

from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from command import run

import opcheck
from opcheck.testing import assert_holds

IMPORTATION = "I(T(x, y), z) == I(x, I(y, z))"


def test_a_statement_and_its_name_are_one_claim():
    typed, named = (run("prove", c, "--let", "T=product", "--let", "I=yager", "--json") for c in (IMPORTATION, "LI"))
    assert (typed.status, typed.json["verdict"]) == (0, "proved")
    assert typed.json == named.json


def test_a_witness_fails_the_claim_and_both_sides_are_shown():
    certificate = opcheck.prove("LI", let={"T": "minimum", "I": "reichenbach"})
    x, y, z = (Fraction(certificate.witness[name]) for name in "xyz")
    left, right = 1 - min(x, y) * (1 - z), 1 - x * y * (1 - z)
    assert certificate.verdict == "refuted" and left != right
    assert f"= {left} but " in str(certificate) and f"= {right}. It fails inside too: " in str(certificate)


def test_a_claim_fails_where_it_is_undefined():
    outcome = run("prove", "f(x) >= 0", "--let", "f=-log(x)")
    assert outcome.status == 1 and "undefined" in outcome.out


def test_a_grid_is_labelled_and_is_no_proof():
    words = ("prove", "NP", "--let", "I=reichenbach", "--method", "grid")
    assert run(*words, "--json").json["verdict"] == "sampled"
    assert run(*words, "--require-proof").status == 3


def test_a_saved_claim_replays_and_a_stronger_one_does_not():
    assert run("prove", "CB", "--let", "I=i_p", "--set", "p=1", "-o", "bound.json", "--explain").status == 0
    assert run("verify", "bound.json").status == 0
    text = Path("bound.json").read_text()
    assert "y <= I(x, y)" in text
    Path("bound.json").write_text(text.replace("y <= I(x, y)", "y < I(x, y)"))
    assert run("verify", "bound.json").status == 1


def test_a_jump_refutes_continuity_and_spares_one_side():
    verdicts = [opcheck.prove(f"{side}continuous", let={"T": "nilpotent_minimum"}).verdict for side in ("", "left-")]
    assert verdicts == ["refuted", "proved"]


def test_the_region_of_a_claim():
    # x*y*p <= min(x, y) for all x and y exactly when p <= 1, as (1, 1) shows.
    found = run("region", "--claim", "F(x, y) <= Min(x, y)", "--let", "F=p*x*y", "--where", "p > 0", "--json")
    holds, fails = (sympy.sympify(found.json[key]).as_set() for key in ("holds", "fails"))
    assert (found.status, found.json["undecided"]) == (0, "False")
    assert (holds, fails) == (sympy.Interval.Lopen(0, 1), sympy.Interval.open(1, sympy.oo))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("prove", "LI", "--let", "T=product"), "add --let I="),
        (("prove", "importaton"), "did you mean LI"),
        (("region", "--claim", "NP", "--let", "I=godel"), "no free parameter"),
        (("region", "product", "goguen", "--claim", "NP"), "give either"),
        (("plot", "product", "goguen", "--claim", "NP", "-o", "a.png"), "give either"),
        (("report", "--let", "I=godel", "-o", "a.md"), "--claim"),
    ],
)
def test_bad_input_names_its_cause(words, cause):
    outcome = run(*words)
    assert outcome.status == 2 and cause in outcome.err


def test_the_assertion_passes_or_gives_the_witness():
    assert assert_holds("NP", let={"I": "godel"}, require_proof=True).verdict == "proved"
    with pytest.raises(AssertionError, match=r"I = reichenbach: IP is refuted(.|\n)* at x = "):
        assert_holds("IP", let={"I": "reichenbach"})


@pytest.mark.parametrize(
    "words",
    [
        ("prove", "NP", "--let", "I=nonsense(", "-o", "missing/a.json"),
        ("plot", "product", "nonsense(", "-o", "missing/a.png"),
        ("report", "--certificate", "absent.json", "-o", "missing/a.md"),
        ("table", "implication", "nonsense(", "-o", "missing/a.md"),
        ("mine", "absent.csv", "product", "goguen", "-o", "missing/a.csv"),
        ("plot-mining", "partitions", "absent.csv", "-o", "missing/a.png"),
        ("plot-mining", "coverage", "absent.csv", "product", "nonsense(", "-o", "missing/a.png"),
    ],
    ids=lambda words: "-".join(words[:2]),
)
def test_an_unwritable_output_is_reported_before_anything_is_read(words):
    outcome = run(*words)
    assert outcome.status == 2 and "its folder is missing" in outcome.err


def test_a_jump_that_follows_the_parameter_is_refuted_throughout():
    # At (p, 1) the value is 1, and just left of it below p. At p = 0 and p = 1 it is the maximum and the minimum.
    found = opcheck.region(claim="left-continuous", let={"U": "idempotent_min"})
    assert (found.holds.as_set(), found.fails.as_set()) == (sympy.FiniteSet(0, 1), sympy.Interval.open(0, 1))


def test_faults_that_grow_thin_are_not_taken_for_a_boundary():
    # The t-norm is 0 on [0, 2**(-1/p)]^2, a square that no grid meets once p is small.
    found = opcheck.region(claim="strictly_monotone", let={"T": "schweizer_sklar_nilpotent"})
    assert found.fails.as_set() == sympy.Interval.open(0, sympy.oo)


def test_a_rectangle_under_a_formula_with_a_root_has_the_sign_of_its_density():
    plackett = "(1 + (p - 1)*(x + y) - sqrt((1 + (p - 1)*(x + y))**2 - 4*p*(p - 1)*x*y))/(2*(p - 1))"
    assert opcheck.prove("C2", let={"C": plackett}, where=["p > 0", "p != 1"], timeout=300).verdict == "proved"
