"""Which pairs an atlas holds, and what it says of them. Expected values are worked out by hand."""

import csv
import io
import json
import math
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import opcheck
from opcheck.api import atlas as api
from opcheck.api.atlas import atlas
from opcheck.api.atlas_members import choose
from opcheck.catalogue.options import Options
from opcheck.cli import main
from opcheck.engine.atlas_cell import Cell
from opcheck.notation.read.parser import parse
from opcheck.present.text.atlas import Sheet
from opcheck.symbolic.floats import evaluate


@pytest.fixture(scope="module")
def table():
    return atlas(["product", "lukasiewicz", "x*y/x"], ["goguen", "i_p", "i_p:1/2", "-x*y + 1"], jobs=2)


@pytest.fixture(scope="module")
def pairs(table):
    return {(pair["tnorm"], pair["implication"]): pair for pair in table}


@pytest.fixture
def command(capsys):
    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(["atlas", *words])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("tnorm", "implication", "failed", "directional", "gmp"),
    [
        ("product", "goguen", [], False, min),
        ("product", "i_p:2", ["TC", "MTC"], True, lambda x, y: x * (1 - x + x * y**2)),
        ("lukasiewicz", "goguen", ["MTC"], True, lambda x, y: max(x + min(1, y / x) - 1, 0)),
        ("lukasiewicz", "i_p:2", [], True, lambda x, y: x * y**2),
        ("lukasiewicz", "i_p:1/2", ["TC"], True, lambda x, y: x * math.sqrt(y)),
    ],
)
def test_verdict_direction_and_gmp(pairs, tnorm, implication, failed, directional, gmp):
    pair = pairs[tnorm, implication]
    assert pair["verdict"] == ("refuted" if failed else "proved")
    assert (list(pair["failed"]), pair["unproved"], pair["directional"]) == (failed, [], directional)
    for x, y in [(0.3, 0.8), (0.9, 0.4), (1.0, 0.5)]:
        assert evaluate(parse(pair["gmp"]), {"x": x, "y": y}) == pytest.approx(gmp(x, y))


def test_a_witness_refutes(pairs):
    x, y = (Fraction(pairs["lukasiewicz", "i_p:1/2"]["failed"]["TC"][name]) for name in "xy")
    assert x * x * y > y * y


def test_a_broken_axiom_refutes_its_whole_line(table, pairs):
    no_implication = list(table.to_dict()["implications"])[-1]
    assert "I2" in pairs["product", no_implication]["failed"]
    undefined = pairs["x*y/x", "goguen"]
    assert (undefined["verdict"], list(undefined["failed"]), undefined["gmp"]) == ("refuted", ["T0"], None)


def test_each_operators_axioms_are_decided_once(monkeypatch):
    seen, decide = [], api.decide_axioms
    monkeypatch.setattr(api, "decide_axioms", lambda *given: seen.append(given[:2]) or decide(*given))
    assert len(atlas(["product", "minimum"], ["i_y", "least"], jobs=1)) == 4
    assert len(seen) == len(set(seen)) == 4


def test_an_open_axiom_keeps_the_pair_from_being_proved(monkeypatch):
    decide = api.decide_axioms
    sampled = {"T2": opcheck.Finding("sampled", "grid")}
    monkeypatch.setattr(api, "decide_axioms", lambda *arguments: {**decide(*arguments), **sampled})
    (pair,) = atlas("product", "i_y")
    assert (pair["verdict"], pair["unproved"]) == ("sampled", ["T2"])


def labels(kind, operands, where=(), values=None):
    return [member.label for member in choose({kind: operands}, Options(where, values))[kind]]


def test_a_side_left_open_is_the_catalogue_with_the_users_operators():
    Path("opcheck-operators").mkdir()
    Path("opcheck-operators/own.toml").write_text(
        'format = 1\n[implication.own]\nformula = "1 - x + x*y**q"\nwhere = ["q > 2"]\ntypical = { q = "5" }\n'
    )
    found = labels("implication", None)
    assert len(found) == len(opcheck.operators("implication"))
    assert {"godel", "i_p:2", "marshall_olkin:1/2,1/4", "own:5"} <= set(found)


def test_values_and_ranges_choose_the_member_of_a_named_family():
    assert labels("tnorm", ["hamacher", "product", "hamacher:5", "hamacher:1"], values={"p": 5}) == [
        "hamacher:5",
        "product",
        "hamacher:1",
    ]
    assert labels("implication", "i_p", where="p < 1") == ["i_p:1/2"]
    assert labels("implication", "1 - x + x*y**q", values={"q": 3}) == ["1 - x + x*y**3"]
    assert labels("implication", "marshall_olkin:q=1/3") == ["marshall_olkin:q=1/3 at p = 1/2"]
    sides = choose({"tnorm": None, "implication": "i_p"}, Options(values={"p": 7}))
    assert "hamacher:3" in [member.label for member in sides["tnorm"]]


