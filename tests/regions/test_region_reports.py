"""A region's proof in words, for print and for Coq, and what the other commands make of a region."""

import functools
import re
from dataclasses import replace
from pathlib import Path

import pytest
from command import run
from coq_files import assert_accepted, coqc, exported, needs_coq, statements

import opcheck
from opcheck.notation.read.parser import parse_condition
from opcheck.notation.write.sentences import set_in_words
from opcheck.present.coq.script import region_script
from opcheck.present.text.explain_region import directions
from opcheck.verifier.certificate import from_text
from opcheck.verifier.partition import STATUSES, status, unworded
from opcheck.verifier.partition_file import replay_partition

DAMPED = "1 - x*(1 - y)*(1 + q*y)/(1 + p*(1 - x)*y)"
RANGE = ["p >= 0", "0 <= q <= 1"]
QUESTIONS = {
    "small": ((), {"claim": "p*x*z <= x**2*z + q*x*z", "where": ["p > 0", "q > 0"]}),  # fails only for x < p - q
    "point": ((), {"claim": "p*x < 1", "where": "0 <= p <= 1"}),
    "nowhere": ((), {"claim": "p*x < 0", "where": "p > 0"}),
    "jump": ((), {"claim": "continuous", "let": {"F": "p*x if x <= 1/2 else x"}, "where": "0 <= p <= 1"}),
    "kind": (("negation", "1 - p*x"), {"where": "0 <= p <= 2"}),
    "NP": ((), {"claim": "NP", "let": {"I": DAMPED}, "where": RANGE}),
    "TC": ((), {"claim": "TC", "let": {"T": "lukasiewicz", "I": DAMPED}, "where": RANGE}),
    "pair": (("lukasiewicz", DAMPED), {"where": RANGE}),
}


@functools.cache
def found(name):
    operands, options = QUESTIONS[name]
    return opcheck.region(*operands, **options, timeout=200)


def partition_of(name):
    found(name).save("region.json")
    return replay_partition(from_text(Path("region.json").read_text()))


def without_what_fails(partition):
    parts, sets = [part for part in partition.parts if status(partition.problem, part) == "holds"], {}
    for wanted in STATUSES:
        sets[wanted] = unworded(partition.problem, parts, sets, wanted)
    return replace(partition, parts=parts, sets=sets, covers={})


@pytest.mark.parametrize("name", ["small", "point", "nowhere", "jump", "kind"])
def test_every_line_of_both_directions_passes_its_check(name):
    sections = directions(partition_of(name), all_steps=True)
    assert [section.name for section in sections] == ["Sufficiency", "Necessity"][name == "nowhere" :]
    assert not any(section.withheld for section in sections)
    assert "verifier checked" not in found(name).explain()


def test_the_small_letter_is_shown_wherever_the_witness_is():
    region = found("small")
    assert "at x = t, z = 1, for all small t > 0" in str(region)
    assert "for all small" in region._repr_html_()
    assert re.search(r"Take x = t and z = 1, with t so small.*Every\s+small\s+t > 0", region.explain(), re.S)
    taken = opcheck.region(claim="t*x <= x**2 + q*x", where=["t > 0", "q > 0"])
    assert "x = h, for all small h > 0" in str(taken) and "Take x = h" in taken.explain()


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("q == 1 and (p < 0 or p > 2)", "q = 1 and (p < 0 or p > 2)"),
        ("(0 < p and p <= 1) or (q == 1 and p != 2)", "0 < p <= 1 or (q = 1 and p != 2)"),
        ("0 <= p and p <= q and q != 3", "0 <= p <= q and q != 3"),
    ],
)
def test_a_nested_condition_reads_with_brackets(condition, words):
    assert set_in_words(parse_condition(condition)) == words


@pytest.mark.parametrize("suffix", ["tex", "md", "html"])
def test_a_saved_region_is_reported_as_a_proposition(suffix):
    found("small").save("region.json")
    assert run("report", "--certificate", "region.json", "--no-plots", "-o", f"out.{suffix}").status == 0
    text = Path(f"out.{suffix}").read_text(encoding="utf-8")
    assert text.index("if and only if") < text.index("Sufficiency") < text.index("Necessity")


def test_a_wrong_condition_is_not_reported_as_the_right_one():
    wrong = opcheck.prove("p*x <= q", where=["p > 0", "q > 0"], exactly_when="p < q")
    text = opcheck.report(wrong, output="out.md", plots=False)[0].read_text(encoding="utf-8")
    assert re.search(r"if and only if \$p \\le\w* q\$", text) and "stated is wrong" in text


def test_a_region_with_nothing_decided_states_no_proposition():
    region = opcheck.region("lukasiewicz", "i_p", timeout=1e-9)
    text = opcheck.report(region, output="out.tex", plots=False)[0].read_text(encoding="utf-8")
    assert r"\begin{proposition}" not in text and "Nothing is proved" in text


@pytest.mark.parametrize(
    "words",
    [
        ["export", "-o", "pair.py"],
        ["mine", "data.csv"],
        ["compare", "data.csv"],
        ["report", "-o", "r.md", "--set", "p=1"],
    ],
    ids=lambda words: words[0],
)
def test_a_command_that_needs_one_pair_refuses_a_region(words):
    Path("data.csv").write_text("a,b\n" + "".join(f"{k},{k % 7}\n" for k in range(30)))
    found("point").save("region.json")
    outcome = run(*words, "--certificate", "region.json")
    assert outcome.status == 2 and "region" in outcome.err.lower()


def test_the_theorem_is_one_equivalence():
    assert statements(exported(found("small"))) == {
        "exactly_when": "forall p q : R, 0 < p -> 0 < q -> ((forall x z : R, 0 <= x <= 1 -> 0 <= z <= 1 -> "
        "p * x * z <= x ^ 2 * z + q * x * z) <-> p <= q)"
    }


def test_a_partly_decided_region_has_only_its_implication():
    text, left_out = region_script(without_what_fails(partition_of("small")))
    assert list(statements(text)) == ["holds_if"] and list(left_out) == ["exactly_when"]


@needs_coq
def test_coq_checks_the_equivalences():
    texts = {name: exported(found(name)) for name in QUESTIONS}
    assert_accepted(*texts.values(), region_script(without_what_fails(partition_of("small")))[0])
    for name, ending in {"NP": "<-> q = 0)", "pair": "<-> p + q <= 1)"}.items():
        assert statements(texts[name])["exactly_when"].endswith(ending)
    steps, theorem = texts["point"].split("End Steps.")
    assert coqc(f"{steps}End Steps.{theorem.replace('p < 1', 'p <= 1')}").returncode != 0


@pytest.mark.slow
def test_with_reasons_required_what_rests_on_a_solver_is_left_open():
    schur = "x*(x - y)*(x - z) + y*(y - x)*(y - z) + z*(z - x)*(z - y)"  # at least 0, but by no short sum
    options = {"where": "-1 <= p <= 1", "exactly_when": "p >= 0", "timeout": 20}
    region = opcheck.prove(f"p*({schur}) >= 0", require_reasons=True, **options)
    assert region.verdict == "unknown" and "rests_on" not in region.to_dict()
    assert region.fails.as_set().contains(-1)
