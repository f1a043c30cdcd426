"""Leaves carry their own reason, and a proof that rests on Z3 says so."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import z3
from command import run
from saved_proofs import record_in, steps_of

import opcheck

ON_Z3 = Path(__file__).parent / "format1" / "amh_copula.json"
SOLVER = f"Z3 {z3.get_version_string()}"


@pytest.fixture(scope="module")
def saved():
    """A certificate whose leaf needs a square and a product."""
    opcheck.prove("2*x*y + z*z*y <= x**2 + y**2 + z").save("square.json")
    return Path("square.json").read_text()


def terms_of(document):
    steps = steps_of(document["properties"]["claim"]["proof"])
    return [term for step in steps if step["rule"] == "sum" for term in step["terms"]]


def status_of(document, *options):
    Path("altered.json").write_text(json.dumps(document))
    return run("verify", "altered.json", *options).status


def test_a_proof_with_reasons_is_accepted_as_one(saved):
    assert "rests_on" not in json.loads(saved)
    assert status_of(json.loads(saved), "--require-reasons") == 0


@pytest.mark.parametrize(
    ("part", "alter"),
    [
        ("times", lambda times: f"{times} + 1"),
        ("times", lambda times: f"1001*{times}/1000"),
        ("of", lambda factors: factors[1:]),
        ("of", lambda factors: [*factors, "0 <= x"]),
        ("square", lambda root: f"{root} + 1"),
    ],
)
def test_an_altered_coefficient_product_or_square_is_rejected(saved, part, alter):
    places = [index for index, term in enumerate(terms_of(json.loads(saved))) if term.get(part)]
    assert places
    for index in places:
        term = terms_of(document := json.loads(saved))[index]
        term[part] = alter(term[part])
        assert status_of(document) == 1


def test_replay_needs_flint_alone(saved):
    Path("missing").mkdir()
    for name in ("z3", "sympy", "numpy", "highspy"):
        Path("missing", f"{name}.py").write_text("raise ImportError('not installed')")
    Path("plain.json").write_text(saved)
    paths = os.pathsep.join([os.path.abspath("missing"), str(Path(opcheck.__file__).parents[1])])

    def verify(path):
        command = [sys.executable, "-m", "opcheck", "verify", str(path)]
        return subprocess.run(command, env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True)

    assert verify("plain.json").returncode == 0
    assert (refused := verify(ON_Z3)).returncode == 3 and "install z3-solver" in refused.stderr


def test_a_proof_that_rests_on_z3_says_so_everywhere():
    certificate = opcheck.verify(ON_Z3)
    assert set(certificate.to_dict()["rests_on"].values()) == {SOLVER}
    assert f"on {SOLVER}." in str(certificate) and f"on {SOLVER}." in run("verify", ON_Z3).out
    assert run("report", "--certificate", ON_Z3, "-o", "report.tex").status == 0
    assert z3.get_version_string() in Path("report.tex").read_text()


def test_verify_refuses_it_on_request():
    outcome = run("verify", "--require-reasons", ON_Z3)
    assert outcome.status == 3 and SOLVER in outcome.err


def test_a_file_cannot_hide_that_it_rests_on_z3(saved):
    document = json.loads(saved)
    document["properties"]["claim"]["proof"] = [{"rule": "z3", "engine": "nlsat", "degree": 2}]
    assert status_of(document) == 1
    assert status_of(document | {"rests_on": {"claim": SOLVER}}) == 0


def test_a_search_refuses_it_on_request(monkeypatch):
    on_z3 = record_in(ON_Z3)
    monkeypatch.setattr("opcheck.api.certificate.investigate", lambda *_: on_z3)
    monkeypatch.setattr("opcheck.api.certificate.justified", lambda record, _: record)
    refused = opcheck.certify("product", "goguen", require_reasons=True)
    assert refused.verdict == "unknown" and "rests_on" not in refused.to_dict()
    assert {name for name, f in refused.properties.items() if SOLVER in f.message} == set(on_z3.rests_on)
