"""A result is true like any object, so `assert result` warns if it doesn't hold."""

import warnings
from pathlib import Path

import pytest

import opcheck


def claims(statement):
    Path("paper.toml").write_text(f'format = 1\n[claim.one]\nprove = "{statement}"\n')
    return opcheck.check_claims("paper.toml")


RESULTS = {
    "certificate": (opcheck.prove, "x <= 1", "x > 1"),
    "undecided certificate": (lambda seconds: opcheck.prove("x*x <= x", timeout=seconds), 60, 1e-9),
    "finding": (lambda statement: opcheck.prove(statement).properties["claim"], "x <= 1", "x > 1"),
    "region": (lambda where: opcheck.region(claim="p*x <= 1", where=where), "p <= 1", "p <= 2"),
    "table": (lambda name: opcheck.law_table("tnorm", name, "idempotent"), "minimum", "product"),
    "atlas": (lambda name: opcheck.atlas("product", name), "goguen", "reichenbach"),
    "claims": (claims, "x <= 1", "x > 1"),
    "check": (lambda name: opcheck.construct.r_implication(name).checks["RP"], "minimum", "drastic"),
}


@pytest.mark.filterwarnings("ignore:the residuation law")
@pytest.mark.parametrize("kind", RESULTS)
def test_only_a_result_that_does_not_hold_warns(kind):
    make, *inputs = RESULTS[kind]
    holding, failing = map(make, inputs)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        assert holding and not heard
        assert failing
    assert [(w.category, w.filename) for w in heard] == [(opcheck.OpcheckNotice, __file__)]


def test_a_finding_is_of_the_public_class():
    assert type(opcheck.prove("x <= 1").properties["claim"]) is opcheck.Finding
