"""A verdict counts only for the claim that it was confirmed for."""

import pickle
from dataclasses import replace

import pytest

from opcheck.engine.clock import Clock
from opcheck.engine.investigation import investigate
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.errors import Rejected
from opcheck.verifier.findings import Finding, confirm_denial, confirm_proof, confirm_witness, establishes
from opcheck.verifier.partition import Part, status
from opcheck.verifier.problems import Problem
from opcheck.verifier.syntax import read_statement
from opcheck.verifier.term import X

EVIDENT = [{"rule": "evident"}]


@pytest.fixture(scope="module")
def record():
    return investigate(Problem({"negation": 1 - X}), "auto", Clock(600))


def test_a_finding_keeps_its_claim_between_processes_and_loses_it_when_altered(record):
    finding, claim = record.properties["N1"], record.problem.claim("N1")
    assert establishes(pickle.loads(pickle.dumps(finding)), claim, "proved")
    assert not establishes(replace(finding), claim, "proved")
    assert not establishes(finding, record.problem.claim("N0"), "proved")


def test_a_record_takes_nothing_unconfirmed(record):
    findings = dict(record.properties)
    for change in (
        {"properties": findings | {"N1": Finding("proved")}},
        {"properties": findings | {"N1": findings["N0"]}},
        {"properties": findings | {"N1": Finding("certain")}},
        {"properties": {"N0": findings["N0"]}},
        {"problem": Problem({"negation": parse("x")})},
        {"example": None},
        {"derived": parse("x")},
    ):
        with pytest.raises(Rejected):
            replace(record, **change)


def test_a_part_of_a_range_is_placed_only_by_findings_on_all_of_it():
    problem = Problem({}, (), {}, (read_statement("p <= 1", ()),))
    small, large, two = (parse_condition(text) for text in ("p <= 1", "p > 1", "p == 2"))
    proved = {"claim": confirm_proof(problem.within(small).claim("claim"), EVIDENT, {})}
    step = {"rule": "counter", "at": {}, "parts": [EVIDENT]}
    denied = {"claim": confirm_denial(problem.within(large).claim("claim"), [step])}
    at_two = {c: {"claim": confirm_witness(problem.within(c).claim("claim"), {"p": parse("2")})} for c in (large, two)}
    assert [status(problem, Part(c, proved)) for c in (small, large)] == ["holds", "undecided"]
    assert [status(problem, Part(c, denied)) for c in (small, large)] == ["undecided", "fails"]
    assert [status(problem, Part(c, at_two[c])) for c in (two, large)] == ["fails", "undecided"]
