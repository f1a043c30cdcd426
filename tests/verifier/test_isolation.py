"""The verifier stands alone, and reads back exactly what it prints."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from term_strategies import seeded, terms

import opcheck
from opcheck.verifier import syntax
from opcheck.verifier.printer import show

SAVED = Path(__file__).parents[1] / "certificates" / "format1" / "power_family.json"


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_it_imports_the_standard_library_flint_and_z3_at_one_door():
    foreign = {
        (path.name, name.partition(".")[0])
        for path in Path(syntax.__file__).parent.glob("*.py")
        for name in imported_by(path)
        if name.partition(".")[0] not in {*sys.stdlib_module_names, "flint"} and not name.startswith("opcheck.verifier")
    }
    assert foreign == {("solver.py", "z3")}


def test_a_replay_loads_no_search_code():
    script = (
        "import sys, pathlib; from opcheck.engine.replay import replayed\n"
        "print(replayed(pathlib.Path(sys.argv[1]).read_text()).verdict)\n"
        "print([m for m in sys.modules if m.startswith(('opcheck.search', 'numpy', 'sympy'))])"
    )
    done = subprocess.run([sys.executable, "-c", script, SAVED], capture_output=True, text=True)
    assert done.stdout.split() == ["proved", "[]"]


def test_it_runs_as_a_program_of_its_own():
    opcheck.certify("minimum", "godel").save("good.json")
    Path("bad.json").write_text(Path("good.json").read_text().replace('"tnorm": "Min', '"tnorm": "Max'))
    for name, status, words in (("good.json", 0, "proved"), ("bad.json", 1, "doesn't hold")):
        done = subprocess.run([sys.executable, "-m", "opcheck.verifier", name], capture_output=True, text=True)
        assert done.returncode == status and words in done.stdout + done.stderr


@seeded(100)
@given(terms())
def test_a_printed_term_reads_back_as_itself(term):
    assert syntax.read_number(show(term)) is term


@pytest.mark.parametrize("text", ["2x", "x^2", "x +", "x < y", "f(x)", "Min(x, y < 1)", "x y", "１", "x)", "sin(x, y)"])
def test_anything_else_is_refused(text):
    with pytest.raises((ValueError, IndexError)):
        syntax.read_number(text)
