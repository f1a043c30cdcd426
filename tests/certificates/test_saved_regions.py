"""A saved region replays, and no altered one does."""

import copy
import json
from dataclasses import replace
from pathlib import Path

import pytest
from command import run

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.certificate import from_text, to_text
from opcheck.verifier.errors import Rejected
from opcheck.verifier.findings import confirm_witness
from opcheck.verifier.partition import Part, status
from opcheck.verifier.partition_file import partition_document, replay_partition

EVIDENT = [{"rule": "evident"}]
BY_Z3 = [{"rule": "z3", "engine": "nlsat", "degree": 3}]
PROVED = {"verdict": "proved", "proof": EVIDENT}
AT_ONE = {"verdict": "refuted throughout", "proof": [{"rule": "counter", "at": {"x": "1"}, "parts": [EVIDENT]}]}
# p*x <= x on [0, 1] exactly when p <= 1.
REGION = {
    "format": 4,
    "let": {"F": "p*x"},
    "claim": "F(x) <= x",
    "where": ["p >= 0"],
    "set": {},
    "verdict": "proved",
    "holds": "p <= 1",
    "fails": "p > 1",
    "undecided": "False",
    "in_range": {"p": "0"},
    "properties": {},
    "parts": [
        {"where": "p <= 1", "properties": {"claim": PROVED}},
        {"where": "p > 1", "properties": {"claim": AT_ONE}},
    ],
    "covers": {"undecided": EVIDENT},
}
ALL_COVERS = dict.fromkeys(("holds", "fails", "undecided"), EVIDENT)
HOLDING, FAILING = REGION["parts"]
WITNESS = {"claim": {"verdict": "refuted", "witness": {"x": "1", "p": "2"}}}


def replayed(**changes):
    document = {key: value for key, value in copy.deepcopy(REGION | changes).items() if value is not None}
    return replay_partition(document)


def only(wanted, condition, properties, **changes):
    """A region with one part, and the rest undecided."""
    sets = {"holds": "False", "fails": "False", wanted: condition, "undecided": "True"}
    return {"parts": [{"where": condition, "properties": properties}], **sets, "verdict": "unknown", **changes}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"exactly_when": "p <= 1"},
        {"exactly_when": "p < 1", "counterexample": {"p": "1"}, "verdict": "refuted"},
        {"exactly_when": "p <= 2", "counterexample": {"p": "2"}, "verdict": "refuted"},
        {"exactly_when": "log(p) <= 0", "counterexample": {"p": "0"}, "verdict": "refuted"},  # no value, so not met
        {"exactly_when": "2*p <= 2", "verdict": "unknown"},
        {"holds": "2*p <= 2", "covers": ALL_COVERS},
        only("fails", "Eq(p, 2)", WITNESS),
        only("holds", "p <= 1", {"claim": {"verdict": "proved", "proof": BY_Z3}}, rests_on="Z3 1.0"),
    ],
)
def test_a_true_region_replays_and_is_saved_as_it_was_read(changes):
    partition = replayed(**changes)
    assert partition.verdict == (REGION | changes)["verdict"]
    assert replay_partition(from_text(to_text(partition_document(partition)))).sets == partition.sets


