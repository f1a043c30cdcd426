"""The map of laws, against facts from the literature and a check of its examples on a grid."""

import itertools
from pathlib import Path

import pytest
import sympy
from command import run

import opcheck

GRID = [sympy.Rational(k, 4) for k in range(5)]
LAWS = {
    "NP": lambda i, x, y: i(1, y) == y,
    "CB": lambda i, x, y: y <= i(x, y),
    "IP": lambda i, x, y: i(x, x) == 1,
    "OP": lambda i, x, y: (i(x, y) == 1) == (x <= y),
}


@pytest.fixture(scope="module")
def four():
    return opcheck.law_map("implication", list(LAWS), most=2)


def arrows_of(document):
    return [(arrow["given"], arrow["law"]) for arrow in document["arrows"].values()]


def test_only_the_least_arrows_are_kept_and_they_answer_their_supersets(four):
    assert arrows_of(four.to_dict()) == [(["NP"], "CB"), (["OP"], "IP")] and four.is_decided
    assert len(list(four)) == 4 * (1 + 3 + 3)
    for question in four:
        follows = {"CB": "NP", "IP": "OP"}.get(question["law"]) in question["given"]
        assert question["verdict"] == ("proved" if follows else "refuted")


def test_each_example_has_the_premises_and_lacks_the_conclusion(four):
    examples = four.to_dict()["examples"]
    for question in (each for each in four if each["verdict"] == "refuted"):
        example = examples[question["example"]]
        formula = sympy.Lambda(sympy.symbols("x y"), sympy.sympify(example["operators"]["I"]))
        assert all(LAWS[law](formula, x, y) for law in question["given"] for x, y in itertools.product(GRID, GRID))
        witness = example["fails"][question["law"]]
        assert not LAWS[question["law"]](formula, *(sympy.Rational(witness.get(name, 0)) for name in "xy"))


def test_the_diagram_has_one_arrow_for_each_proof(four):
    (axes,) = four.plot().axes
    assert [text.get_gid() for text in axes.texts if text.get_gid()] == ["proved"] * 2


def test_arrows_are_chained_and_their_certificates_replay():
    words = ("-l", "NP", "-l", "CB", "-l", "edge: I(1, y) >= y/2", "--most", "1", "--certificates", "proofs")
    outcome = run("map", "implication", *words, "--json", "-o", "map.md", "-o", "map.svg")
    (chained,) = (each for each in outcome.json["questions"] if (each["given"], each["law"]) == (["NP"], "edge"))
    assert [outcome.json["arrows"][name]["law"] for name in chained["arrows"]] == ["CB", "edge"]
    verdicts = {path.stem: opcheck.verify(path).verdict for path in Path("proofs").iterdir()}
    assert verdicts == dict.fromkeys(outcome.json["arrows"], "proved") | dict.fromkeys(
        outcome.json["examples"], "refuted"
    )
    assert outcome.status == 0 and "CB => edge" in Path("map.md").read_text("utf-8")


def test_laws_that_exclude_each_other_are_said_to():
    found = opcheck.law_map("tnorm", ["idempotent", "low: T(1/2, 1/2) == 0"])
    assert arrows_of(found.to_dict()) == [(["idempotent", "low"], None)] and "idempotent + low is impossible" in str(
        found
    )


def test_an_example_has_no_value_outside_the_square():
    found = opcheck.law_map("tnorm", ["wide: T(2*x, y) <= 2", "idempotent"]).to_dict()
    assert arrows_of(found) == [(["wide"], None)]
    assert not any("wide" in example["holds"] for example in found["examples"].values())


def test_what_is_not_decided_is_open():
    outcome = run("map", "implication", "-l", "NP", "-l", "CB", "--timeout", "1e-9", "--json")
    assert outcome.status == 3 and {question["verdict"] for question in outcome.json["questions"]} == {"unknown"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("implicaton",), "did you mean implication?"),
        (("function",), "no usual laws"),
        (("implication", "-l", "TC"), "needs"),
        (("implication", "-l", "x <= 1"), "says nothing of I"),
        (("implication", "-l", "I(x, y) >= p"), "no parameters"),
        (("implication", "-l", "continuous"), "only be a premise"),
        (("implication", "--most", "-1"), "at least 0"),
        (("implication", "--any", "I=function"), "can't define it"),
        (("implication", "-l", "NP", "--assume", "I(1, 0) == 1"), "assumption"),
        (("implication", "-o", "map.txt"), ".md"),
    ],
)
def test_bad_input_is_refused_with_its_cause(words, cause):
    outcome = run("map", *words)
    assert outcome.status == 2 and cause in outcome.err
