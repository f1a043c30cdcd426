"""Hand-written files, and where they are looked for."""

import os
import shutil
from pathlib import Path

import pytest

import opcheck
from opcheck import InputError, OpcheckNotice
from opcheck.catalogue.folders import BUILT_IN

pytestmark = pytest.mark.filterwarnings("error::opcheck.OpcheckNotice")

GOOD = 'format = 1\n\n[negation.squared]\nformula = "1 - x^2"\naliases = "Carré"\n'


def write(name, text, folder="opcheck-operators", encoding="utf-8"):
    Path(folder).mkdir(exist_ok=True, parents=True)
    Path(folder, name).write_bytes(text.encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_from_any_editor(encoding):
    write("mine.toml", GOOD.replace("\n", "\r\n"), encoding=encoding)
    assert opcheck.operator("negation", "carre").formula == "1 - x^2"


@pytest.mark.parametrize(
    ("where", "typical"), [("p > 0", "2"), ("p > 100", "101"), ("7 < p < 7.5", "29/4"), ("p == pi", "pi")]
)
def test_a_typical_value_is_found_when_none_is_given(where, typical):
    write("mine.toml", f'format = 1\n[negation.power]\nformula = "1 - x**p"\nwhere = "{where}"\n')
    assert opcheck.operator("negation", "power").typical == {"p": typical}


def test_fixing_one_parameter_keeps_a_range_for_the_other():
    write("mine.toml", 'format = 1\n[negation.two]\nformula = "1 - x**(p + q)"\nwhere = "p > 0 or q > 0"\n')
    assert opcheck.operator("negation", "two:p=1").where == ("(0 < 1) | (q > 0)",)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ('format = 1\n[tnorm.bad]\nformula = x*y"\n', 3, "isn't valid TOML"),
        ('format = 1\n[tnorm.bad]\nformula = """x*y\n', 3, "isn't valid TOML"),
        ('[tnorm.bad]\nformula = "x*y"\n', 1, "must start with format = 1"),
        ("# new\nformat = 3\n", 2, "upgrade opcheck"),
        ('format = 1\n[tnorms.bad]\nformula = "x*y"\n', 2, "expected tables such as"),
        ('format = 1\n[tnorm]\nbad = "x*y"\n', 3, "a table of its own"),
        ('format = 1\n[tnorm.Min]\nformula = "x*y"\n', 2, "formulas use it"),
        ('format = 1\n\n[tnorm.bad]\nsource = "me"\n', 3, "has no formula"),
        ('format = 1\n[tnorm.bad]\n\nformula = "x*"\n', 4, "expected a number"),
        ("format = 1\n[tnorm.bad]\nformula = 1\n", 3, "text in quotes"),
        ('format = 1\n[tnorm.bad]\nformula = "x*y"\nalias = "b"\n', 4, "did you mean aliases"),
        ('format = 1\n[tnorm.bad]\nformula = "x*y"\naliases = ["y"]\n', 4, "formulas use it"),
        ('format = 1\n[tnorm.bad]\nformula = "x*p"\n', 2, "p needs a range"),
        ('format = 1\n[tnorm.bad]\nformula = "x*p"\nwhere = "p > 0"\ntypical.p = 0\n', 5, "outside the range"),
        ('format = 1\n[tnorm.bad]\nformula = "x*p"\nwhere = "p > 0"\ntypical = 2\n', 5, "must be a table"),
    ],
)
def test_a_broken_file_names_its_line_and_spares_the_others(text, line, message):
    write("bad.toml", text)
    write("good.toml", GOOD)
    with pytest.warns(OpcheckNotice, match=rf"bad\.toml, line {line}: .*{message}"):
        names = {operator.name for operator in opcheck.operators()}
    assert {"squared", "product"} <= names and "bad" not in names


def test_a_broken_entry_spares_its_neighbours():
    write("mine.toml", GOOD + '[negation.bad]\nformula = "1 - y"\n')
    with pytest.warns(OpcheckNotice, match="line 7"):
        assert opcheck.operator("negation", "squared").name == "squared"


def test_a_built_in_name_is_never_shadowed():
    write("mine.toml", 'format = 1\n[tnorm.Product]\nformula = "x"\n[tnorm.own]\nformula = "y"\naliases = ["prod"]\n')
    with pytest.warns(OpcheckNotice, match="line [24]: .* already means the built-in t-norm product"):
        formulas = [opcheck.operator("tnorm", name).formula for name in ("product", "prod", "own")]
    assert formulas == ["x*y", "x*y", "y"]


def test_the_environment_comes_before_the_project(monkeypatch):
    write("mine.toml", GOOD)
    write("theirs.toml", GOOD.replace("x^2", "x*x"), folder="lab")
    monkeypatch.setenv("OPCHECK_OPERATORS", os.pathsep.join(["missing", "", "lab"]))
    with pytest.warns(OpcheckNotice, match=r"mine\.toml, line 3: .*theirs\.toml"):
        assert opcheck.operator("negation", "squared").formula == "1 - x*x"


def test_the_built_in_folder_counts_once(monkeypatch):
    before = opcheck.operators()
    shutil.copytree(BUILT_IN, "opcheck-operators")
    monkeypatch.setenv("OPCHECK_OPERATORS", str(BUILT_IN))
    assert opcheck.operators() == before


def test_the_search_goes_up_to_the_projects_root_and_no_further(monkeypatch):
    write("mine.toml", GOOD)
    Path("notebooks/other").mkdir(parents=True)
    monkeypatch.chdir("notebooks/other")
    assert opcheck.operator("negation", "squared").name == "squared"
    Path(".git").mkdir()
    with pytest.raises(InputError, match="no negation 'squared'"):
        opcheck.operator("negation", "squared")
