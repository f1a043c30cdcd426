"""The progress file, and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import opcheck
from opcheck.api.atlas import atlas
from opcheck.engine.journal import DEFAULT_NAME

PROGRESS = Path("progress.jsonl")


@pytest.fixture(scope="module")
def two_lines():
    atlas("product", ["goguen", "reichenbach"], resume=PROGRESS, jobs=1)
    return PROGRESS.read_text()


def outcome(table):
    return [pair["verdict"] for pair in table], table.to_dict()["resumed"]


def test_cells_are_found_by_formula_and_an_edited_operator_is_redone(two_lines):
    PROGRESS.write_text(two_lines)
    assert outcome(atlas("x*y", ["I_GG", "1 - x + x*y"], resume=PROGRESS)) == (["proved", "refuted"], 2)
    assert PROGRESS.read_text() == two_lines
    edited = opcheck.Operator(kind="implication", name="goguen", formula="Max(1 - x, y)")
    assert outcome(atlas("product", edited, resume=PROGRESS)) == (["refuted"], 0)


def test_a_cut_off_last_line_is_redone(two_lines):
    PROGRESS.write_text(two_lines[:-30])
    assert outcome(atlas("product", ["goguen", "reichenbach"], resume=PROGRESS)) == (["proved", "refuted"], 1)
    assert [json.loads(line)["verdict"] for line in PROGRESS.read_text().splitlines()] == ["proved", "refuted"]


def test_an_undecided_pair_is_retried_and_then_the_temporary_file_goes(two_lines):
    Path(DEFAULT_NAME).write_text(two_lines)
    implications = ["goguen", "reichenbach", "i_y"]
    assert outcome(atlas("product", implications, timeout=1e-9)) == (["proved", "refuted", "unknown"], 2)
    assert outcome(atlas("product", implications)) == (["proved", "refuted", "proved"], 2)
    assert not Path(DEFAULT_NAME).exists()


def test_a_small_run_leaves_the_progress_of_a_larger_one(two_lines):
    Path(DEFAULT_NAME).write_text(two_lines)
    assert "1 read from the progress file" in str(atlas("product", "goguen"))
    assert Path(DEFAULT_NAME).read_text() == two_lines


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace('"format": 1', '"format": 2'), "line 1 has format 2"),
        (lambda text: text.replace('"refuted"', '"proved"'), "line 2: this isn't"),
        (lambda text: text.replace('"directional": false', '"directional": []'), "line 1: this isn't"),
        (lambda text: text[:40] + "\n" + text, "line 1: this isn't"),
        (lambda _: "a,b\n1,2\n", "line 1: this isn't"),
        (lambda _: '{"format": 1, "tnorm": "x*y"}', "line 1: this isn't"),
        (lambda _: "[1]\n", "line 1: this isn't"),
    ],
)
def test_any_other_file_is_refused_and_left_alone(two_lines, spoil, message):
    PROGRESS.write_text(spoil(two_lines))
    with pytest.raises(opcheck.InputError, match=message):
        atlas("product", "goguen", resume=PROGRESS)
    assert PROGRESS.read_text() == spoil(two_lines)


def descendants(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for path in lists for child in path.read_text().split()]
    return [*children, *(further for child in children for further in descendants(child))]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("gave up waiting")


@pytest.mark.skipif(not Path(f"/proc/self/task/{os.getpid()}/children").exists(), reason="lists processes as on Linux")
def test_ctrl_c_ends_every_process_and_keeps_the_finished_cells():
    progress = Path(DEFAULT_NAME)
    with subprocess.Popen(
        [sys.executable, "-m", "opcheck", "atlas", "i_y", "--jobs", "2"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as process:
        wait_until(lambda: progress.exists() and progress.read_text().count("\n") >= 2)
        started = descendants(process.pid)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    kept = progress.read_text().count("\n")
    assert (process.returncode, out) == (130, "")
    assert f"stopped after {kept} pairs" in err
    assert "Traceback" not in err
    assert len(started) >= 2
    wait_until(lambda: not any(map(is_running, started)))
    first = json.loads(progress.read_text().splitlines()[0])["atlas_pair"]
    assert outcome(atlas(*first)) == (["proved"], 1)


def test_what_rests_on_z3_is_marked_in_every_format(two_lines):
    PROGRESS.write_text(two_lines.replace('"rests_on": {}', '"rests_on": {"TC": "Z3 4.16"}', 1))
    table = atlas("product", ["goguen", "reichenbach"], resume=PROGRESS)
    assert [pair["rests_on"] for pair in table] == [{"TC": "Z3 4.16"}, {}]
    assert list(table.to_frame()["rests_on"]) == ["TC", ""]
    for name in ("a.md", "a.csv"):
        table.save(name)
    for text in (str(table), table._repr_html_(), Path("a.md").read_text()):
        assert "proved [Z3]" in text and "refuted [Z3]" not in text and "rests on Z3 4.16" in text
    assert [line.split(",")[-1] for line in Path("a.csv").read_text().splitlines()] == ['"rests_on"', '"TC"', '""']


def test_a_line_that_does_not_say_what_it_rests_on_is_read_and_marked(two_lines):
    PROGRESS.write_text(two_lines.replace(', "rests_on": {}', ""))
    table = atlas("product", ["goguen", "reichenbach"], resume=PROGRESS)
    assert outcome(table) == (["proved", "refuted"], 2) and "Z3, perhaps" in str(table)
