"""Whatever a replayed certificate states, the verifier confirmed."""

import json
from pathlib import Path

import pytest
from command import run

import opcheck
from opcheck.engine.clock import Clock


def saved(certificate):
    certificate.save("saved.json")
    return json.loads(Path("saved.json").read_text())


def replayed(document, *options):
    Path("altered.json").write_text(json.dumps(document))
    return run("verify", "altered.json", *options)


@pytest.fixture(scope="module")
def pair():
    return saved(opcheck.certify("lukasiewicz", "1 - x + x*y**2"))


@pytest.fixture(scope="module")
def claim():
    return saved(opcheck.prove("T(x, x) <= x", let={"T": "x*y**p"}, where=["p >= 1"], lemmas=["T(x, y) <= x"]))


def test_an_asymmetry_is_bounded_and_not_read_off_a_midpoint(pair):
    at = {"x": "1/2", "y": "9/10 + (10**100 + pi) - (10**100 + pi)"}
    assert replayed(pair).status == 0
    assert replayed(pair | {"asymmetry": {"at_least": 1000, "at": at}}).status == 1
    assert replayed(pair | {"asymmetry": {"at_least": 0.181, "at": at}}).status == 1  # it is 81/200 - 45/200
    assert replayed(pair | {"asymmetry": {"at_least": 0.179, "at": at}}).status == 0


@pytest.mark.parametrize("verdict", ["sampled", "unknown", "proved"])
def test_a_stored_message_is_never_shown(pair, verdict):
    forged = {"verdict": verdict, "method": "FORGED", "message": "fine\nFORGED     proved"}
    forged |= {"proof": pair["properties"]["TC"]["proof"]} if verdict == "proved" else {}
    replayed(pair | {"verdict": verdict, "properties": pair["properties"] | {"TC": forged}})
    certificate = opcheck.verify("altered.json")
    assert certificate.verdict == verdict
    assert "FORGED" not in f"{certificate} {certificate.to_dict()} {certificate.explain()}"


def test_a_name_can_not_lie(pair):
    assert pair["properties"]["TC"]["statement"] == "T(x, I(x, y)) <= y"
    other = pair["properties"]["TC"] | {"statement": "T(x, I(x, y)) <= x*y"}
    assert replayed(pair | {"properties": pair["properties"] | {"TC": other}}).status == 1


@pytest.mark.parametrize(
    "change",
    [
        {"claim": "T(x, x) >= x"},
        {"let": {"T": "x + y**p"}},
        {"let": {"T": "x*z**p"}},
        {"where": ["p >= -1"]},
        {"lemmas": ["T(x, y) <= 0"]},
        {"lemmas": []},
        {"witness": {"x": "1"}},
        {"tnorm": "x*y"},
    ],
    ids=str,
)
def test_a_changed_claim_is_rejected(claim, change):
    assert replayed(claim).status == 0
    assert replayed(claim | change).status == 1


def test_a_sampled_file_is_certified_again_within_the_given_time(pair, monkeypatch):
    replayed(pair | {"verdict": "sampled", "properties": pair["properties"] | {"TC": {"verdict": "sampled"}}})
    certificate = opcheck.verify("altered.json", timeout=500)
    assert certificate.verdict == "sampled"
    assert certificate.export().gmp(0.5, 0.5) == 0.125
    monkeypatch.setattr("opcheck.api.certificate.clock_for", lambda timeout: Clock(timeout - 500))
    with pytest.raises(opcheck.NotCertifiedError, match="time limit"):
        certificate.export()


@pytest.mark.parametrize(
    ("statement", "shown"),
    [
        ("p == 1 => T(x, y) == x*y", "if p = 1 then T(x, y) = x*y"),
        ("(x == 0) & (x == 1) => T(y, y) > 1", "if x = 0 and x = 1 then"),
    ],
)
def test_a_premise_that_matters_is_shown(statement, shown):
    certificate = opcheck.prove(statement, let={"T": "p*x*y"}, where="0 <= p <= 1")
    assert certificate.verdict == "proved" and shown in str(certificate) and shown in certificate.explain()


def test_format_1_is_not_read_as_latex():
    proved = {"verdict": "proved", "proof": [{"rule": "evident"}]}
    document = {"format": 1, "negation": "1 - x", "where": [], "set": {"e": "5"}, "in_range": {}, "verdict": "proved"}
    document["properties"] = dict.fromkeys(("N0", "N1", "N2"), proved)
    assert replayed(document).status == 0
    assert replayed(document | {"negation": r"(1 - x) \cdot \ln(e)"}).status == 1


def test_a_wrong_neutral_element_does_not_deny_the_kind():
    assert "Not a uninorm with the neutral element 1/2." in str(opcheck.check("uninorm", "Min(x, y)", neutral="1/2"))


def test_a_step_can_not_bring_text_of_its_own(claim):
    step = {"rule": "use", "property": "lemma 1", "at": {"\x1b[2Kproved": "0"}}
    finding = claim["properties"]["claim"]
    altered = claim["properties"] | {"claim": finding | {"proof": [step, *finding["proof"]]}}
    outcome = replayed(claim | {"properties": altered}, "--explain")
    assert outcome.status == 1 and "\x1b" not in outcome.out + outcome.err
