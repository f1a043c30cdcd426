import re
import shutil
import subprocess
import unicodedata
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from present_support import PAPER, certified, only_sampled, power_family

import opcheck
from opcheck import report
from opcheck.cli import main
from opcheck.notation.read.parser import parse
from opcheck.present.reports.content import Content
from opcheck.present.reports.latex_report import latex_report
from opcheck.present.text.proofs.argument import Line
from opcheck.verifier.certificate import from_text, replay

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex isn't installed")


@pytest.fixture(scope="module", autouse=True)
def _one_worker():
    yield


def written(certificate, name, plots=False):
    report(certificate, output=name, plots=plots)
    return Path(name).read_text(encoding="utf-8")


def table_of(markup):
    """Well-formed, or this raises."""
    rows = ElementTree.fromstring(re.search("<table>.*</table>", markup, re.DOTALL)[0]).iter("tr")
    return [["".join(cell.itertext()) for cell in row] for row in rows]


def compile_latex(name):
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", name], capture_output=True, text=True, errors="replace"
    )
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
    return run.stdout


def test_the_html_report_stands_alone():
    page = written(certified(*PAPER), "r.html", plots=True)
    verdicts = {name: verdict for name, _, verdict, _ in table_of(page)[1:]}
    assert verdicts.pop("TC") == "refuted" and list(verdicts.values()) == ["proved"] * 10
    assert "Not adequate." in page and "<msup><mi>y</mi>" in page and page.count("<details") == 12
    assert re.findall('<img alt="(.*?)"', page) == ["violations", "overview", "sections", "asymmetry"]
    assert all(link.startswith("data:") for link in re.findall('(?:src|href)="(.{5})', page))
    assert "<script" not in page and page.count("<div") == page.count("</div>")


def test_markdown_has_a_table_and_links_to_its_plots():
    certificate = opcheck.check("negation", "1 - Abs(x)**2/2")
    page = MarkdownIt("gfm-like", {"linkify": False}).render(written(certificate, "my report.md", plots=True))
    assert [(row[0], row[2]) for row in table_of(page)[1:]] == [("N0", "proved"), ("N1", "proved"), ("N2", "refuted")]
    images = re.findall('<img src="(.*?)"', page)
    assert [Path(image).read_bytes()[:4] for image in images] == [b"\x89PNG"] * 2  # the failure of N2, and the graph


@pytest.mark.parametrize("name", ["r.html", "r.md", "r.tex"])
def test_a_sampled_pair_is_not_worded_as_proved(name):
    text = written(only_sampled(), name)
    assert "as far as a grid can tell" in text
    for claim in ("Adequate: proved", "is an adequate pair", "MTC holds", "MTC, proved", "<b>MTC</b>"):
        assert claim not in text


def test_the_proposition_states_only_what_is_settled():
    text = written(certified("product", "y/x"), "r.tex")
    proposition = text[text.index(r"\begin{proposition}") : text.index(r"\end{proposition}")]
    holding, failing = proposition.split("fails at some point")
    assert "(T2)" in holding and "(I0)" in failing and "is not an adequate pair" in failing
    assert "(TC)" not in proposition and "(TC)" in text[text.index(r"\begin{remark}") :]


@needs_latex
def test_latex_compiles_with_odd_names_and_with_plots():
    values = dict.fromkeys(("ж", "é", "_a_b", "Ω_1"), 1)
    certificate = opcheck.certify("minimum", "λ*ж*é*_a_b*Ω_1*x*y", where="0 < λ < 1", values=values)
    with pytest.warns(opcheck.OpcheckNotice, match="plotted at"):
        files = report(certificate, output="a b#%.tex")
    shutil.copy(files[0], "copy.tex")
    assert files[0].read_text().isascii()
    log = compile_latex("copy.tex").replace("\n", "")
    assert len(files) > 1 and all(file.name in log for file in files[1:])


@needs_latex
def test_latex_compiles_with_deep_proofs_long_formulas_and_special_characters():
    certified(*PAPER).save("paper.json")
    content = Content(replay(from_text(Path("paper.json").read_text())))
    long = parse(" + ".join(f"{k}*x**{k}/(1 + y)" for k in range(2, 80)) + f" + {7**150}")
    lines = [Line(depth, (r"50% of $a_b & \relax {^~# λ, so ", parse("x"), ".")) for depth in range(60)]
    content.sections = [content.sections[0]._replace(lines=[*lines, Line(60, ("Then ", long, ", as claimed."))])]
    Path("r.tex").write_text(latex_report(content, [("absent.pdf", "A plot that was deleted.")]))
    assert "Output written" in compile_latex("r.tex")


def test_the_command_reports_a_saved_certificate(capsys):
    certified(*PAPER).save("c.json")
    with pytest.raises(SystemExit) as end:
        main(["report", "--certificate", "c.json", "--no-plots", "-o", "r.md"])
    assert end.value.code == 0 and "### TC, refuted" in Path("r.md").read_text()
    with pytest.raises(SystemExit) as end:
        main(["report", "minimum", "godel", "-o", "r.docx"])
    assert end.value.code == 2 and "must end in .html, .md, .tex or .v" in capsys.readouterr().err


def test_notebook_tables():
    assert ["TC", "T(x,I(x,y))≤y", "refuted"] in [row[:3] for row in table_of(certified(*PAPER)._repr_html_())]
    assert [row[:2] for row in table_of(power_family()._repr_html_())[1:]] == [
        ["0<p<1", "inadequate"],
        ["p≥1", "adequate"],
    ]
    operator = replace(opcheck.operator("tnorm", "product"), description="<script>&")
    rows = dict(table_of(operator._repr_html_()))
    assert rows["product"] == "T(x,y)=xy" and rows["description"] == "<script>&"


@needs_latex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext isn't installed")
def test_names_compile_as_they_are_spelled():
    names = "Łukasiewicz–Dvořák Mesiarová Wałęsa Mišić Erdős Gödel’s Ørsted Díaz"
    opcheck.check("negation", "1 - x**Ł", values={"Ł": 2}).save("n.json")
    content = Content(replay(from_text(Path("n.json").read_text(encoding="utf-8"))))
    content.sections = [content.sections[0]._replace(lines=[Line(0, ("By",)), Line(0, (names,))])]
    Path("r.tex").write_text(latex_report(content, []), encoding="ascii")
    compile_latex("r.tex")
    printed = subprocess.run(["pdftotext", "r.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    assert names in unicodedata.normalize("NFC", printed) and "Ł = 2" in printed
