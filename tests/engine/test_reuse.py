"""What one call leaves for the next never changes a result."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import opcheck
from opcheck.catalogue.resolve import resolve
from opcheck.engine import shipped, tasks
from opcheck.engine.rounds import GLANCE
from opcheck.verifier.kinds import AXIOMS


def test_a_certificate_is_the_same_after_other_work_and_under_another_timeout():
    pair = ["hamacher:7/2", "1 - x + x*y**(5/2)"]
    subprocess.run([sys.executable, "-m", "opcheck", "certify", *pair, "--timeout", "700", "-o", "fresh.json"])
    opcheck.certify("hamacher:5/2", "1 - x + x*y**3")
    opcheck.certify(*pair, timeout=9000).save("later.json")
    assert Path("fresh.json").read_bytes() == Path("later.json").read_bytes()


@pytest.mark.parametrize("entry", opcheck.operators(), ids=lambda entry: f"{entry.kind} {entry.name}")
def test_the_axioms_of_the_catalogue_need_no_search(entry):
    for operator in (entry, entry.at(**entry.typical)):
        claims = map(resolve({entry.kind: operator}).claim, AXIOMS[entry.kind])
        assert all(shipped.shipped_proof(claim) for claim in claims if claim.is_pointwise)


def test_a_shipped_proof_is_checked_like_any_other(monkeypatch):
    true, false = (resolve({"negation": formula}).claim("N1") for formula in ("1 - x", "1 - x*(2 - 3*x/2)*2"))
    proof = json.loads(json.dumps(shipped.shipped_proof(true)))
    monkeypatch.setattr(tasks, "shipped_proof", lambda claim: proof)
    assert [tasks.glance(claim, *GLANCE[1:]).finding.verdict for claim in (true, false)] == ["proved", "refuted"]


def test_the_grid_does_not_borrow_an_earlier_proof():
    verdicts = [opcheck.prove("x**3*y <= x", method=method).verdict for method in ("auto", "grid")]
    assert verdicts == ["proved", "sampled"]


def test_a_wider_range_is_another_claim():
    verdicts = [opcheck.prove("x**p <= x", where=where).verdict for where in ("p >= 1", "p >= 1/2")]
    assert verdicts == ["proved", "refuted"]


def test_altering_a_result_does_not_alter_the_next():
    for _ in range(3):
        proof = opcheck.prove("x**2*y <= y").properties["claim"].proof
        assert proof
        proof.clear()
