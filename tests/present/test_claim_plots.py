"""Plots and reports of any claim, and of one operator."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from command import run
from present_support import artists, assert_nothing_clipped, texts

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.present.plots.gaps import NO_VALUE, Gaps, largest_gap


def claim_of(statement, **let):
    return resolve_claim(statement, let).claim("claim")


def test_the_map_shows_the_gap_where_the_claim_fails_and_nowhere_else():
    figure = opcheck.plot(claim="T(x, y) <= x/2", let={"T": "product"})
    shown = artists(figure, "gaps")[0].get_array().filled(np.nan)
    x, y = np.meshgrid(*[np.linspace(0, 1, len(shown))] * 2)
    assert np.allclose(shown, np.where((x > 0) & (y > 0.501), x * y - x / 2, np.nan), equal_nan=True)
    assert "the claim is refuted" in texts(figure) and artists(figure, "witness") and artists(figure, "fails")
    assert_nothing_clipped(figure)


def test_rounding_is_no_failure_and_a_tiny_gap_is_one():
    assert largest_gap(claim_of("LI", T="product", I="yager"))[0] == 0
    assert Gaps(claim_of("x + 1e-20 <= x"), {}).at({"x": Fraction(0)}) == pytest.approx(1e-20, abs=0)


def test_a_hole_is_told_from_a_gap_and_a_premise_is_not_blamed():
    assert Gaps(claim_of("CB", I="y/x"), {}).at({"x": Fraction(0), "y": Fraction(1)}) == NO_VALUE
    assert Gaps(claim_of("Implies(x > 0, 3*x <= x)"), {}).at({"x": Fraction(1)}) == 2


def test_a_family_shows_its_largest_gap_over_its_region():
    figure = opcheck.plot(opcheck.region(claim="p*x <= x", where="0 < p <= 3"))
    p, gap = artists(figure, "gaps")[0].get_data()
    assert np.allclose(gap[1:], np.maximum(np.array(p[1:]) - 1, 0)) and artists(figure, "fails")


def test_a_family_that_holds_throughout_has_no_gap():
    figure = opcheck.plot(claim="commutative", let={"F": "tnorm:hamacher"}, kind="family")
    assert set(artists(figure, "gaps")[0].get_ydata()) == {0} and not artists(figure, "fails")


def test_a_range_of_one_value_is_a_dot_and_one_beyond_any_axis_is_refused():
    assert artists(opcheck.plot(claim="x <= p", where="p == 1", kind="family"), "gaps")[0].get_marker() == "o"
    with pytest.raises(opcheck.InputError, match="give some with at"):
        opcheck.plot(claim="x <= p", where="p > 10**200", kind="family")


def test_a_jump_is_marked_on_the_operator():
    figure = opcheck.plot(claim="continuous", let={"N": "1 if x <= 1/3 else 0"})
    assert artists(figure, "witness")[0].get_xydata().tolist() == [[pytest.approx(1 / 3), 1]]


def test_a_kind_and_an_operator_stand_for_the_pair():
    assert "$U(x, y)$" in texts(opcheck.plot("uninorm", "three_pi", kind="contour"))


def test_a_report_of_a_claim_has_its_witness_and_plot():
    outcome = run("report", "--claim", "involution", "--let", "N=1 - x**2", "-o", "r.md", "--json")
    assert outcome.json["files"] == ["r.md", "r-violations.png", "r-sections.png"]
    assert "| claim | $N(N(x)) = x$ | refuted |" in Path("r.md").read_text("utf-8")


def test_a_proved_claim_is_a_proposition_and_a_typeset_table():
    certificate = opcheck.prove("NP", let={"I": "reichenbach"})
    for name in ("r.tex", "r.html"):
        opcheck.report(certificate, output=name, plots=False)
    assert "The following holds at every point.\n\\opstep{2em}{$I(1, y) = y$}" in Path("r.tex").read_text()
    assert all(
        "<math" in html and "proved" in html for html in (certificate._repr_html_(), Path("r.html").read_text("utf-8"))
    )
