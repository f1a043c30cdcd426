"""opcheck works in spite of its surroundings, or names the cause. It never tells a failure as mathematics."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from command import run

import opcheck

NEEDS_Z3 = Path(__file__).parents[1] / "certificates" / "format1" / "power_family.json"
SCRIPT = "import opcheck; print(opcheck.check('negation', '1 - x**2').verdict)"


def python(*words, **modules):
    """Run Python with these modules ahead of the installed ones."""
    folder = Path("ahead").absolute()
    folder.mkdir(exist_ok=True)
    for name, text in modules.items():
        (folder / f"{name}.py").write_text(text)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": path}
    return subprocess.run([sys.executable, *map(str, words)], capture_output=True, text=True, env=environment)


@pytest.mark.parametrize(
    ("z3", "cause"),
    [("raise ImportError('gone')", "Z3 can't be imported"), ("def get_version(): return 4, 13, 0, 0", "Z3 4.13.0")],
)
def test_a_missing_or_faulty_z3_is_named(z3, cause):
    done = python("-m", "opcheck", "verify", NEEDS_Z3, z3=z3)
    assert done.returncode == 3 and cause in done.stderr and "doesn't hold" not in done.stderr


def test_a_library_that_the_worker_can_not_load_is_named():
    done = python("-m", "opcheck", "check", "negation", "1 - x", numpy="raise ImportError('no numpy here')")
    assert done.returncode == 3 and "no numpy here" in done.stderr and "Traceback" not in done.stderr


def test_a_start_up_script_may_print():
    done = python("-m", "opcheck", "verify", NEEDS_Z3, sitecustomize="print('hello', end='', flush=True)")
    assert done.returncode == 0 and "the replay confirms it" in done.stdout


def test_a_module_beside_the_script_does_not_shadow_a_library():
    Path("numpy.py").write_text("raise SystemExit('this is not NumPy')")
    Path("script.py").write_text(SCRIPT)
    assert python("script.py").stdout == "proved\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_has_workers_of_its_own():
    script = f"import os, sys\n{SCRIPT}\nsys.stdout.flush()\nchild = os.fork()\n{SCRIPT}\n"
    script += f"if child:\n    os.waitpid(child, 0)\n    {SCRIPT}"
    assert python("-W", "ignore", "-c", script).stdout.count("proved") == 4


def test_threads_get_their_own_answers():
    formulas = ["1 - x", "1 - x/2", "1 - x**3", "x", "(1 - x)/(1 + x)", "1 - 2*x"]
    with ThreadPoolExecutor(3) as threads:
        verdicts = list(threads.map(lambda formula: opcheck.check("negation", formula).verdict, formulas))
    assert verdicts == ["proved", "refuted"] * 3


def test_a_frozen_application_is_not_started_again():
    done = python("-c", f"import sys; sys.frozen = True; {SCRIPT}")
    assert "MachineryError" in done.stderr and "frozen application" in done.stderr


@pytest.mark.parametrize("timeout", [1e-9, 1e-5, 1e-4, 1e-3, 1e-2])
def test_a_region_that_runs_out_of_time_is_no_error(timeout):
    assert run("region", "lukasiewicz", "i_p", "--timeout", timeout).status in (0, 3)


@pytest.mark.parametrize("words", [("certify", "x*y", "nonsense("), ("check", "tnorm", "("), ("prove", "(")])
def test_an_unwritable_output_is_reported_before_any_work(words):
    outcome = run(*words, "-o", "no/such/folder/file.json")
    assert outcome.status == 2 and "no/such/folder" in outcome.err


def test_a_fault_at_irrational_parameters_is_found_and_told_truly():
    guard = "(a**2>=2) & (a**2<=2) & ((c-a)**2>=2) & ((c-a)**2<=2) & (c>b) & (b>0)"
    formula = f"Piecewise((2, {guard}), (1-x+x*y, True))"
    finding = opcheck.check("implication", formula, where=["a**2>1", "b>0", "c>b"]).properties["I0"]
    assert finding.verdict == "refuted" and "= 2" in finding.message and "by 0" not in finding.message


@pytest.mark.skipif(os.name != "posix", reason="closes a descriptor")
def test_a_program_without_standard_input_gets_its_answer():
    assert python("-c", f"import os; os.close(0); {SCRIPT}").stdout == "proved\n"
