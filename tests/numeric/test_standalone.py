"""The standalone module, and the command that writes it."""

import json
import pickle
import runpy
import subprocess
import sys

import numpy as np
import pytest
from numeric_reference import formulas, hard_points, true_value

import opcheck
from opcheck.cli import main
from opcheck.notation.read.parser import parse
from opcheck.numeric.accuracy import errors, in_arb, measure
from opcheck.numeric.decimals import in_decimals
from opcheck.numeric.emit import decimal_steps
from opcheck.numeric.normalise import normalise
from opcheck.numeric.pair import make_pair
from opcheck.verifier.term import X, apply

WITHOUT_OPCHECK = """
import sys
sys.modules.update(dict.fromkeys(["opcheck", "flint", "mpmath", "sympy", "pandas"]))
import fuzzy
print(fuzzy.tnorm(1e-300, 1) < 1e-9, round(fuzzy.gmp(0.5, 0.25), 9), fuzzy.VERDICT)
"""


def pair_of(name, p):
    tnorm, implication = map(parse, formulas(name, p))
    return make_pair(tnorm, implication, apply(tnorm, X, implication), verdict="sampled")


def run(capsys, *words):
    with pytest.raises(SystemExit) as stop:
        main(["export", *map(str, words)])
    return stop.value.code, *capsys.readouterr()


def test_a_hard_pair_is_accurate_with_numpy_alone(tmp_path):
    pair = pair_of("dombi", "1000")
    pair.save(tmp_path / "fuzzy.py")
    done = subprocess.run([sys.executable, "-Werror", "-c", WITHOUT_OPCHECK], cwd=tmp_path, capture_output=True)
    assert (done.stdout.split(), done.stderr) == ([b"True", b"0.25", b"sampled"], b"")
    module = runpy.run_path(tmp_path / "fuzzy.py")
    x, y = hard_points(60)
    for name, text in module["FORMULAS"].items():
        expected = [true_value(parse(text), *point) for point in zip(x, y, strict=True)]
        with np.errstate(all="raise"):
            np.testing.assert_allclose(module[name](x, y), expected, rtol=0, atol=1e-9)
    assert "no proof" in module["__doc__"] and max(module["MEASURED_ERROR"].values()) < 1e-9


@pytest.mark.parametrize(
    "formula", ["tan(x)*tanh(y)/2", "asin(x)*acos(y)/3", "Abs(sin(40*x)*cos(9*y))", "atan(x)**y", "exp(-x)*log(1 + y)"]
)
def test_long_decimals(formula):
    term = parse(formula)
    for point in [(0.0, 0.0), (1.0, 1.0), (0.3, 0.7), (5e-324, 1e-3)]:
        assert in_decimals(decimal_steps(normalise(term)), *point) == pytest.approx(true_value(term, *point), abs=1e-15)


def test_the_measurement_sees_an_underflow():
    def typed_straight_in(x, y):
        with np.errstate(all="ignore"):
            return (x**-200 + y**-200 - 1) ** (-1 / 200)

    accuracy = measure(typed_straight_in, parse(formulas("schweizer_sklar_k", "-200")[0]))
    assert 0.01 <= accuracy.error < 0.03  # x**-200 overflows below 0.029


def test_two_doubles_of_slack_at_a_jump_but_none_on_the_diagonal():
    godel = in_arb(parse("1 if x <= y else y"))
    x, y = np.array([0.5 + 2**-53, 0.5 + 2**-48, 0.5]), np.full(3, 0.5)
    assert errors(godel, x, y, np.array([1, 1, 0.5]), 1e-9).tolist() == [0, pytest.approx(0.5), 0.5]


