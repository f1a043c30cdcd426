"""Run each page's examples in an empty folder that holds iris.csv, and compare with the output that it shows."""

import json
import re
import runpy
import shlex
from pathlib import Path

import pytest
from command import run
from mining_support import iris

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GLOSSARY = ROOT / "docs" / "glossary.md"
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def pattern_of(shown):
    """A line of three dots stands for any lines, and three dots after a space for the rest of a line."""
    parts = []
    for line in shown.splitlines():
        cut = line.endswith(" ...")
        exact = re.escape(line.removesuffix("...") if cut else line.rstrip())
        parts.append(r"(?:.*\n)*?" if line.strip() == "..." else exact + (r".*\n" if cut else r" *\n"))
    return "".join(parts)


def check_console(block):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        program, *words = shlex.split(line, comments=True)
        assert program == "opcheck"
        outcome = run(*words, merged=True)
        if shown.strip():
            assert re.fullmatch(pattern_of(shown.rstrip()), outcome.out.rstrip() + "\n"), f"$ {line}\n{outcome.out}"
        if "error:" not in shown:
            assert outcome.status in (0, 1) and "error:" not in outcome.out, f"$ {line}\n{outcome.out}"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::opcheck.errors.OpcheckNotice")
@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda page: page.name)
def test_examples_run_as_shown(page):
    iris().to_csv("iris.csv", index=False)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            check_console(block)
        else:
            exec(compile(block, page.name, "exec"), names)
    for name, example in list(names.items()):
        if name.startswith("test_"):
            example()


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)\s]*\)", BLOCK.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_ci_runs_the_readme_s_test_command():
    command = next(line for line in (ROOT / "README.md").read_text("utf-8").splitlines() if "pytest" in line)
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()


def test_the_glossary_is_current():
    assert runpy.run_path(str(ROOT / "docs" / "glossary.py"))["page"]() == GLOSSARY.read_text("utf-8")


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\((docs/[^)#]+)\)", PAGES[0].read_text("utf-8").partition("## Manual")[2])
    assert sorted(ROOT / name for name in listed) == PAGES[1:]


@pytest.mark.parametrize("page", [p for p in PAGES if p != GLOSSARY], ids=lambda p: p.name)
def test_no_abbreviation_comes_before_a_link_to_the_glossary(page):
    before = re.split(r"\[[^\]]*\]\((?:docs/)?glossary\.md", page.read_text("utf-8"))[0]
    assert re.findall(r"\b(?:TC|MTC|GMP|NP|EP|LI|RP)\b", before) == []


@pytest.mark.slow
def test_the_proof_and_the_theorem_that_are_followed_are_the_real_ones():
    page = (ROOT / "docs" / "how-it-works.md").read_text("utf-8")
    shown = dict(re.findall(r"^```(json|coq)\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    run(*shlex.split(re.search(r"^\$ opcheck (.*)", page, re.MULTILINE)[1]))
    run("report", "--certificate", "small.json", "-o", "Small.v")
    saved = json.loads(Path("small.json").read_text("utf-8"))
    assert saved["properties"]["claim"]["proof"] == json.loads(shown["json"])
    assert shown["coq"] in Path("Small.v").read_text("utf-8")