def test_as_a_dataframe_and_as_csv(table):
    frame = table.to_frame().set_index(["tnorm", "implication"])
    assert frame.loc[("product", "i_p:2"), "failed"] == "TC MTC"
    assert frame.loc[("x*y/x", "goguen"), "directional"] is pd.NA
    table.save("atlas.csv")
    rows = list(csv.DictReader(io.StringIO(Path("atlas.csv").read_text())))
    assert [row["verdict"] for row in rows] == list(frame["verdict"])
    assert not any(text.startswith(("=", "+", "-", "@")) for row in rows for text in row.values())
    assert rows[3]["implication"].startswith("'-")


def test_as_a_picture(table):
    table.save("atlas.png")
    assert Path("atlas.png").read_bytes().startswith(b"\x89PNG")
    assert [label.get_text() for label in table.plot().axes[0].get_yticklabels()][:2] == ["product", "lukasiewicz"]


def test_a_large_atlas_is_a_grid_and_names_what_is_undecided():
    tnorms, implications = {f"t{n}": f"x*y + {n}" for n in range(8)}, {f"<b>`|{n}": f"y + {n}" for n in range(9)}
    cells = {(t, i): Cell("refuted", {"MTC": {}}, [], "x", True) for t in tnorms for i in implications}
    cells["t1", "<b>`|0"] = Cell("proved", {}, [], "x", True, {"TC": "Z3"})
    cells["t2", "<b>`|0"] = Cell("sampled", {}, ["TC"], "x", None)
    large = Sheet(tnorms, implications, cells, 0)
    text = large.markdown()
    assert "72 pairs: 1 proved, 70 refuted, 1 sampled; 98.6% proved or refuted" in text
    assert "| `` <b>`\\|0 `` | m | D* | s | m | m | m | m | m |" in text
    undecided = text.split("## Undecided")[1].split("## Adequate")[0]
    assert "| `t2` | `` <b>`\\|0 `` | sampled | TC | undecided | `x` |" in undecided
    assert "t1" not in undecided
    assert large.text(in_full=False).splitlines()[1].split() == ["<b>`|0", "m", "D*", *"smmmmm"]
    assert "<b>" not in large.html()
    assert large.text(in_full=True).count("refuted      MTC") == 70


def test_the_command_prints_a_table_or_json(command):
    status, out, _ = command("product", "goguen", "i_p")
    assert status == 0
    assert out.splitlines()[1].split()[:4] == ["product", "goguen", "proved", "symmetric"]
    assert out.endswith("\n2 pairs: 1 proved, 1 refuted; 100% proved or refuted\n")
    status, out, _ = command("-t", "x*y", "-i", "goguen", "--json", "-o", "atlas.json", "--timeout", "1e-9")
    assert status == 3
    assert json.loads(out) == json.loads(Path("atlas.json").read_text())
    assert json.loads(out)["counts"] == {"proved": 0, "refuted": 0, "sampled": 0, "unknown": 1}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["lukasiewicz"], "both a t-norm and an implication"),
        (["x*y"], "--tnorm or --implication"),
        (["gougen"], "did you mean goguen"),
        (["-i", "1 - x + x*y**q"], "q has neither a value nor a range"),
        (["i_p", "--where", "p < 0"], "found no value of p"),
        (["i_p", "--set", "p=-1"], "range"),
        (["--set", "p=2"], "no parameter of an operator that you chose"),
        (["--jobs", "0"], "jobs must be"),
        (["--timeout", "0"], "timeout must be"),
        (["-o", "atlas.doc"], "must end in .md"),
        (["-o", "nowhere/atlas.md"], "folder is missing"),
        (["-o", "a.json", "--resume", "a.json"], "would replace an input"),
        (["--resume", "nowhere/progress"], "can't write nowhere/progress"),
        (["--resume", "."], "ordinary file"),
    ],
)
def test_bad_input_exits_with_2_before_any_work(words, message, command, monkeypatch):
    monkeypatch.delattr(api, "in_parallel")
    status, out, err = command(*words)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("arguments", [{"tnorms": []}, {"tnorms": {"a": "product"}}, {"jobs": 1.5}, {"resume": True}])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(opcheck.InputError, match=next(iter(arguments))):
        atlas(**arguments)
