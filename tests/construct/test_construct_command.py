import json

import pytest

import opcheck
from opcheck.cli import main


@pytest.fixture(scope="module", autouse=True)
def _one_worker():
    yield


@pytest.fixture
def run(capsys):
    def command(*words):
        with pytest.raises(SystemExit) as caught:
            main(["construct", *words])
        return caught.value.code, *capsys.readouterr()

    return command


def test_an_operand_may_start_with_a_minus(run):
    status, out, _ = run("additive", "-log(x)")
    assert status == 0
    assert "T(x, y) = x*y\n" in out


def test_the_result_can_be_registered(run):
    status, out, _ = run("from-gmp", "product", "x*y**p", "--set", "p=2", "--register", "squared", "--json")
    document = json.loads(out)
    assert (status, document["name"], document["checks"]["gmp"]["verdict"]) == (0, "squared", "proved")
    assert opcheck.operator("implication", "squared").formula == document["formula"]


def test_a_refuted_residuation_law_is_reported_with_its_witness(run):
    status, out, _ = run("r", "drastic", "--json")
    document = json.loads(out)
    assert (status, document["verdict"], document["checks"]["RP"]["verdict"]) == (0, "proved", "refuted")
    assert set(document["checks"]["RP"]["witness"]) == {"x", "y", "z"}


@pytest.mark.parametrize(
    ("words", "expected", "reason"),
    [
        (["ql", "minimum", "maximum", "--register", "zadeh2"], 1, "I1"),
        (["ordinal-sum", "0", "1/2"], 2, "three operands"),
        (["r", "product", "--timeout", "1e-9"], 3, "time limit"),
    ],
)
def test_exit_status(run, words, expected, reason):
    status, out, err = run(*words)
    assert (status, out) == (expected, "")
    assert reason in err


def test_short_help(run):
    status, out, _ = run("additive", "-h")
    assert status == 0
    assert "--inverse" in out
