"""certify, check and derive as users call them, and what a certificate lets them export."""

import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from command import run

import opcheck


def test_a_refutation_as_json():
    outcome = run("certify", "--json", "--", "Max(x + y - 1, 0)", "-x + 1 + x*y**0.01")
    assert outcome.status == 1
    assert outcome.json.items() >= {"format": 1, "gmp": "x*y**(1/100)", "verdict": "refuted", "where": []}.items()
    assert list(outcome.json["properties"]) == ["T0", "T1", "T2", "T3", "T4", "I0", "I1", "I2", "I3", "TC", "MTC"]
    assert outcome.json["properties"]["TC"]["witness"] == {"x": "1", "y": "1/2"}
    assert "proof" not in outcome.json["properties"]["MTC"]


def test_a_grid_never_proves():
    outcome = run("certify", "product", "goguen", "--method", "grid", "--json")
    assert outcome.status == 0
    assert {finding["verdict"] for finding in outcome.json["properties"].values()} == {"sampled"}
    points = re.search(r"([\d,]+) grid points", outcome.json["properties"]["TC"]["message"])[1]
    assert int(points.replace(",", "")) >= 1001**2
    assert run("check", "negation", "1 - x", "--method", "grid", "--require-proof").status == 3


def test_only_properties_of_a_broken_operator_stay_unknown():
    verdicts = {name: f.verdict for name, f in opcheck.certify("x*y/(x + y - x*y)", "godel").properties.items()}
    assert verdicts == {"T0": "refuted"} | dict.fromkeys(
        ["T1", "T2", "T3", "T4", "TC", "MTC"], "unknown"
    ) | dict.fromkeys(["I0", "I1", "I2", "I3"], "proved")


def test_further_properties_do_not_affect_the_status():
    outcome = run("check", "implication", "rescher", "--json")
    assert outcome.status == 0
    assert {n for n, f in outcome.json["properties"].items() if f["verdict"] == "refuted"} == {"NP", "EP"}
    assert str(opcheck.check("implication", "1 - x + x*y").natural_negation) == "1 - x"


@pytest.mark.parametrize(
    ("kind", "formula", "failing"),
    [
        ("tconorm", "(x + y)/2", {"S2", "S4"}),
        ("negation", "x", {"N1", "N2"}),
        ("copula", "x*y*(1 + 2*(1 - x)*(1 - y))", {"C2"}),
        ("copula", "x*y**2", {"C1"}),
    ],
)
def test_other_kinds(kind, formula, failing):
    found = opcheck.check(kind, formula).properties
    assert {name: f.verdict for name, f in found.items()} == {n: "refuted" if n in failing else "proved" for n in found}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["certify", "product", "i_p", "--where", "p > 2", "--where", "p < 1"], "range is empty"),
        (["certify", "product", "1 - x + xy"], "x*y"),
        (["certify", "product", "1 - x + x*y**p"], "--set"),
        (["certify", "product", "godel", "--method", "fast"], "auto, analytic or grid"),
        (["certify", "product", "godel", "--timeout", "0"], "positive number"),
        (["certify", "product", "godel", "--timeout", "nan"], "positive number"),
        (["certify", "product", "i_p", "--set", "p"], "NAME=VALUE"),
        (["certify", "product", "goguen", "-o", "no/such/folder.json"], "can't write"),
        (["check", "semigroup", "x*y"], "kind"),
        (["derive", "product", "9**9**9"], "digits"),
    ],
)
def test_bad_input_names_its_cause(words, cause):
    outcome = run(*words)
    assert outcome.status == 2 and cause in outcome.err


def test_export_needs_a_certified_pair_and_a_value_in_range():
    family = opcheck.certify("lukasiewicz", "1 - x + x*y**p", where="p >= 1")
    assert pickle.loads(pickle.dumps(family)).export(p=3).gmp(0.5, 0.5) == 1 / 16
    for values, cause in (({}, "needs a value"), ({"p": 1 - 1e-12}, "outside"), ({"p": 2, "q": 1}, "no parameter q")):
        with pytest.raises(opcheck.InputError, match=cause):
            family.export(**values)
    with pytest.raises(opcheck.NotCertifiedError, match="TC is refuted"):
        opcheck.certify("lukasiewicz", "i_p").export(p=2)
    with pytest.raises(opcheck.InputError, match="not about a pair"):
        opcheck.prove("x <= 1").export()
    with pytest.raises(TypeError):
        opcheck.Certificate()


def test_a_sampled_family_is_certified_afresh_for_its_value():
    opcheck.certify("lukasiewicz", "i_p", where="p >= 1").save("family.json")
    document = json.loads(Path("family.json").read_text()) | {"where": ["p > 0"], "verdict": "sampled"}
    document["properties"]["TC"] = {"verdict": "sampled"}
    Path("family.json").write_text(json.dumps(document))
    assert opcheck.verify("family.json").export(p=2).verdict == "proved"
    with pytest.raises(opcheck.NotCertifiedError):
        opcheck.verify("family.json").export(p=0.5)


def test_importing_and_help_stay_light():
    script = (
        "import sys, opcheck, opcheck.cli\n"
        "try: opcheck.cli.main(['--help'])\n"
        "except SystemExit: print(sorted({'pandas', 'matplotlib', 'sympy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.endswith("\n[]\n")


def test_every_public_name_exists():
    assert all(getattr(opcheck, name) for name in dir(opcheck))


@pytest.mark.parametrize("command", ["mine", "export"])
def test_a_refusal_is_a_json_document_too(command, tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("a,b\n1,2\n3,5\n4,4\n")
    words = [table] if command == "mine" else ["-o", tmp_path / "pair.py"]
    outcome = run(command, *words, "x*y", "1 - x + x*y", "--json")
    assert (outcome.status, outcome.json["verdict"]) == (1, "refuted")
    assert "TC" in outcome.json["error"] and "rules" not in outcome.json


@pytest.mark.parametrize("kind", [np.int64, np.float32])
def test_a_timeout_may_be_a_numpy_number(kind):
    assert opcheck.check("tnorm", "x*y", timeout=kind(30)).verdict == "proved"
