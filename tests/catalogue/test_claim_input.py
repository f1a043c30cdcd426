"""How `prove` reads its operators and statements, and what it says to those that it can't use."""

import pytest
from command import run

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.notation.read.parser import parse

BOUND = "T(x, y) <= x"


@pytest.mark.parametrize(
    ("let", "name", "formula"),
    [
        ({"T": "lukasiewicz"}, "T", "Max(x + y - 1, 0)"),
        ({"S": "lukasiewicz"}, "S", "Min(x + y, 1)"),
        ({"T": "tconorm:maximum"}, "T", "Max(x, y)"),
        ({"J": "reichenbach"}, "J", "1 - x + x*y"),
        ({"J": "product"}, "J", "x*y"),
        ({"T": opcheck.operator("copula", "product")}, "T", "x*y"),
        ({"N": "standard", "T": "N(x)*y"}, "T", "(1 - x)*y"),
    ],
)
def test_an_operator_is_found_by_its_letter_its_kind_or_its_formula(let, name, formula):
    assert resolve_claim(f"{name}(x, y) >= 0", let).formulas[name] is parse(formula)


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        (BOUND, {}, "T is called but not defined; add --let T="),
        (BOUND, {"let": ["T=product"]}, "let must map names to operators"),
        (BOUND, {"let": {"T": "product", " T": "minimum"}}, "T is defined twice"),
        (BOUND, {"let": {"x": "product"}}, "can't name an operator"),
        (BOUND, {"let": {"Min": "product"}}, "can't name an operator"),
        (BOUND, {"let": {"": "product"}}, "can't name an operator"),
        (BOUND, {"let": {"T": "prodcut"}}, "did you mean product"),
        (BOUND, {"let": {"T": "reichenbach"}}, "as in T=implication:reichenbach"),
        (BOUND, {"let": {"T": "hamacher:-1"}}, "outside the range"),
        (BOUND, {"let": {"T": "x*z"}}, "z is reserved"),
        (BOUND, {"let": {"T": None}}, "T: expected a number or a formula"),
        (BOUND, {"let": {"T": "x*y**p"}}, "p has neither a value nor a range"),
        (BOUND, {"let": {"T": "product"}, "values": {"p": 1}}, "occurs in no formula"),
        (BOUND, {"let": {"T": "product"}, "lemmas": ["T(x, y) <="]}, "a lemma: "),
        (BOUND, {"let": {"T": "product"}, "lemmas": 3}, "a lemma: expected a statement as text"),
        (BOUND, {"let": {"f": "x*T", "T": "x"}, "where": "T > 0"}, "both an operator and a parameter"),
        ("J(x, y) <= 1", {"let": {"J": "lukasiewicz"}}, "say which kind you mean"),
        ("T(x) <= 1", {"let": {"T": "product"}}, "its formula is in x alone"),
        ("T(x) <= T(x, y)", {"let": {"T": "x"}}, "one argument throughout, or with two"),
        ("T(x, y, z) <= 1", {"let": {"T": "x"}}, "one argument throughout, or with two"),
        ("T(x, y)", {"let": {"T": "product"}}, "the claim: .*condition"),
        ("", {}, "empty"),
        (None, {}, "expected a statement as text"),
        ("f(" * 30 + "x" + ")" * 30 + " <= 1", {"let": {"f": "x*x*x"}}, "written out"),
    ],
)
def test_bad_input_is_refused_with_its_cause(claim, options, message):
    with pytest.raises(opcheck.InputError, match=message):
        opcheck.prove(claim, **options)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("prove", BOUND, "--let", "product"), "--let takes NAME=VALUE"),
        (("prove", BOUND, "--let", "T=product", "--let", "T=minimum"), "gives T two values"),
        (("region", "product", "--claim", "NP"), "give either"),
        (("check", "tnorm", "product", "--neutral", "1"), "not for a t-norm"),
        (("check", "uninorm", "x*y", "--neutral", "q"), "no parameter of the uninorm"),
    ],
)
def test_the_command_exits_with_2(words, message):
    outcome = run(*words)
    assert outcome.status == 2 and message in outcome.err and not outcome.out


def test_a_name_that_is_also_a_parameter_is_refused_in_every_command():
    assert opcheck.prove("I(x, y) >= a", let={"I": "a"}, where="a >= 1").verdict == "proved"
    opcheck.register("implication", "a", "1 - x + x*y")
    for words in [
        ("prove", "I(x, y) >= a", "--let", "I=a", "--where", "a >= 1"),
        ("prove", "J(x, y) >= A", "--let", "J=A", "--set", "A=1"),
        ("certify", "a*x*y", "a", "--set", "a=1"),
        ("check", "implication", "a", "--where", "a > 0"),
        ("region", "a*x*y", "a", "--where", "a > 0"),
        ("table", "implication", "a", "--law", "I(x, y) <= a", "--set", "a=1"),
    ]:
        outcome = run(*words)
        assert outcome.status == 2 and "names the implication a, but" in outcome.err, words


@pytest.mark.parametrize(("operand", "formula"), [("(a)", "a"), ("implication:a", "1 - x + x*y")])
def test_either_meaning_of_such_a_name_can_be_asked_for(operand, formula):
    opcheck.register("implication", "a", "1 - x + x*y")
    assert resolve_claim("I(x, y) >= a", {"I": operand}, Options("a >= 1")).formulas["I"] is parse(formula)
    pair = resolve({"tnorm": "a*x*y", "implication": operand}, Options("a >= 1"))
    assert pair.formulas["implication"] is parse(formula)


def test_a_file_takes_its_own_operator_and_names_the_clash(tmp_path):
    path = tmp_path / "claims.toml"
    path.write_text(
        'format = 1\n[implication.a]\nformula = "1 - x + x*y"\n'
        '[claim.c]\nprove = "I(x, y) <= a"\nlet = { I = "a" }\nwhere = "a >= 1"\n'
    )
    outcome = run("claims", path)
    assert outcome.status == 0 and "a is also a parameter" in outcome.err
