"""No command or call writes over a file that it reads, or two outputs into one file."""

import os
import shutil
from pathlib import Path

import pytest
from command import run

import opcheck

TABLE = "a,b\n" + "".join(f"{k / 2},{k * k % 7}\n" for k in range(12))


@pytest.fixture(scope="module")
def certificate():
    return opcheck.certify("minimum", "godel")


@pytest.fixture(autouse=True)
def files(certificate, _own_working_directory):
    certificate.save("c.json")
    Path("d.csv").write_text(TABLE)
    Path("f.txt").write_text("x*y")
    Path("p.toml").write_text("format = 1\n[partitions]\na = 2\n")
    Path("claims.toml").write_text('format = 1\n[claim.one]\nprove = "x <= 1"\n')


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    ("words", "source", "output"),
    [
        ("mine d.csv --certificate c.json -o o.json", "c.json", "o.json"),
        ("mine d.csv --certificate c.json -o o.csv", "d.csv", "o.csv"),
        ("mine d.csv --certificate c.json --partitions p.toml -o o.csv", "p.toml", "o.csv"),
        ("export --certificate c.json -o o.py", "c.json", "o.py"),
        ("report --certificate c.json -o o.md", "c.json", "o-overview.png"),
        ("plot --certificate c.json -o o.svg", "c.json", "o.svg"),
        ("plot-mining partitions d.csv -o o.svg", "d.csv", "o.svg"),
        ("check tnorm @f.txt -o o", "f.txt", "o"),
        ("prove commutative --let F=@f.txt -o o", "f.txt", "o"),
        ("table tnorm @f.txt -o o.md", "f.txt", "o.md"),
        ("atlas -t @f.txt -o o.md", "f.txt", "o.md"),
        ("claims claims.toml -o .", "claims.toml", "one.json"),
    ],
)
def test_an_input_is_kept_under_any_other_name(words, source, output, link):
    link(source, output)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = run(*words.split())
    assert outcome.status == 2 and f"would replace an input, {source}" in outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_an_operator_s_file_and_a_progress_file_are_inputs():
    file = opcheck.register("negation", "mine", "1 - x").to_dict()["file"]
    assert "would replace an input" in run("check", "negation", "mine", "-o", file).err
    assert "would replace an input" in run("atlas", "--resume", "a.json", "-o", Path("a.json").absolute()).err


@pytest.mark.parametrize("command", [("table", "tnorm"), ("atlas",)])
def test_two_outputs_need_two_files(command):
    os.symlink("t.md", "t.json")
    assert "are one file" in run(*command, "-o", "t.md", "-o", "t.json").err
    assert "are one file" in run(*command, "-o", "t.md", "-o", Path("t.md").absolute()).err


def test_python_keeps_its_inputs_too(certificate):
    shutil.copy("d.csv", "d.svg")
    with pytest.raises(opcheck.InputError, match="would replace an input"):
        opcheck.plot_partitions("d.svg", output="./d.svg")
    with pytest.raises(opcheck.InputError, match="would replace an input"):
        opcheck.mine("d.csv", certificate.export(), min_support=0, min_confidence=0).save("d.csv")
    assert Path("d.svg").read_text() == Path("d.csv").read_text() == TABLE


def test_what_one_call_has_read_the_next_may_write():
    assert run("verify", "c.json").status == run("prove", "x <= 1", "-o", "c.json").status == 0
