import io
import json
import sys

import pytest
from mining_support import iris

from opcheck.cli import main

SQUARE = ("lukasiewicz", "1 - x + x*y**2")
ROOT = ("lukasiewicz", "1 - x + x*y**0.01")
RULE = ("--if", "PetalLength=Low", "--then", "Class=Iris-setosa")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    iris().to_csv("iris.csv", index=False)

    def command(*words):
        with pytest.raises(SystemExit) as stop:
            main(list(words))
        return stop.value.code, *capsys.readouterr()

    return command


def test_mine_prints_rules(run):
    status, out, err = run("mine", "iris.csv", *SQUARE)
    line = next(line for line in out.splitlines() if line.startswith("IF PetalLength IS Low THEN Class"))
    assert (status, err, line.split()[-4:]) == (0, "", ["0.359", "0.331", "0.921", "0.211"])


def test_mine_from_a_familys_certificate(run):
    run("certify", "lukasiewicz", "1 - x + x*y**p", "--where", "p >= 1", "-o", "family.json")
    status, out, _ = run("mine", "iris.csv", "--certificate", "family.json", "--set", "p=2", "--json")
    assert (status, len(json.loads(out)["rules"])) == (0, 15)
    assert run("mine", "iris.csv", "--certificate", "family.json", "--set", "p=1/2")[0] != 0


def test_mine_with_a_target_and_own_shapes(run):
    words = ("--target", "Class=Iris-setosa", "--top", "1", "--shape", "PetalLength=Short:-inf,-inf,2,2.5", "--json")
    (rule,) = json.loads(run("mine", "iris.csv", *SQUARE, *words)[1])["rules"]
    assert rule["antecedent"] == {"PetalLength": "Short"} and rule["wracc"] == pytest.approx(2 / 9)


@pytest.mark.parametrize("words", [("mine", *ROOT), ("measure", *ROOT, *RULE), ("compare", "--pair", *ROOT)])
def test_a_refuted_pair_is_refused_with_the_reason(words, run):
    status, out, err = run(words[0], "iris.csv", *words[1:])
    assert (status, out) == (1, "") and "TC" in err


def test_an_inadequate_pair_is_marked_on_request(run):
    status, out, _ = run("measure", "iris.csv", *ROOT, *RULE, "--include-inadequate")
    assert status == 0 and "INADEQUATE: the pair fails TC" in out
    words = ("--pair", "minimum", "godel", "iris.csv", "--pair", "lukasiewicz", "1 - x + x*y**p", "--set", "p=0.01")
    minimum, root, crisp = json.loads(run("compare", *words, "--include-inadequate", "--json")[1])["pairs"]
    assert (minimum["rule_count"], root["adequate"], root["fails"], crisp["name"]) == (19, False, ["TC"], "crisp")


def test_a_broken_axiom_is_never_accepted(run):
    assert run("compare", "iris.csv", "--pair", "(x + y)/2", "godel", "--include-inadequate")[0] == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("mine", "iris.csv", "product"), "give a t-norm and an implication"),
        (("mine", "absent.csv", *SQUARE), "can't read absent.csv"),
        (("mine", "iris.csv", *SQUARE, "-o", "iris.csv"), "would replace an input"),
        (("mine", "iris.csv", *SQUARE, "-o", "rules.txt"), ".csv or .json"),
        (("mine", "iris.csv", *SQUARE, "--shape", "PetalLength:1,2,3"), "--shape takes"),
        (("measure", "iris.csv", *SQUARE, "--if", "PetalLength"), "--if and --then"),
        (("compare", "iris.csv", "--pair", "minimum", "--json"), "--pair takes"),
        (("compare", "iris.csv", "--pair", "minimum", "godel", "product"), "'product' is left over"),
    ],
)
def test_bad_input_exits_with_2(words, message, run):
    status, out, err = run(*words)
    assert (status, out) == (2, "") and message in err


def test_csv_keeps_names_that_the_console_lacks(run, monkeypatch):
    iris().rename(columns={"PetalWidth": "寬度"}).to_csv("iris.csv", index=False)
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    words = ("--if", "寬度=Low", "--target", "Class", "--min-lift", "2", "--csv", "-o", "rules.csv")
    status, _, err = run("mine", "iris.csv", *SQUARE, *words)
    header, rule = console.buffer.getvalue().decode().splitlines()
    assert status == 0 and header.endswith('"lift"') and rule.startswith('"寬度 IS Low","Class IS Iris-setosa"')
    assert "written in UTF-8" in err and ".xlsx" in err
