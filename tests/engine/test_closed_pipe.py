"""The real command, when its reader stops early as `head` does."""

import json
import os
import subprocess
import sys

import pytest


def run_unread(*words, unbuffered=""):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as closed:
        command = [sys.executable, "-m", "opcheck", *map(str, words)]
        environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
        done = subprocess.run(command, stdout=closed, stderr=subprocess.PIPE, text=True, env=environment)
    return done.returncode, done.stderr


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_quiet_and_does_not_read_as_refuted(unbuffered):
    assert run_unread("--version", unbuffered=unbuffered) == (141, "")


def test_the_certificate_is_saved_although_nobody_reads_the_summary(tmp_path):
    path = tmp_path / "product.json"
    assert run_unread("check", "tnorm", "x*y", "-o", path) == (141, "")
    assert json.loads(path.read_text())["verdict"] == "proved"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("words", ["prove 'x <= 1' >/dev/full", "prove 'x > 1' --json >&-", "--help >/dev/full"])
def test_output_that_cannot_be_written_is_an_error(words):
    done = subprocess.run(f"'{sys.executable}' -m opcheck {words}", shell=True, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.startswith("error: can't write to standard output")
    assert done.stderr.count("\n") == 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_message_that_cannot_be_written_leaves_the_status_alone():
    assert subprocess.run(f"'{sys.executable}' -m opcheck prove 'x <' 2>/dev/full", shell=True).returncode == 2
