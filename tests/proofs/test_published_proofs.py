"""The folder proofs/ holds what it says. If a file is missing or stale, run `python proofs/regenerate.py`."""

import importlib.util
import re
from pathlib import Path

import numpy as np
import pytest

import opcheck
from opcheck.api.atlas_members import choose
from opcheck.api.family_atlas import families, file_name
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.notation.read.parser import parse
from opcheck.present.text.family_atlas import FamilySheet
from opcheck.symbolic.floats import evaluate
from opcheck.verifier.certificate import from_text, problem_document
from opcheck.verifier.partition_file import replay_partition
from opcheck.verifier.printer import show

PROOFS = Path(__file__).resolve().parents[2] / "proofs"
_spec = importlib.util.spec_from_file_location("regenerate", PROOFS / "regenerate.py")
regenerate = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(regenerate)
ITEMS = {item.name: item for item in regenerate.read_items()}


@pytest.fixture(scope="module", autouse=True)
def _one_worker():
    yield


@pytest.mark.parametrize("item", ITEMS.values(), ids=ITEMS)
def test_a_certificate_replays_with_the_expected_verdicts(item):
    saved, readable = item.files(PROOFS)
    certificate = opcheck.verify(saved)
    verdicts = {name: finding.verdict for name, finding in certificate.properties.items()}
    assert verdicts == dict.fromkeys(verdicts, "proved") | dict.fromkeys(item.fails, "refuted")
    problem, document = (
        resolve({"tnorm": item.tnorm, "implication": item.implication}, Options(item.where)),
        certificate.to_dict(),
    )
    assert [document[kind] for kind in problem.formulas] == list(map(show, problem.formulas.values()))
    assert document["where"] == list(map(show, problem.where))
    assert dict(re.findall(r"(?m)^(\w+) \((\w+)\):", readable.read_text(encoding="utf-8"))[:11]) == verdicts
    if item.gmp:
        x, y = np.meshgrid(*[np.linspace(0, 1, 17)] * 2)
        point = {"x": x, "y": y, "p": 2.5 if "p >= 1" in item.where else 0.375}
        np.testing.assert_allclose(
            evaluate(parse(document["gmp"]), point), evaluate(parse(item.gmp), point), atol=1e-12, equal_nan=False
        )


def test_the_folder_is_small_and_holds_no_stray_proof():
    assert sum(path.stat().st_size for path in PROOFS.rglob("*") if path.is_file()) < 5_000_000
    assert {*PROOFS.glob("certificates/*"), *PROOFS.glob("readable/*")} == {
        path for item in ITEMS.values() for path in item.files(PROOFS)
    }


def test_each_written_proof_has_two_instances_and_every_link_leads_somewhere():
    _, *statements = (PROOFS / "theorems.md").read_text(encoding="utf-8").split("\n## ")
    assert len(statements) == 8
    for statement in statements:
        assert len(set(re.findall(r"readable/(.+?)\.md", statement)) & ITEMS.keys()) >= 2
    for page in ("theorems.md", "index.md"):
        for target in re.findall(r"\]\((.+?)\)", (PROOFS / page).read_text(encoding="utf-8")):
            assert (PROOFS / target).exists(), target


def test_the_published_atlas_covers_the_catalogue_and_is_98_percent_decided():
    text = (PROOFS / "atlas.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(.+?)` \| `(.+?)` \| (proved|refuted|sampled|unknown)\b", text)
    verdicts = {(tnorm, implication): verdict for tnorm, implication, verdict in rows}
    tnorms, implications = choose({"tnorm": None, "implication": None}).values()
    assert verdicts.keys() == {(t.label, i.label) for t in tnorms for i in implications}
    for member in (*tnorms, *implications):
        assert f"| `{member.label}` | `{member.formula}` |" in text.replace("\\|", "|")
    assert sum(verdict in ("proved", "refuted") for verdict in verdicts.values()) >= 0.98 * len(verdicts)
    assert not any(verdicts[t.label, "i_y"] == "refuted" for t in tnorms)  # statement 6 of theorems.md
    assert (verdicts["product", "goguen"], verdicts["nilpotent_minimum", "fodor"]) == ("proved", "refuted")


def test_the_script_writes_one_part_and_removes_only_unlisted_proofs(tmp_path):
    assert regenerate.main(["product-i_y", "--into", str(tmp_path)]) == 0
    saved, readable = ITEMS["product-i_y"].files(tmp_path)
    assert opcheck.verify(saved).verdict == "proved"
    notes = tmp_path / "theorems.md"
    notes.touch()
    (tmp_path / "readable" / "old.md").touch()
    regenerate.remove_unlisted(ITEMS.values(), tmp_path)
    assert set(tmp_path.rglob("*.*")) == {saved, readable, notes, tmp_path / "index.md"}


def test_the_script_writes_nothing_for_an_unexpected_verdict(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(regenerate, "read_items", lambda: [ITEMS["product-rescher"]._replace(fails=())])
    assert regenerate.main(["certificates", "--into", str(tmp_path)]) == 1
    assert "MTC is refuted" in capsys.readouterr().out
    assert not list(tmp_path.glob("*/*"))


def test_the_script_writes_the_atlas_and_prints_its_share(tmp_path, monkeypatch, capsys):
    few = {"tnorm": ["product"], "implication": ["goguen", "i_p"]}
    monkeypatch.setattr(opcheck, "operators", lambda kind: [opcheck.operator(kind, name) for name in few[kind]])
    assert regenerate.main(["atlas", "--jobs", "1", "--into", str(tmp_path)]) == 0
    share = "2 pairs: 1 proved, 1 refuted; 100% proved or refuted"
    assert share in capsys.readouterr().out
    assert share in (tmp_path / "atlas.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_atlas_by_family_is_what_its_certificates_prove():
    keys = [(t, family.name) for family in families() for t in ("minimum", "product", "lukasiewicz")]
    cells = {
        key: replay_partition(from_text((PROOFS / "families" / file_name(key)).read_text("utf-8"))) for key in keys
    }
    for (tnorm, implication), partition in cells.items():
        problem = resolve({"tnorm": tnorm, "implication": implication})
        assert problem_document(partition.problem) == problem_document(problem)
    for page in (PROOFS / "families.md", regenerate.MANUAL):
        assert FamilySheet(cells).markdown() in page.read_text(encoding="utf-8")
