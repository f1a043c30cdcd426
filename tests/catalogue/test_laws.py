"""Laws by name: what the built-in ones say, how operators are put into them, and the user's own."""

from collections import Counter
from pathlib import Path

import pytest
from command import run

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.folders import BUILT_IN
from opcheck.catalogue.law import verifier_laws
from opcheck.catalogue.names import name_key
from opcheck.catalogue.storage import read_file
from opcheck.verifier.kinds import KINDS
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import X

FILED = [law for law, _ in read_file(BUILT_IN / "laws.toml").entries]
KD, RC, LK, MIN, MAX = "kleene_dienes", "reichenbach", "lukasiewicz", "Min(x, y)", "Max(x, y)"

# For each law: operators that have it, and a change to them that loses it.
EXAMPLES = {
    "LI": ({"T": "product", "I": RC}, {"T": MIN}),
    "LIU": ({"U": MIN, "I": KD}, {"U": "x*y"}),
    "D1": ({"T": MIN, "S": MAX, "I": KD}, {"T": "product"}),
    "D2": ({"T": MIN, "S": MAX, "I": KD}, {"S": LK}),
    "D3": ({"T": MIN, "I": KD}, {"T": "product"}),
    "D4": ({"S": "probabilistic_sum", "I": "i_y"}, {"I": KD}),
    "MT": ({"T": LK, "N": "standard", "I": LK}, {"T": MIN}),
    "HS": ({"T": MIN, "I": "godel"}, {"I": LK}),
    "CPN": ({"N": "standard", "I": RC}, {"N": "1 - x**2"}),
    "LCP": ({"N": "standard", "I": RC}, {"N": "godel", "I": "godel"}),
    "RCP": ({"N": "godel", "I": "godel"}, {"N": "standard"}),
    "UC": ({"U": "x*y", "I": "goguen"}, {"U": MAX}),
    "OC": ({"O": "(x*y)**2", "I": "goguen"}, {"O": "sqrt(x*y)"}),
    "IB": ({"I": KD}, {"I": RC}),
    "CB": ({"I": RC}, {"I": "rescher"}),
    "de_morgan": ({"N": "standard", "T": "product", "S": "probabilistic_sum"}, {"S": MAX}),
    "dual_de_morgan": ({"N": "standard", "T": MIN, "S": MAX}, {"S": LK}),
    "involution": ({"N": "sugeno:1"}, {"N": "1 - x**2"}),
    "frank": ({"T": LK, "S": LK}, {"T": "product"}),
    "order": ({"T": "product", "T2": MIN}, {"T2": LK}),
    "dominance": ({"T": MIN, "T2": "product"}, {"T": "product", "T2": MIN}),
    "distributive": ({"T": "product", "S": MAX}, {"T": MAX, "S": "x*y"}),
    "migrative": ({"O": "(x*y)**2"}, {"O": MIN}),
    "alpha_migrative": ({"T": "product"}, {"T": LK}),
    "idempotent": ({"S": MAX}, {"S": LK}),
    "strictly_monotone": ({"T": "product"}, {"T": MIN}),
    "lipschitz": ({"C": "x*y"}, {"C": "x*y**2"}),
}


@pytest.mark.parametrize("law", FILED, ids=lambda law: law.name)
def test_each_law_tells_known_examples_apart(law):
    holding, change = EXAMPLES[law.name]
    values = {"alpha": "1/2"} if law.name == "alpha_migrative" else {}
    assert opcheck.prove(law.name, let=holding, values=values).verdict == "proved"
    assert opcheck.prove(law.name, let=holding | change, values=values).verdict == "refuted"


def test_no_name_is_claimed_twice():
    laws = [*verifier_laws(), *FILED]
    assert max(Counter(key for law in laws for key in {name_key(n) for n in (law.name, *law.aliases)}).values()) == 1
    assert [law.name for law in opcheck.laws()] == [law.name for law in laws]


@pytest.mark.parametrize("kind", KINDS)
def test_a_property_s_name_means_the_verifier_s_statement(kind):
    letter, problem = KINDS[kind].letter, Problem({kind: X})
    for name in problem.properties:
        assert resolve_claim(name, {letter: "x"}).statements == (problem.laws[name],)


def test_the_summary_names_the_law_and_the_saved_file_does_not():
    outcome = run("prove", "Law of Importation", "--let", "T=product", "--let", f"I={RC}", "-o", "saved.json")
    assert outcome.status == 0 and outcome.out.startswith("law    LI: The law of importation\n")
    saved = Path("saved.json").read_text()
    assert "LI" not in saved and "mportation" not in saved and "I(T(x, y), z)" in saved
    assert "law" not in str(opcheck.verify("saved.json"))


def test_a_law_goes_as_a_lemma_and_to_region():
    let = {"T": "product", "I": "goguen"}
    assert opcheck.prove("T(x, I(x, y)) <= 1", let=let, lemmas=["TC"]).properties["lemma 1"].verdict == "proved"
    region = opcheck.region(claim="idempotent", let={"O": "p*Min(x, y)"}, where="0 <= p <= 1")
    assert str(region.holds) == "Eq(p, 1)" and str(region).startswith("law    idempotent")


