"""Continuity and neutral elements, against what the textbooks say."""

import pytest

import opcheck

LAWS = ("continuous", "left-continuous", "right-continuous")
RIDGE = "Piecewise((0, (x <= 0) & (y <= 0)), (x*y/(x**2 + y**2), True))"


@pytest.mark.parametrize(
    ("letter", "formula", "expected"),
    [
        ("T", "hamacher:0", "ppp"),
        ("T", "nilpotent_minimum", "rpr"),
        ("T", "drastic", "rrp"),
        ("I", "godel", "rrr"),
        ("I", "lukasiewicz", "ppp"),
        ("F", RIDGE, "rpp"),
        ("F", "Piecewise((x*y, x < 1/3), (x*y + y/10**30, True))", "rrp"),
    ],
)
def test_continuity(letter, formula, expected):
    verdicts = [opcheck.prove(law, let={letter: formula}).verdict for law in LAWS]
    assert verdicts == [{"p": "proved", "r": "refuted"}[each] for each in expected]


def test_a_jump_is_told_with_its_point_and_replays():
    certificate = opcheck.prove("continuous", let={"F": "Piecewise((0, x <= 1/3), (1/4, True))"})
    assert certificate.witness == {"x": "1/3"} and "1/4" in certificate.properties["claim"].message
    certificate.save("jump.json")
    assert opcheck.verify("jump.json").witness == {"x": "1/3"} and "1/3" in certificate.explain()


def test_continuity_is_reported_but_does_not_make_the_verdict():
    certificate = opcheck.check("tnorm", "nilpotent_minimum")
    assert certificate.verdict == "proved" and list(certificate.properties) == ["T0", "T1", "T2", "T3", "T4"]
    assert [certificate.continuity[law].verdict for law in LAWS] == ["refuted", "proved", "refuted"]


def test_the_values_for_which_a_family_is_continuous():
    found = opcheck.region(claim="continuous", let={"F": "Piecewise((x, x <= 1/2), (p, True))"}, where=["0 <= p <= 1"])
    assert str(found.holds) == "Eq(p, 1/2)" and str(found.undecided) == "False"


@pytest.mark.parametrize(
    ("formula", "neutral", "expected"),
    [
        ("Piecewise((Max(x, y), (x >= 1/3) & (y >= 1/3)), (Min(x, y), True))", None, "proved"),
        ("Piecewise((Max(x, y), (x >= 1/3) & (y >= 1/3)), (Min(x, y), True))", "1/2", "refuted"),
        ("x*y/2", None, "refuted"),
        ("max(x, y) if x > 1/2 and y > 1/2 else min(x, y)", None, "refuted"),
        ("min(x, y) if x < 3/10 and y < 3/10 else max(x, y)", None, "refuted"),
    ],
)
def test_a_neutral_element_is_found_given_or_excluded(formula, neutral, expected):
    assert opcheck.check("uninorm", formula, neutral=neutral).properties["U4"].verdict == expected
