"""Write a file for Coq, read its statements, and have coqc check it."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import opcheck

ASSUMING = r"\b(Admit\w*|admit|Abort|Axioms?|Parameters?|Conjectures?|Hypothes[ie]s|Variables?|Context|Unset)\b"


def needs_coq(test):
    return pytest.mark.slow(pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")(test))


def coqc(text):
    Path("Check.v").write_text(text, encoding="utf-8")
    limited = "ulimit -v 4000000; exec coqc -noglob -w -require-in-module Check.v"  # so no script takes the machine
    return subprocess.run(["sh", "-c", limited], capture_output=True, text=True)


def assert_accepted(*texts):
    """Many files in one run, since loading the libraries takes longer than checking."""
    outcome = coqc("".join(f"Module File{k}.\n{text}\nEnd File{k}.\n" for k, text in enumerate(texts)))
    assert outcome.returncode == 0 and not outcome.stderr, outcome.stderr  # nor any warning
    return outcome.stdout


def exported(certificate):
    (path,) = opcheck.report(certificate, output="Out.v")
    text = path.read_text("utf-8")
    assert "left out" not in text and not re.search(ASSUMING, text)
    return text


def statements(text):
    """The definitions and theorems after the lemmas, each on one line."""
    found = re.findall(r"^(?:Definition|Theorem) (\S+) (.*?)\.$", text.split("End Steps.")[1], re.S | re.M)
    return {name: " ".join(rest.split()).removeprefix(": ") for name, rest in found}
