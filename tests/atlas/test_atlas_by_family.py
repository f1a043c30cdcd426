"""The atlas by family."""

import csv
from pathlib import Path

import pytest
from command import run

import opcheck

# With Łukasiewicz's t-norm the GMP of i_p is x*y**p. With the minimum, G(1/2, 0) = 1/2 for every p.
WORDS = ("atlas", "--by-family", "-t", "lukasiewicz", "-t", "minimum", "-i", "i_p", "--timeout", "200")


def test_each_cell_is_a_condition_with_a_certificate_that_a_second_run_replays():
    assert run(*WORDS, "--resume", "kept", "-o", "t.md", "-o", "t.csv").status == 0
    assert "| `i_p` | `p > 0` | `p >= 1` | never |" in Path("t.md").read_text(encoding="utf-8")
    with Path("t.csv").open(encoding="utf-8") as stream:
        assert [row["adequate"] for row in csv.DictReader(stream)] == ["p >= 1", "False"]
    saved = Path("kept/lukasiewicz-i_p.json")
    assert str(opcheck.verify(saved).condition) == "p >= 1"
    saved.write_text(saved.read_text().replace('"holds": "p >= 1"', '"holds": "p > 0"'))
    again = run(*WORDS, "--resume", "kept", "--json")
    assert "replayed 1 certificate" in again.err
    assert [pair["region"]["condition"] for pair in again.json["pairs"]] == ["p >= 1", "False"]


def test_the_progress_folder_stays_only_while_a_cell_is_open():
    outcome = run(*WORDS[:-1], "1e-9")
    assert outcome.status == 3 and "2 with values left open" in " ".join(outcome.out.split())
    assert "never" not in outcome.out and Path(".opcheck-families").is_dir()
    table = opcheck.atlas(["lukasiewicz", "minimum"], "i_p", by_family=True, timeout=200)
    assert table.is_decided and not Path(".opcheck-families").exists()
    assert "p &gt;= 1" in table._repr_html_()


@pytest.mark.parametrize(
    ("implication", "where", "cause"), [("goguen", [], "this one has 0"), ("i_p", "r > 0", "r has a value or a range")]
)
def test_bad_input_is_named_before_any_work(implication, where, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        opcheck.atlas("product", implication, by_family=True, where=where)
    assert not Path(".opcheck-families").exists()
