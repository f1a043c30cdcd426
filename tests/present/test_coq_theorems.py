"""Files for Coq about arbitrary operators and inverses. Tests that run coqc are skipped without it."""

import re

import pytest
from coq_files import assert_accepted, coqc, exported, needs_coq, statements

import opcheck
from opcheck.present.coq import classes
from opcheck.present.coq.syntax import text
from opcheck.verifier.classes import CLASSES

SQUARE = "0 <= x <= 1 -> 0 <= y <= 1"


@pytest.fixture(scope="module")
def bounded():
    return exported(opcheck.prove("y <= I(x, y)", any={"I": "implication"}, assume=["NP"]))


@pytest.fixture(scope="module")
def unbounded():
    return exported(opcheck.prove("T(x, x) >= p*x", any={"T": "tnorm"}, where="0 < p < 1"))


@pytest.fixture(scope="module")
def inverted():
    return exported(opcheck.prove("I(1, y) == y", any={"f": "decreasing"}, let={"I": "inverse(f, x*f(y))"}))


def test_a_theorem_binds_its_operators_and_states_its_hypotheses(bounded):
    assert statements(bounded)["claim"] == (
        "forall I : R -> R -> R, implication I -> (forall y : R, 0 <= y <= 1 -> I 1 y = y) -> "
        f"forall x y : R, {SQUARE} -> y <= I x y"
    )
    assert re.findall(r"^Definition (\w+)", bounded.partition("Module Steps")[0], re.M) == ["implication"]


def test_a_refutation_says_that_there_is_an_example(unbounded):
    assert statements(unbounded)["not_claim"] == (
        r"exists (T : R -> R -> R) (p : R), tnorm T /\ 0 < p /\ p < 1 /\ "
        r"(exists x : R, 0 <= x <= 1 /\ ~ (p * x <= T x x))"
    )


def test_a_definition_takes_the_operators_that_it_calls_and_keeps_their_domains(inverted):
    stated = statements(inverted)
    assert stated["I"] == "(f : R -> R) (x y : R) : R := inverse f (x * f y)"
    assert stated["defined_I"] == r"(f : R -> R) (x y : R) : Prop := 0 <= y <= 1 /\ f 1 <= x * f y <= f 0"
    assert stated["claim"].endswith(r"decreasing f -> forall y : R, 0 <= y <= 1 -> defined_I f 1 y /\ I f 1 y = y")


def test_a_class_is_its_axioms():
    assert all(classes.axioms(kind) for kind in CLASSES)
    assert list(map(text, classes.axioms("negation").values())) == [
        "forall x : R, 0 <= x <= 1 -> 0 <= N x <= 1",
        "forall x x2 : R, 0 <= x <= 1 -> 0 <= x2 <= 1 -> x <= x2 -> N x2 <= N x",
        r"N 0 = 1 /\ N 1 = 0",
    ]


@needs_coq
def test_coq_checks_theorems_and_examples_from_its_own_axioms_alone(bounded, unbounded, inverted):
    certificates = [
        opcheck.prove("T(x, T(x, y)) <= y", any={"T": "tnorm"}, lemmas=["T(x, y) <= y"]),
        opcheck.prove("M(x, x) <= x", any={"T": "tnorm"}, let={"M": "0 if x == 0 or y == 0 else T(x, y)"}),
        opcheck.prove("U(0, 0) == 0", any={"U": "uninorm"}),
        opcheck.prove("x > 0 => inverse(t, t(x)) == x", any={"t": "strict_generator"}),
        opcheck.prove("N(x) <= 1 - x", any={"N": "negation"}, assume=["continuous(N)"]),
        opcheck.prove("inverse(k, x) <= x/3", let={"k": "x**p"}, where="p >= 1"),
        opcheck.prove("inverse(k, k(x)) == x", let={"k": "x + x**5"}),
    ]
    output = assert_accepted(bounded, unbounded, inverted + "Print Assumptions claim.", *map(exported, certificates))
    axioms = {name.split(".")[-1] for name in re.findall(r"^([\w.]+)\s+:", output, re.M)}
    assert axioms == {"sig_not_dec", "sig_forall_dec", "functional_extensionality_dep", "classic"}


@needs_coq
def test_a_theorem_rests_on_the_definition_of_its_class(bounded):
    assert coqc(bounded.replace("I x2 y <= I x y", "I x y <= I x2 y", 1)).returncode
