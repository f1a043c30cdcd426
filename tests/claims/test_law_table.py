"""The table of operators against laws."""

import functools
import json
import re
from pathlib import Path

import pytest
import sympy
from command import run

import opcheck
from opcheck.catalogue.law_grid import law_grid
from opcheck.catalogue.options import Options
from opcheck.engine.division import Division
from opcheck.engine.law_cell import LawCell
from opcheck.notation.read.parser import parse_condition
from opcheck.present.reports.law_table import LawSheet
from opcheck.verifier.partition import Partition
from opcheck.verifier.term import FALSE, TRUE

SCHUR = "x*(x - y)*(x - z) + y*(y - x)*(y - z) + z*(z - x)*(z - y)"  # at least 0, but by no short sum


@functools.cache
def small_table():
    return opcheck.law_table("implication", ["godel", "i_p", "Max(1 - x, y)"], ["NP", "IP", "I(x, y) >= 1 - x"])


def statuses(table):
    return [cell["status"] for cell in table]


def test_cells_agree_with_the_formulas():
    # i_p is 1 - x + x*y**p, so I(1, y) = y**p; Gödel's I(1/2, 0) is 0.
    expected = ["holds holds fails", "depends fails holds", "holds fails holds"]
    assert statuses(small_table()) == " ".join(expected).split() and small_table().is_decided
    neutrality = list(small_table())[3]
    assert sympy.sympify(neutrality["holds"]).as_set() == sympy.FiniteSet(1)
    assert [line.split() for line in str(small_table()).splitlines()[:4]] == [
        ["implication", "NP", "IP", "L3"],
        ["godel", "✓", "✓", "✗"],
        ["i_p,", "p", ">", "0", "p", "=", "1", "✗", "✓"],
        ["I_1", "✓", "✗", "✓"],
    ]
    assert "I_1(x, y) = Max(1 - x, y)" in str(small_table())


def test_every_format_has_the_same_cells():
    for name in ("t.md", "t.tex", "t.json"):
        small_table().save(name)
    assert r"| i\_p, $p \gt 0$ | $p = 1$ | ✗ | ✓ |" in Path("t.md").read_text("utf-8")
    assert r"i\_p, $p > 0$ & $p = 1$ & $\times$ & $\checkmark$ \\" in Path("t.tex").read_text("ascii")
    assert json.loads(Path("t.json").read_text()) == small_table().to_dict()
    assert small_table()._repr_html_().count("<tr>") == 4


def test_a_cross_is_for_every_value_of_several_parameters():
    table = opcheck.law_table("implication", "p*q*y", ["NP", "I(x, y) >= 1"], where=["p > 0", "q > 0"])
    assert statuses(table) == ["depends", "fails"]  # NP holds where p*q = 1, and I(x, 0) is always 0


def test_what_is_open_in_a_family_is_shown_as_open():
    grid = law_grid("implication", "i_p", "NP", None, Options())
    conditions = map(parse_condition, ("p == 1", "0 < p < 1", "p > 1"))
    sets = dict(zip(("holds", "fails", "undecided"), conditions, strict=True))
    nothing = {"holds": FALSE, "fails": FALSE, "undecided": TRUE}
    cell = LawCell("depends", None, Division(Partition(grid.rows[0].cells[0], None, [], nothing, {}), [], sets))
    assert not cell.is_decided and "p = 1 (? p > 1)" in LawSheet(grid, [[cell]]).text()
    sets["holds"] = FALSE
    assert "? (✗ 0 < p < 1)" in LawSheet(grid, [[cell]]).text()


def test_a_cell_with_several_parameters_has_the_condition_without_the_range():
    table = opcheck.law_table("implication", "1 - p*x + q*r*x*y", "I(1, 1) >= 1", where=["p > 0", "q > 0", "r > 0"])
    assert str(table).splitlines()[1].split("  ")[-1] in ("p <= q*r", "p <= r*q")
    for suffix in ("md", "tex"):
        table.save(f"table.{suffix}")
        assert re.search(r"\$p \\le\w* (q ?r|r ?q)\$", Path(f"table.{suffix}").read_text(encoding="utf-8"))


