"""The worker can always be stopped, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import opcheck
from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.errors import Unfinished
from opcheck.verifier.problems import Problem

# Multiplying this out takes FLINT far longer than any test, and can't be interrupted.
ENDLESS = parse_condition("((((x + y + z + x2 + y2 + 1)**3 + 1)**3 + 1)**3 + 1)**3 + 1 + exp(x) > y")
linux = pytest.mark.skipif(not Path("/proc/self/environ").exists(), reason="looks for processes in /proc")


def marked_processes(mark):
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        try:
            found += [path.parent.name] * (mark.encode() in path.read_bytes())
        except OSError:
            continue
    return found


def eventually(condition):
    return any(condition() or time.sleep(0.05) for _ in range(600))


def test_an_endless_task_is_killed_and_the_next_one_runs():
    problem = Problem({"tnorm": parse("x*y")})
    with pytest.raises(Unfinished):
        workers.call("prove", problem.statement(ENDLESS), 0, 1000, {}, b"", clock=Clock(0.5))
    assert workers.call("prove", problem.claim("T1"), 0, 1000, {}, b"", clock=Clock(600)).finding.verdict == "proved"


def test_no_time_gives_unknown_and_says_so():
    certificate = opcheck.certify("product", "goguen", timeout=1e-9)
    assert {(f.verdict, f.message) for f in certificate.properties.values()} == {
        ("unknown", "the time limit was reached")
    }
    with pytest.raises(opcheck.NotCertifiedError):
        certificate.export()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing, opcheck\nmultiprocessing.set_start_method('spawn')\n"
        "print(opcheck.check('tnorm', 'x*y').verdict)"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "proved\n"


@linux
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_outlives_the_command(stop):
    mark = f"opcheck-test-{os.getpid()}-{stop}"
    command = subprocess.Popen(
        [sys.executable, "-m", "opcheck", "certify", "frank", "gumbel"],
        env={**os.environ, "MARK": mark},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    assert eventually(lambda: len(marked_processes(mark)) >= 2)  # the command and a worker
    command.send_signal(getattr(signal, stop))
    assert "Traceback" not in command.communicate()[1]
    # Python ends by the signal itself if that came inside an exec, as while a module loads. A shell shows 130 for both.
    assert stop != "SIGINT" or command.returncode in (130, -signal.SIGINT)
    assert eventually(lambda: not marked_processes(mark))


@pytest.mark.parametrize("before", ["pass", "start(thread)"])
def test_a_program_goes_on_after_ctrl_c_as_a_worker_starts(before):
    script = f"""
import threading, opcheck
start = threading.Thread.start
def interrupted(thread):
    threading.Thread.start = start
    {before}
    raise KeyboardInterrupt
threading.Thread.start = interrupted
try:
    opcheck.check("tnorm", "x*y")
except KeyboardInterrupt:
    print(opcheck.check("tnorm", "x*y").verdict)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("proved\n", "")