@pytest.mark.parametrize(
    "changes",
    [
        {"let": {"F": "2*p*x"}},
        {"let": {"F": "p*x/2"}},
        {"claim": "F(x) < x"},
        {"holds": "p <= 2"},
        {"holds": "p <= 2", "covers": ALL_COVERS},
        {"fails": "p >= 1", "covers": ALL_COVERS},
        {"holds": "p > 1", "fails": "p <= 1", "covers": ALL_COVERS},
        {"holds": "p < 1", "covers": ALL_COVERS},  # p = 1 is then in no set
        {"holds": "log(p) <= 0", "covers": ALL_COVERS},  # nor is p = 0
        {"holds": "(p <= 1) & (p/p > 0)", "covers": ALL_COVERS},
        {"holds": "(p <= 1) | (x > 1)", "covers": ALL_COVERS},
        {"holds": "(p <= 1) | (r**2 < 0)", "covers": ALL_COVERS},
        {"holds": "Implies(p > 1, p < 0)", "covers": ALL_COVERS},
        {"covers": {}},
        {"covers": {"undecided": EVIDENT, "adequate": EVIDENT}},
        {"parts": [HOLDING]},
        {"parts": [FAILING]},
        {"parts": [HOLDING, {**FAILING, "properties": {}}]},
        {"parts": [HOLDING, {**FAILING, "status": "holds"}]},
        {"parts": [{**HOLDING, "properties": {"claim": {**PROVED, "message": "for all p"}}}, FAILING]},
        {"parts": [HOLDING, {**FAILING, "properties": {"claim": {**AT_ONE, "witness": {"x": "0"}}}}]},
        {"parts": [{**HOLDING, "properties": {"claim": {"verdict": "sampled"}}}, FAILING]},
        {"parts": [HOLDING, {**FAILING, "properties": WITNESS}]},  # one witness doesn't speak for an interval
        {"parts": [{**HOLDING, "properties": {}}, FAILING], "properties": {"claim": PROVED}},
        {"parts": [HOLDING, {"where": "p > 1", "properties": {}}], "holds": "(p <= 1) | (p > 1)", "fails": "False"},
        only("holds", "x <= 0", {"claim": PROVED}),
        only("holds", "True", {"lemma 1": PROVED}, lemmas=["F(x) >= 0"]),  # a lemma is not the claim
        only("fails", "p < 1", {"lemma 1": AT_ONE}, lemmas=["F(x) >= x"]),
        only("fails", "Eq(p, 1/2)", WITNESS),
        only("fails", "Eq(p, p)", WITNESS),
        only("fails", "Eq(p*(p - 2), 0)", WITNESS),
        only("fails", "Eq(p, 2)", {"claim": {"verdict": "refuted", "witness": {"x": "1", "p": "2", "q": "1"}}})
        | {"let": {"F": "p*q*x"}, "in_range": {"p": "0", "q": "0"}},  # with two parameters it is a line
        only("holds", "p <= 1", {"claim": {"verdict": "proved", "proof": BY_Z3}}),
        only("holds", "p <= 1", {"claim": {"verdict": "proved", "proof": BY_Z3}}, rests_on="nothing"),
        {"rests_on": "Z3 4.15.8"},
        {"where": ["p >= 0", "p < 0"]},
        {"where": ["p >= 0", "x <= 0"]},
        {"in_range": None},
        {"in_range": {"p": "-1"}},
        {"set": {"p": "1"}, "in_range": {}},
        {"set": {"x": "0"}},
        {"any": {"G": "tnorm"}, "assume": []},
        {"adequate": "True"},
        {"witness": {"p": "2"}},
        {"verdict": "refuted"},
        {"verdict": "unknown"},
        {"exactly_when": "p <= 2"},
        {"exactly_when": "x <= 1", "verdict": "unknown"},
        {"exactly_when": "p <= 1", "counterexample": {"p": "1"}, "verdict": "refuted"},
        {"exactly_when": "(p >= 0) & (p <= 1)", "counterexample": {"p": "-1"}, "verdict": "refuted"},
        {"counterexample": {"p": "2"}, "verdict": "refuted"},
        only("fails", "Eq(p, 2)", WITNESS, exactly_when="p <= 3", counterexample={"p": "3"}, verdict="refuted"),
        {"parts": "p <= 1"},
        {"covers": []},
    ],
)
def test_an_altered_region_is_rejected(changes):
    with pytest.raises(Rejected):
        replayed(**changes)


def test_a_region_needs_a_parameter():
    with pytest.raises(Rejected, match="no parameter"):
        replayed(**only("holds", "True", {"claim": PROVED}), let={"F": "x"}, where=[], in_range={})


def test_a_part_cannot_hide_a_solver_behind_a_citation():
    citing = {"verdict": "proved", "proof": [{"rule": "use", "property": "claim", "at": {}}, *EVIDENT]}
    general = {"claim": {"verdict": "proved", "proof": BY_Z3}}
    with pytest.raises(Rejected, match="restates"):
        replayed(**only("holds", "p <= 1", {"claim": citing}) | {"properties": general}, where=["p <= 1"])


def test_a_solver_that_no_status_needs_is_not_named_and_the_file_replays():
    lemma = {"lemma 1": {"verdict": "proved", "proof": BY_Z3}}
    partition = replayed(**only("fails", "p > 1", {"claim": AT_ONE, **lemma}), lemmas=["F(x) >= 0"])
    assert replay_partition(partition_document(partition)).rests_on == partition.rests_on == ""


def test_a_finding_counts_only_for_its_own_part():
    partition = replayed()
    holding, failing = partition.parts
    problem, at_two = partition.problem, parse_condition("p == 2")
    for condition, findings in ((failing.condition, holding.findings), (holding.condition, failing.findings)):
        assert status(problem, Part(condition, findings)) == "undecided"
        with pytest.raises(Rejected):
            replace(partition, parts=[*partition.parts, Part(condition, findings)])
    witness = {"claim": confirm_witness(problem.within(at_two).claim("claim"), {"x": parse("1"), "p": parse("2")})}
    assert status(problem, Part(at_two, witness)) == "fails"
    assert status(problem, Part(parse_condition("p == 3"), witness)) == "undecided"


def test_verify_says_what_is_proved():
    Path("region.json").write_text(json.dumps(REGION))
    assert "holds exactly when p <= 1: proved" in run("verify", "region.json").out
    nowhere = only("fails", "True", {"claim": AT_ONE}) | {"undecided": "False", "verdict": "proved", "covers": {}}
    Path("region.json").write_text(json.dumps(REGION | nowhere | {"where": ["p > 1"], "in_range": {"p": "2"}}))
    assert "fails for every value in the range: proved" in run("verify", "region.json").out
