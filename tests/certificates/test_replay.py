"""A saved certificate replays, and no altered one does."""

import copy
import json
from pathlib import Path

import pytest
from command import run
from saved_proofs import steps_of

import opcheck

RELEASED = sorted(Path(__file__).parent.glob("format*/*.json"))


def document_of(name, folder="format1"):
    return json.loads((Path(__file__).parent / folder / f"{name}.json").read_text())


def status_of(document, *command):
    Path("altered.json").write_text(json.dumps(document))
    return run(*(command or ["verify"]), "altered.json").status


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_released_certificates_open_whole(path):
    stored, replayed = json.loads(path.read_text()), opcheck.verify(path).to_dict()
    assert {name: f["verdict"] for name, f in replayed.pop("properties").items()} == {
        name: f["verdict"] for name, f in stored["properties"].items()
    }
    assert {
        key: stored[key] for key in replayed if key not in ("format", "symmetry", "continuity", "rests_on")
    }.items() <= replayed.items()


def test_released_certificates_use_every_rule():
    proofs = [f.get("proof", []) for path in RELEASED for f in json.loads(path.read_text())["properties"].values()]
    rules = "have lemma use fact substitute keep powers evident cases z3 enclose slide sum exhibit"
    rules += " paste instantiate example"
    assert {step["rule"] for proof in proofs for step in steps_of(proof)} == set(rules.split())


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("tc_from_mtc", {"any": {"T": "function", "I": "implication"}}),
        ("tc_from_mtc", {"assume": ["I(1, y) >= y", "Implies(x <= x2, T(x, I(x, y)) <= T(x2, I(x2, y)))"]}),
        ("tc_from_mtc", {"assumptions_used": [2]}),
        ("tc_from_mtc", {"example": {"T": "x*y", "I": "1 - x + x*y"}}),
        ("not_the_minimum", {"any": {"T": "tconorm"}}),
        ("not_the_minimum", {"assume": ["T(x, x) == x"]}),
        ("not_the_minimum", {"example": {"T": "Max(x + y - 1, 0)"}}),
        ("inverse", {"let": {"I": "inverse(2 - x - x**5, x*(2 - y - y**4))"}}),
        ("inverse", {"format": 2}),
    ],
    ids=str,
)
def test_a_changed_theorem_is_rejected(name, change):
    assert status_of(document_of(name, "format3") | change) == 1


def test_a_new_certificate_replays_and_exports():
    assert run("certify", "lukasiewicz", "i_p", "--set", "p=5/2", "-o", "new.json").status == 0
    certificate = opcheck.verify("new.json")
    assert certificate.to_dict()["set"] == {"p": "5/2"}
    assert certificate.export().gmp(0.5, 0.25) == pytest.approx(1 / 64)


@pytest.mark.parametrize(
    "change",
    [
        {"implication": "1 - x + x*y**(p/2)"},
        {"tnorm": "x*y"},
        {"where": ["p > 0"]},
        {"where": []},
        {"where": ["p >= 1", "p < 1"]},
        {"where": ["p >= 1", "x == y"]},
        {"set": {"x": "1"}},
        {"set": {"p": "1/2"}, "in_range": {}},
        {"in_range": {"p": "1/2"}},
        {"gmp": "x*y"},
        {"gmp": "x*y**p + z - z"},
        {"derivation": [{"rule": "evident"}]},
        {"verdict": "refuted"},
        {"directional": False},
        {"asymmetry": {"at_least": 0.9, "at": {"x": "1/2", "y": "1", "p": "2"}}},
        {"properties": {}},
        {"tnorm": "__import__('os').getcwd()"},
    ],
    ids=str,
)
def test_a_changed_claim_is_rejected(change):
    assert status_of(document_of("power_family") | change) == 1


@pytest.mark.parametrize("field", ["gmp", "natural_negation", "symmetry", "comment"])
def test_a_field_that_would_go_unchecked_is_rejected(field):
    assert status_of(document_of("bounded_sum") | {field: {"verdict": "proved"} if field == "symmetry" else "x"}) == 1