@pytest.mark.parametrize(
    ("law", "let", "statement"),
    [
        ("order", {"J": "y", "I": "x"}, "J(x, y) <= I(x, y)"),
        ("order", {"T": "x", "F": "y"}, "F(x, y) <= T(x, y)"),
        ("order", {"F2": "x", "T": "y"}, "T(x, y) <= F2(x, y)"),
        ("order", {"T": "x", "T2": "T(y, x)"}, "T(x, y) <= T2(x, y)"),
        ("continuous", {"f": "x**2", "O": "f(x)*f(y)"}, "Continuous(O)"),
    ],
)
def test_f_stands_for_the_operators_in_their_order(law, let, statement):
    assert str(resolve_claim(law, let).statements[0]) == statement


@pytest.mark.parametrize(
    ("law", "let", "message"),
    [
        ("MT", {"I": RC}, r"needs T \(a t-norm\), N \(a negation\) and I \(an implication\); add --let T=... --let N="),
        ("NP", {"T": MIN}, "add --let I="),
        ("order", {"T": MIN}, "needs 2 operators, not 1"),
        ("continuous", {}, "needs one operator, not 0"),
        ("idempotent", {"T": MIN, "S": MAX}, "needs one operator, not 2; say which by calling it F"),
        ("idempotent", {"N": "standard"}, "N is a negation, so it takes one argument"),
        ("modus tolens", {}, "no law 'modus tolens': did you mean MT"),
        ("alpha_migrative", {"T": MIN}, "neither a value nor a range"),
    ],
)
def test_a_law_says_what_it_lacks(law, let, message):
    with pytest.raises(opcheck.InputError, match=message):
        opcheck.prove(law, let=let)


def test_a_registered_law_is_listed_shown_and_proved():
    words = ("register", "law", "prelinearity", "Max(I(x, y), I(y, x)) = 1", "--alias", "PL", "--source", 'a "note"')
    assert run(*words).status == 0
    assert "prelinearity (yours)" in run("list", "laws").out and "prelinearity (yours)" in run("list").out
    (shown,) = run("show", "pl", "--json").json["laws"]
    assert (shown["name"], shown["operators"], shown["source"]) == ("prelinearity", ["I"], 'a "note"')
    assert [run("prove", "PL", "--let", f"I={name}").status for name in ("godel", KD)] == [0, 1]

    assert "--force" in run("register", "law", "prelinearity", "I(x, x) = 1").err
    replaced = opcheck.register_law("prelinearity", "I(1, 0) = 1", force=True)
    assert replaced == opcheck.laws()[-1] and opcheck.prove(replaced, let={"I": "godel"}).verdict == "refuted"


@pytest.mark.parametrize("name", ["TC", "t2", "Left continuous", "U4", "modus-ponens", "LI"])
def test_no_user_s_law_takes_a_built_in_name(name):
    before = opcheck.laws()
    for names in ({"name": name}, {"name": "mine", "aliases": [name]}):
        with pytest.raises(opcheck.InputError, match="already means the built-in law"):
            opcheck.register_law(statement="T(x, y) >= 0", force=True, **names)
    Path("opcheck-operators").mkdir()
    Path("opcheck-operators/mine.toml").write_text(f'format = 1\n[law."{name}"]\nstatement = "T(x, y) >= 0"\n')
    with pytest.warns(opcheck.OpcheckNotice, match="line 2: the name .* already means the built-in law"):
        assert opcheck.laws() == before


@pytest.mark.parametrize(
    ("name", "statement", "message"),
    [
        ("True", "T(x, y) >= 0", "no such name"),
        ("x <= y", "T(x, y) >= 0", "no such name"),
        ("../up", "T(x, y) >= 0", "no such name"),
        ("mine", "x <= 1", "must call an operator"),
        ("mine", "T(x, y)", "condition"),
        ("mine", "T(x) <= T(x, y)", "one argument throughout"),
        ("mine", 3, "as text"),
    ],
)
def test_a_faulty_law_is_not_registered(name, statement, message):
    with pytest.raises(opcheck.InputError, match=message):
        opcheck.register_law(name, statement)
    assert not Path("opcheck-operators").exists()


def test_a_faulty_law_in_a_file_costs_only_itself():
    Path("opcheck-operators").mkdir()
    Path("opcheck-operators/mixed.toml").write_text(
        'format = 1\n[law.broken]\nstatement = "T(x, y) <="\n[law.fine]\nstatement = "T(x, y) <= x"\n'
        '[tnorm.mine]\nformula = "x*y"\n'
    )
    with pytest.warns(opcheck.OpcheckNotice, match="mixed.toml, line 3"):
        assert opcheck.prove("fine", let={"T": "mine"}).verdict == "proved"