def test_the_usual_laws_follow_what_is_given_and_include_the_user_s():
    def laws(kind, **let):
        return {heading.label for heading in law_grid(kind, "lukasiewicz", None, let, Options()).headings}

    opcheck.register_law("mine", "I(x, 0) <= 1 - x")
    assert {"NP", "EP", "mine"} <= laws("implication") and not {"LI", "I1"} & laws("implication")
    assert {"LI", "TC", "HS"} <= laws("implication", T="product") and "MT" not in laws("implication", T="product")


def test_each_cell_gets_only_the_operators_and_ranges_that_it_needs():
    let = {"T": "hamacher:q", "N": "I(x, 0)"}
    grid = law_grid(
        "implication", ["godel", "i_p"], ["continuous", "TC", "involution"], let, Options(["q > 1", "p < 3"])
    )
    assert [[cell.parameters for cell in row.cells] for row in grid.rows] == [
        [(), ("q",), ()],
        [("p",), ("p", "q"), ("p",)],
    ]
    (order,) = law_grid("tnorm", "product", "order", {"T2": "minimum"}, Options()).headings
    assert str(order.statement) == "T(x, y) <= T2(x, y)"


def test_the_command_shows_a_law_s_own_parameter_and_writes_files():
    outcome = run("table", "tnorm", "product", "minimum", "-l", "alpha_migrative", "--set", "alpha=1/2", "-o", "t.json")
    assert outcome.status == 0 and "alpha = 1/2" in outcome.out
    assert statuses(json.loads(Path("t.json").read_text())["cells"]) == ["holds", "fails"]


def test_a_table_that_is_left_open_exits_with_3():
    outcome = run("table", "implication", "yager", "-l", "EP", "--timeout", "1e-9", "--json")
    assert (outcome.status, statuses(outcome.json["cells"])) == (3, ["unknown"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("godel", "-l", "LI"), "add --let T="),
        (("godel", "--let", "I=goguen"), "each implication of the table"),
        (("godel", "-l", "x <= 1"), "says nothing of I"),
        (("godel", "--where", "p > 0"), "no parameter"),
        (("p*x",), "p has neither a value nor a range"),
        (("godel", "-o", "t.pdf"), ".md, .tex or .json"),
    ],
)
def test_bad_input_names_its_cause(words, cause):
    outcome = run("table", "implication", *words)
    assert outcome.status == 2 and cause in outcome.err


def test_a_law_by_name_and_as_a_statement_has_two_columns():
    table = opcheck.law_table("implication", "godel", ["NP", "I(1, y) == y", "NP"])
    assert [(cell["law"], cell["status"]) for cell in table] == [("NP", "holds"), ("L2", "holds")]


def test_no_two_rows_or_columns_share_a_label():
    opcheck.register("implication", "I_1", "1 - x + x*y")
    opcheck.register_law("L1", "I(x, y) <= 1")
    namesake = opcheck.Operator(kind="implication", name="I_1", formula="Min(1, 1 - x + y)")
    table = opcheck.law_table("implication", ["Max(1 - x, y)", "I_1", namesake], ["I(x, y) >= 0", "L1"]).to_dict()
    formulas = {label: row["formula"] for label, row in table["operators"].items()}
    assert formulas == {"I_2": "Max(1 - x, y)", "I_1": "1 - x + x*y", "I_3": "Min(1, 1 - x + y)"}
    assert table["laws"] == {"L2": "I(x, y) >= 0", "L1": "I(x, y) <= 1"}


@pytest.mark.parametrize(("operator", "where"), [("x*y", ()), ("p*x*y", "p >= 1")])
def test_a_cell_that_rests_on_z3_is_marked_in_every_format(operator, where):
    table = opcheck.law_table("tnorm", operator, [f"T(0, 0) + {SCHUR} >= 0", "T(x, 0) == 0"], where=where)
    assert [cell.get("rests_on", "")[:2] for cell in table] == ["Z3", ""]
    for name in ("t.md", "t.tex"):
        table.save(name)
    for text in (str(table), table._repr_html_(), Path("t.md").read_text("utf-8")):
        assert text.count("✓†") == 1 and "rests on Z3" in " ".join(text.split())
    assert Path("t.tex").read_text("ascii").count(r"$\checkmark$$\dagger$") == 1
