"""`report --full`: the section of a paper, the files beside it, and going on after an interruption."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from command import run

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.engine.clock import clock_for
from opcheck.engine.decisions import Decider
from opcheck.engine.kept import Kept
from opcheck.engine.workers import call_each


def rows(text):
    return {cells[1]: cells[-2] for line in text.splitlines() if len(cells := re.split(r" ?\| ?", line)) == 5}


@pytest.mark.slow
def test_the_section_on_a_family_has_its_known_results_and_certificates():
    outcome = run("report", "implication", "1 - x + x*y**p", "--where", "p > 0", "--full", "--no-plots", "-o", "s.md")
    assert (outcome.status, outcome.out) == (0, "Wrote s.md, s.v, s-certificates\n")
    text = Path("s.md").read_text()
    table = rows(text)
    assert [table[law] for law in ("NP", "EP", "CP")] == ["exactly when $p = 1$"] * 3
    assert (table["IP"], table["continuous"], table["CB"]) == ("never", "always", r"exactly when $0 \lt p \leq 1$")
    assert table["lukasiewicz"] == r"exactly when $p \geq 1$"
    assert "For $p = 1$, it equals reichenbach." in text and "No member is an R-implication." in text
    assert len(re.findall(r"\*\*Proposition \d", text)) == len(re.findall("## Proof of Proposition", text)) == 6
    files = [Path("s-certificates", f"{name}.json") for name in ("law_CB", "with_lukasiewicz", "not_in_R", "in_SN")]
    assert run("verify", *files).status == 0 and not Path("s-certificates/unfinished").exists()


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("coqc")), reason="needs pdflatex and coqc")
def test_the_latex_and_the_coq_file_compile():
    opcheck.report("negation", "godel", output="1 a.tex", full=True)
    (script,) = Path().glob("*.v")
    subprocess.run(["pdflatex", "-halt-on-error", "1 a.tex"], check=True, capture_output=True, stdin=subprocess.DEVNULL)
    subprocess.run(["coqc", script], check=True, capture_output=True)
    assert "Module law_involution." in script.read_text() and "Admitted" not in script.read_text()


def test_an_interrupted_run_goes_on_with_no_search_for_what_it_had_decided(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    words = ("report", "negation", "godel", "--full", "--no-plots", "-o", "n.html")
    with monkeypatch.context() as patch:
        patch.setattr("opcheck.api.section.merged", interrupt)
        assert run(*words).status == 130 and not Path("n.html").exists()
    tasks = []
    monkeypatch.setattr("opcheck.engine.workers.call_each", lambda *a, **k: tasks.append(a[0]) or call_each(*a, **k))
    assert run(*words).status == 0 and "replayed" in tasks and "prove" not in tasks
    assert "Proposition 1." in Path("n.html").read_text()


def test_a_kept_certificate_that_was_altered_is_not_used():
    kept, record = Kept(Path("kept")), Decider(clock_for(60)).record(resolve_claim("x**2 <= x", None))
    kept.keep(record.problem, "stage", record)
    assert kept.recall(record.problem, "stage", clock_for(60)).verdict == "proved"
    (path,) = Path("kept").iterdir()
    opcheck.prove("x**3 <= x").save("other.json")
    for text in (
        "{",
        json.dumps(json.loads(path.read_text()) | {"claim": "x**2 <= x/2"}),
        Path("other.json").read_text(),
    ):
        path.write_text(text)
        assert kept.recall(record.problem, "stage", clock_for(60)) is None


@pytest.mark.slow
def test_what_stays_open_is_listed_and_is_in_no_proposition():
    """No law that is tried tells this implication from an R-implication, and its jump is at no plain point."""
    formula = "Piecewise((1, x <= y), (y, x >= 1/10), (1/10 - x, y == 0), (1/10, True))"
    with pytest.warns(opcheck.OpcheckNotice, match="stay open"):
        opcheck.report("implication", formula, output="s.md", full=True, plots=False)
    stated, _, rest = Path("s.md").read_text().partition("## Open questions")
    assert "- Whether it is an R-implication." in rest and not re.search("^- .* R-implication", stated, re.M)


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["product", "goguen", "-o", "s.md"], 2, "a kind and one operator"),
        (["implication", "goguen", "-o", "s.v"], 2, "comes beside it"),
        (["implication", "x*y", "-o", "s.md"], 1, "it is not an implication"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_nothing_behind(words, status, cause):
    outcome = run("report", "--full", *words)
    assert outcome.status == status and cause in outcome.err
    assert [path.name for path in Path().iterdir()] == ["pyproject.toml"]
