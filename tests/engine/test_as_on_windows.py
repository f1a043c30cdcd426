"""Errors that Windows words in its own way, raised here by stand-ins."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from opcheck.errors import InputError
from opcheck.files import write_atomically

CLOSED_PIPE = """
import errno, io, sys
from opcheck.cli import app

class Closed(io.TextIOBase):
    def write(self, text):
        sys.platform = "win32"
        raise OSError(errno.EINVAL, "Invalid argument")

sys.stdout = Closed()
app.run(["--version"])
"""


def test_a_closed_pipe_is_an_invalid_argument():
    run = subprocess.run([sys.executable, "-c", CLOSED_PIPE], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (141, "")


def test_an_open_file_cannot_be_replaced(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    (path := tmp_path / "rules.xlsx").write_text("old")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="open in another program"):
        patch.setattr(Path, "replace", refuse)
        patch.setattr(sys, "platform", "win32")
        write_atomically(path, "new")
    assert path.read_text() == "old" and os.listdir(tmp_path) == ["rules.xlsx"]