def test_a_dropped_property_is_rejected():
    document = document_of("power_refuted")
    del document["properties"]["TC"]
    assert status_of(document | {"verdict": "proved"}) == 1


@pytest.mark.parametrize("verdict", ["proved", "sampled"])
@pytest.mark.parametrize("keep_witness", [True, False])
def test_a_flipped_verdict_neither_replays_nor_mines(verdict, keep_witness):
    document = json.loads(json.dumps(document_of("power_refuted")).replace('"refuted"', f'"{verdict}"', 2))
    if not keep_witness:
        del document["properties"]["TC"]["witness"]
    Path("table.csv").write_text("a,b\n" + "".join(f"{k % 7},{k % 7 + 0.5}\n" for k in range(40)))
    assert status_of(document) == (3 if verdict == "sampled" and not keep_witness else 1)
    assert status_of(document, "mine", "table.csv", "--certificate") == 1


def test_a_moved_witness_is_rejected():
    document = document_of("power_refuted")
    for witness in ({"x": "1", "y": "1"}, {"x": "2", "y": "1/2"}, {"x": "1"}):
        document["properties"]["TC"]["witness"] = witness
        assert status_of(document) == 1


def test_no_case_or_step_of_a_saved_proof_can_be_dropped():
    document = document_of("power_family")
    count = len(list(steps_of(document["properties"]["TC"]["proof"])))
    assert count >= 4
    for index in range(count):
        altered = copy.deepcopy(document)
        step = list(steps_of(altered["properties"]["TC"]["proof"]))[index]
        if step["rule"] == "cases":
            del step["no"]
        elif step["rule"] == "z3":
            step["using"].pop()
        elif step["rule"] == "evident":
            step["rule"] = "obvious"
        else:
            step.clear()
            step.update(rule="fact", name="exp", at=["0", "0"])
        assert status_of(altered) == 1, index


def test_a_property_can_not_rest_on_itself_or_on_a_later_one():
    for name, used in (("TC", "TC"), ("MTC", "TC")):
        document = document_of("power_family")
        document["properties"][name]["proof"].insert(0, {"rule": "use", "property": used, "at": {}})
        assert status_of(document) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "isn't JSON"),
        ("[1, 2]", "not a certificate"),
        ('{"format": 99, "properties": {}}', "has format 99"),
        ('{"format": 1, "tnorm": "x", "tnorm": "y"}', "twice"),
        ("[" * 100_000, "nests too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_no_certificate_is_bad_input(text, cause):
    Path("other.json").write_text(text)
    outcome = run("verify", "other.json")
    assert outcome.status == 2 and cause in outcome.err


def test_a_certificate_saved_again_on_windows_still_replays():
    Path("saved.json").write_bytes(
        json.dumps(document_of("power_family"), indent=1).replace("\n", "\r\n").encode("utf-16")
    )
    assert opcheck.verify("saved.json").verdict == "proved"


def test_one_bad_file_does_not_hide_the_others():
    outcome = run("verify", "missing.json", RELEASED[0], "--json")
    assert outcome.status == 2
    assert [result["status"] for result in outcome.json["files"]] == [2, 0]


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_every_rule_is_put_into_words(path):
    certificate = opcheck.verify(path)
    blocks = {
        block.split(" (")[0]: " ".join(block.split()) for block in certificate.explain(all_steps=True).split("\n\n")
    }
    for name, finding in certificate.properties.items():
        assert blocks[name].startswith(f"{name} ({finding.verdict}): ")
    rules = {step["rule"] for finding in certificate.properties.values() for step in steps_of(finding.proof or [])}
    for rule, words in {"slide": "enough to check", "enclose": "interval arithmetic", "z3": "Z3's word"}.items():
        assert any(words in blocks[name] for name in certificate.properties) == (rule in rules)