def test_the_command(tmp_path, capsys):
    path = tmp_path / "pair.py"
    status, out, _ = run(capsys, "lukasiewicz", "1 - x + x*y**p", "--set", "p=2", "-o", path, "--json")
    document, module = json.loads(out), runpy.run_path(path)
    assert (status, document["verdict"]) == (0, "proved")
    assert document["accuracy"]["largest_error"] == module["MEASURED_ERROR"]
    assert module["gmp"]([0.5, 1], 0.5).tolist() == [0.125, 0.25]
    with pytest.raises(ValueError, match="must lie in"):
        module["tnorm"](2, 0)


def test_the_reference_keeps_a_tiny_power_beside_ones_that_cancel():
    assert in_arb(parse("Max(x**5000 + y**5000 - 1, 0)**(1/5000)"))(0.01, 1.0) == 0.01
    assert in_arb(parse("1 if x**5000 + y**5000 > 1 else 0"))(0.01, 1.0) == 1


@pytest.mark.parametrize(
    ("kind", "operator", "point", "value"),
    [("tconorm", "hamacher:0", (1 - 2**-53, 1), 1), ("negation", "sugeno:1", (0.5,), 1 / 3)],
)
def test_one_operator(tmp_path, capsys, kind, operator, point, value):
    status, out, _ = run(capsys, kind, operator, "-o", tmp_path / "one.py", "--json")
    assert (status, json.loads(out)["verdict"]) == (0, "proved")
    module = runpy.run_path(tmp_path / "one.py")
    assert module["__all__"] == [kind] and module[kind](*point) == pytest.approx(value, abs=1e-9)


def test_one_operator_of_a_family_is_no_pair_for_the_miner(tmp_path, capsys):
    family = opcheck.check("tconorm", "hamacher")
    einstein = pickle.loads(pickle.dumps(family.export(p=2)))
    assert einstein(0.5, 0.5) == einstein.tconorm(0.5, 0.5) == pytest.approx(0.8)
    with pytest.raises(opcheck.InputError, match="outside"):
        family.export(p=-1)
    with pytest.raises(opcheck.InputError, match="no pair"):
        opcheck.mine("table.csv", einstein)
    family.save(tmp_path / "family.json")
    assert run(capsys, "--certificate", tmp_path / "family.json", "--set", "p=1", "-o", tmp_path / "one.py")[0] == 0
    assert runpy.run_path(tmp_path / "one.py")["tconorm"](0.5, 0.5) == 0.75


def test_a_mask_inside_a_list_is_kept():
    hidden = np.ma.array([0.5, 0.25], mask=[False, True])
    for given in ([hidden], ([hidden, hidden],), [0.5, np.ma.masked]):
        with pytest.raises(opcheck.InputError, match="is nan"):
            pair_of("dombi", "2").tnorm(given, 1)


def test_the_command_takes_a_family_from_a_certificate(tmp_path, capsys):
    saved, path = tmp_path / "family.json", tmp_path / "pair.py"
    opcheck.certify("lukasiewicz", "1 - x + x*y**p", where="p >= 1").save(saved)
    assert run(capsys, "--certificate", saved, "--set", "p=1/2", "-o", path)[0] == 2
    assert run(capsys, "--certificate", saved, "--set", "p=3", "-o", saved)[0] == 2
    assert run(capsys, "--certificate", saved, "--set", "p=3", "-o", path)[0] == 0
    assert runpy.run_path(path)["gmp"](1, 0.5) == 0.125


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["minimum", "Max(1 - x, y)"], 1, "TC"),
        (["tconorm", "x*y"], 1, "S4"),
        (["minimum"], 2, "implication"),
        (["lukasiewicz", "1 - x + x*y**p", "--where", "p >= 1"], 2, "--set p="),
        (["minimum", "godel", "--certificate", "saved.json"], 2, "neither T and I"),
    ],
)
def test_the_command_writes_nothing_when_it_refuses(tmp_path, capsys, words, status, cause):
    found, out, err = run(capsys, *words, "-o", tmp_path / "pair.py")
    assert (found, out) == (status, "") and cause in err
    assert not list(tmp_path.iterdir())
